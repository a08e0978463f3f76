"""Factors with named values, as parameters and labels."""

from collections.abc import Iterable, Mapping
from typing import Any

from attrs import frozen

from gcalgebra.ground.arithmetic import integer
from gcalgebra.ground.errors import InvalidBlock, InvalidParameters, WrongType
from gcalgebra.ground.labels import Label, Labels, parse_values
from gcalgebra.ground.parameters import Block, Parameters, is_collection
from gcalgebra.ground.text import clipped, plural


@frozen
class Choice:
    k: int
    values: tuple[Any, ...]


Factor = Iterable[object] | Choice


def choose(k: int, values: Iterable[Any]) -> Choice:
    """A factor of which each case takes ``k`` values at once, as a tuple: a part with that k.

    >>> from gcalgebra import cover
    >>> cover(plugins=choose(2, ["db", "log", "mail"]))
    [{'plugins': ('db', 'log')}, {'plugins': ('db', 'mail')}, {'plugins': ('log', 'mail')}]
    """
    choice = Choice(integer(k, "k", 1), parse_values(values, "the second argument of choose"))
    if choice.k > len(choice.values):
        raise InvalidParameters(f"cannot choose {k} of {plural(len(choice.values), 'value')}")
    return choice


def _equal(a: Any, b: Any) -> bool:
    try:
        return bool(a == b)
    except (TypeError, ValueError):  # arrays have no single answer
        return False


def _same(a: Any, b: Any) -> bool:
    """Equal and of one type throughout, so that 1 and True are two values."""
    if a is b or type(a) is not type(b):
        return a is b
    if isinstance(a, (tuple, list)):
        return len(a) == len(b) and all(map(_same, a, b))
    if isinstance(a, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    return repr(a) == repr(b) if isinstance(a, float) else _equal(a, b)


@frozen
class Model:
    p: Parameters
    labels: Labels
    chosen: tuple[bool, ...]  # which factors came from ``choose``

    @classmethod
    def parse(cls, model: Any, factors: dict[str, Any], t: Any, lam: Any) -> "Model":
        if not isinstance(model, Mapping | None):
            raise WrongType(f"give factors as keywords or as a dict, not {clipped(repr(model))}")
        labels, shapes, chosen = [], [], []
        for name, given in [*(model or {}).items(), *factors.items()]:
            if not isinstance(name, str):
                raise WrongType(f"the name of a factor must be a string, not {name!r}")
            if model and name in model and name in factors:
                raise InvalidParameters(f"the factor {name!r} is given twice")
            choice = (
                given if isinstance(given, Choice) else Choice(1, parse_values(given, repr(name)))
            )
            _check_values(name, choice.values)
            labels.append(Label(name, choice.values))
            shapes.append((len(choice.values), choice.k))
            chosen.append(choice is given)
        if not labels:
            raise InvalidParameters("give at least one factor, such as os=['linux', 'mac']")
        for name, value in (("t", t), ("lam", lam)):
            if is_collection(value) or isinstance(value, Choice):
                raise WrongType(f"{name} is an option; put a factor named {name!r} in a dict")
        p = Parameters.of(shapes, integer(t, "t", 1), integer(lam, "lam", 1))
        return cls(p, tuple(labels), tuple(chosen))

    def case(self, block: Block) -> dict[str, Any]:
        """The values in a block, or in the parts that a tuple meets."""
        return {
            str(label.name): tuple(map(label.value, part)) if chosen else label.value(part[0])
            for label, chosen, part in zip(self.labels, self.chosen, block)
            if part
        }

    def outline(self, case: Any, n: int) -> Block:
        """The points of an existing case. It may lack factors, and have other keys."""
        if not isinstance(case, Mapping):
            raise WrongType(f"case {n} must be a dict, not {clipped(repr(case))}")
        if not any(label.name in case for label in self.labels):
            raise InvalidBlock(f"case {n} names none of the factors")
        parts = []
        for label, chosen, k in zip(self.labels, self.chosen, self.p.k):
            place, values = (
                f"case {n}: {label.name!r}",
                [case[label.name]] if label.name in case else [],
            )
            if chosen and values:
                if not is_collection(values[0]):
                    raise InvalidBlock(f"{place} must be a collection of up to {k} values")
                values = list(values[0])
            points = {_point(label, value, place) for value in values}
            if len(points) < len(values) or len(points) > k:
                raise InvalidBlock(f"{place} must have up to {k} distinct values")
            parts.append(tuple(sorted(points)))
        return tuple(parts)


def _check_values(name: str, values: tuple[Any, ...]) -> None:
    if not values:
        raise InvalidParameters(f"the factor {name!r} has no values")
    alike: dict[Any, list[Any]] = {}
    for value in values:
        earlier = alike.setdefault(value if type(value) in (int, str) else type(value), [])
        if any(_same(value, other) for other in earlier):
            raise InvalidParameters(f"the factor {name!r} lists {clipped(repr(value))} twice")
        earlier.append(value)


def _point(label: Label, value: Any, place: str) -> int:
    for test in (_same, _equal):
        found = [x for x, known in enumerate(label.points or (), 1) if test(known, value)]
        if len(found) == 1:
            return found[0]
    raise InvalidBlock(f"{place} has no value {clipped(repr(value))}")
