"""Text with a row of numbers on each line: block lists, arrays, and blocks cut into parts."""

import re
from collections import Counter
from collections.abc import Sequence

from attrs import evolve

from gcalgebra.formats.draft import Draft, Row, check_widths, of_parts, of_rows
from gcalgebra.formats.hints import Hints, is_heading
from gcalgebra.ground.errors import FormatError
from gcalgebra.ground.text import clipped

Line = tuple[int, str]

_COMMENT = re.compile(r"\s*\"?(#|//|%|C( |[,;\t]*$))")
_BLANK = re.compile(r"[\s,;\"]*")
_PREFIX = re.compile(r"\s*[A-Za-z_]* ?\d+ ?([:=]|[.)] )")  # as in "B1 = ..." or "1. ..."
_WORD = re.compile(r"[^\s,;\"'()\[\]{}]+")
_SET = re.compile(r"\{([^{}]*)\}")
_OPEN = ("-", "*", "?")


def numbered_lines(text: str) -> list[Line]:
    return list(enumerate(re.split(r"\r\n|\r|\n", text), 1))


def words(text: str) -> list[str] | None:
    """The entries of a line, if all are numbers or "don't care"."""
    found = _WORD.findall(text)
    plain = "".join(found)
    if plain.isascii() and plain.isdigit():
        return found
    matches = [re.fullmatch(r"([0-9*?-]+)(\.0+)?", word) for word in found]
    if not found or not all(matches) or (len(found) > 1 and re.search(r"-\d|\d-", text)):
        return None
    return [match[1] for match in matches if match]


def _value(word: str, line: int) -> int | None:
    if word in _OPEN:
        return None
    if not word.isdigit() or len(word) > 18:
        raise FormatError(f"line {line}: cannot read {clipped(word)!r} as a point")
    return int(word)


def _column(lines: Sequence[int], cells: Sequence[list[str]]) -> list[Row]:
    """The entries in one place of each line. Digits that run together are separate points."""
    lengths = {len(cell[0]) if len(cell) == 1 else 0 for cell in cells}
    if len(lengths) == 1 and min(lengths) > 1:
        texts = {cell[0] for cell in cells}
        padded = {str(n).zfill(min(lengths)) for n in range(len(texts) + 1)}
        if not (texts <= padded and "1".zfill(min(lengths)) in texts and len(texts) > 2):
            cells = [list(cell[0]) for cell in cells]
    return [[_value(word, line) for word in cell] for line, cell in zip(lines, cells)]


def _cells(text: str) -> list[list[str]] | None:
    text = re.split(r"#|//", text)[0].replace("\\star", "*").replace("\\", "").replace("⋆", "*")
    if prefix := _PREFIX.match(text):
        text = text[prefix.end() :]
    pieces = _SET.findall(text)
    if len(pieces) < 2 or not re.fullmatch(r"[\s,;&()\"\[\]]*", _SET.sub("", text)):
        pieces = text.strip().strip("|").split("|")
    cells = [words(piece) for piece in pieces]
    return [cell for cell in cells if cell] if all(cells) else None


def read(text: str, hints: Hints) -> tuple[Draft, Hints] | None:
    """None if this is a table of words, or has a header that names its columns."""
    titles: list[Line] = []
    strays: list[Line] = []
    lines: list[int] = []
    rows: list[list[list[str]]] = []
    for n, line in numbered_lines(text):
        if _BLANK.fullmatch(line) or (re.fullmatch(r"[\s|+]*[-=]{3}[-=\s|+]*", line) and not rows):
            continue
        if not rows and not strays:
            hints = hints.with_heading(line)
            if sized := hints.with_size_line(n, line):
                hints = sized
                continue
        if cells := None if _COMMENT.match(line) else _cells(line):
            lines.append(n)
            rows.append(cells)
            last = line
        elif not _COMMENT.match(line):
            (strays if rows else titles).append((n, line))
    if not rows and titles and re.match(r"\W*\(\s*\\?\{", titles[-1][1]):
        raise FormatError(
            f"line {titles[-1][0]}: expected sets of numbers, as in ({{1, 2}}, {{1}})"
        )
    if len(strays) >= len(rows) or hints.header or (titles and _names_columns(titles[-1][1], last)):
        return None
    for n, line in [*strays, *(title for title in titles if _is_damaged_row(title[1], rows[0]))]:
        raise FormatError(f"line {n}: cannot read {clipped(line.strip())!r} as a row of numbers")
    if len(rows) > 1 and hints.header is None and (stated := _first_line(lines, rows, hints)):
        hints, lines, rows = stated, lines[1:], rows[1:]
    parts = Counter(map(len, rows)).most_common(1)[0][0]
    check_widths(lines, rows, parts)
    columns = [_column(lines, cells) for cells in zip(*rows)]
    if parts > 1:
        return of_parts(lines, list(zip(*columns)), hints), hints
    check_widths(lines, columns[0], Counter(map(len, columns[0])).most_common(1)[0][0])
    return of_rows(lines, columns[0], hints), hints


def _names_columns(title: str, row: str) -> bool:
    if is_heading(title) or "{" in row:
        return False
    for mark in ",;\t":
        names, width = (len(x.strip("\xa0 ").rstrip(mark).split(mark)) for x in (title, row))
        if 1 < width <= names <= width + title.count('"') // 2:
            return True
    return False


def _is_damaged_row(title: str, row: list[list[str]]) -> bool:
    if is_heading(title):
        return False
    found = _WORD.findall(title)
    digits = sum(word.isdigit() for word in found)
    if 2 * digits >= len(found) > 1 and len(found) == sum(map(len, row)):
        return True
    figures, expected = sum(map(str.isdigit, title)), sum(len(x) for cell in row for x in cell)
    return sum(map(str.isalpha, title)) <= 1 and expected / 2 <= figures <= 2 * expected


def _first_line(lines: list[int], rows: list[list[list[str]]], hints: Hints) -> Hints | None:
    """What the first line says, if it counts the rows or gives ``v k t``, and is not a row."""
    if len(rows[0]) > 1 or not all(word.isdigit() and len(word) < 10 for word in rows[0][0]):
        return None
    first, rest = [int(word) for word in rows[0][0]], [row[0] for row in rows[1:]]
    shapes = {(len(row), len(row[0][0]) if len(row[0]) == 1 else 0) for row in rows[1:]}
    if len(first) == 1:
        packed = len(shapes) == 1 and min(shapes)[1] > max(1, len(rows[0][0][0]))
        if packed or len(rows[1]) > 1 or len(rest[0]) > 1:
            return evolve(hints, count=(lines[0], first[0]))
        return None
    points = {int(word) for row in rest for word in row if word.isdigit() and len(word) < 10}
    sized = first[:2] == [len(rest), len(rest[0])] and first[0] > max(points, default=0) + 1
    if sized and len(first) <= 4:  # as in "rows columns symbols t"
        return hints
    if (
        len(first) not in (3, 4)
        or first[:2] != [len(points), len(rest[0])]
        or hints.kind == "array"
    ):
        return None
    if not 1 <= first[2] <= first[1] < first[0] or first[3:] not in ([], [len(rest)]):
        return None
    if len(first) == len(rest[0]):
        if any(len(set(row)) < len(row) for row in rest):
            return None
        if not all(row == sorted(row, key=lambda word: word.zfill(10)) for row in rest):
            raise FormatError(
                f"line {lines[0]} could be a block, or give v, k and t: "
                "remove it, or pass header=False to read it as a block"
            )
    return hints.backed_by(v=(first[0],), t=first[2], kind="covering")
