"""Load or compile every kernel at once, so that no later search stalls."""

import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np

from gcalgebra.engines.search import blow_ups, groups, hashing, orbits
from gcalgebra.engines.search.actions import Action, TupleOrbits
from gcalgebra.engines.search.lane import NOTHING, Found, Lane, Problem
from gcalgebra.engines.search.options import cores
from gcalgebra.engines.search.space import Array, Task, finished, make_space
from gcalgebra.ground import scan
from gcalgebra.ground.compiler import announced
from gcalgebra.ground.parameters import Parameters

_loaded = False


class _Rehearsal(Lane):
    """A lane on tiny parameters, which leaves the swap kernels alone."""

    def __init__(self, p: Parameters) -> None:
        problem = Problem(p, 0, np.zeros((0, sum(p.k)), np.int32), lambda _: None)
        super().__init__(problem, finished(make_space(p)), 0, Found(np.zeros((15, 0)), ""))

    def polish(self, rows: Array, method: str) -> Task[int]:
        yield 0
        return NOTHING


def _run_structured_kernels() -> None:
    lane, group = _Rehearsal(Parameters.covering(7, 3, 2)), groups.library(5)
    action = Action(group.table.astype(np.uint16), group.subgroups)
    tuple_orbits = TupleOrbits.of(lane.space, action)
    finished(orbits.LargeGroups(lane).cover(action, tuple_orbits, 1000))
    finished(orbits.SmallGroups(lane).search(action, tuple_orbits, lane.open_rows(0), 1000))
    finished(blow_ups.blow_up(lane, [np.eye(7, dtype=np.uint8)], ""))
    finished(hashing.HashFamilies(_Rehearsal(Parameters.array(4, 2, 3))).attempt())


def load_kernels() -> float:
    """Returns the seconds spent compiling."""
    global _loaded
    if _loaded:
        return 0.0
    with announced() as compiling:
        with ExitStack() as helpers:
            lane = _Rehearsal(Parameters.covering(5, 3, 2))
            # Numba compiles on one core, so a second process fills half of a cold cache.
            if compiling.seconds and cores() > 1 and sys.executable:
                with suppress(OSError):
                    helpers.enter_context(_second_process())
            finished(Lane.polish(lane, lane.open_rows(5), ""))
            scan.first_deficient(Parameters.covering(2, 2, 2), [[1, 1]], 1)
        compiling.extend()
        _run_structured_kernels()
    _loaded = True
    return compiling.seconds


def _second_process() -> subprocess.Popen:
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-m", __name__]
    return subprocess.Popen(
        command, cwd=Path(__file__).parents[3], stdin=quiet, stdout=quiet, stderr=quiet
    )


if __name__ == "__main__":
    _run_structured_kernels()
