"""The catalogue of classical designs. Every one is computed from its definition."""

from collections.abc import Sequence

from gcalgebra.design import Design
from gcalgebra.engines.answers import plan
from gcalgebra.engines.planner import wilson
from gcalgebra.engines.planner.induced import Template
from gcalgebra.ground.arithmetic import ceil_div, integer
from gcalgebra.ground.errors import InvalidParameters, NotApplicable
from gcalgebra.ground.limits import limits
from gcalgebra.ground.parameters import Parameters, numbers
from gcalgebra.mathematics import catalogue
from gcalgebra.mathematics.families.arrays import bush_columns
from gcalgebra.mathematics.families.fields import next_prime_power, prime_power
from gcalgebra.mathematics.families.geometries import has_hadamard_matrix
from gcalgebra.mathematics.recipe import Recipe
from gcalgebra.mathematics.rules.parts import Reordering
from gcalgebra.mathematics.rules.strength import Complete, StrengthOne
from gcalgebra.parent import GC

__all__ = [
    "affine_geometry",
    "affine_plane",
    "binary_array",
    "complete",
    "hadamard_3_design",
    "induced_covering",
    "lfsr_array",
    "orthogonal_array",
    "paley_array",
    "projected_array",
    "projective_geometry",
    "projective_plane",
    "spherical_geometry",
    "steiner_quadruple_system",
    "strength_one",
    "transversal_covering",
    "triple_covering",
    "turan_covering",
    "witt",
    "zero_sum_array",
]


def __dir__() -> list[str]:
    return __all__


def _built(recipe: Recipe) -> Design:
    return Design(recipe.build())


def _size(value: int, name: str, least: int) -> int:
    """An argument that the number of points in the design is at least."""
    value = integer(value, name, least)
    limits.check("points", value, f"a design with {name} this large")
    return value


def _order(q: int) -> int:
    if not prime_power(q := _size(q, "q", 2)):
        raise InvalidParameters(f"q must be a prime power, and {q} is not")
    return q


def _exponent(q: int, n: int, name: str, least: int) -> int:
    n = integer(n, name, least)
    limits.check("points", q ** min(n, 200), f"a design with {name} = {n} over GF({q})")
    return n


def _columns(columns: int | None, least: int, most: int) -> int:
    columns = most if columns is None else integer(columns, "columns", least)
    if columns > most:
        raise InvalidParameters(f"this construction gives at most {most} columns, not {columns}")
    return columns


def complete(v: int | Sequence[int], k: int | Sequence[int], t: int | None = None) -> Design:
    """Every possible block, once. The strength defaults to ``sum(k)``.

    >>> complete((4, 2), (2, 1))
    GC((4, 2), (2, 1), 3) design with 12 blocks
    """
    return _built(Complete(GC(v, k, sum(numbers(k, "k")) if t is None else t)._numeric)())


def strength_one(v: int | Sequence[int], k: int | Sequence[int], lam: int = 1) -> Design:
    """An optimal design of strength 1, with ``max(ceil(lam * v / k))`` blocks.

    >>> strength_one((7, 5), (2, 2))
    GC((7, 5), (2, 2), 1) design with 4 blocks
    """
    return _built(StrengthOne(GC(v, k, 1, lam)._numeric)())


def _geometry(n: int, d: int, q: int, affine: bool) -> Recipe:
    q, d = _order(q), integer(d, "d", 1)
    return catalogue.geometry(_exponent(q, n, "n", d + 1), d, q, affine)


def projective_geometry(n: int, d: int, q: int) -> Design:
    """The d-flats of PG(n, q). Any d + 1 points lie in one.

    >>> projective_geometry(3, 2, 2)
    GC(15, 7, 3) design with 15 blocks
    """
    return _built(_geometry(n, d, q, False))


def affine_geometry(n: int, d: int, q: int) -> Design:
    """The d-flats of AG(n, q). Any d + 1 points lie in one.

    >>> affine_geometry(4, 3, 2)
    GC(16, 8, 4) design with 30 blocks
    """
    return _built(_geometry(n, d, q, True))


def projective_plane(q: int) -> Design:
    """The Steiner system S(2, q + 1, q^2 + q + 1), for a prime power q.

    >>> projective_plane(4)
    GC(21, 5, 2) design with 21 blocks
    """
    return projective_geometry(2, 1, q)


def affine_plane(q: int) -> Design:
    """The Steiner system S(2, q, q^2), for a prime power q.

    >>> affine_plane(3)
    GC(9, 3, 2) design with 12 blocks
    """
    return affine_geometry(2, 1, q)


def induced_covering(v: int, t: int, q: int, affine: bool = False) -> Design:
    """The hyperplanes of PG(t, q) or AG(t, q), on ``v`` points chosen to keep blocks small.

    >>> induced_covering(24, 3, 3, affine=True)
    GC(24, 9, 3) design with 39 blocks
    """
    t = integer(t, "t", 2)
    template = Template(_geometry(t, t - 1, q, affine))
    return _built(template.recipe).blow_up(template.weights(_size(v, "v", t)))


def spherical_geometry(q: int, n: int = 2) -> Design:
    """The Steiner system S(3, q + 1, q^n + 1). For n = 2, it is an inversive plane.

    >>> spherical_geometry(4)
    GC(17, 5, 3) design with 68 blocks
    """
    q = _order(q)
    return _built(catalogue.spherical(q, _exponent(q, n, "n", 2)))


def triple_covering(v: int) -> Design:
    """An optimal (v, 3, 2) covering: a Steiner triple system when v is 1 or 3 modulo 6.

    >>> triple_covering(11)
    GC(11, 3, 2) design with 19 blocks
    """
    return _built(catalogue.triple_covering(integer(v, "v", 3)))


def steiner_quadruple_system(v: int) -> Design:
    """S(3, 4, v), for every v that is 2 or 4 modulo 6 (Hanani).

    >>> steiner_quadruple_system(22)
    GC(22, 4, 3) design with 385 blocks
    """
    if (v := _size(v, "v", 4)) % 6 not in (2, 4):
        raise InvalidParameters(f"a quadruple system needs v = 2 or 4 modulo 6, and {v} is not")
    return _built(catalogue.quadruple_system(v))


def hadamard_3_design(v: int) -> Design:
    """A 3-(v, v/2, v/4 - 1) design, from a Hadamard matrix of Sylvester or Paley.

    >>> hadamard_3_design(12)
    GC(12, 6, 3, lam=2) design with 22 blocks
    """
    if (v := _size(v, "v", 8)) % 4:
        raise InvalidParameters(f"v must be a multiple of 4, and {v} is not")
    if not has_hadamard_matrix(v):
        raise NotApplicable(f"the constructions of Sylvester and Paley do not reach order {v}")
    return _built(catalogue.hadamard_design(v))


def witt(v: int) -> Design:
    """S(5, 6, 12), S(5, 8, 24), or a derived design of one, by its number of points.

    >>> witt(22)
    GC(22, 6, 3) design with 77 blocks
    """
    if (v := integer(v, "v")) not in (9, 10, 11, 12, 21, 22, 23, 24):
        raise InvalidParameters(f"a Witt design has 9 to 12 or 21 to 24 points, not {v}")
    return _built(catalogue.witt(v))


def turan_covering(v: int, k: int, t: int) -> Design:
    """Each block omits v - k points from one group of a partition. Optimal for k >= v - 2.

    >>> turan_covering(9, 7, 5)
    GC(9, 7, 5) design with 9 blocks
    """
    p = GC(_size(v, "v", 1), integer(k, "k"), t)._numeric
    if p.v == p.k:
        return complete(v, k, t)
    return _built(catalogue.turan(p.v[0], p.k[0], p.t))


def transversal_covering(
    v: int | Sequence[int], k: int | Sequence[int], t: int = 2, q: int | None = None
) -> Design:
    """Wilson's construction: a transversal design of order ``q``, with its groups filled in.

    Several parts are allowed at t = 2. By default, q is the least order that will do.

    >>> transversal_covering(28, 4)
    GC(28, 4, 2) design with 69 blocks
    """
    p = GC(v, k, integer(t, "t", 2))._numeric
    if len(p.v) > 1 and p.t > 2:
        raise NotApplicable(f"with several parts, this construction needs t = 2, not {p.t}")
    least = max(len(p.v) - 1, 2, *(ceil_div(v, k) for v, k in p.shapes))
    order = next_prime_power(least) if q is None else _order(q)
    if order < least:
        raise NotApplicable(f"q must be at least {least} for {p}, not {order}")
    groups = wilson.shared_groups(p, order, fair=True)
    return _built(wilson.wilson(p, order, groups, lambda *vkt: plan(Parameters.covering(*vkt))))


def orthogonal_array(q: int, t: int = 2, columns: int | None = None) -> Design:
    """Bush's array of index 1, for t <= q: up to q + 1 columns, or q + 2 if t = 3 and q is even.

    >>> orthogonal_array(3)
    GC((3, 3, 3, 3), (1, 1, 1, 1), 2) design with 9 blocks
    """
    q = _order(q)
    if (t := _exponent(q, t, "t", 2)) > q:
        raise InvalidParameters(f"Bush's array needs t <= q = {q}; try zero_sum_array")
    return _built(catalogue.orthogonal_array(q, t, _columns(columns, t, bush_columns(q, t))))


def zero_sum_array(v: Sequence[int]) -> Design:
    """An optimal array of strength ``len(v) - 1``: the smallest column is a check digit.

    >>> zero_sum_array((6, 2, 5))
    GC((6, 2, 5), (1, 1, 1), 2) design with 30 blocks
    """
    sizes = [integer(n, f"v[{i}]", 1) for i, n in enumerate(numbers(v, "v"))]
    if len(sizes) < 2:
        raise InvalidParameters("a zero-sum array needs at least two columns")
    recipe = catalogue.zero_sum_array(tuple(sorted(sizes, reverse=True)))
    if list(recipe.p.v) != sizes:
        order = sorted(range(len(sizes)), key=lambda i: -sizes[i])
        recipe = Reordering(tuple(map(order.index, range(len(sizes)))))(recipe)
    return _built(recipe)


def binary_array(columns: int) -> Design:
    """An optimal binary array of strength 2 (Kleitman and Spencer; Katona).

    >>> len(binary_array(1000))
    14
    """
    return _built(catalogue.binary_array(_size(columns, "columns", 2)))


def paley_array() -> Design:
    """The binary array of strength 3 with 12 rows and 11 columns, from Paley's Hadamard matrix.

    >>> paley_array()
    GC((2,) * 11, (1,) * 11, 3) design with 12 blocks
    """
    return _built(catalogue.paley_array())


def lfsr_array(q: int, columns: int | None = None) -> Design:
    """Strength 3 with 2q^3 - 1 rows and up to q^2 + q + 1 columns (Raaphorst, Moura, Stevens).

    >>> lfsr_array(3)
    GC((3,) * 13, (1,) * 13, 3) design with 53 blocks
    """
    q = _order(q)
    return _built(catalogue.lfsr_array(q, _columns(columns, 3, q * q + q + 1)))


def projected_array(q: int, x: int) -> Design:
    """Strength 2 with q^2 - x rows, q + 1 + x columns and q - x symbols (Colbourn).

    >>> projected_array(11, 1)
    GC((10,) * 13, (1,) * 13, 2) design with 120 blocks
    """
    if (x := integer(x, "x", 1)) >= (q := _order(q)):
        raise InvalidParameters(f"x must be less than q = {q}, not {x}")
    return _built(catalogue.projected_array(q, x))
