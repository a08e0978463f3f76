"""Search as the faces see it: recipes go in, and a verified recipe comes out."""

import time
from functools import cache, partial
from itertools import accumulate
from math import comb, inf
from typing import TYPE_CHECKING

from gcalgebra.engines import answers
from gcalgebra.engines.planner.adaptation import reduction
from gcalgebra.engines.search.footprint import LANES_IN_STEP, affordable_lanes
from gcalgebra.engines.search.options import Options
from gcalgebra.ground import costs, coverage
from gcalgebra.ground.blocks import filled_block, flattened
from gcalgebra.ground.errors import TooLarge
from gcalgebra.ground.parameters import Blocks, Parameters
from gcalgebra.ground.slack import useful_extension
from gcalgebra.mathematics.recipe import Recipe, given
from gcalgebra.mathematics.rules import greedy

if TYPE_CHECKING:
    from gcalgebra.engines.search.space import Array


def search(p: Parameters, options: Options, stored: bool) -> Recipe:
    started = time.monotonic()
    core, lift = reduction(p)
    plan, goal = _plan(core, options, stored), _goal(core, options, stored)
    if plan.size > goal:
        _lanes(core, plan.size, options)
    start = None
    # A brief search starts from its own greedy design, if that fits in the time.
    affordable = costs.WORK_PER_SECOND * (options.seconds + costs.BRIEF_SECONDS)
    hurried = _brief(options) and costs.greedy_work(core, plan.size) < affordable
    if plan.size <= goal or (is_quick(plan) and not hurried):
        # With time to spare, begin where ``an_element`` ends.
        start = (
            answers.construct(core, stored)
            if options.seconds >= costs.UNHURRIED_SEARCH_SECONDS
            else plan.build()
        )
    best = _run(core, start, "the planner's design", (), options, stored, started)
    return lift(best if best.size <= plan.size else plan).build()


def improve(design: Recipe, options: Options, stored: bool) -> Recipe:
    started, p = time.monotonic(), design.p
    plan = _plan(p, options, stored)
    if plan.size <= _goal(p, options, stored) < design.size:
        return plan.build()
    best = _run(p, design, "the given design", (), options, stored, started)
    return plan.build() if plan.size < best.size else best


def complete(p: Parameters, outline: Blocks, options: Options, stored: bool) -> Recipe:
    """A design that starts with the blocks of ``outline``, in which parts may be short."""
    if not outline:
        return search(p, options, stored)
    started, plan = time.monotonic(), _plan(p, options, stored)
    kept = [filled_block(block, p.k) for block in outline]
    if coverage.first_uncovered(p, kept) is None:
        return given(p, kept)
    _lanes(p, plan.size + len(kept), options)
    start = None
    if is_quick(plan):
        blocks = useful_extension(p, kept, plan.build().blocks)
        start = given(
            p, blocks, "given blocks, then those of the planner's design that add to them"
        )
    return _run(p, start, "the given blocks", outline, options, stored, started)


def _plan(p: Parameters, options: Options, stored: bool) -> Recipe:
    return answers.plan(p, stored, seconds=options.seconds + costs.PLANNING_GRACE_SECONDS)


def _brief(options: Options) -> bool:
    return options.seconds <= costs.BRIEF_SECONDS and options.steps is None


def _goal(p: Parameters, options: Options, stored: bool) -> int:
    return max(options.target, answers.lower_bound(p, stored).value)


def is_quick(plan: Recipe) -> bool:
    """Whether building ``plan`` avoids any long greedy, which the kernels do faster and better."""
    slow = (x for x in plan.steps() if isinstance(x.rule, greedy.Greedy))
    return sum(costs.greedy_seconds(x.p, x.size) for x in slow) <= costs.QUICK_GREEDY_SECONDS


def _lanes(p: Parameters, size: int, options: Options) -> int:
    blocks = min(size, costs.most_blocks(p)) if comb(sum(p.v), p.t) < 2**40 else size
    return affordable_lanes(p, blocks, options.workers if options.steps is None else LANES_IN_STEP)


def template_rows(stored: bool, p: Parameters, seconds: float = inf) -> "Array | None":
    try:
        plan = answers.plan(p, stored, seconds=seconds)
    except TooLarge:
        return None
    small = plan.size * sum(p.k) <= costs.TEMPLATE_POINTS and is_quick(plan)
    return _rows(p, plan.build().blocks) if small else None


def _rows(p: Parameters, blocks: Blocks) -> "Array":
    import numpy as np

    width = sum(p.k)
    rows = [row + [-1] * (width - len(row)) for row in flattened(p, blocks)]
    return np.array(rows, np.int32).reshape(-1, width)


def _blocks(p: Parameters, rows: "Array") -> Blocks:
    spans = zip(p.starts, accumulate(p.k), p.k)
    parts = (zip(*(rows[:, end - k : end].T + 1 - first).tolist()) for first, end, k in spans)
    return tuple(zip(*parts))


def _run(
    p: Parameters,
    start: Recipe | None,
    origin: str,
    kept: Blocks,
    options: Options,
    stored: bool,
    started: float,
) -> Recipe:
    goal = max(_goal(p, options, stored), len(kept) + all(map(partial(_is_whole, p), kept)))
    if start and start.size <= goal:
        coverage.verify(p, start.blocks)
        return start
    size = start.size if start else _plan(p, options, stored).size + len(kept)
    lanes, run = _lanes(p, size, options), None
    try:
        from gcalgebra.engines.search.lane import Found, Problem
        from gcalgebra.engines.search.runner import Run
        from gcalgebra.engines.search.warm_up import load_kernels

        compiling, loaded = load_kernels(), time.monotonic()
        problem = Problem(
            p,
            goal,
            _rows(p, kept),
            cache(partial(template_rows, stored, seconds=options.seconds / 4)),
        )
        run = Run(problem, Found(_rows(p, start.blocks), origin) if start else None, options)
        checking = costs.finishing_seconds(p, start.size if start else goal)
        deadline = started + compiling + options.seconds - checking
        deadline = max(
            deadline, loaded + min(options.seconds, costs.BRIEF_SECONDS) / 2
        )  # if loading was slow
        if _brief(options):
            run.briefly(deadline)
        else:
            run.until(deadline, lanes)
    except KeyboardInterrupt:
        if not options.absorbs_interrupt or not (start or (run and run.best)):
            raise
    found = run and run.best
    if found and not (start and start.size <= len(found.rows)):
        blocks = _blocks(p, found.rows)
        start = given(p, blocks, f"local search from {found.method or 'a greedy design'}, verified")
    assert start
    coverage.verify(p, start.blocks)
    return start


def _is_whole(p: Parameters, block: tuple) -> bool:
    return tuple(map(len, block)) == p.k
