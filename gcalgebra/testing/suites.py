"""Make a test suite, or score and extend one."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import Any

from attrs import evolve, frozen

from gcalgebra.design import Design
from gcalgebra.engines.answers import construct
from gcalgebra.engines.search.api import complete
from gcalgebra.engines.search.options import Options
from gcalgebra.ground import coverage as verification
from gcalgebra.ground.admissible import count_tuples
from gcalgebra.ground.arithmetic import integer
from gcalgebra.ground.errors import TooLarge, WrongType
from gcalgebra.ground.parameters import Blocks, is_collection
from gcalgebra.ground.text import amount, clipped, plural
from gcalgebra.testing.model import Factor, Model

DEFAULT_STEPS = 50_000
Case = dict[str, Any]


class Suite(list[Case]):
    """A list of cases, each a dict. ``design`` is the labelled design behind them."""

    design: Design


def _suite(model: Model, outline: Blocks, steps: Any, seed: Any) -> Suite:
    options = evolve(Options.parse(None, integer(steps, "steps", 0), seed), absorbs_interrupt=False)
    recipe = None
    if options.steps or outline:
        try:
            recipe = complete(model.p, outline, options, stored=True)
        except TooLarge:  # too large to search, but perhaps not to construct
            if outline:
                raise
    recipe = recipe or construct(model.p)
    suite = Suite(map(model.case, recipe.blocks))
    suite.design = Design(recipe, model.labels)
    return suite


def cover(
    model: Mapping[str, Factor] | None = None,
    /,
    *,
    t: int = 2,
    lam: int = 1,
    steps: int = DEFAULT_STEPS,
    seed: int = 0,
    **factors: Factor,
) -> Suite:
    """A few cases in which every ``t`` values that can meet do so, ``lam`` times.

    Factors are lists of values, or ``choose(k, values)``, given as keywords or in a dict. The
    cases are the same on every run. More ``steps`` of search may give fewer; 0 does no search.

    >>> cover(os=["linux", "mac"], debug=[False, True], t=1)
    [{'os': 'linux', 'debug': False}, {'os': 'mac', 'debug': True}]
    """
    return _suite(Model.parse(model, factors, t, lam), (), steps, seed)


@frozen(repr=False, slots=False)
class Coverage:
    """How much of a model an existing suite covers."""

    _model: Model
    _cases: tuple[Mapping[str, Any], ...]
    _outline: Blocks

    @property
    def total(self) -> int:
        """How many combinations of t values the model has.

        >>> report = coverage([{"a": 0, "b": 0}], a=[0, 1], b=[0])
        >>> report.total
        2
        """
        return count_tuples(self._model.p)

    @cached_property
    def covered(self) -> int:
        """How many of the combinations lie in ``lam`` cases.

        >>> report = coverage([{"a": 0, "b": 0}], a=[0, 1], b=[0])
        >>> report.covered
        1
        """
        return self.total - sum(1 for _ in verification.uncovered(self._model.p, self._outline))

    @property
    def share(self) -> float:
        """``covered / total``.

        >>> report = coverage([{"a": 0, "b": 0}], a=[0, 1], b=[0])
        >>> report.share
        0.5
        """
        return self.covered / self.total

    def missing(self) -> Iterator[Case]:
        """The combinations that too few cases have.

        >>> report = coverage([{"a": 0, "b": 0}], a=[0, 1], b=[0])
        >>> list(report.missing())
        [{'a': 1, 'b': 0}]
        """
        return map(self._model.case, verification.uncovered(self._model.p, self._outline))

    def extended(self, steps: int = DEFAULT_STEPS, seed: int = 0) -> Suite:
        """The given cases, with any gaps in them filled, then a few more that cover the rest.

        >>> report = coverage([{"a": 0, "b": 0}], a=[0, 1], b=[0])
        >>> report.extended()
        [{'a': 0, 'b': 0}, {'a': 1, 'b': 0}]
        """
        suite = _suite(self._model, self._outline, steps, seed)
        for case, given, parts in zip(suite, self._cases, self._outline):
            sizes = zip(self._model.labels, parts, self._model.p.k)
            short = {label.name for label, part, k in sizes if len(part) < k}
            case.update({key: value for key, value in given.items() if key not in short})
        return suite

    def __repr__(self) -> str:
        percent = self.covered * 1000 // self.total / 10  # rounded down, so 100 means all
        counts = f"{amount(self.covered)} of {amount(self.total)} combinations ({percent}%)"
        return f"{counts} covered by {plural(len(self._cases), 'case')}"

    def __str__(self) -> str:
        shown = [f"missing {case}" for case in islice(self.missing(), 10)]
        more = self.total - self.covered - len(shown)
        return "\n".join([repr(self), *shown, *[f"and {amount(more)} more"] * (more > 0)])


def coverage(
    cases: Iterable[Mapping[str, Any]],
    model: Mapping[str, Factor] | None = None,
    /,
    *,
    t: int = 2,
    lam: int = 1,
    **factors: Factor,
) -> Coverage:
    """Score existing ``cases`` against a model, which is given as for ``cover``.

    >>> coverage([{"os": "mac", "debug": True}], os=["linux", "mac"], debug=[False, True])
    1 of 4 combinations (25.0%) covered by 1 case
    """
    if not is_collection(cases):
        raise WrongType(f"cases must be a list of dicts, not {clipped(repr(cases))}")
    parsed, cases = Model.parse(model, factors, t, lam), tuple(cases)
    return Coverage(parsed, cases, tuple(parsed.outline(case, n) for n, case in enumerate(cases)))
