"""The dynamic programme of Gordon, Kuperberg and Patashnik, for points split in two sides."""

from collections.abc import Callable
from math import inf

Interval = tuple[int, int]


def cheapest_cover(
    low: int, high: int, cost: Callable[[int, int], float]
) -> tuple[float, list[Interval]]:
    """Cut ``low..high`` into intervals of least total cost.

    ``cost(i, j)`` counts the blocks for the tuples with ``i`` to ``j`` points on the left.
    """
    best: list[tuple[float, list[Interval]]] = [(0, [])]
    for j in range(low, high + 1):
        total, cut = inf, low
        for i in range(low, j + 1):
            before = best[i - low][0]
            if before < total and (candidate := before + cost(i, j)) < total:
                total, cut = candidate, i
        best.append((total, [*best[cut - low][1], (cut, j)]))
    return best[-1]
