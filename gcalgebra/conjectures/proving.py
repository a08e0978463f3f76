"""Prove a claim: gather lemmas about its covering numbers, and let a solver join them."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import sympy
from attrs import evolve, frozen
from more_itertools import flatten
from sympy import And
from sympy.logic.boolalg import Boolean

from gcalgebra.conjectures import lemmas
from gcalgebra.conjectures.deciding import as_relation
from gcalgebra.conjectures.lemmas import Chain, Lemma
from gcalgebra.engines.reasoning import Reasoner
from gcalgebra.ground import costs
from gcalgebra.ground.arithmetic import Truth
from gcalgebra.ground.errors import GCError, InvalidParameters, TooLarge
from gcalgebra.ground.parameters import Parameters, copies_of, is_collection
from gcalgebra.symbolic.covering_number import C, is_void, parameters

_MOST_NUMBERS, _MOST_SUBSET_PARTS, _LARGEST_CORNER = 16, 4, 1024
_DOUBTS = 6  # chains whose conditions are looked at, to say why there is no proof


@frozen(repr=False)
class Argument:
    """What became of an attempt at a proof. It is true if the claim was ``proved``.

    Otherwise ``undecided`` has the side conditions that would complete a proof, if there are such.
    """

    claim: Boolean
    proved: bool
    undecided: tuple[Boolean, ...]
    _lines: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.proved

    def __repr__(self) -> str:
        doubts = f"; cannot decide {' and '.join(map(str, self.undecided))}" * bool(self.undecided)
        return f"{'proved' if self.proved else 'not proved'}: {self.claim}{doubts}"

    def explain(self) -> str:
        """The chain, in which each line follows from those indented below it.

        >>> v = sympy.Symbol("v", integer=True, positive=True)
        >>> print(prove(C(v + 9, 6, 3) <= C(v + 8, 5, 3)).explain())
        proved: C(v + 9, 6, 3) <= C(v + 8, 5, 3)
          C(v + 9, 6, 3) <= C(v + 8, 5, 3): shift by 1 (Proposition 3.23)
        """
        return "\n  ".join([repr(self), *self._lines])


def prove(claim: Boolean, assuming: Boolean | Iterable[Boolean] | None = ()) -> Argument:
    """Prove ``claim`` for all integers that meet their symbols' assumptions, and ``assuming``.

    It chains the rules that build designs, the lower bounds and the known values. A symbol with
    no assumptions is positive, as in ``falsify``. Not proved does not mean false.

    >>> v, k = sympy.symbols("v k", integer=True, positive=True)
    >>> prove(C((v, v), k, 2) <= C(v, k, 2))
    not proved: C((v, v), (k, k), 2) <= C(v, k, 2); cannot decide k >= 2
    >>> prove(C((v, v), k, 2) <= C(v, k, 2), assuming=k >= 2).proved
    True
    """
    given: Any = assuming
    listed = list(given) if is_collection(given) else [given] * (given is not None)
    premise = And(*(as_relation(x, "an assumption") for x in listed))
    claim = as_relation(claim, "the claim")
    numbers = sorted(claim.atoms(C) | premise.atoms(C), key=str)
    if len(numbers) > _MOST_NUMBERS:
        raise TooLarge(f"prove takes up to {_MOST_NUMBERS} covering numbers, not {len(numbers)}")
    symbols = sorted(claim.free_symbols | premise.free_symbols, key=str)
    # A number that a sum or a product binds is no number of the claim.
    pool = [parameters(x.args) for x in numbers if x.free_symbols <= set(symbols)]
    reasoner = Reasoner([premise, *_meaning(symbols, pool)])
    if reasoner.needed(False, (), costs.CONDITION_STEPS) is not None:
        raise InvalidParameters(f"no integers meet the assumptions {premise}")
    rounds: list[list[Lemma]] = []
    for more in _rounds(pool, symbols, reasoner):
        rounds.append([y for x in more if (y := _pruned(x, reasoner))])
        # Fewer lemmas are easier on the solver, but a proof may need all of them.
        for offered in (rounds[0] + rounds[-1], [*flatten(rounds)])[: 1 + (len(rounds) > 2)]:
            used = _used(claim, list(dict.fromkeys(offered)), reasoner, lambda x: x.statement)
            if used is not None:
                lines = tuple(line for x in used for line in x.lines(reasoner))
                return Argument(claim, True, (), lines or ("by arithmetic alone",))
    return _failure(claim, [*flatten(rounds)], reasoner)


def _meaning(symbols: Sequence[Any], pool: Sequence[Parameters]) -> Iterator[Truth]:
    """What must hold for the claim to mean anything."""
    for x in symbols:
        if x.is_integer is False:
            raise InvalidParameters(f"prove is about integers, and {x} is none")
        if not x.assumptions0.keys() - {"commutative"}:
            yield x >= 1
    for p in pool:
        yield from (*(k >= 0 for k in p.k), *(copies_of(v) >= 1 for v in p.v), p.t >= 0, p.lam >= 1)


def _rounds(pool: list[Parameters], symbols: list, reasoner: Reasoner) -> Iterator[list[Lemma]]:
    """Lemmas by rising effort. Those of the first round serve in all."""

    def links(sources: Iterable[Chain], targets: Iterable[Parameters]) -> Iterator[Lemma]:
        for source, target in product(sources, targets):
            if source.recipe.p is not target:
                yield from lemmas.adaptations(source, target, reasoner)

    def about(others: Iterable[Parameters]) -> Iterator[Lemma]:
        for q in dict.fromkeys(others):
            if q not in pool and not is_void(q):
                yield from lemmas.basics(q, reasoner)
                yield from links([Chain.smallest(q)], pool)
                yield from links(smallest, [q])

    smallest = list(map(Chain.smallest, pool))
    yield [*links(smallest, pool), *(x for p in pool for x in lemmas.basics(p, reasoner))]
    derived = [x for p in pool for x in lemmas.recursions(p)]
    yield [lemma for q, lemma in derived if lemmas.term(q) in map(lemmas.term, pool)]
    yield [x for p in pool for x in lemmas.formulas(p)]
    yield list(links(lemmas.constructions(pool), pool))
    yield list(about(_corners(pool, symbols, reasoner)))
    alone = [p.restricted([i]) for p in pool if not p.has_repeats for i in range(len(p.v))]
    yield [*about([*alone, *(q for q, _ in derived)]), *(lemma for _, lemma in derived)]


def _corners(pool: list[Parameters], symbols: list, reasoner: Reasoner) -> Iterator[Parameters]:
    """The numbers at the least and at the greatest values of the symbols."""

    def extreme(x: Any, sign: int) -> int | None:
        values = range(-_LARGEST_CORNER, _LARGEST_CORNER)
        n = bisect_left(values, True, key=lambda n: reasoner.allows(sign * x <= n))
        return sign * values[n] if 0 < n < len(values) else None

    for sign in (1, -1):
        values = {x: n for x in symbols if (n := extreme(x, sign)) is not None}
        for p in pool:
            with suppress(GCError):
                entries = (sympy.Tuple(*p.v), sympy.Tuple(*p.k), *map(sympy.sympify, (p.t, p.lam)))
                corner = Parameters.parse(*(x.subs(values) for x in entries))
                yield from [corner] * corner.is_concrete


def _pruned(lemma: Lemma, reasoner: Reasoner) -> Lemma | None:
    """Without the conditions that hold anyway, or None if they cannot all hold."""
    conditions = tuple(x for x in lemma.conditions if not reasoner.follows(x[0]))
    possible = reasoner.allows(And(*(truth for truth, _ in conditions)))
    return evolve(lemma, conditions=conditions) if possible else None


def _used(
    claim: Truth, offered: list[Lemma], reasoner: Reasoner, reading: Callable[[Lemma], Truth]
) -> list[Lemma] | None:
    """Some lemmas that imply the claim, none of which can be spared."""

    def core(some: list[Lemma]) -> list[Lemma] | None:
        found = reasoner.needed(claim, list(map(reading, some)), costs.PROOF_STEPS)
        return None if found is None else [some[n] for n in found]

    singles = (found for x in offered if _bears_on(claim, x) and (found := core([x])) is not None)
    used = core(offered)
    if used is None or len(used) > 1:
        used = next(singles, used)
    for lemma in reversed(used or []):
        if used and (fewer := core([x for x in used if x is not lemma])) is not None:
            used = fewer
    return used


def _bears_on(claim: Truth, lemma: Lemma) -> bool:
    return claim.atoms(C) == lemma.conclusion.atoms(C)


def _failure(claim: Truth, offered: list[Lemma], reasoner: Reasoner) -> Argument:
    """Find a chain that lacks only side conditions, and keep those that it cannot do without."""
    general = [x for x in offered if not x.special]
    voids = [x.statement for x in offered if x.conclusion.rhs == 0]
    for _ in range(_DOUBTS):
        if not (used := _used(claim, general, reasoner, lambda x: x.conclusion)):
            break
        steps = dict(x for lemma in used for x in lemma.conditions[::-1])
        if reasoner.allows(And(*steps)):
            doubts = lemmas.essential(sorted(steps, key=lambda x: (len(str(x)), str(x))), reasoner)
            for truth in doubts[::-1]:
                rest = [x for x in doubts if x != truth]
                facts = [*rest, *voids, *(x.statement for x in used)]
                if rest and reasoner.needed(claim, facts, costs.PROOF_STEPS) is not None:
                    doubts = rest
            lines = [f"cannot decide {truth}, for {steps[truth]}" for truth in doubts]
            lines += (line for x in used for line in x.lines(reasoner))
            return Argument(claim, False, tuple(doubts), tuple(lines))
        general.remove(max(used, key=lambda x: len(x.conditions)))
    return Argument(claim, False, (), ("no chain of the rules and bounds gives it; try falsify",))
