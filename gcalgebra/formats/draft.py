"""Rows of numbers from a file become a design: settle the kind, the first point and the sizes."""

from collections.abc import Sequence
from itertools import chain

from attrs import frozen
from more_itertools import all_unique, duplicates_everseen

from gcalgebra.formats.hints import Hints
from gcalgebra.ground import coverage
from gcalgebra.ground.blocks import filled_block
from gcalgebra.ground.errors import FormatError, NotCovering
from gcalgebra.ground.labels import Labels
from gcalgebra.ground.limits import limits
from gcalgebra.ground.parameters import Block, Parameters
from gcalgebra.ground.text import plural
from gcalgebra.mathematics.recipe import Recipe, given

Row = Sequence[int | None]  # None is "don't care"


@frozen
class Draft:
    """Blocks that are well formed but not yet verified."""

    p: Parameters
    blocks: list[Block]
    labels: Labels | None = None

    def has_strength(self, t: int) -> bool:
        enough = all(len(self.blocks) * k >= v for v, k in self.p.shapes) and t <= sum(self.p.k)
        return enough and coverage.first_uncovered(self.p.at(t, 1), self.blocks) is None

    def verified(self, hints: Hints) -> tuple[Recipe, Labels | None]:
        """At the stated strength, or else at the real one."""
        p = Parameters.parse(self.p.v, self.p.k, hints.t or 1, hints.lam or 1)
        try:
            coverage.verify(p, self.blocks)
        except NotCovering as error:
            raise NotCovering(f"{error}{self._in_words(error)}", error.uncovered) from None
        if hints.count and hints.count[1] != len(self.blocks):
            line, promised = hints.count
            raise FormatError(
                f"line {line} promises {promised} rows, but {len(self.blocks)} follow"
            )
        if not hints.t:
            p = p.at(coverage.strength(p, self.blocks, 1))
        return given(p, self.blocks, "read from a file, verified"), self.labels

    def _in_words(self, error: NotCovering) -> str:
        named = [
            f"{label.name} = {label.value(x)}"
            for label, part in zip(self.labels or (), error.uncovered)
            for x in part
        ]
        return f" ({', '.join(named)})" if named else ""


def of_parts(lines: Sequence[int], rows: Sequence[Sequence[Row]], hints: Hints) -> Draft:
    """From rows that are already cut into parts."""
    k = hints.k or tuple(map(len, rows[0]))
    for line, row in zip(lines, rows):
        if tuple(map(len, row)) != k:
            shape, first = (" + ".join(map(str, x)) for x in (map(len, row), k))
            raise FormatError(f"line {line} has {shape} points, where {first} were expected")
    limits.check("points", len(rows) * sum(k), "the design in this file")
    used = [{x for x in chain.from_iterable(column) if x is not None} for column in zip(*rows)]
    start = int(not any(0 in x for x in used)) if hints.start is None else hints.start
    v = hints.v or tuple(max(size, max(x, default=0) + 1 - start) for x, size in zip(used, k))
    p = Parameters.parse(v * len(k) if len(v) == 1 else v, k, 1)
    spare = [v if hints.spare_symbol and start == 0 else None for v in p.v]
    blocks = []
    for line, row in zip(lines, rows):
        parts = [[x for x in part if x is not None and x != s] for part, s in zip(row, spare)]
        for part, v in zip(parts, p.v):
            for x in part:
                if not start <= x < start + v:
                    raise FormatError(f"line {line}: {x} is outside {start}..{start + v - 1}")
            for x in duplicates_everseen(part) if len(part) > 1 else ():
                raise FormatError(f"line {line}: point {x} is repeated")
        blocks.append(filled_block(([x + 1 - start for x in part] for part in parts), k))
    return Draft(p, blocks)


def check_widths(lines: Sequence[int], rows: Sequence[Sequence], width: int) -> None:
    for line, row in zip(lines, rows):
        if len(row) != width:
            raise FormatError(
                f"line {line} has {plural(len(row), 'value')}, but others have {width}"
            )


def of_rows(
    lines: Sequence[int], rows: Sequence[Row], hints: Hints, array: Draft | None = None
) -> Draft:
    """From flat rows, which are the blocks of a covering design or the rows of an ``array``."""

    def as_array() -> Draft:
        return array or of_parts(lines, [list(zip(row)) for row in rows], hints)

    def as_covering() -> Draft:
        return of_parts(lines, [[row] for row in rows], hints)

    if hints.kind == "covering":
        return as_covering()
    several = len(hints.v or ()) > 1
    if hints.kind or several or len(rows[0]) == 1 or any(None in row for row in rows):
        return as_array()
    repeating = [line for line, row in zip(lines, rows) if not all_unique(row)]
    if repeating:
        rare = 2 * len(repeating) < min(len(rows), len(set(chain.from_iterable(rows))))
        if rare and not as_array().has_strength(2):
            raise FormatError(
                f"line {repeating[0]} repeats a point, which a block cannot do; "
                "if this is an array, pass kind='array'"
            )
        return as_array()
    drafts = as_covering(), as_array()
    scores = [sum(map(draft.has_strength, (1, 2))) for draft in drafts]
    if min(scores) >= (hints.t or max(1, *scores)):
        raise FormatError(
            "this is valid both as a covering design and as an array: "
            "pass kind='covering' or kind='array'"
        )
    return drafts[scores[1] > scores[0] and (array is not None or scores[1] >= (hints.t or 1))]


def refuse_row_numbers(draft: Draft, hints: Hints) -> None:
    """A column of row numbers would pass for a part, and silently cut the strength to 1."""
    p, count = draft.p, len(draft.blocks)
    if hints.t is None and p.is_array and len(p.v) > 2 and p.v[0] == count > max(p.v[1:]) > 1:
        rest = Draft(p.restricted(range(1, len(p.v))), [block[1:] for block in draft.blocks])
        if rest.has_strength(2):
            raise FormatError(
                "the first column seems to number the rows: remove it, or pass t=1 to keep it"
            )
