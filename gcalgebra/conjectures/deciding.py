"""Whether a relation between covering numbers holds, as far as their bounds can tell."""

from itertools import product
from math import prod
from typing import Any

import sympy

from gcalgebra.ground.errors import TooLarge
from gcalgebra.symbolic.covering_number import C, parameters

_MOST_COMBINATIONS = 500
_INEQUALITIES = (sympy.Le, sympy.Lt, sympy.Ge, sympy.Gt)


def decided(relation: Any) -> bool | None:
    """True or False if every value within the bounds agrees, and otherwise None."""
    unknowns = sorted(relation.atoms(C), key=str)
    if relation.free_symbols or not all(parameters(x.args).is_concrete for x in unknowns):
        return None
    try:
        ranges: list[Any] = [range(b.lower, b.upper + 1) for b in (x.bounds() for x in unknowns)]
    except TooLarge:
        return None
    if _is_extreme_at_corners(relation, unknowns):
        ranges = [(values[0], values[-1]) for values in ranges]
    elif any(values.stop - values.start > _MOST_COMBINATIONS for values in ranges):
        return None
    if prod(map(len, ranges)) > _MOST_COMBINATIONS:
        return None
    verdicts = {
        relation.xreplace(dict(zip(unknowns, map(sympy.Integer, values))))
        for values in product(*ranges)
    }
    return bool(verdicts.pop()) if verdicts in ({sympy.true}, {sympy.false}) else None


def _is_extreme_at_corners(relation: Any, unknowns: list[Any]) -> bool:
    """So it is for an inequality that is linear in each unknown."""
    if not unknowns or not isinstance(relation, _INEQUALITIES):
        return False
    names = {x: sympy.Dummy() for x in unknowns}
    polynomial = (relation.lhs - relation.rhs).xreplace(names).as_poly(*names.values())
    return polynomial is not None and max(polynomial.degree_list()) <= 1
