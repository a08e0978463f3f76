"""Coverings by triples, and by the complements of small sets. Points run from 0."""

from collections.abc import Iterator
from itertools import combinations, permutations, product

from more_itertools import chunked, divide

from gcalgebra.mathematics.families.geometries import Flat
from gcalgebra.mathematics.families.quadruples import (
    quadruples as quadruples,  # pickles name it here
)


def triples(v: int) -> Iterator[Flat]:
    """A (v, 3, 2) covering that meets the Schönheim bound (Fort and Hedlund)."""
    odd = v - 1 + v % 2
    paired = range(odd)
    for block in _skolem(odd) if odd % 6 == 1 else _bose(odd):
        if len(block) == 3:
            yield block
            continue
        a, b, c, d, e = block
        if v == odd:
            yield from ((a, b, c), (a, b, d), (a, b, e), (c, d, e))
        else:
            f, paired = odd, range(3, odd - 2)
            yield from ((a, b, c), (a, b, d), (c, d, e), (c, d, f), (e, f, a), (e, f, b))
    if v > odd:
        yield from ((odd, *(*pair, 0)[:2]) for pair in chunked(paired, 2))


def _bose(v: int) -> Iterator[Flat]:
    """A triple system for v = 3 (mod 6); for v = 5 (mod 6), one block has five points."""
    n, extra = divmod(v, 3)

    def above(x: int, level: int) -> int:
        # With two extra points, a twist joins the vertical triples into hexagons.
        twisted = extra and x and level == 2
        return 3 * (((x - 1) ^ 1) + 1 if twisted else x) + (level + 1) % 3

    for (x, y), level in product(combinations(range(n), 2), range(3)):
        yield 3 * x + level, 3 * y + level, above((x + y) * (n + 1) // 2 % n, level)
    if not extra:
        yield from chunked(range(v), 3)
        return
    yield 0, 1, 2, v - 2, v - 1
    for start, i in product(range(3, 3 * n, 6), range(6)):
        yield start + i, start + (i + 1) % 6, v - 1 - i % 2


def _skolem(v: int) -> Iterator[Flat]:
    """A triple system for v = 1 (mod 6)."""
    n = v // 6
    for (x, y), level in product(combinations(range(2 * n), 2), range(3)):
        half, odd = divmod((x + y) % (2 * n), 2)
        yield 3 * x + level, 3 * y + level, 3 * (half + n * odd) + (level + 1) % 3
    yield from chunked(range(3 * n), 3)
    for x, level in product(range(n), range(3)):
        yield v - 1, 3 * (x + n) + level, 3 * x + (level + 1) % 3


def repeated_triples(v: int, lam: int) -> Iterator[Flat]:
    """A triple system of index 2 (v = 0 or 1 modulo 3, but not 6 or 7), 3 (v odd) or 6."""
    if lam > 2:
        pairs = combinations(range(v), 2) if lam == 3 else permutations(range(v), 2)
        yield from ((x, y, _idempotent(x, y, v)) for x, y in pairs)
        return
    n = v // 3
    for (x, y), level in product(permutations(range(n), 2), range(3)):
        yield 3 * x + level, 3 * y + level, 3 * _idempotent(x, y, n) + (level + 1) % 3
    for column in chunked(range(3 * n), 3):
        yield from combinations([*column, v - 1], 3) if v % 3 else (column, column)


def _idempotent(x: int, y: int, n: int) -> int:
    """A Latin square of order n > 2 with x at (x, x): the mean, prolonged if n is even."""
    m = n - 1 + n % 2
    if m < n and y == (x + 1) % m and x < m:
        return m
    x, y = (y - 1, y) if x == m else (x, x + 1) if y == m else (x, y)
    return (x + y) * (m + 1) // 2 % m


def turan_groups(v: int, k: int, t: int) -> int:
    """So few groups that the points outside any t-set include v - k from one group."""
    return (v - t - 1) // (v - k - 1) if v - k > 1 else 1


def turan_blocks(v: int, k: int, t: int) -> Iterator[Flat]:
    points = range(v if v - k > 1 else t + 1)
    for group in divide(turan_groups(v, k, t), points):
        for missed in map(set, combinations(group, v - k)):
            yield [x for x in range(v) if x not in missed]
