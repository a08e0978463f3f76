"""The theorems' statements as sympy relations: on two or three parts, where they speak of m."""

from functools import cache

import sympy
from sympy import And, Eq, Max, Min, binomial, ceiling
from sympy.logic.boolalg import Boolean

from gcalgebra.symbolic.covering_number import C
from gcalgebra.symbolic.repeats import repeated


@cache
def relations() -> dict[str, tuple[Boolean, Boolean]]:
    """By a theorem's name: its claim, and its hypotheses."""
    u, v, w, j, k, l, m, t, lam = sympy.symbols("u v w j k l m t lam", integer=True, positive=True)
    r, s = sympy.symbols("r s", integer=True, nonnegative=True)
    first, second, two, three = (
        C(v, k, t),
        C(w, l, t),
        C((v, w), (k, l), t),
        C((u, v, w), (j, k, l), t),
    )
    pairs, triples = two.subs(t, 2), three.subs(t, 2)
    valid = And(k <= v, l <= w)
    all_valid, full = And(valid, j <= u), And(valid, k >= t, l >= t)
    wide = full.subs(t, 2)
    across = ceiling((u * v + u * w + v * w) / (j * k + j * l + k * l))
    edges = (binomial(v, 2) + binomial(w, 2) + v * w) / binomial(k + l, 2)
    return {
        "schonheim": (
            C(v, k, 2) >= ceiling(v * ceiling((v - 1) / (k - 1)) / k),
            And(k >= 2, k <= v),
        ),
        "monotonicity": (two.subs(t, t + 1) >= two, t + 1 <= k + l),
        "strength_one": (
            Eq(C((v, w), (k, l), 1, lam), Max(ceiling(lam * v / k), ceiling(lam * w / l))),
            valid,
        ),
        "edge_count": (pairs >= ceiling(edges), wide),
        "restriction": (three >= two, all_valid),
        "all_restrictions": (three >= Max(two, first, C((u, w), (j, l), t)), all_valid),
        "single_parts": (two >= Max(first, second), valid),
        "complete_parts": (Eq(C((v, w), (k, w), t), first), k >= t),
        "duplication": (C((v, v, w), (k, k, l), t) <= two, k >= t),
        "equivalence": (Eq(C((repeated(v, m), w), (k, 1), t), C((v, w), (k, 1), t)), k >= t),
        "representatives": (Eq(C(repeated(v, m), k, t), first), k >= t),
        "deletion": (two <= C((v + r, w + s), (k, l), t), sympy.true),
        "expansion": (C((v, w), (k + r, l + s), t) <= two, full),
        "deletion_and_expansion": (C((v + r, w), (k, l), t) >= C((v, w), (k, l + s), t), full),
        "minimax": (two <= C(Max(v, w), Min(k, l), t), full),
        "minimax_part": (Eq(two, first), And(full, v >= w, k <= l)),
        "amalgamation": (C(v + w, k + l, t) <= two, full),
        "shift": (C((v + r, w + s), (k + r, l + s), t) <= two, full),
        "improved_minimax": (two <= C(Max(v - k, w - l) + Min(k, l), Min(k, l), t), full),
        "multipartite_edge_count": (triples >= across, all_valid),
        "restricted_edge_count": (triples >= ceiling(v * w / (k * l)), all_valid),
        "pairs_of_parts": (
            triples >= Max(ceiling(u * v / (j * k)), ceiling(v * w / (k * l))),
            all_valid,
        ),
        "transversal_tuples": (pairs >= ceiling(v * ceiling(w / l) / k), valid),
        "nested_ceilings": (
            three.subs(t, 3) >= ceiling(u * ceiling(v * ceiling(w / l) / k) / j),
            all_valid,
        ),
        "nested_pairs": (triples >= ceiling(w * ceiling(u / j) / l), all_valid),
        "recursion": (
            C((v + 1, w), (k + 1, l), t + 1) >= ceiling((v + 1) * two / (k + 1)),
            And(valid, t <= k + l),
        ),
        "product_bound": (two <= first * second, full),
        "block_product": (C((v, w), (k, l), t, lam) <= C(v, k, t, lam) * C(w, l, t, lam), full),
        "block_recursion": (
            two.subs(t, t + 1) <= Max(C(v, k, t + 1), C(w, l, t + 1)) + first * second,
            full.subs(t, t + 1),
        ),
        "block_recursion_on_pairs": (
            pairs <= Max(C(v, k, 2), C(w, l, 2)) + ceiling(v / k) * ceiling(w / l),
            wide,
        ),
        "macneish": (C(v * w, k * l, t) <= first * second, full),
    }
