"""The families of parents that the atlas covers."""

from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement as multisets
from itertools import product
from math import comb

from gcalgebra.engines.answers import lower_bound, plan
from gcalgebra.ground import costs
from gcalgebra.ground.parameters import Parameters

MOST_BLOCKS, MOST_LARGE_BLOCKS = 500, 3000


def two_parts() -> Iterator[Parameters]:
    """Two parts with v <= 12 and k <= 6, at t = 2 and 3."""
    shapes = [(v, k) for v in range(12, 0, -1) for k in range(min(v, 6), 0, -1)]
    for t in (2, 3):
        for pair in multisets(shapes, 2):
            if pair[0][1] + pair[1][1] >= t:
                yield Parameters.of(pair, t)


def one_wide_part() -> Iterator[Parameters]:
    """k = (x, 1, ..., 1) on 3 to 5 parts, with 2 <= x <= 4, v <= 10 there and v <= 4 elsewhere."""
    for t in (2, 3):
        for wide in [(v, x) for x in (2, 3, 4) for v in range(x + 1, 11)]:
            for count in (2, 3, 4):
                for sizes in multisets((4, 3, 2), count):
                    yield Parameters.of([wide, *((v, 1) for v in sizes)], t)


def small_blocks() -> Iterator[Parameters]:
    """Every k with sum(k) <= 4 and every 2 <= t < sum(k), with v <= 8."""
    for k in [(3,), (2, 1), (1, 1, 1), (4,), (3, 1), (2, 2), (2, 1, 1), (1, 1, 1, 1)]:
        shapes = [(v, size) for size in sorted(set(k), reverse=True) for v in range(8, size, -1)]
        for chosen in multisets(shapes, len(k)):
            if tuple(size for _, size in chosen) == k:
                yield from (Parameters.of(chosen, t) for t in range(2, sum(k)))


def one_part() -> Iterator[Parameters]:
    """v <= 32, k <= 16 and 2 <= t <= 4, where the lower bound is at most 500."""
    for t in (2, 3, 4):
        for k in range(t + 1, 17):
            cells = (Parameters.covering(v, k, t) for v in range(k + 1, 33))
            yield from (p for p in cells if lower_bound(p, stored=False).value <= MOST_BLOCKS)


def large() -> Iterator[Parameters]:
    """The rest of v < 100, k <= 25 and t <= 8, where search has room and the plan is not large."""
    for t, k in (x for x in product(range(2, 9), range(26)) if x[0] < x[1]):
        for v in range(k + 1 if t > 4 or k > 16 else 33, 100):
            p = Parameters.covering(v, k, t)
            if comb(v, t) <= costs.GROUPED_RANKS and plan(p).size <= MOST_LARGE_BLOCKS:
                yield p


FAMILIES: dict[str, Callable[[], Iterator[Parameters]]] = {
    "one-part": one_part,
    "large": large,
    "two-parts": two_parts,
    "one-wide-part": one_wide_part,
    "small-blocks": small_blocks,
}
