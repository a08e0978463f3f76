"""The memory that a search takes, known before any is spent."""

from math import comb

from gcalgebra.ground import costs
from gcalgebra.ground.errors import TooLarge
from gcalgebra.ground.limits import limits
from gcalgebra.ground.parameters import Parameters

# A search by steps has this many lanes, so that its result does not depend on the cores.
LANES_IN_STEP = 4
_MOST_POINTS, _MOST_RANKS = 2**16 - 1, 2**31 - 1


def affordable_lanes(p: Parameters, blocks: int, wanted: int) -> int:
    """How many lanes fit in ``limits.memory``. Refuses the search if none does."""
    points, ranks = sum(p.v), comb(sum(p.v), p.t)
    shared, lane = costs.search_bytes(p, blocks)
    limits.check("memory", shared + lane, f"searching {p}")
    if points > _MOST_POINTS or ranks > _MOST_RANKS:
        raise TooLarge(
            f"search handles up to {_MOST_POINTS:,} points and {_MOST_RANKS:,} sets of t points, "
            f"and {p} has {points:,} and {ranks:,}"
        )
    return int(min(wanted, (limits.memory - shared) // lane))
