"""CSV and TSV with a header. A part with k > 1 takes the columns ``name[1]`` to ``name[k]``."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from more_itertools import all_unique, duplicates_everseen

from gcalgebra.formats.draft import Draft, check_widths, of_parts, of_rows
from gcalgebra.formats.hints import Hints
from gcalgebra.ground.errors import FormatError
from gcalgebra.ground.labels import BLANK, Label, Labels, headings
from gcalgebra.ground.parameters import Block, Parameters

Record = tuple[int, list[str]]

_RISKY = re.compile(r"'*([=+\-@#*?＝＋－＠\s]|// |0[0-9]+$|$)")
_COMMENT = re.compile(r"\s*(# |// )")
_INTEGER = re.compile(r"-?[0-9]{1,18}")


def escaped(value: Any) -> str:
    """A leading apostrophe keeps text from passing for a formula, comment, blank or number."""
    text = str(value)
    return f"'{text}" if type(value) not in (int, float) and _RISKY.match(text) else text


def _unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _RISKY.match(cell) else cell


def table_text(rows: Iterable[Iterable[Any]], delimiter: str = ",") -> str:
    # Cells with any of the delimiters are quoted, since readers and spreadsheets guess which it is.
    def cell(value: Any) -> str:
        text = escaped(value)
        return '"' + text.replace('"', '""') + '"' if re.search(r'[,;\t"\r\n]', text) else text

    return "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)


def write(p: Parameters, blocks: Sequence[Block], labels: Labels | None, delimiter: str) -> str:
    labels = labels or (BLANK,) * len(p.v)
    names = []
    for name, label, k in zip(headings(labels), labels, p.k):
        for text in duplicates_everseen(_tidy(str(x)) for x in label.points or ()):
            raise FormatError(f"two values of {name!r} would both read {text!r}: save as JSON")
        names += [name] if k == 1 else [f"{name}[{j + 1}]" for j in range(k)]
    rows = (
        [label.value(x) for label, part in zip(labels, block) for x in part] for block in blocks
    )
    return table_text([names, *rows], delimiter)


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFC", cell.strip())


def _records(text: str, delimiter: str) -> Iterator[Record]:
    """Each record that is not blank, or a comment, with its line."""
    pending: list[Record] = []
    fresh, count = True, 0
    # A value comes up again, where the start of a comment does not.
    marked = (
        x for x in text.splitlines() if _COMMENT.match(x) and delimiter in x.rstrip(delimiter)
    )
    openings = Counter(line.partition(delimiter)[0] for line in marked)

    def lines() -> Iterator[str]:
        nonlocal fresh, count
        for count, line in enumerate(io.StringIO(text, newline=""), 1):
            if fresh and _COMMENT.match(line) and openings[line.partition(delimiter)[0]] < 2:
                continue
            if fresh:
                pending.append((count, []))
            fresh = False
            yield line

    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=delimiter != "\t"):
            fresh, cells = True, list(map(_tidy, cells))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield pending[-1][0], cells
    except csv.Error as error:
        raise FormatError(f"line {count}: {error}") from None


def _split(text: str) -> tuple[list[Record], int]:
    """By the delimiter that gives the most records of one width, and that width."""

    def fit(records: list[Record]) -> tuple[bool, int, int]:
        widths = Counter(len(cells) for _, cells in records)
        count, width = max(((n, width) for width, n in widths.items()), default=(0, 0))
        return width > 1, count, width

    best = max((list(_records(text, mark)) for mark in "\t,;"), key=fit)
    return best, fit(best)[2]


def read(text: str, hints: Hints) -> Draft:
    records, width = _split(text)
    if hints.header and hints.header > 1:
        records = [record for record in records if record[0] >= hints.header]
    while records and len(records[0][1]) < width and not hints.header:  # titles
        records.pop(0)
    records = [x for x in records if not (x[1][0].startswith(("#", "//")) and len(x[1]) != width)]
    if len(records) < 2 - (hints.header == 0):
        raise FormatError("there are no blocks or rows to read")
    if width == 1 and hints.header is None and any(" " in cells[0] for _, cells in records[1:]):
        raise FormatError(
            f"line {records[1][0]}: cannot read this as numbers, or as columns between commas, "
            "semicolons or tabs; for a single column, pass header=1"
        )
    lines, rows = [n for n, _ in records], [cells for _, cells in records]
    check_widths(lines, rows, width)
    if hints.header == 0:
        names = [f"part {i}" for i in range(width)]
    else:
        if hints.header is None:
            _check_header(lines, rows)
        names, lines, rows = rows[0], lines[1:], rows[1:]
    if not names[0] and all_unique(row[0] for row in rows):  # a data frame's index
        names, rows = names[1:], [row[1:] for row in rows]
    for line, row in zip(lines, rows):
        if "" in row:
            raise FormatError(f"line {line}: there is no value for {names[row.index('')]!r}")
    return _draft(list(map(_unescaped, names)), lines, rows, hints)


def _check_header(lines: list[int], rows: list[list[str]]) -> None:
    """Refuse a first line that looks like a row, or a row that looks like a header or a total."""
    settle = "pass header= with the line of the header, or header=False if there is none"
    counts = [Counter(column) for column in zip(*rows[1:])]
    if all(name in column for name, column in zip(rows[0], counts)):
        raise FormatError(f"line {lines[0]} looks like a row and not a header: {settle}")
    lonely = [{x for x, n in column.items() if n == 1} for column in counts]
    for line, row in zip(lines[1:], rows[1:]) if len(rows) > 4 and len(counts) > 1 else ():
        if lonely == [{x} for x in row] and not all(map(_INTEGER.fullmatch, row)):
            raise FormatError(f"line {line} shares no value with any row: remove it, or {settle}")


def _spans(names: list[str], rows: list[list[str]], hints: Hints) -> list[tuple[str, int, int]]:
    """The name and the columns of each part."""
    spans, a = [], 0
    while a < len(names):
        stem, b = names[a].removesuffix("[1]"), a + 1
        while b < len(names) and stem != names[a] and names[b] == f"{stem}[{b - a + 1}]":
            b += 1
        distinct = sum(all_unique(row[a:b]) for row in rows)
        if hints.kind == "array" or 4 * distinct < 3 * len(rows):
            b = a + 1
        spans.append((stem if b > a + 1 else names[a], a, b))
        a = b
    return spans


def _draft(names: list[str], lines: list[int], rows: list[list[str]], hints: Hints) -> Draft:
    numeric = all(x in ("-", "*") or _INTEGER.fullmatch(x) for row in rows for x in row)
    spans, labels, columns = _spans(names, rows, hints), [], []
    for i, (name, a, b) in enumerate(spans):
        cells = [x for row in rows for x in row[a:b] if not (numeric and x in ("-", "*"))]
        values = _values(cells)
        points = tuple(dict.fromkeys(values.values()))
        number = {value: n for n, value in enumerate(points, 1)}
        columns.append([[number.get(values.get(x)) for x in row[a:b]] for row in rows])
        plain = points == tuple(range(1, len(points) + 1))
        labels.append(Label(None if name == f"part {i}" else name, None if plain else points))
    if hints.v and any(label.points for label in labels):
        _check_sizes(labels, hints.v * (len(labels) if len(hints.v) == 1 else 1))
    draft = of_parts(lines, list(zip(*columns)), Hints(v=hints.v, start=1))
    draft = Draft(draft.p, draft.blocks, None if set(labels) == {BLANK} else tuple(labels))
    plain = draft.p.is_array and all(x.isdigit() for row in rows for x in row) and numeric
    if plain and (hints.kind == "covering" or all(all_unique(map(int, row)) for row in rows)):
        return of_rows(lines, [list(map(int, row)) for row in rows], hints, draft)
    if hints.t is None:
        _check_for_a_typo(lines, draft)
    return draft


def _check_sizes(labels: list[Label], sizes: tuple[int, ...]) -> None:
    for label, v in zip(labels, sizes):
        if label.points and len(label.points) != v:
            raise FormatError(f"{label.name!r} has {len(label.points)} values, not v = {v}")


def _check_for_a_typo(lines: list[int], draft: Draft) -> None:
    """One misspelt value would pass for a new one, and silently cut the strength to 1."""
    counts = Counter((i, x) for block in draft.blocks for i, part in enumerate(block) for x in part)
    lonely = [place for place, n in counts.items() if n == 1]
    if len(lonely) == 1 and len(lines) > 3 and draft.labels and sum(draft.p.k) > 1:
        ((i, x),) = lonely
        if not draft.has_strength(2):
            line = next(n for n, block in zip(lines, draft.blocks) if x in block[i])
            value = draft.labels[i].value(x)
            raise FormatError(f"line {line}: {value!r} occurs only once: mend it, or pass t=")


def _values(cells: list[str]) -> dict[str, Any]:
    """What each text stands for: integers in order, or else words as they first occur."""
    if all(map(_INTEGER.fullmatch, cells)):
        return {x: int(x) for x in sorted(set(cells), key=int)}
    return {x: _unescaped(x) for x in cells}
