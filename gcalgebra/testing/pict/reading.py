"""Read a model file: parameters, then sub-models, then constraints. And read its seed rows."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path

from attrs import evolve
from more_itertools import before_and_after

from gcalgebra.engines.constraints.cluster import Points
from gcalgebra.engines.constraints.wishes import Group
from gcalgebra.formats import storage
from gcalgebra.ground import costs
from gcalgebra.ground.errors import FormatError
from gcalgebra.ground.limits import limits
from gcalgebra.ground.text import clipped
from gcalgebra.testing.factors import Column
from gcalgebra.testing.pict.constraints import Parser
from gcalgebra.testing.pict.syntax import BadSeeds, Syntax, number
from gcalgebra.testing.specification import Specification

Value = tuple[tuple[str, ...], bool, float]  # its names, whether it is negative, and its weight

_OPENING = re.compile(
    r"IF$|\[|\(|IF.*?(?:\[|IS(?:NEGATIVE|POSITIVE))|NOT\b[\s(]*(?:NOT\b[\s(]*)?\[", re.IGNORECASE
)


def _lines(text: str) -> list[str]:
    return re.split(r"\r\n|\r|\n", text)


def _is_constraint(line: str) -> bool:
    """A parameter may be named "Iframe" or "[x]", so a colon before any bracket settles it."""
    head = line.partition("[")[0]
    opens = _OPENING.match(line[:2000]) and ("]" in line or not line.startswith(("[", "(")))
    return bool(opens or re.fullmatch(r"(?i:if)?[\s(]+", line)) and ":" not in head


def _is_submodel(line: str) -> bool:
    return line.startswith("{") and "}" in line


def read_model(
    path: Path, syntax: Syntax, encoding: str | None, seeds: Path | None
) -> Specification:
    spec = parse_model(storage.read_text(path, encoding), syntax, str(path))
    if seeds is None:
        return spec
    try:
        text = storage.read_text(seeds, encoding)
    except (OSError, FormatError) as error:
        raise BadSeeds(f"cannot read the seed rows: {error}") from None
    return evolve(spec, seeds=tuple(_seed_rows(spec, syntax, str(seeds), _lines(text))))


def parse_model(text: str, syntax: Syntax, name: str) -> Specification:
    limits.check("memory", costs.BYTES_PER_MODEL_CHARACTER * len(text), f"reading the model {name}")
    lines = [
        (n, line) for n, line in enumerate(_lines(text), 1) if line.strip()[:1] not in ("", "#")
    ]
    parameters, rest = before_and_after(
        lambda x: not (_is_submodel(x[1].strip()) or _is_constraint(x[1].strip())), lines
    )
    columns: dict[str, Column] = {}
    values: dict[str, list[Value]] = {}
    for n, line in parameters:
        label, listed = _parameter(line, syntax, values, f"{name}: line {n}")
        values[syntax.key(label)] = listed
        names, negative, weights = zip(*listed)
        invalid = frozenset(x for x, flag in enumerate(negative) if flag)
        aliases = names if max(map(len, names)) > 1 else ()
        columns[syntax.key(label)] = Column(
            label, tuple(x[0] for x in names), invalid=invalid, weights=weights, aliases=aliases
        )
    if not columns:
        raise FormatError(
            f"{name}: line {lines[0][0] if lines else 1}: "
            "a model starts with parameters, as in OS: Linux, Mac"
        )
    sets, constraints = before_and_after(lambda x: not _is_constraint(x[1].strip()), list(rest))
    submodels = [
        _submodel(line.strip(), syntax, list(columns), f"{name}: line {n}") for n, line in sets
    ]
    spec = Specification(tuple(columns.values()), submodels=tuple(filter(None, submodels)))
    return evolve(
        spec, conditions=tuple(Parser(spec, syntax, name, list(constraints)).conditions())
    )


def _parameter(
    line: str, syntax: Syntax, known: dict[str, list[Value]], place: str
) -> tuple[str, list[Value]]:
    label, separator, rest = line.partition(":" if ":" in line else syntax.delimiter)
    if not separator:
        raise FormatError(
            f"{place}: expected a parameter, as in OS: Linux, Mac; found {clipped(line.strip())!r}"
        )
    if label.count("@") == 1 and number(label.partition("@")[2]) is not None:
        warnings.warn(f"{place}: a parameter's own order is ignored; use a sub-model", stacklevel=2)
        label = label.partition("@")[0]
    if syntax.key(label := label.strip()) in known:
        raise FormatError(f"{place}: the parameter {clipped(label)!r} is defined twice")
    values: list[Value] = []
    count = sum(map(len, known.values()))
    for item in map(str.strip, rest.split(syntax.delimiter)):
        reused = (
            known.get(syntax.key(item[1:-1]))
            if item.startswith("<") and item.endswith(">")
            else None
        )
        values += reused or [_value(item, syntax)]
        limits.check(
            "memory",
            costs.BYTES_PER_PART * (count + len(values)),
            f"{place}: a model with so many values",
        )
    if all(negative for _, negative, _ in values):
        raise FormatError(f"{place}: {clipped(label)!r} has only negative values")
    return label, values


def _value(item: str, syntax: Syntax) -> Value:
    before, bracket, inside = item.rpartition("(")
    weight = number(inside[:-1]) if bracket and inside.endswith(")") else None
    if weight is None or not 1 <= weight < 2**32:
        before, weight = item, 1
    first, *others = map(str.strip, before.split(syntax.alias))
    if negative := first.startswith(syntax.negative):
        first, *others = (syntax.negative + x for x in (syntax.unmarked(first), *others))
    return (first, *others), negative, float(int(weight))


def _submodel(line: str, syntax: Syntax, keys: list[str], place: str) -> Group | None:
    inside, _, rest = map(str.strip, line[1:].partition("}"))
    order = number(rest[1:]) if rest.startswith("@") else None
    if not _is_submodel(line) or not inside or (rest and not 1 <= (order or 0) < 2**31):
        raise FormatError(
            f"{place}: expected a sub-model, as in {{ A, B, C }} @ 2, "
            f"or a constraint; found {clipped(line)!r}"
        )
    for delimiter in (",", syntax.delimiter):
        names = {syntax.key(x.strip()) for x in inside.split(delimiter)}
        if names.issubset(keys):
            if (order or 0) >= len(names) + 1:
                raise FormatError(
                    f"{place}: the order of a sub-model cannot pass its {len(names)} parameters"
                )
            return tuple(sorted(map(keys.index, names))), int(order or 0)
    warnings.warn(
        f"{place}: the sub-model is skipped, since it names an unknown parameter", stacklevel=2
    )
    return None


def _seed_rows(
    spec: Specification, syntax: Syntax, name: str, lines: list[str]
) -> Iterator[Points]:
    indices = {syntax.key(column.name): i for i, column in enumerate(spec.columns)}
    points = {}
    for i, column in enumerate(spec.columns):
        for n, value in reversed(list(enumerate(column.values))):
            for text in column.aliases[n] if column.aliases else [value]:
                points[i, syntax.key(syntax.unmarked(text))] = spec.point(i, n)
        points |= {
            (i, syntax.key(x)): spec.point(i, n)
            for n, x in reversed(list(enumerate(column.values)))
        }
    header = [indices.get(syntax.key(x.strip())) for x in lines[0].split("\t")]
    for label, place in zip(lines[0].split("\t"), header):
        if place is None and label.strip():
            warnings.warn(
                f"{name}: line 1: the model has no parameter {clipped(label)!r}", stacklevel=2
            )
    for number_, line in enumerate(lines[1:], 2):
        row = {}
        for place, text in zip(header, map(str.strip, line.split("\t"))):
            if place is not None and line.strip():
                found = points.get(
                    (place, syntax.key(text)),
                    points.get((place, syntax.key(syntax.unmarked(text)))),
                )
                if found is not None:
                    row[place] = found
                elif text:
                    warnings.warn(
                        f"{name}: line {number_}: {spec.columns[place].name!r} "
                        f"has no value {clipped(text)!r}",
                        stacklevel=2,
                    )
        if row:
            yield tuple(sorted(row.values()))
