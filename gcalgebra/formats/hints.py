"""What a caller, or a file's own heading, says about the design in a file."""

import re
from typing import Any

from attrs import evolve, frozen

from gcalgebra.ground.arithmetic import integer
from gcalgebra.ground.errors import FormatError, InvalidParameters
from gcalgebra.ground.limits import limits
from gcalgebra.ground.parameters import numbers

_NUMBER = r"\s*+\d{1,18}\s*+"
_RUN = rf"\s*+\({_NUMBER}(?:,{_NUMBER})*,?\s*+\)\s*+(?:\*{_NUMBER})?"
_VECTOR = rf"{_NUMBER}|{_RUN}(?:\+{_RUN})*"
_HEADING = re.compile(
    rf"[#%/\s\"]*G?C\(({_VECTOR}),({_VECTOR}),({_NUMBER})(?:,\s*+(?:lam=)?({_NUMBER}))?\)"
)
_SIZE_LINE = re.compile(r"\d+ \d+((?: \d{1,9}\^\d{1,9})+) (\d{1,9})")


@frozen
class Hints:
    t: int | None = None
    kind: str | None = None
    v: tuple[int, ...] | None = None
    lam: int | None = None
    start: int | None = None
    header: int | None = None  # its line, or 0 if there is none
    name: str | None = None
    k: tuple[int, ...] | None = None
    count: tuple[int, int] | None = None  # the line that promises a number of rows, and the number
    spare_symbol: bool = False  # whether the symbol v means "don't care"

    @classmethod
    def parse(
        cls,
        t: Any = None,
        kind: Any = None,
        v: Any = None,
        lam: Any = None,
        start: Any = None,
        header: Any = None,
        name: Any = None,
    ) -> "Hints":
        def optional(value: Any, place: str, least: int) -> int | None:
            return None if value is None else integer(value, place, least)

        if kind not in (None, "covering", "array"):
            raise InvalidParameters(f"kind must be 'covering' or 'array', not {kind!r}")
        return cls(
            optional(t, "t", 1),
            kind,
            None if v is None else tuple(integer(x, "v", 1) for x in numbers(v, "v")),
            optional(lam, "lam", 1),
            optional(start, "start", 0),
            optional(int(header) if isinstance(header, bool) else header, "header", 0),
            name,
        )

    def backed_by(self, **stated: Any) -> "Hints":
        """Take what the file states wherever the caller said nothing."""
        return evolve(self, **{key: x for key, x in stated.items() if getattr(self, key) is None})

    def with_heading(self, text: str) -> "Hints":
        """Use a title or a comment that starts like ``C(7,3,2)`` or ``GC((4,2),(2,1),2)``."""
        found = _HEADING.match(text[:100_000])
        if not found:
            return self
        v, k = _vector(found[1]), _vector(found[2])
        kind = "covering" if len(v) == 1 else "array" if set(k) == {1} else None
        return self.backed_by(v=v, k=k, t=int(found[3]), lam=int(found[4] or 1), kind=kind)

    def with_size_line(self, line: int, text: str) -> "Hints | None":
        """Use ``rows columns symbols^columns t``, if that is what ``text`` is."""
        words = re.findall(r"[^\s,;\"]+", text)
        found = _SIZE_LINE.fullmatch(" ".join(words))
        if not found:
            return None
        v = _expanded([([int(x)], int(n)) for x, n in re.findall(r"(\d+)\^(\d+)", found[1])])
        if str(len(v)) != words[1].lstrip("0"):
            raise FormatError(f"line {line}: {words[1]} columns are promised, but {len(v)} listed")
        stated = self.backed_by(v=v, t=int(found[2]), kind="array")
        return evolve(stated, count=(line, int(words[0][:18])), spare_symbol=True)


def is_heading(text: str) -> bool:
    return bool(Hints().with_heading(text).t)


def _vector(text: str) -> tuple[int, ...]:
    runs = [run.partition("*") for run in text.split("+")]
    return _expanded([(list(map(int, re.findall(r"\d+", a))), int(n or 1)) for a, _, n in runs])


def _expanded(runs: list[tuple[list[int], int]]) -> tuple[int, ...]:
    limits.check("points", sum(len(run) * n for run, n in runs), "the heading of this file")
    return tuple(x for run, n in runs for x in run * n)
