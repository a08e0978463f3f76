"""From a plan to blocks: build the promise, and keep any quick way to do better."""

from collections.abc import Callable

from gcalgebra.engines.planner.adaptation import reduction
from gcalgebra.ground import costs
from gcalgebra.ground.errors import TooLarge
from gcalgebra.ground.parameters import Parameters
from gcalgebra.mathematics.recipe import Recipe
from gcalgebra.mathematics.rules import greedy
from gcalgebra.mathematics.rules.strength import Irredundant

_MOST_TRIES = 24


def best_design(p: Parameters, plan: Callable[[Parameters], Recipe], floor: int) -> Recipe:
    """A built recipe no larger than the plan. ``floor`` is a lower bound, at which to stop."""
    plan(p).check_size()
    core, lift = reduction(p)
    best = plan(core).build()
    if cost := _try_seconds(best, floor):
        best = _pruned(best)
        done = isinstance(best.rule, greedy.Greedy)
        for seed in range(done, min(_MOST_TRIES, 1 + int(costs.RETRIES_SECONDS / cost))):
            if best.size > floor:
                best = min(best, _tried(core, seed, best), key=lambda recipe: recipe.size)
    return lift(best).build()


def _try_seconds(best: Recipe, floor: int) -> float:
    """The time of a greedy design, or 0 if none is worth trying."""
    p = best.p
    if best.size <= floor or sum(p.v) > costs.GREEDY_POINTS or best.rule.searched:
        return 0
    # Where constructions are weak, a greedy design is far smaller than their promise.
    cost = costs.greedy_seconds(p, min(best.size, 4 * floor))
    return cost if cost <= costs.ONE_TRY_SECONDS or _gains_much(p, floor, best.size) else 0


def seconds_to_build(p: Parameters, plan: Callable[[Parameters], Recipe], floor: int) -> float:
    """An estimate for ``best_design``, which reads no clock."""
    steps = list(plan(p).steps())
    slow = [x for x in steps if isinstance(x.rule, greedy.Greedy)]
    total = costs.building_seconds(sum(x.size * sum(x.p.k) for x in steps if x not in slow))
    if total > costs.ONE_TRY_SECONDS:
        return total
    total += sum(costs.greedy_seconds(x.p, costs.greedy_blocks(x.p)) for x in slow)
    core = plan(reduction(p)[0])
    return total + (0 if core in slow else _try_seconds(core, floor))


def _gains_much(p: Parameters, floor: int, size: int) -> bool:
    """Whether a greedy design is likely to save so much that it is worth a longer wait."""
    likely = costs.greedy_blocks(p, floor)
    gainful = (size - likely) / size > costs.GAINFUL_SAVING
    return gainful and costs.greedy_seconds(p, likely) <= costs.GAINFUL_TRY_SECONDS


def _tried(p: Parameters, seed: int, fallback: Recipe) -> Recipe:
    try:
        return _pruned(greedy.Greedy(p, seed)().build())
    except TooLarge:
        return fallback


def _pruned(recipe: Recipe) -> Recipe:
    pruned = Irredundant()(recipe).build()
    return pruned if pruned.size < recipe.size else recipe
