from itertools import combinations, permutations, product

import brute
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gcalgebra import GC, TooLarge, strategies


@pytest.mark.parametrize(
    ("P", "count"),
    [(GC(7, 4, 3), 4), (GC(8, 3, 2), 5), (GC(8, 5, 4), 6), (GC(13, 3, 2), 2)],
    ids=str,
)
def test_published_counts(P, count):
    """From Applegate, Rains and Sloane, and the two triple systems on 13 points."""
    found = P.classify()
    assert len(found) == count and all(brute.is_design(D) for D in found)


def least_image(P, blocks):
    orders = [
        order
        for order in permutations(range(len(P.v)))
        if all((P.v[i], P.k[i]) == (P.v[j], P.k[j]) for i, j in enumerate(order))
    ]
    return min(
        sorted([sorted(names[i][x - 1] for x in block[i]) for i in order] for block in blocks)
        for names in product(*(permutations(range(v)) for v in P.v))
        for order in orders
    )


@pytest.mark.parametrize(
    "P",
    [
        GC((3, 2), (2, 1), 2),
        GC((2, 2, 2), 1, 2),
        GC((3, 3), (2, 2), 2),
        GC((4, 2), (3, 1), 2),
        GC((3, 2, 2), (2, 1, 1), 2),
        GC((3, 3), (2, 1), 1),
    ],
    ids=str,
)
@pytest.mark.parametrize("spare", [0, 1])
def test_several_parts_against_brute_force(P, spare):
    size = brute.optimum(P.v, P.k, P.t) + spare
    every = combinations(brute.every_block(P.v, P.k), size)
    forms = {repr(least_image(P, x)) for x in every if brute.covers(P.v, P.k, P.t, 1, x)}
    found = P.classify(size if spare else None)
    assert sorted(repr(least_image(P, D.blocks)) for D in found) == sorted(forms)


def test_out_of_reach():
    assert GC(7, 3, 2).classify(6) == []
    with pytest.raises(TooLarge, match="limits.memory"):
        GC(40, 9, 4).classify()
    with pytest.raises(TooLarge, match="stopped at"):
        GC(19, 3, 2).classify(seconds=0.1)


@given(strategies.parents(), st.integers(0, 99))
def test_random_elements_are_irredundant(P, seed):
    D = P.random_element(seed=seed)
    assert D.parent() == P and brute.is_design(D) and P.random_element(seed=seed) == D
    for n in range(min(len(D), 5)):
        assert not brute.covers(P.v, P.k, P.t, P.lam, D.blocks[:n] + D.blocks[n + 1 :])
    both = D.union(P.random_element(seed=seed + 1))
    assert (both.lam, both.t) == (2 * P.lam, P.t) and brute.is_design(both)
