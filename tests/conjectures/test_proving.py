import os
from functools import cache
from itertools import product
from operator import ge, le, lt
from random import Random

import brute
import pytest
import sympy

from gcalgebra import C, GCError, prove, theorems

v, w, k = sympy.symbols("v w k", integer=True, positive=True)


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        (C(v + 3, 3, 2) <= C(v + 5, 3, 2), "Lemma 3.15"),
        (C((v + 4, w + 3), (4, 3), 2) >= C(w + 3, 3, 2), "Proposition 3.8"),
        (C((v + 3) * (w + 3), 9, 2) <= C(v + 3, 3, 2) * C(w + 3, 3, 2), "MacNeish"),
    ],
    ids=str,
)
def test_proofs_name_their_rules(claim, reason):
    argument = prove(claim)
    assert argument.proved and reason in argument.explain()


@pytest.mark.parametrize(
    "name",
    [
        x
        for x in theorems.__all__
        if isinstance(getattr(getattr(theorems, x), "relation", None), sympy.Basic)
    ],
)
def test_the_papers_results(name):
    theorem = getattr(theorems, name)
    assert prove(theorem.relation, assuming=theorem.assuming).proved != name.endswith("as_printed")


def test_no_design_means_zero():
    assert not prove(C(v, 5, 2) >= 1) and prove(C(v + 4, 5, 2) >= 1)
    assert not prove(C(v + 1, k + 2, 2) <= C(v, k + 2, 2) + C(v, k + 1, 1) - 1)
    assert not prove(C((v, w), (3, 3), 2) >= C(w, 3, 2))


def test_a_failure_names_its_side_condition():
    argument = prove(C((v, v), k, 2) <= C(v, k, 2))
    assert not argument.proved and argument.undecided == (k >= 2,)
    with pytest.raises(GCError, match="no integers"):
        prove(C(v, 5, 2) <= 1, assuming=v < 0)


@cache
def true_value(sizes, ks, t):
    exists = all(map(ge, sizes, ks)) and t <= sum(ks)
    return brute.optimum(sizes, ks, t) if exists else 0


def drawn(random):
    """Two numbers that differ a little, so that many claims are true, or nearly so."""
    parts = [
        [random.choice([v, v + 1, w, w + 1, 3]), random.choice([1, 2, 2, k, k + 1])]
        for _ in range(random.randint(1, 2))
    ]
    other, t = [list(x) for x in parts], random.randint(1, 3)
    part = random.choice(other)
    match random.randrange(6):
        case 0:
            part[0] += 1
        case 1:
            part[1] += 1
        case 2:
            part[:] = part[0] + 1, part[1] + 1
        case 3:
            other = [part] * (3 - len(other))
        case 4:
            other = [[sum(x for x, _ in other), sum(x for _, x in other)]]
        case 5:
            return (*zip(*parts), t), (*zip(*parts), t + 1)
    return (*zip(*parts), t), (*zip(*other), t)


@pytest.mark.parametrize(
    "seed", range(40 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 4)
)
def test_nothing_proved_is_refuted_by_true_optima(seed):
    random, proved = Random(seed), 0
    for _ in range(5):
        sides = drawn(random)
        for relation in (le, ge, lt)[: 2 + (random.random() < 0.2)]:
            if not prove(relation(C(*sides[0]), C(*sides[1]))):
                continue
            proved += 1
            for values in product(range(1, 4), range(1, 3), range(1, 3)):
                cases = sympy.Tuple(*sides).subs(zip((v, w, k), values))
                cases = [(tuple(map(int, a)), tuple(map(int, b)), int(t)) for a, b, t in cases]
                if all(sum(sizes) <= 7 for sizes, _, _ in cases):
                    assert relation(*(true_value(*x) for x in cases)), (sides, relation, values)
    assert proved
