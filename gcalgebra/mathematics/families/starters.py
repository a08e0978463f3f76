"""Base blocks of exact designs, from our own search: ``python -m gcalgebra.atlas.starters``.

Member ``t-k-lam`` of the archive has a line for each design: ``groups|generators|base blocks``.
"""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from gcalgebra.ground import archive
from gcalgebra.mathematics.families.geometries import Flat, orbit

PATH = Path(__file__).with_name("starters.zip")
INDICES = (1, 2, 3, 4, 6)

#: The sizes of a design's groups, as (size, how many). Its points are numbered group by group.
GroupType = tuple[tuple[int, int], ...]


@cache
def stored(t: int, k: int, lam: int = 1) -> dict[GroupType, str]:
    entries = (line.split("|", 1) for line in archive.lines(PATH, f"{t}-{k}-{lam}"))
    return {tuple(map(tuple, json.loads(groups))): rest for groups, rest in entries}


def developed(text: str) -> Iterator[Flat]:
    generators, base = map(json.loads, text.split("|"))
    return (block for row in base for block in orbit(row, generators))
