"""Recognise the format of a text, and read it."""

import json
import re
from itertools import accumulate
from typing import Any

from more_itertools import duplicates_everseen

from gcalgebra.formats import native, number_lists, tabular
from gcalgebra.formats.draft import check_widths, of_rows, refuse_row_numbers
from gcalgebra.formats.hints import Hints, is_heading
from gcalgebra.ground import coverage
from gcalgebra.ground.errors import FormatError
from gcalgebra.ground.labels import Labels
from gcalgebra.ground.parameters import Parameters
from gcalgebra.ground.text import clipped
from gcalgebra.mathematics.recipe import Recipe, given
from gcalgebra.mathematics.rules.strength import Weakening

DEEPEST = 40
_JSON = re.compile(r"\s*(\{\s*[\"}]|\[\s*[\[{\]])")
_NOT_A_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*+"?|[^\[\]{}"]+')


def read(text: str, hints: Hints) -> tuple[Recipe, Labels | None]:
    if _JSON.match(text):
        return _read_json(text, hints)
    draft, hints = number_lists.read(text, hints) or (tabular.read(text, hints), hints)
    refuse_row_numbers(draft, hints)
    return draft.verified(hints)


def _distinct_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key in duplicates_everseen(key for key, _ in pairs):
        raise FormatError(f"the key {clipped(key)!r} occurs twice")
    return dict(pairs)


def _parsed(text: str) -> Any:
    depths = accumulate(1 if c in "[{" else -1 for c in _NOT_A_BRACKET.sub("", text))
    if any(depth > DEEPEST for depth in depths):
        raise FormatError(f"the JSON is nested more than {DEEPEST} deep")
    try:
        return json.loads(text, object_pairs_hook=_distinct_keys)
    except json.JSONDecodeError as error:
        raise FormatError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except FormatError:
        raise
    except ValueError:
        raise FormatError("a number in the JSON has too many digits") from None


def _read_json(text: str, hints: Hints) -> tuple[Recipe, Labels | None]:
    data = _parsed(text)
    if isinstance(data, dict) and "format" in data:
        if data["format"] != native.NAME:
            raise FormatError(f"the format is {clipped(repr(data['format']))}, not {native.NAME!r}")
        recipe, labels = native.read(data)
        return _restated(recipe, hints), labels
    if isinstance(data, dict):
        key = _chosen_key(data, hints.name)
        data, hints = data[key], hints.with_heading(key)
    if not isinstance(data, list) or not data:
        raise FormatError("expected a list of blocks")
    for n, row in enumerate(data, 1):
        if not isinstance(row, list) or not row or any(type(x) is not int for x in row):
            raise FormatError(f"block {n} is not a list of integers: {clipped(json.dumps(row))}")
    places = range(1, len(data) + 1)
    try:
        check_widths(places, data, sum(hints.k or [len(data[0])]))
        return of_rows(places, data, hints).verified(hints)
    except FormatError as error:
        raise FormatError(re.sub("^line", "block", str(error))) from None


def _chosen_key(data: dict[str, Any], name: Any) -> str:
    keys = [key for key in data if is_heading(key)]
    if not keys:
        raise FormatError('expected a "format" field, or keys like "C(7,3,2)"')
    if name is not None:
        wanted = "".join(str(name).split())
        keys = [key for key in keys if "".join(key.split()) == wanted]
        if not keys:
            raise FormatError(f"there is no design named {name!r}")
    if len(keys) > 1:
        raise FormatError(f"there are {len(keys)} designs: choose one, as in name={keys[0]!r}")
    return keys[0]


def _restated(recipe: Recipe, hints: Hints) -> Recipe:
    """A saved design at the strength and index that the caller asked for."""
    old = recipe.p
    p = Parameters.parse(old.v, old.k, hints.t or old.t, hints.lam or old.lam)
    if hints.v and p.v not in (hints.v, hints.v * len(p.v)):
        raise FormatError(f"the file holds a {p}, which does not have the v that was given")
    if p.t <= old.t and p.lam <= old.lam:
        return recipe if p == old else Weakening(p.t, p.lam)(recipe).build()
    coverage.verify(p, recipe.blocks)
    return given(p, recipe.blocks, "read from a file, verified")
