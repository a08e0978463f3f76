import pickle

import brute
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gcalgebra import GC, GCError, InvalidBlock, NotCovering, TooLarge, designs, limits, strategies


@given(strategies.parents(max_parts=4))
def test_admissible_tuples_and_their_counts(P):
    expected = sorted(brute.admissible(P.v, P.k, P.t))
    assert sorted(map(brute.flat, P.admissible_tuples())) == expected
    assert P.count_tuples() == len(expected)
    vectors = {tuple(map(len, parts)) for parts in P.admissible_tuples()}
    assert sorted(P.admissible_vectors()) == sorted(vectors)
    assert P.count_vectors() == len(vectors)


def test_counting_does_not_list():
    assert GC([2] * 1000, [1] * 1000, 3).count_tuples() == 8 * 1000 * 999 * 998 // 6
    assert next(GC(10**5, 5, 4).admissible_tuples()) == ((1, 2, 3, 4),)


@given(strategies.parents(max_parts=4, max_lam=3), st.data())
def test_verification_agrees_with_the_definition(P, data):
    blocks = data.draw(st.lists(strategies.blocks(P), max_size=12))
    blocks += P.an_element().blocks[data.draw(st.integers(0, 3)) :]
    expected = brute.missing(P.v, P.k, P.t, P.lam, blocks)
    assert sorted(map(brute.flat, P.uncovered(blocks))) == sorted(expected)
    if expected:
        with pytest.raises(NotCovering) as caught:
            P(blocks)
        assert brute.flat(caught.value.uncovered) in expected
    else:
        assert P(blocks).blocks == tuple(blocks)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((3, 4, 2), "part 0: k = 4 exceeds v = 3"),
        (((3, 3), (1, 0), 1), "part 1: k must be at least 1"),
        (((3, 3), (1, 1), 3), r"t = 3 exceeds sum\(k\) = 2"),
        (((3, 3), (1,), 1), "v has 2 parts but k has 1"),
        (((3, 3.0), (1, 1), 1), r"v\[1\] must be an integer, not the float"),
        ((3, True, 1), "k must be an integer, not the bool"),
        ((3, np.True_, 1), "k must be an integer"),
        ((3, 2, "2"), "t must be an integer"),
        ((3, 2, 0), "t must be at least 1"),
        ((3, 2, 2, 0), "lam must be at least 1"),
        (((), (), 1), "v is empty"),
        (({3, 4}, (1, 1), 1), "a set has no order"),
    ],
)
def test_bad_parameters(arguments, message):
    with pytest.raises(GCError, match=message):
        GC(*arguments)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (((1, 2, 3), 1), "block 1, part 0 has 3 points, but k = 2"),
        (((1, 4), 1), r"block 1, part 0: point 4 is outside 1\.\.3"),
        (((1, 2), 0), "points run from 1"),
        (((2, 2), 1), "block 1, part 0: point 2 is repeated"),
        (((1, 2.0), 1), "block 1, part 0: a point must be an integer"),
        (((1, 2), True), "block 1, part 1: a point must be an integer"),
        (((1, 2),), "block 1 has 1 part"),
        (7, "block 1 must be a collection"),
    ],
)
def test_bad_blocks(block, message):
    with pytest.raises(GCError, match=message):
        GC((3, 2), (2, 1), 1)([((1, 2), 1), block])


def test_spellings_of_blocks():
    P = GC(np.int64(3), [np.int8(2)], 2)
    expected = (((1, 2),), ((1, 3),), ((2, 3),))
    flat = [(2, 1), (1, 3), (2, 3)]
    for blocks in (flat, expected, map(set, flat), np.array(flat), [np.array(b) for b in flat]):
        assert P(blocks).blocks == expected
    assert GC(2, 1, 1)([1, 2]) == GC(2, 1, 1)([[1], [[2]]])
    with pytest.raises(InvalidBlock):
        P([(1, 2, 2), (1, 3, 3), (2, 3, 3)])


def test_parents_are_values():
    P = GC([5, 6], range(2, 4), 2)
    assert P == GC((5, 6), (2, 3), 2) == pickle.loads(pickle.dumps(P))
    assert len({P, GC((5, 6), (2, 3), 2), GC((5, 6), (2, 3), 2, lam=2)}) == 2
    with pytest.raises(AttributeError):
        P.t = 3
    with pytest.raises(TypeError):
        list(P)


def test_membership_is_mathematical():
    D = designs.steiner_quadruple_system(8)
    assert D in GC(8, 4, 2) and D in GC(8, 4, 2, lam=3) and D.lowered(1) in GC(8, 4, 3)
    assert D not in GC(8, 4, 4) and D not in GC(8, 4, 3, lam=2) and D not in GC(9, 4, 2)
    assert "blocks" not in GC(8, 4, 2)


def test_published_covering(reference):
    lines = (reference / "samples" / "covering_32_8_4.txt").read_text().splitlines()[1:]
    blocks = [tuple(map(int, line.split())) for line in lines]
    assert len(GC(32, 8, 4)(blocks)) == 620
    with pytest.raises(NotCovering, match=r"\(\{1, 2, 3, 5\}\) lies in no block"):
        GC(32, 8, 4)(blocks[1:])


def test_large_results_are_refused():
    fano = designs.projective_plane(2)
    with pytest.raises(TooLarge, match=r"13,841,287,201 blocks.*gcalgebra\.limits\.points"):
        fano**12
    for attempt in (
        lambda: fano ** (10**12),
        lambda: fano.multiple(10**9),
        lambda: designs.projective_geometry(10**9, 1, 2),
        lambda: designs.projective_plane(2**89 - 1),
        lambda: GC(10**6, 3, 2).an_element(),
        lambda: GC(10**12, 1, 1)([1]),
    ):
        with pytest.raises(TooLarge):
            attempt()
    with limits.raised(points=100), pytest.raises(TooLarge):
        fano * fano
    assert len(fano * fano) == 49


def test_many_interchangeable_points_verify():
    D = designs.complete(7, 6, 6).multiple(2000)
    assert len(GC(14000, 12000, 6)(D)) == 7
