"""Designs as one line of text: ``generators|base blocks``, with one character for each point."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from gcalgebra.mathematics.families.geometries import Flat, orbit

# Numbers below _SMALL take one byte. Neither range holds a separator.
_SMALL, _FIRST, _FIRST_LARGE = 90, ord("!"), 0x100


def _word(numbers: Iterable[int]) -> str:
    return "".join(chr(n + (_FIRST if n < _SMALL else _FIRST_LARGE)) for n in numbers)


def _numbers(word: str) -> list[int]:
    return [n - (_FIRST if n < _FIRST_LARGE else _FIRST_LARGE) for n in map(ord, word)]


def encoded(generators: Sequence[Flat], base: Iterable[Flat]) -> str:
    """Blocks are written as the gaps between their points, which compress well."""
    gaps = ([b - a for a, b in pairwise([0, *row])] for row in base)
    return f"{' '.join(map(_word, generators))}|{' '.join(map(_word, gaps))}"


def decoded(line: str) -> Iterator[Flat]:
    generators, base = ([*map(_numbers, filter(None, x.split(" ")))] for x in line.split("|"))
    return (image for gaps in base for image in orbit(accumulate(gaps), generators))
