"""Write the atlas's two files."""

import lzma
from collections.abc import Iterable, Sequence
from pathlib import Path

from gcalgebra.engines.planner.adaptation import match, selected
from gcalgebra.engines.planner.planner import Planner
from gcalgebra.engines.stored import FIRST_CHARACTER, by_block_size
from gcalgebra.formats.storage import write_atomically
from gcalgebra.ground.blocks import flattened
from gcalgebra.ground.parameters import Parameters
from gcalgebra.mathematics.families.geometries import orbit
from gcalgebra.mathematics.proofs.prover import Proof, Prover
from gcalgebra.mathematics.recipe import Recipe
from gcalgebra.mathematics.symmetry import automorphisms


def pack(designs: Iterable[Recipe], proofs: Iterable[Proof], folder: Path) -> int:
    """Keep what beats the planner and the prover, and follows from no other entry."""
    planner, prover = Planner(), Prover()
    kept: dict[tuple, list[Recipe]] = {}
    for design in sorted(designs, key=lambda x: (x.size, -sum(x.p.v), x.p.v)):
        rivals = kept.setdefault((design.p.t, by_block_size(design.p).k), [])
        beats = design.size < planner.plan(design.p).size
        if beats and all(match(x.p, design.p) is None for x in rivals):
            rivals.append(design)
    ordered = [_in_atlas_order(x) for key in sorted(kept) for x in kept[key]]
    index = [_entry(x.p, x.size, line) for line, x in enumerate(ordered)]
    bounds: dict[Parameters, int] = {}
    for proof in proofs:
        if proof.value > max(prover.prove(proof.p).value, bounds.get(by_block_size(proof.p), 0)):
            bounds[by_block_size(proof.p)] = proof.value
    index += sorted(_entry(p, value, -1) for p, value in bounds.items())
    for name, lines in (("blocks.xz", list(map(_compact, ordered))), ("index.xz", index)):
        write_atomically(folder / name, lzma.compress("".join(f"{x}\n" for x in lines).encode()))
    return len(ordered)


def _in_atlas_order(design: Recipe) -> Recipe:
    shapes = design.p.shapes
    order = sorted(range(len(shapes)), key=lambda i: shapes[i][::-1], reverse=True)
    return selected(design, tuple(order)).build()


def _entry(p: Parameters, size: int, line: int) -> str:
    return f"{p.t}|{' '.join(map(str, p.k))}|{' '.join(map(str, p.v))}|{size}|{line}"


def _words(rows: Iterable[Sequence[int]]) -> str:
    return " ".join("".join(chr(FIRST_CHARACTER + x) for x in row) for row in rows)


def _compact(design: Recipe) -> str:
    """Generators of the design's group and a block from each orbit, or all blocks if shorter."""
    rows = sorted(set(map(tuple, flattened(design.p, design.blocks))))
    generators = automorphisms(design.p, design.blocks, permute_parts=True)
    base, seen = [], set[tuple[int, ...]]()
    for row in rows:
        if row not in seen:
            base.append(row)
            seen.update(orbit(row, generators))
    return min(f"|{_words(rows)}", f"{_words(generators)}|{_words(base)}", key=len)
