"""Orthogonal and covering arrays. Rows hold symbols from 0."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product

from gcalgebra.mathematics.families.fields import field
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
