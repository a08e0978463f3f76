"""Names for parts and points."""

from collections.abc import Callable, KeysView, Mapping, Sequence, Set
from typing import Any

from attrs import frozen

from gcalgebra.ground.errors import InvalidParameters, WrongType
from gcalgebra.ground.parameters import Block, Parameters, is_collection
from gcalgebra.ground.text import clipped, plural


@frozen
class Label:
    """The name of a part and the values that its points 1, 2, ... stand for."""

    name: str | None = None
    points: tuple[Any, ...] | None = None

    def value(self, point: int) -> Any:
        return point if self.points is None else self.points[point - 1]

    def values(self, v: int) -> tuple[Any, ...]:
        return tuple(range(1, v + 1)) if self.points is None else self.points

    def picked(self, points: Sequence[int]) -> "Label":
        """The label of a part whose points were ``points`` in this one."""
        return self if self.points is None else Label(self.name, tuple(map(self.value, points)))


Labels = tuple[Label, ...]
BLANK = Label()


def parse_labels(p: Parameters, given: Any) -> Labels:
    """From a sequence of names, or a mapping of names to each part's values or None."""
    if not isinstance(given, Mapping) and not is_collection(given):
        raise WrongType(f"labels must be a dict or a list of names, not {clipped(repr(given))}")
    pairs = list(given.items()) if isinstance(given, Mapping) else [(name, None) for name in given]
    if len(pairs) != len(p.v):
        raise InvalidParameters(f"{len(pairs)} labels were given for {plural(len(p.v), 'part')}")
    labels = []
    for v, (name, values) in zip(p.v, pairs):
        if not isinstance(name, str):
            raise WrongType(f"the name of a part must be a string, not {clipped(repr(name))}")
        points = None if values is None else parse_values(values, repr(name))
        if points is not None and len(points) != v:
            raise InvalidParameters(f"{name!r} has {plural(len(points), 'value')} for {v} points")
        labels.append(Label(name, points))
    return tuple(labels)


def parse_values(values: Any, place: str) -> tuple[Any, ...]:
    if isinstance(values, Set) and not isinstance(values, KeysView):
        raise WrongType(f"{place} is a set, whose order can change between runs: use a list")
    if not is_collection(values):
        raise WrongType(f"{place} must be a list of values, not {clipped(repr(values))}")
    return tuple(values)


def labelled_row(labels: Labels) -> Callable[[Block], dict[str, Any]]:
    names = headings(labels)
    return lambda block: {
        name: label.value(part[0]) if len(part) == 1 else tuple(map(label.value, part))
        for name, label, part in zip(names, labels, block)
    }


def headings(labels: Labels) -> list[str]:
    """A distinct name for each part."""
    names: dict[str, None] = {}
    for i, label in enumerate(labels):
        name = f"part {i}" if label.name is None else label.name
        while name in names:
            name = f"{name} ({i})"
        names[name] = None
    return list(names)


def cell_texts(labels: Labels, block: Block) -> list[str]:
    return [
        (" " if label.points is None else ", ").join(str(label.value(x)) for x in part)
        for label, part in zip(labels, block)
    ]
