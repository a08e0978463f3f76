"""Optimal coverings by quadruples for v = 7 or 10 modulo 12, where one pair lies in four blocks."""

import time
from itertools import combinations
from random import Random

import numpy as np

from gcalgebra.atlas.finders.exact_orbits import ExactCover
from gcalgebra.atlas.finders.settings import coset_spaces
from gcalgebra.engines.search import groups

_ATTEMPTS = 12  # with one group
_MOST_BASE_PAIRS, _LARGEST_ORDER = 260, 100


def _attempt(v: int, random: Random) -> list[list[int]] | None:
    """Points 0 and 1 are the pair, and 2 to 9 the other points of its blocks."""
    group = groups.library(random.randrange(groups.LIBRARY_SIZE))
    if not v * v / 2 / _MOST_BASE_PAIRS <= group.order <= _LARGEST_ORDER:
        return None
    shares = ((0, 2), (2, 8), (10, v - 10))
    images = np.hstack([coset_spaces(group, size, random) + start for start, size in shares])
    images = np.unique(images, axis=0).astype(np.int16)
    pairs = set[frozenset[int]]()
    while len(taken := set[int]().union(*pairs)) < 8 and len(taken) == 2 * len(pairs):
        pair = random.sample(sorted(set(range(2, 10)) - taken), 2)
        pairs |= set(map(frozenset, images[:, pair].tolist()))
    if len(pairs) != 4 or len(taken) < 8 or v * v > 2 * _MOST_BASE_PAIRS * len(images):
        return None
    given = [[0, 1, *sorted(pair)] for pair in pairs]
    covered = {x for block in given for x in combinations(block, 2)}
    wanted = np.array([x for x in combinations(range(v), 2) if x not in covered])
    cover = ExactCover(images, wanted, 4, 1, random)
    base = next(filter(None, (cover.attempt() for _ in range(_ATTEMPTS))), None)
    return base and given + np.unique(np.sort(images[:, base]).reshape(-1, 4), axis=0).tolist()


def quadruple_covering(v: int, seconds: float, seed: int) -> list[list[int]] | None:
    random, deadline = Random(seed), time.monotonic() + seconds
    while time.monotonic() < deadline:
        if blocks := _attempt(v, random):
            return blocks
    return None
