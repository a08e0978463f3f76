"""Strategies that the theorems share."""

from collections.abc import Callable
from typing import Any

from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

from gcalgebra import strategies
from gcalgebra.parent import GC


def tiny(**limits: Any) -> SearchStrategy[GC]:
    """Parents whose true covering numbers are mostly within reach."""
    ranges = [(1, 7), (2, 5), (3, 3)]
    fewest, most = limits.pop("min_parts", 1), limits.pop("max_parts", 3)
    return st.one_of(
        [
            strategies.parents(min_parts=m, max_parts=m, max_v=v, **{"max_t": 3, **limits})
            for m, v in ranges
            if fewest <= m <= most
        ]
    )


def wide(parents: SearchStrategy[GC]) -> SearchStrategy[GC]:
    """The same parents with every k raised to t, and v with it."""
    return parents.map(
        lambda P: GC(
            [v + max(0, P.t - k) for v, k in zip(P.v, P.k)], [max(k, P.t) for k in P.k], P.t, P.lam
        )
    )


def block_lists(P: GC) -> SearchStrategy[list]:
    """Lists of blocks, of which some are designs and some just fail to be."""
    return st.builds(
        lambda D, lost, more: [*D.blocks[lost:], *more],
        strategies.designs(P),
        st.integers(0, 2),
        st.lists(strategies.blocks(P), max_size=1),
    )


def vectors(span: Callable[[int, int], tuple[int, int]]) -> Callable[[Any], SearchStrategy[tuple]]:
    """For a design or a parent, one integer for each part, within ``span(v, k)``."""
    return lambda D: st.tuples(*(st.integers(*span(v, k)) for v, k in zip(D.v, D.k)))


def some_parts(D: Any) -> SearchStrategy[list[int]]:
    return st.lists(st.sampled_from(range(len(D.v))), min_size=1, unique=True)


def a_part(D: Any) -> SearchStrategy[int]:
    return st.sampled_from(range(len(D.v)))
