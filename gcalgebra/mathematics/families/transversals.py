"""Transversal designs of any order: orthogonal arrays of strength 2, or orthogonal Latin squares.

Rows hold symbols from 0.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, islice, product
from math import isqrt

from attrs import frozen

from gcalgebra.mathematics.families import arrays, starters
from gcalgebra.mathematics.families.fields import prime_power
from gcalgebra.mathematics.families.geometries import Flat

_LARGEST_ORDER = 10**7  # far past any that can be built
_LARGEST_WEIGHT, _MASTERS_TRIED, _WIDEST_STARTER = 130, 60, 12


@frozen
class TransversalDesign:
    """``make(*arguments)`` gives n^2 rows, with ``k`` columns or more."""

    k: int
    n: int
    method: str
    make: Callable[..., Iterable[Flat]]
    arguments: tuple

    def rows(self) -> list[Flat]:
        return [row[: self.k] for row in self.make(*self.arguments)]


@lru_cache(maxsize=20_000)
def transversal(k: int, n: int) -> TransversalDesign | None:
    """A design with k groups of n points, if a construction gives one."""
    if n < 2 or k < 4:
        return TransversalDesign(k, n, "a cyclic Latin square", _cyclic, (k, n))
    if k > n + 1 or n > _LARGEST_ORDER:
        return None
    if prime_power(n):
        return TransversalDesign(k, n, f"GF({n})", arrays.bush, (n, 2, k))
    for wide in range(k, _WIDEST_STARTER + 1):
        if text := starters.stored(2, wide).get(((n, wide),)):
            return TransversalDesign(k, n, "a quasi-difference matrix", _developed, (n, text))
    for m in range(k - 1, isqrt(n) + 1):
        if n % m == 0 and (a := transversal(k, m)) and (b := transversal(k, n // m)):
            return TransversalDesign(k, n, f"MacNeish's product {m} * {n // m}", _product, (a, b))
    return next(_wilson_choices(k, n), None)


def _wilson_choices(k: int, n: int) -> Iterator[TransversalDesign]:
    for m in range(k - 1, min(n // k, _LARGEST_WEIGHT) + 1):
        if transversal(k, m) and transversal(k, m + 1):
            for r in islice(range(n // m, n // (m + 2) - 1, -1), _MASTERS_TRIED):
                for tails in _tails(k, m, r, n - m * r):
                    terms = " + ".join(map(str, [f"{m} * {r}", *tails]))
                    yield TransversalDesign(k, n, f"Wilson's {terms}", _wilson, (k, m, r, tails))


def _tails(k: int, m: int, r: int, rest: int) -> Iterator[tuple[int, ...]]:
    """Sizes to which further groups of a master design of order r can be cut."""
    if 0 < rest <= r and transversal(k + 1, r) and transversal(k, rest):
        yield (rest,)
    if transversal(k, m + 2) and transversal(k + 2, r):
        for u in islice(range(max(1, rest - r), rest // 2 + 1), _MASTERS_TRIED):
            if transversal(k, u) and transversal(k, rest - u):
                yield u, rest - u
    if 1 < rest < r and transversal(k + rest, r) and transversal(k, m + rest):
        yield (1,) * rest


def _cyclic(k: int, n: int) -> Iterator[Flat]:
    return ((x, y, *[(x + y) % n] * k) for x, y in product(range(n), repeat=2))


def _developed(n: int, text: str) -> Iterator[Flat]:
    return ([x % n for x in block] for block in starters.developed(text))


def _product(a: TransversalDesign, b: TransversalDesign) -> Iterator[Flat]:
    return ([x * b.n + y for x, y in zip(*pair)] for pair in product(a.rows(), b.rows()))


def known(k: int, n: int) -> list[Flat]:
    """The rows of a design that is known to exist."""
    design = transversal(k, n)
    assert design
    return design.rows()


def resolved(k: int, n: int) -> list[Flat]:
    return [row[1:] for row in sorted(map(tuple, known(k + 1, n)))]


def _with_holes(k: int, n: int, holes: int) -> list[Flat]:
    """A design less ``holes`` disjoint rows, which are those of its last symbols."""
    rows = known(k, n)
    apart = (x for x in combinations(rows, holes) if all(len(set(c)) == holes for c in zip(*x)))
    dropped = next(apart)
    orders = ([*(x for x in range(n) if x not in last), *last] for last in zip(*dropped))
    names = [{x: place for place, x in enumerate(order)} for order in orders]
    return [[name[x] for name, x in zip(names, row)] for row in rows if row not in dropped]


def _wilson(k: int, m: int, r: int, tails: Sequence[int]) -> Iterator[Flat]:
    """Each point of k groups becomes m symbols, and each one kept in the others a new symbol.

    Tails of one point are all taken from the first row, whose design then has no holes (Wojtas).
    """
    master, spike = known(k + len(tails), r), set(tails) == {1}
    starts = [m * r + sum(tails[:i]) for i in range(len(tails))]
    shifts = master[0][k:]
    pieces = {0: known(k, m)}
    for n, row in enumerate(master):
        places = [(x - shift) % r for x, shift in zip(row[k:], shifts)]
        new = [start + x for x, start, size in zip(places, starts, tails) if x < size]
        if spike and n == 0:
            piece = known(k, m + len(new))
        elif not (piece := pieces.get(len(new), [])):
            piece = pieces[len(new)] = _with_holes(k, m + len(new), len(new))
        symbols = [[*range(m * x, m * x + m), *new] for x in row[:k]]
        yield from (list(map(list.__getitem__, symbols, inner)) for inner in piece)
    for start, size in () if spike else zip(starts, tails):
        yield from ([start + x for x in row] for row in known(k, size))
