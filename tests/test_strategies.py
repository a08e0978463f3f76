import pytest
from hypothesis import find, given

from gcalgebra import GC, strategies


@pytest.mark.parametrize(
    "wanted",
    [
        lambda P: P.t == 4,
        lambda P: P.lam > 1 and P.t > 1,
        lambda P: P.t > 1 and any(k == 1 < v for v, k in zip(P.v, P.k)) and max(P.k) > 1,
        lambda P: any(k == v > 1 for v, k in zip(P.v, P.k)),
    ],
)
def test_strategies_reach(wanted):
    assert wanted(find(strategies.parents(), wanted))


def test_strategies_shrink():
    assert find(strategies.parents(), lambda P: True) == GC(1, 1, 1)
    assert find(strategies.designs(), lambda D: len(set(D)) > 1).parent() == GC(2, 1, 1)


@given(strategies.parents(min_t=3, max_k=2, full=True))
def test_strategies_keep_their_limits(P):
    assert P.t >= 3 and all(k <= 2 and (k == v or k >= P.t) for v, k in zip(P.v, P.k))
