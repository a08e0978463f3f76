import brute
from hypothesis import given
from hypothesis import strategies as st

from gcalgebra import GC, strategies
from gcalgebra.mathematics.rules.arrays import Hashing
from gcalgebra.mathematics.rules.greedy import Greedy


def test_hash_composition():
    array = GC([2] * 5, [1] * 5, 3).an_element()._recipe
    recipe = Hashing(25, 2)(array)
    rows = list(recipe.rule.blocks(recipe.p, array))
    assert len(rows) == recipe.size == 40 and brute.covers((2,) * 25, (1,) * 25, 3, 1, rows)


@given(strategies.parents(min_t=2), st.integers(0, 3))
def test_the_greedy_keeps_its_promise(P, seed):
    promise = Greedy(P._p, seed)()
    blocks = promise.build().blocks
    assert len(blocks) <= promise.size and brute.covers(P.v, P.k, P.t, P.lam, blocks)
