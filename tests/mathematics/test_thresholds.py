"""The ratios in ``few_blocks``, derived.

Give each point the set of blocks that hold it. The blocks cover just when every t of these sets
meet. So the greatest v/k for b blocks is the greatest total weight on a t-wise intersecting family
of subsets of b things, with a weight of at most 1 through each thing. z3 searches the families, and
solves that linear program for each, in exact arithmetic.
"""

from fractions import Fraction
from itertools import product

import pytest
import z3

from gcalgebra import lower_bounds


def dual_systems(blocks, t):
    sets, everything = range(2**blocks), 2**blocks - 1
    weight, inside = z3.RealVector("w", len(sets)), z3.BoolVector("x", len(sets))
    solver = z3.Solver()
    for s in sets:
        solver.add(weight[s] >= 0, z3.Or(inside[s], weight[s] <= 0))
        solver.add([z3.Implies(inside[s], inside[s | 1 << n]) for n in range(blocks)])
    # In a family that is closed upwards, t sets miss each other just if some t share out the gaps.
    for owners in product(range(t), repeat=blocks - 1):
        gaps = [sum(1 << n for n, x in enumerate((0, *owners)) if x == i) for i in range(t)]
        solver.add(z3.Not(z3.And([inside[everything ^ gap] for gap in gaps])))
    for n in range(blocks):
        solver.add(z3.Sum([weight[s] for s in sets if s >> n & 1]) <= 1)
    return solver, z3.Sum(weight)


@pytest.mark.parametrize(
    ("t", "blocks", "ratio"),
    [
        *((2, blocks, x) for blocks, x in enumerate(["3/2", "5/3", "9/5", "2", "7/3"], 3)),
        *((3, blocks, x) for blocks, x in enumerate(["4/3", "7/5", "3/2", "17/11"], 4)),
        (4, 5, "5/4"),
        (4, 6, "9/7"),
    ],
)
def test_the_greatest_ratio(t, blocks, ratio):
    solver, total = dual_systems(blocks, t)
    assert solver.check(total >= z3.RealVal(ratio)) == z3.sat
    assert solver.check(total > z3.RealVal(ratio)) == z3.unsat
    v, k = (600 * x for x in Fraction(ratio).as_integer_ratio())
    assert lower_bounds.few_blocks(v, k, t) == blocks < lower_bounds.few_blocks(v + 1, k, t)
