"""Coverings by triples and by quadruples, and their complements. Points run from 0."""

from collections.abc import Iterator
from itertools import combinations, product

from more_itertools import chunked, divide

from gcalgebra.mathematics.families.geometries import Flat, circles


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


def has_quadruple_system(v: int) -> bool:
    """Whether v -> 2v and v -> 3v - 2 lead from 4 to ``v``."""
    if v <= 4 or v % 6 not in (2, 4):
        return v == 4
    return has_quadruple_system(v // 2) or (v % 3 == 1 and has_quadruple_system((v + 2) // 3))


def quadruples(v: int) -> list[Flat]:
    if v == 4:
        return [range(4)]
    if has_quadruple_system(v // 2):
        return list(_doubled(v // 2))
    return list(dict.fromkeys(tuple(sorted(block)) for block in _tripled((v + 2) // 3)))


def _doubled(v: int) -> Iterator[Flat]:
    for block in quadruples(v):
        yield block
        yield [x + v for x in block]
    n = v - 1
    for centre in range(n):
        factor = [(centre, n), *(((centre + d) % n, (centre - d) % n) for d in range(1, v // 2))]
        yield from ((a, b, c + v, d + v) for (a, b), (c, d) in product(factor, factor))


def _tripled(v: int) -> Iterator[Flat]:
    """Hanani's 3v - 2: triple every point but the last."""
    # Its blocks through point 9 include {0, 1, 2}, {3, 4, 5} and {6, 7, 8}.
    on_ten = list(circles(3, 2))
    for block in map(sorted, quadruples(v)):
        if block[-1] == v - 1:
            points = [3 * x + i for x in block for i in range(3)]
            yield from ([points[x] for x in circle] for circle in on_ten)
        else:
            for levels in product(range(3), repeat=3):
                yield [3 * x + i for x, i in zip(block, (*levels, -sum(levels) % 3))]


def turan_groups(v: int, k: int, t: int) -> int:
    """So few groups that the points outside any t-set include v - k from one group."""
    return (v - t - 1) // (v - k - 1) if v - k > 1 else 1


def turan_blocks(v: int, k: int, t: int) -> Iterator[Flat]:
    points = range(v if v - k > 1 else t + 1)
    for group in divide(turan_groups(v, k, t), points):
        for missed in map(set, combinations(group, v - k)):
            yield [x for x in range(v) if x not in missed]
