"""Parts that constraints tie together, and a SAT solver that says what their blocks can hold."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain, combinations
from operator import and_
from random import Random

from gcalgebra.ground import coverage
from gcalgebra.ground.admissible import count_tuples
from gcalgebra.ground.errors import NoValidCase, TooLarge
from gcalgebra.ground.limits import limits
from gcalgebra.ground.logic import Condition, Program
from gcalgebra.ground.parameters import Parameters

Points = tuple[int, ...]

_MOST_CONFLICTS = 300_000  # in one question to the solver
_FIRST_WITNESSES = 40


class Cluster:
    """Points are numbered across all of ``p``. A *witness* is a valid choice in these parts."""

    def __init__(
        self, p: Parameters, parts: Sequence[int], conditions: Sequence[Condition]
    ) -> None:
        from pysat.card import CardEnc
        from pysat.solvers import Minisat22

        starts, self.p, self.parts, self._random = p.starts, p, parts, Random(0)
        self._spans = {i: range(starts[i], starts[i + 1]) for i in parts}
        self.points = list(chain.from_iterable(self._spans.values()))
        self._variable = {x: n for n, x in enumerate(self.points, 1)}
        program, first = Program(), len(self.points) + 1
        roots = [
            program.copied(c, lambda x: [self._variable[x] - 1] if x in self._variable else [])
            for c in conditions
        ]
        self._solver, top = (
            Minisat22(bootstrap_with=program.clauses(first)),
            first + len(program.nodes),
        )
        for i, span in self._spans.items():
            formula = CardEnc.equals([self._variable[x] for x in span], p.k[i], top_id=top)
            self._solver.append_formula(formula.clauses)
            top = max(top, formula.nv)
        self._insist({first + root: c.text for root, c in zip(roots, conditions)})
        self.witnesses: list[Points] = []
        self.impossible: set[Points] = set()  # the least such sets
        self._holding = dict.fromkeys(self.points, 0)
        for _ in range(_FIRST_WITNESSES):
            self._is_possible(())

    def _solve(self, assumptions: list[int]) -> bool:
        self._solver.conf_budget(_MOST_CONFLICTS)
        # Expecting an interrupt keeps PySAT from taking over Ctrl-C.
        verdict = self._solver.solve_limited(assumptions, expect_interrupt=True)
        if verdict is None:
            raise TooLarge(
                f"the constraints are too hard: {_MOST_CONFLICTS:,} conflicts settle nothing"
            )
        return verdict

    def _insist(self, texts: dict[int, str]) -> None:
        if self._solve(needed := list(texts)):
            self._solver.append_formula([x] for x in needed)
            return
        needed = [x for x in needed if x in set(self._solver.get_core() or needed)]
        for x in list(needed):
            if not self._solve(rest := [y for y in needed if y != x]):
                needed = rest
        conflict = tuple(texts[x] for x in needed)
        reason = "these constraints conflict" if len(conflict) > 1 else "none meets this constraint"
        raise NoValidCase(
            f"the model has no valid case, since {reason}: {'; '.join(conflict)}", conflict
        )

    def completed(self, points: Iterable[int], liked: Iterable[int] = ()) -> Points | None:
        """A valid choice that holds our share of ``points``, and all it can of ``liked``."""
        needed, wishes = (
            [self._variable[x] for x in xs if x in self._variable] for xs in (points, liked)
        )
        spans = self._spans.items()
        drawn = {x for i, span in spans for x in self._random.sample(span, self.p.k[i])}
        self._solver.set_phases([n if x in drawn else -n for x, n in self._variable.items()])
        while not self._solve(needed + wishes):
            if not (blamed := [x for x in self._solver.get_core() or () if x not in needed]):
                return None
            wishes.remove(self._random.choice(blamed))
        return tuple(x for x, value in zip(self.points, self._solver.get_model()) if value > 0)

    def _is_possible(self, points: Points) -> bool:
        if (found := self.completed(points)) is not None:
            for x in found:
                self._holding[x] |= 1 << len(self.witnesses)
            self.witnesses.append(found)
        return found is not None

    def holders(self, points: Iterable[int]) -> int:
        """A bit for each witness that holds those of ``points`` that are ours."""
        every = (1 << len(self.witnesses)) - 1
        return reduce(and_, (self._holding.get(x, every) for x in points), every)

    def explore(self, parts: Iterable[int], t: int) -> None:
        """Give each tuple of up to t points in these parts a witness, or find it impossible."""
        spans = {i: self._spans[i] for i in sorted(parts) if i in self._spans}
        names = list(chain.from_iterable(spans.values()))
        for size in range(1, 1 + min(t, sum(self.p.k[i] for i in spans))):
            q = self.p.restricted(spans).at(size, 1)
            limits.check("tuples", count_tuples(q), "finding what the constraints imply")
            masks = [[self._holding[x] for x in span] for span in spans.values()]
            for local in coverage.deficient(q, masks, 1):
                points = tuple(names[x] for x in local)
                known = self.holders(points) or not self.impossible.isdisjoint(subsets(points))
                if not known and not self._is_possible(points):
                    self.impossible.add(points)


def subsets(points: Points) -> Iterator[Points]:
    return (x for size in range(1, len(points) + 1) for x in combinations(points, size))
