"""Balanced, resolvable and transversal designs. A covering of the least size is exact."""

from collections import Counter
from itertools import combinations, product
from math import comb

import brute
import pytest

from gcalgebra import GC, designs, lower_bounds


def check_exact(D, v, k, t, lam=1):
    assert D.parent() == GC(v, k, t, lam) and len(D) * comb(k, t) == lam * comb(v, t)
    assert brute.is_design(D)


@pytest.mark.parametrize(
    ("v", "k", "lam"),
    [(7, 4, 2), (16, 6, 2), (37, 9, 2), (11, 5, 2), (10, 4, 2), (19, 9, 4), (15, 7, 3), (49, 7, 3)],
)
def test_higher_indices(v, k, lam):
    check_exact(designs.bibd(v, k, lam), v, k, 2, lam)
    assert len(GC(v, k, 2, lam).an_element()) * comb(k, 2) == lam * comb(v, 2)


@pytest.mark.parametrize("lam", range(1, 8))
def test_triple_systems(lam):
    for v in range(3, 31):
        if lam * (v - 1) % 2 == lam * v * (v - 1) % 6 == 0:
            check_exact(designs.triple_system(v, lam), v, 3, 2, lam)


@pytest.mark.parametrize("k", [4, 5])
def test_steiner_systems(k):
    for v in range(k, 150):
        if (v - 1) % (k - 1) == v * (v - 1) % (k * (k - 1)) == 0:
            check_exact(designs.steiner_system(2, k, v), v, k, 2)


def test_named_designs():
    check_exact(designs.steiner_system(5, 6, 24), 24, 6, 5)
    check_exact(designs.steiner_system(5, 7, 28), 28, 7, 5)
    check_exact(designs.unital(4), 65, 5, 2)
    check_exact(designs.maximal_arc(8, 4), 28, 4, 2)
    check_exact(designs.menon_design(3), 64, 28, 2, 12)
    check_exact(designs.difference_set(40, 13), 40, 13, 2, 4)
    check_exact(designs.difference_family(25, 4), 25, 4, 2, designs.difference_family(25, 4).lam)
    check_exact(designs.complement(designs.witt(12)), 12, 6, 5)
    check_exact(designs.residual(designs.difference_set(37, 9)), 28, 7, 2, 2)
    check_exact(designs.bibd(7, 3).union(designs.bibd(7, 3, 2)), 7, 3, 2, 3)


@pytest.mark.parametrize("v", range(4, 130))
def test_coverings_by_quadruples(v):
    size = -(-v * -(-(v - 1) // 3) // 4) + {7: 1, 9: 1, 10: 1, 19: 2}.get(v, 0)
    D = GC(v, 4, 2).an_element()
    assert lower_bounds.small_blocks(v, 4, 2) == size <= len(D) <= size + (v == 91)
    assert brute.is_covering(v, 4, 2, D.to_covering_design())


@pytest.mark.parametrize(
    ("n", "count"), [(12, 5), (14, 4), (15, 4), *((n, 2) for n in range(3, 63) if n != 6)]
)
def test_latin_squares(n, count):
    squares, cells = designs.mols(n, count), list(product(range(n), repeat=2))
    columns = [*zip(*cells), *([square[i][j] for i, j in cells] for square in squares)]
    assert len(squares) == count
    assert all(set(zip(a, b)) == set(cells) for a, b in combinations(columns, 2))


@pytest.mark.parametrize(
    ("v", "k"), [(4, 2), (18, 2), *((v, 3) for v in range(9, 100, 6)), (16, 4), (28, 4), (25, 5)]
)
def test_resolvable_designs(v, k):
    D = designs.resolvable_design(v, k)
    assert D.parent() == GC((v, (v - 1) // (k - 1)), (k, 1), 2) and brute.is_design(D)
    assert len(D) == comb(v, 2) // comb(k, 2) == len(D.parent().an_element())


@pytest.mark.parametrize(("k", "sizes"), [(4, [12, 6, 12, 12, 12]), (3, [2] * 6), (4, [5] * 4)])
def test_group_divisible_designs(k, sizes):
    groups, blocks = designs.group_divisible_design(k, sizes)
    pairs = Counter(pair for part in groups + blocks for pair in combinations(part, 2))
    assert list(map(len, groups)) == sizes and set(map(len, blocks)) == {k}
    assert pairs == Counter(combinations(range(1, sum(sizes) + 1), 2))


@pytest.mark.parametrize(
    ("v", "k", "t", "size"),
    [([3] * 13, 1, 2, 15), ([3] * 20, 1, 2, 15), ([2] * 12, 1, 4, 24), (37, 4, 2, 111)],
)
def test_first_tries(v, k, t, size):
    D = GC(v, k, t).an_element()
    assert len(D) <= D.parent().bounds().upper <= size and brute.is_design(D)


@pytest.mark.parametrize(("q", "t"), [(2, 3), (3, 3), (4, 3), (6, 3), (2, 4), (3, 4), (6, 2)])
def test_planned_arrays(q, t):
    for columns in (t + 2, 9, 14, 23 if t < 4 else 17):
        for stored in (False, True):
            assert brute.is_design(GC([q] * columns, 1, t).bounds(stored=stored).design)
