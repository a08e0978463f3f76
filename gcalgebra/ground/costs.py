"""The cost model: every estimate of time, size and memory that steers a choice of method.

The figures are fits to measurements on the machine that the manual names. A wrong one costs time
or blocks, but never makes an answer wrong. *Work* is the kernels' own count, in about nanoseconds.
"""

from math import comb, log

from gcalgebra.ground.admissible import count_tuples, rarity
from gcalgebra.ground.parameters import Parameters

# What a caller will wait for, in seconds.

#: A greedy design in ``an_element()``: all further tries, one try, and one that saves much.
RETRIES_SECONDS, ONE_TRY_SECONDS, GAINFUL_TRY_SECONDS = 0.06, 1.5, 3.0
#: A design that ``C``, ``falsify`` and ``prove`` build, to see whether it beats the plan.
QUICK_BUILD_SECONDS = 0.6
#: The slowest greedy design that a bound may promise.
PROMISED_GREEDY_SECONDS = 30.0
#: Greedy designs in Python, where the kernels could make them instead.
QUICK_GREEDY_SECONDS = 0.04
#: A search up to this long is one descent, with no threads.
BRIEF_SECONDS = 0.03
#: A search or a solver with this long starts from ``an_element()``, and not just from the plan.
UNHURRIED_SEARCH_SECONDS, UNHURRIED_SOLVER_SECONDS = 5.0, 1.0
#: What planning may add to a search, and the longest that it takes.
PLANNING_GRACE_SECONDS, LONGEST_PLANNING_SECONDS = 0.08, 1.5

# Sizes at which one method gives way to another.

#: Python's greedy is not tried past these many points or tuples.
GREEDY_POINTS, GREEDY_TUPLES = 5000, 30_000_000
#: The share of blocks that a greedy design must be likely to save, to be worth a longer wait.
GAINFUL_SAVING = 1 / 3
#: Past this many tuples, compiled verification repays loading numba, or just calling it.
COMPILED_SCAN_TUPLES, LOADED_SCAN_TUPLES = 8_000_000, 500
#: Past this many sets of t points, a lane keeps one table of them and not one for each method.
ROOMY_RANKS = 600_000
#: Past this many blocks, verification may go point by point and not by masks.
MANY_BLOCKS = 10_000
#: Tuples that may be visited to measure a strength or an index that nobody asked for.
MEASURED_TUPLES = 1_500_000_000
#: What planning and proving keep for each part.
BYTES_PER_PART = 8000
#: Points in all the blocks of a design that search will build as a template.
TEMPLATE_POINTS = 100_000

# Work.

#: The work that a brief search can count on in a second.
WORK_PER_SECOND = 4e8
#: The work between two looks at the clock, and the table rows that take about that long.
SLICE, CHUNK = 2_000_000, 200_000
#: The least and the most work between two exchanges of designs, in a search by steps.
SHORTEST_STRIDE, LONGEST_STRIDE = 100_000, 5 * SLICE


def greedy_blocks(p: Parameters, floor: int = 0) -> int:
    """The likely size of a greedy design, given a lower bound ``floor``."""
    each = comb(sum(p.k), p.t)
    hundredths = 100 * p.lam + round(50 * log(each)) - 60
    return max(floor * 5 // 4, count_tuples(p) * hundredths // (100 * each), 1)


def most_blocks(p: Parameters) -> int:
    """A size that found designs seldom pass: some times the tuples over those in a block."""
    return 20 * p.lam * rarity(p)


def greedy_seconds(p: Parameters, blocks: int) -> float:
    """The time of a greedy design in Python."""
    points, width = sum(p.v), sum(p.k)
    each = comb(width, p.t - 1) * (2 + points // 50) + width * (3 + points // 10)
    microseconds = blocks * each + count_tuples(p.at(p.t - 1)) * (4 + points // 10)
    return min(microseconds, 10**18) / 1e6


def building_seconds(points: int) -> float:
    """The time of the steps of a recipe that handle this many points in all."""
    return 4e-7 * min(points, 10**18)


def masks_seconds(p: Parameters, blocks: int) -> float:
    """The time to verify by masks, which are read as far as a tuple's first block."""
    tuples = min(count_tuples(p), 10**18)
    words = min(blocks, p.lam * tuples // comb(sum(p.k), p.t)) / 64
    return 1e-9 * (tuples * (2 + words / 2) + sum(p.v) * blocks) + 2e-7 * blocks * sum(p.k)


def tally_seconds(p: Parameters, blocks: int) -> float:
    """The time to verify by sorting the tuples through each point."""
    return 2e-8 * min(p.t * blocks * comb(sum(p.k), p.t), 10**18) + 1e-4 * sum(p.v)


def greedy_work(p: Parameters, blocks: int) -> int:
    """The work of a greedy design in the kernels."""
    return 10 * blocks * sum(p.v) * comb(sum(p.k) - 1, p.t - 1) // p.t


def swap_work(p: Parameters) -> int:
    return 300 + 12 * comb(sum(p.k) - 1, p.t - 1)


def planning_seconds(cells: int) -> float:
    """The time to plan this many cells with one part."""
    return min(LONGEST_PLANNING_SECONDS, 3e-4 * cells)


def finishing_seconds(p: Parameters, blocks: int) -> float:
    """The time to verify a search's tuples, and to turn its rows into blocks."""
    return 4e-9 * count_tuples(p) + 4e-7 * sum(p.k) * blocks + 5e-4


def search_bytes(p: Parameters, blocks: int) -> tuple[int, int]:
    """The memory that the lanes of a search share, and that which each one adds."""
    points = sum(p.v)
    ranks = comb(points, p.t)
    board = 20 * ranks + 22 * blocks * points
    lane = board * (8 if ranks <= ROOMY_RANKS else 1) + 16 * comb(sum(p.k) + 1, p.t)
    return (2 * p.t + 4) * ranks, lane


def solver_bytes(p: Parameters, blocks: int) -> int:
    """The memory of the solver's model."""
    cells = blocks * sum(v * min(k, v - k) + v for v, k in p.shapes)
    for s in range(1, p.t + 1):
        cells += blocks * count_tuples(p.at(s)) * (1 if s == p.t else 1 + blocks // 8)
    return 400 * cells
