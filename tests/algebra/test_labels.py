"""Labels follow their points through every operation, and survive a save and a load."""

from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st

from gcalgebra import (
    GC,
    NotApplicable,
    column_product,
    designs,
    fuse,
    loads,
    minimax,
    roux,
    strategies,
)


def named(D):
    return D.labelled({f"p{i}": [f"{i}.{x}" for x in range(v)] for i, v in enumerate(D.v)})


def origins(value):
    """The labels of the operands' points from which this one was made."""
    if isinstance(value, tuple):
        return set().union(*map(origins, value))
    return {value} if isinstance(value, str) and not value.startswith("new") else set()


def held(D):
    return [origins(tuple(row.values())) for row in D.rows()]


def check_saved(D):
    assert loads(D.dumps()).labels == D.labels and loads(D.dumps()).rows() == D.rows()
    assert loads(D.dumps("csv"), D.t, lam=D.lam, header=1).parent() == D.parent()


#: Operations in which each block comes from one block, with any points that survive.
BLOCKWISE = [
    lambda D: D[-1],
    lambda D: D.lowered(1, 1),
    lambda D: D.reorder(range(len(D.v))[::-1]),
    lambda D: D.relabel(*([*range(2, v + 1), 1] for v in D.v)),
    lambda D: D.canonical_form(),
    lambda D: D.irredundant(),
    lambda D: D.duplicate(0),
    lambda D: D.duplicate(0) | (0, -1),
    lambda D: D.representatives(),
    lambda D: D.add_complete_parts([2]),
    lambda D: D.shift(1).shift(2),
    lambda D: D.multiple(2),
    lambda D: D.blow_up(*([2] * v for v in D.v)),
    lambda D: D.derived(),
    lambda D: D.derived(1, -1),
]
OTHERS = [
    lambda D: D | D,
    lambda D: D | D | D,
    lambda D: D + D,
    lambda D: D * D,
    lambda D: D**2,
    lambda D: D.delete_point(1),
    lambda D: D.expand_blocks(D.v),
    lambda D: minimax(GC(D.v[:1] * 2, D.k[:1] * 2, D.t), D[0]),
    lambda D: column_product(D, designs.orthogonal_array(4, 2, 2)),
]


@given(strategies.designs(max_v=4, max_parts=2))
def test_labels_follow_their_points(D):
    D = named(D)
    for operation in BLOCKWISE:
        with suppress(NotApplicable):
            E = operation(D)
            kept = set().union(*(origins(label.points) for label in E.labels))
            assert kept or sum(E.k) < sum(D.k)
            assert all(block in [old & kept for old in held(D)] for block in held(E))
            check_saved(E)


@given(strategies.designs(max_v=3, max_parts=2, full=True), st.sampled_from(OTHERS))
def test_other_operations_keep_labels_that_can_be_saved(D, operation):
    if min(D.k) >= D.t and D.v[0] > D.k[0]:
        with suppress(NotApplicable):
            E = operation(named(D))
            assert all(len(set(x.points)) == v for x, v in zip(E.labels, E.v))
            check_saved(E)


def test_the_derived_design_at_the_rarest_point():
    D = GC(5, 3, 2)([(1, 2, 3), (1, 4, 5), (2, 4, 5), (3, 4, 5)]).labelled({"p": list("abcde")})
    assert D.derived().rows() == [{"p": ("a", "b")}, {"p": ("d", "e")}]
    assert (D | D).labels[0].points[::5] == (("a", 1), ("a", 2))


def test_arrays():
    D = named(designs.orthogonal_array(4))
    lost = held(D)[-1]
    assert all(old - lost <= new and not new & lost for old, new in zip(held(D), held(fuse(D))))
    cube = named(designs.orthogonal_array(3, 3))
    assert roux(cube).labels == cube.labels * 2
