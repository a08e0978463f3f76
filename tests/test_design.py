import copy
import pickle

import brute
from hypothesis import given
from hypothesis import strategies as st

from gcalgebra import (
    designs,
    strategies,
)


@given(strategies.designs())
def test_measurements(D):
    counts = brute.counts(D.v, D.k, D.t, D.blocks).values()
    assert D.index() == min(counts) >= D.lam
    assert D.is_exact() == (set(counts) == {D.lam})
    t = D.strength()
    assert brute.covers(D.v, D.k, t, D.lam, D.blocks)
    assert t == sum(D.k) or not brute.covers(D.v, D.k, t + 1, D.lam, D.blocks)


@given(strategies.designs(max_v=4))
def test_redundant_blocks(D):
    def spare(blocks):
        others = ([*blocks[:n], *blocks[n + 1 :]] for n in range(len(blocks)))
        return tuple(n for n, rest in enumerate(others) if brute.covers(D.v, D.k, D.t, D.lam, rest))

    assert D.redundant_blocks() == spare(D.blocks)
    assert brute.is_design(D.irredundant()) and spare(D.irredundant().blocks) == ()


@given(strategies.designs(max_v=4))
def test_dont_cares_can_all_go_and_no_more(D):
    def without(positions):
        return [
            [[x for x in part if (b, i, x) not in positions] for i, part in enumerate(block)]
            for b, block in enumerate(D)
        ]

    free = set(D.dont_cares())
    assert not brute.missing(D.v, D.k, D.t, D.lam, without(free))
    for b, block in enumerate(D.blocks[:3]):
        for i, x in brute.flat(block):
            if (b, i, x) not in free and D.v[i] > D.k[i]:
                assert brute.missing(D.v, D.k, D.t, D.lam, without(free | {(b, i, x)}))
    assert sum(part.count(None) for block in D.with_placeholders() for part in block) == len(free)


@given(strategies.designs(), st.randoms())
def test_designs_are_values(D, random):
    shuffled = D.parent()(random.sample(D.blocks, len(D)))
    assert shuffled == D and hash(shuffled) == hash(D)
    assert D.parent()([*D, D.blocks[0]]) != D
    for twin in (pickle.loads(pickle.dumps(D)), copy.deepcopy(D)):
        assert twin.blocks == D.blocks and twin.explain() == D.explain()
    assert list(reversed(D)) == list(D)[::-1] and D.blocks[0] in D and "x" not in D


def test_a_long_history_explains_and_pickles():
    D = designs.complete(3, 2)
    for _ in range(1500):
        D = D.relabel([2, 3, 1])
    assert len(pickle.loads(pickle.dumps(D)).explain().splitlines()) == 1502
