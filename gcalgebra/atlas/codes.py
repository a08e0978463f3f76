"""Point sets in projective spaces with no heavy hyperplane: that is, good linear codes."""

import time
from collections.abc import Iterator

import numpy as np

from gcalgebra.atlas.finders.weights import ProjectiveSpace
from gcalgebra.mathematics.families.fields import prime_powers

LARGEST_V, LARGEST_K, LARGEST_T = 104, 26, 8  # of the stored plans
_MOST_HYPERPLANES = 40_000

Code = tuple[list[int], list[int]]  # the points, and the hyperplanes by weight


def orders(t: int) -> Iterator[int]:
    return (q for q in prime_powers(2, 2 + LARGEST_V // (t + 2)) if q**t < _MOST_HYPERPLANES)


def merit(counts: list[int]) -> tuple[int, int]:
    """The heaviest hyperplane's weight, and how many have it."""
    return len(counts) - 1, counts[-1]


def good_codes(t: int, q: int, seconds: float, seed: int) -> Iterator[Code]:
    """The best union of orbits that is found for each number of points."""
    space, draw = ProjectiveSpace(t, q), np.random.default_rng(seed)
    best: dict[int, tuple[list[int], list[int]]] = {}
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        for points, counts in space.orbit_unions(min(LARGEST_V + 16, (LARGEST_K + 2) * q), draw):
            if len(points) not in best or merit(counts.tolist()) < merit(best[len(points)][1]):
                best[len(points)] = points.tolist(), counts.tolist()
    return (best[v] for v in sorted(best))
