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
    if best.size > floor and sum(core.v) <= costs.GREEDY_POINTS and not best.rule.searched:
        # Where constructions are weak, a greedy design is far smaller than their promise.
        cost = costs.greedy_seconds(core, min(best.size, 4 * floor))
        if cost <= costs.ONE_TRY_SECONDS or _gains_much(core, floor, best.size):
            best = _pruned(best)
            done = isinstance(best.rule, greedy.Greedy)
            for seed in range(done, min(_MOST_TRIES, 1 + int(costs.RETRIES_SECONDS / cost))):
                if best.size > floor:
                    best = min(best, _tried(core, seed, best), key=lambda recipe: recipe.size)
    return lift(best).build()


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
