"""The planner's candidates for parts with k = 1."""

from collections.abc import Callable, Iterator
from itertools import count

from gcalgebra.engines.planner.adaptation import adapt
from gcalgebra.ground.arithmetic import ceil_div
from gcalgebra.ground.parameters import Parameters
from gcalgebra.mathematics.families import catalogue
from gcalgebra.mathematics.families.arrays import bush_columns
from gcalgebra.mathematics.families.fields import next_prime_power, prime_power
from gcalgebra.mathematics.recipe import Recipe
from gcalgebra.mathematics.rules.arrays import ColumnProduct, Fusion, Hashing, RouxDoubling
from gcalgebra.mathematics.rules.products import MacNeish

Plan = Callable[[Parameters], Recipe]

_FEW_SIZES = 6  # with more, trying several orders at each level takes seconds


def array_candidates(p: Parameters, plan: Plan) -> Iterator[Recipe]:
    """Recipes for the sorted array ``p``."""
    m, symbols, t = len(p.v), p.v[0], p.t
    if m == t + 1:
        yield catalogue.zero_sum_array(p.v)
        return
    if p.v[-1] < symbols:
        yield adapt(plan(Parameters.array(m, symbols, t)), p, range(m))
        return
    for recipe in _uniform(m, symbols, t, plan):
        yield adapt(recipe, p, range(m))


def _uniform(m: int, symbols: int, t: int, plan: Plan) -> Iterator[Recipe]:
    """Arrays with at least ``m`` columns and at least this many symbols."""
    if symbols == 2 and t == 2:
        yield catalogue.binary_array(m)
    if symbols == 2 and t == 3 and m <= 11:
        yield catalogue.paley_array()
    q = next_prime_power(symbols)
    wide = next_prime_power(max(symbols, m - 2))
    for order in {q, wide, next_prime_power(max(symbols, m - 1))}:
        if m <= bush_columns(order, t) and t <= order:
            yield _fused(catalogue.orthogonal_array(order, t, m), symbols)
    if t == 2:
        order = next_prime_power(max(symbols + 1, ceil_div(m + symbols - 1, 2)))
        yield catalogue.projected_array(order, order - symbols)
    if t == 3:
        order = q
        while order * order + order + 1 < m:
            order = next_prime_power(order + 1)
        yield _fused(catalogue.lfsr_array(order, m), symbols)
        half = Parameters.array(ceil_div(m, 2), symbols, 3)
        yield RouxDoubling()(plan(half), plan(half.at(2)))
    if q > symbols:
        yield _fused(plan(Parameters.array(m, q, t)), symbols)
        for factor in range(2, min(symbols, 17)):
            if symbols % factor == 0:
                factors = (Parameters.array(m, n, t) for n in (factor, symbols // factor))
                yield MacNeish()(*map(plan, factors))
    for digits in range(2, 5 if t > 3 else 0):
        rule = Hashing(m, digits)
        prime = next(
            n for n in count(rule.places(t)) if n**digits >= m and prime_power(n) == (n, 1)
        )
        if prime < m:
            yield rule(plan(Parameters.array(prime, symbols, t)))


def _fused(recipe: Recipe, symbols: int) -> Recipe:
    spare = recipe.p.v[0] - symbols
    return Fusion(spare)(recipe) if spare else recipe


def column_products(p: Parameters, plan: Plan) -> Iterator[Recipe]:
    """At t = 2, make the parts with k = 1 and up to q points as copies of fewer such parts."""
    columns = [i for i, k in enumerate(p.k) if k == 1]
    orders = sorted({next_prime_power(p.v[i]) for i in columns})
    for q in {*orders[:2], *orders[-2:]} if len(orders) <= _FEW_SIZES else orders[-1:]:
        copied = [i for i in columns if p.v[i] <= q]
        for copies, disjoint in ((q, q), (q + 1, 1)) if len(copied) > 1 else ():
            leader = {i: copied[n - n % copies] for n, i in enumerate(copied)}
            kept = [i for i in range(len(p.v)) if leader.get(i, i) == i]
            if len(kept) > 1:
                place = {i: n for n, i in enumerate(kept)}
                sources = tuple(place[leader.get(i, i)] for i in range(len(p.v)))
                array = catalogue.orthogonal_array(q, 2, min(copies, len(copied)))
                product = ColumnProduct(sources, disjoint)(plan(p.restricted(kept)), array)
                yield adapt(product, p, range(len(p.v)))
