"""The designs and the solver's bounds that ship with the package, loaded on first use.

``index.xz`` has a line for each entry, ``t|k|v|size|line``, where line -1 marks a lower bound.
That line of ``blocks.xz`` is ``generators|base blocks``, with one character for each point.
"""

import lzma
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import ClassVar

from attrs import frozen

from gcalgebra.ground import coverage
from gcalgebra.ground.blocks import split
from gcalgebra.ground.parameters import Block, Parameters
from gcalgebra.mathematics.families.geometries import orbit
from gcalgebra.mathematics.proofs.prover import Proof, refutation
from gcalgebra.mathematics.recipe import Recipe
from gcalgebra.mathematics.recipe import Rule as Rule
from gcalgebra.mathematics.rules.kinds import Source

FOLDER = Path(__file__).parent
FIRST_CHARACTER = 0x100


def _lines(name: str) -> list[str]:
    return lzma.decompress((FOLDER / name).read_bytes()).decode().split("\n")[:-1]


@cache
def _index() -> dict[tuple[int, str], list[str]]:
    found: dict[tuple[int, str], list[str]] = {}
    for line in _lines("index.xz"):
        t, k, rest = line.split("|", 2)
        found.setdefault((int(t), k), []).append(rest)
    return found


@cache
def _block_lines() -> list[str]:
    return _lines("blocks.xz")


@frozen
class Stored(Source):
    searched: ClassVar[bool] = True
    line: int

    def describe(self) -> str:
        return "stored in the atlas, found by search"

    def expression(self, *operands: str) -> str:
        return "atlas(...)"

    def blocks(self, p: Parameters) -> Iterable[Block]:
        generators, base = (
            [[ord(x) - FIRST_CHARACTER for x in word] for word in text.split()]
            for text in _block_lines()[self.line].split("|")
        )
        starts = p.starts
        blocks = [split(starts, image) for row in base for image in orbit(row, generators)]
        coverage.verify(p, blocks)
        return blocks


@cache
def _entries(t: int, k: str) -> tuple[list[Recipe], list[Proof]]:
    designs, proofs = [], []
    for rest in _index().get((t, k), ()):
        v, size, line = rest.split("|")
        p = Parameters(tuple(map(int, v.split())), tuple(map(int, k.split())), t)
        if int(line) < 0:
            proofs.append(refutation(p, int(size)))
        else:
            designs.append(Recipe(Stored(int(line)), p, int(size)))
    return designs, proofs


def forget() -> None:
    for remembered in (_index, _block_lines, _entries):
        remembered.cache_clear()


def by_block_size(p: Parameters) -> Parameters:
    """The order in which the atlas keeps parts."""
    return Parameters.of(sorted(p.shapes, key=lambda shape: shape[::-1], reverse=True), p.t, p.lam)


def _similar(p: Parameters) -> tuple[list[Recipe], list[Proof]]:
    key = p.t, " ".join(map(str, sorted(p.k, reverse=True))) if max(p.k) < 1000 else ""
    return _entries(*key) if key in _index() else ([], [])


def designs_like(p: Parameters) -> list[Recipe]:
    """The designs with the strength and the block sizes of ``p``, the smallest first."""
    return _similar(p)[0]


def one_part_designs(t: int) -> list[Recipe]:
    """The designs with one part and strength ``t``."""
    return [x for key in _index() if key[0] == t and " " not in key[1] for x in _entries(*key)[0]]


def proof_for(p: Parameters) -> Proof | None:
    """The best of the solver's bounds on ``p``, or on ``p`` with points deleted."""
    v = by_block_size(p).v
    fitting = [x for x in _similar(p)[1] if all(map(int.__le__, x.p.v, v))]
    best = max(fitting, key=lambda proof: proof.value, default=None)
    if best is None or (best.p.v, p.lam) == (v, 1):
        return best and Proof(p, best.value, best.reason)
    return Proof(p, best.value, "point deletion (Lemma 3.15)", (best,))


def everything() -> tuple[list[Recipe], list[Proof]]:
    entries = [_entries(*key) for key in _index()]
    return [x for found, _ in entries for x in found], [x for _, found in entries for x in found]
