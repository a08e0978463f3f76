from collections import Counter
from itertools import permutations, product

import brute
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy.combinatorics import CyclicGroup, Permutation

from gcalgebra import GC, GCError, NotCovering, designs, strategies

fano = designs.projective_plane(2)
small = strategies.parents(max_parts=2, max_v=4)


def images(D):
    for maps in product(*(permutations(range(1, v + 1)) for v in D.v)):
        yield Counter(
            tuple(tuple(sorted(m[x - 1] for x in part)) for m, part in zip(maps, block))
            for block in D
        )


def test_known_orders():
    assert fano.automorphism_group().order() == 168
    assert designs.witt(12).automorphism_group().order() == 95_040
    array = designs.orthogonal_array(3)
    assert [array.automorphism_group(x).order() for x in (True, False)] == [432, 18]


@given(strategies.designs(small))
def test_the_group_has_every_automorphism(D):
    expected = sum(image == Counter(D) for image in images(D))
    assert D.automorphism_group(permute_parts=False).order() == expected


@given(small.flatmap(lambda P: st.tuples(strategies.designs(P), strategies.designs(P))))
def test_isomorphism(pair):
    A, B = pair
    assert A.is_isomorphic(B, permute_parts=False) == (Counter(B) in images(A))


@given(strategies.designs(), st.data())
def test_canonical_forms(D, data):
    moved = D.relabel(*(data.draw(st.permutations(range(1, v + 1))) for v in D.v))
    moved = moved.reorder(data.draw(st.permutations(range(len(D.v)))))
    assert moved.is_isomorphic(D) and brute.is_design(D.canonical_form())
    if moved.parent() == D.parent():
        assert moved.canonical_form().blocks == D.canonical_form().blocks


def test_development():
    P = GC(7, 3, 2)
    for group in (None, CyclicGroup(7), Permutation(0, 1, 2, 3, 4, 5, 6), [[1, 2, 3, 4, 5, 6, 0]]):
        assert P.develop([(1, 2, 4)], group).is_isomorphic(fano)
    assert P.develop(fano.blocks[:1], fano.automorphism_group()) == fano
    assert len(GC(15, 3, 2).develop([(1, 2, 5), (1, 3, 9), (1, 6, 11)])) == 35
    with pytest.raises(NotCovering):
        P.develop([(1, 2, 3)])
    for group in ([[0, 0]], [[2, 1, 0]], 5, [5]):
        with pytest.raises(GCError):
            GC((2, 2), (1, 1), 1).develop([(1, 1)], group)
