"""Printed tables of blocks."""

from collections.abc import Sequence

from gcalgebra.ground.labels import Labels, cell_texts, headings
from gcalgebra.ground.parameters import Block, Parameters
from gcalgebra.ground.text import aligned


def block_table(p: Parameters, blocks: Sequence[Block], labels: Labels | None) -> str:
    """A line for each block. Places that a short part leaves open show as ``*``."""
    if labels:
        rows = [
            [
                " ".join([text, *"*" * (k - len(part))]).strip()
                for text, part, k in zip(cell_texts(labels, block), block, p.k)
            ]
            for block in blocks
        ]
        return aligned([headings(labels), *rows])
    widths = [len(str(v)) for v in p.v]
    between = " " if p.is_array else " | "
    return "\n".join(
        between.join(
            " ".join(str(x).rjust(width) for x in (*part, *"*" * (k - len(part))))
            for part, k, width in zip(block, p.k, widths)
        )
        for block in blocks
    )
