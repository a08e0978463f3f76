"""Orthogonal and covering arrays. Rows hold symbols from 0."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations, filterfalse, islice, product
from operator import getitem, or_

from gcalgebra.mathematics.families.fields import field, field_powers
from gcalgebra.mathematics.families.geometries import Flat, hadamard_matrix


def bush_columns(q: int, t: int) -> int:
    return q + 2 if t == 3 and q % 2 == 0 else q + 1


def bush(q: int, t: int, columns: int) -> Sequence[Flat]:
    """The values of the polynomials of degree below ``t``, then their leading coefficients.

    On the first ``q`` columns, the first ``q`` rows are constant.
    """
    gf = field(q)
    basis = [
        [*(gf.power(x, e) for x in range(min(q, columns))), int(e == t - 1), int(e == 1)][:columns]
        for e in reversed(range(t))
    ]
    return gf.span(basis, [0] * columns)


def zero_sum(sizes: Sequence[int]) -> Iterator[Flat]:
    """Every row of all columns but the last, which must be the smallest, and a check digit."""
    return ((*row, -sum(row) % sizes[-1]) for row in product(*map(range, sizes[:-1])))


def binary(rows: int, columns: int) -> Iterator[Flat]:
    """Columns that are distinct sets of over half the rows, none of which is the first."""
    chosen = list(map(set, islice(combinations(range(1, rows), (rows + 1) // 2), columns)))
    return ([int(r in column) for column in chosen] for r in range(rows))


def hadamard(n: int) -> Iterator[Flat]:
    """A normalised Hadamard matrix without its constant column."""
    return ([int(x == row[0]) for x in row[1:]] for row in hadamard_matrix(n))


def shift_register(q: int, columns: int) -> list[Flat]:
    """Windows of an m-sequence and of its reversal (Raaphorst, Moura and Stevens)."""
    sequence = [state[0] for state in field(q).register_states(3)]
    n = len(sequence)
    rows: list[Flat] = [[0] * columns]
    for step, start in product((1, -1), range(n)):
        rows.append([sequence[(start + step * c) % n] for c in range(columns)])
    return rows


def projection(q: int, x: int) -> Iterator[Flat]:
    """Colbourn's projection of OA(2, q + 1, q): trade ``x`` symbols for ``x`` more columns.

    A new column says where its deleted symbol stood, and that freed place takes any symbol.
    """
    kept = q - x
    for *row, slope in bush(q, 2, q + 1):
        if slope == 0:
            if row[0] < kept:
                yield [row[0]] * (q + 1 + x)
            continue
        last = (slope - 1) % kept
        places = [row.index(symbol) % kept for symbol in range(kept, q)]
        yield [*(s if s < kept else last for s in row), last, *places]


def partitioned(q: int, factors: int, columns: int) -> Iterator[Flat]:
    """The product of partitioned orthogonal arrays (Colbourn, Martirosyan, Mullen, Shasha, Sherwood
    and Yucas). A column picks one from each factor, and at most one of those is the last.
    """
    every = (x for x in product(range(q + 1), repeat=factors) if x.count(q) < 2)
    picks, rows = list(islice(every, columns)), bush(q, 2, q + 1)
    yield from ([symbol * (q not in pick) for pick in picks] for symbol in range(q))
    for i in range(factors):
        yield from ([row[pick[i]] for pick in picks] for row in rows if row[q])


def hash_family(
    q: int, t: int, layers: Sequence[Sequence[int]], short: Sequence[Sequence[int]] = ()
) -> Iterator[Flat]:
    """Each layer gives each column a vector, in base q, and adds the values of all linear forms.

    These cover any t columns with independent vectors (Sherwood, Martirosyan and Colbourn). The
    sets of columns that are ``short`` of that in every layer get further rows.
    """
    yield [0] * len(layers[0])
    for layer in layers:
        yield from _forms(q, t, layer)[1:]
    yield from patches(q, t, layers, short)


def _forms(q: int, t: int, vectors: Sequence[int]) -> list[tuple[int, ...]]:
    return field(q).span([[x // q**i % q for x in vectors] for i in range(t)], [0] * len(vectors))


def patches(
    q: int, t: int, layers: Sequence[Sequence[int]], short: Sequence[Sequence[int]]
) -> list[list[int]]:
    """Rows for the tuples that a hash family misses. Each goes in the first row that has room."""
    barred = [[0] * q for _ in layers[0]]  # by column and symbol: the rows that hold another
    rows: list[list[int]] = []
    for columns in short:
        seen = {x for layer in layers for x in _values(q, t, tuple(layer[c] for c in columns))}
        for symbols in filterfalse(seen.__contains__, product(range(q), repeat=t)):
            taken = reduce(or_, (barred[c][s] for c, s in zip(columns, symbols)))
            bit = ~taken & (taken + 1)
            if bit >> len(rows):
                rows.append([0] * len(barred))
            for c, s in zip(columns, symbols):
                rows[bit.bit_length() - 1][c] = s
                barred[c] = [mask | bit * (x != s) for x, mask in enumerate(barred[c])]
    return rows


def _values(q: int, t: int, vectors: Sequence[int]) -> set[tuple[int, ...]]:
    """The rows of ``_forms``, without listing the repeats."""
    values = {(0,) * len(vectors)}
    for i in range(t):
        if (row := tuple(x // q**i % q for x in vectors)) not in values:
            multiples = field(q).span([row], [0] * len(row))
            shifts = [[field(q).add[x] for x in multiple] for multiple in multiples]
            values = {tuple(map(getitem, shift, u)) for shift in shifts for u in values}
    return values


def cyclotomic(p: int, q: int, shifts: int, columns: Sequence[int]) -> Iterator[Flat]:
    """The logarithm of column - row modulo q, for a prime p = 1 (mod q), and a constant row.

    Column p is constant. Every row comes with ``shifts`` shifts of its symbols (Colbourn). For
    q = 2 this is Paley's matrix.
    """
    logs = {0: 1} | {x: e for e, x in enumerate(field_powers(p))}
    for shift in range(shifts):
        yield [shift] * len(columns)
        yield from ([(logs[(c - r) % p] * (c < p) + shift) % q for c in columns] for r in range(p))


def rotational(q: int, starter: Sequence[int]) -> Iterator[Flat]:
    """The rotations of a fixed symbol and a ``starter``, under all shifts of the other symbols."""
    yield [q - 1] * (len(starter) + 1)
    for shift in range(q - 1):
        row = [q - 1, *((x + shift) % (q - 1) for x in starter)]
        yield from (row[n:] + row[:n] for n in range(len(row)))


def written(rows: Sequence[str]) -> Iterator[Flat]:
    """Rows with a digit in base 36 for each symbol."""
    return ([int(x, 36) for x in row] for row in rows)
