"""``D.expression()`` builds D again, from the public names alone."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from test_labels import BLOCKWISE, OTHERS

import gcalgebra
from gcalgebra import GC, NotApplicable, designs, loads, strategies


def check(D):
    again = eval(D.expression(), {name: getattr(gcalgebra, name) for name in gcalgebra.__all__})
    assert again == D and again.parent() == D.parent()


@given(
    strategies.parents(max_v=3, max_parts=2),
    st.lists(st.sampled_from([*BLOCKWISE, *OTHERS[2:4], lambda D: D.union(D)]), max_size=3),
)
def test_operations(P, operations):
    D = P.an_element()
    for operation in operations:
        with suppress(NotApplicable):
            D = operation(D) if len(D) * sum(D.k) < 100 else D
    check(D)


@given(
    strategies.parents(max_parts=4, max_v=8, max_k=4, max_t=3, min_t=2)
    | strategies.parents(max_parts=1, max_v=50, max_k=14, max_t=3, min_t=2)
)
def test_planned_designs(P):
    check(P.bounds().design)


CATALOGUE = {
    "affine_geometry": (3, 1, 2), "affine_plane": (3,), "bibd": (16, 6, 2), "binary_array": (9,),
    "complete": (5, 2), "difference_family": (13, 3), "difference_set": (15, 7),
    "hadamard_3_design": (12,), "induced_covering": (9, 2, 2), "kirkman_system": (15,),
    "lfsr_array": (2,), "maximal_arc": (8, 4), "menon_design": (2,), "one_factorization": (6,),
    "orthogonal_array": (3,), "paley_array": (), "partitioned_array": (3, 9),
    "projected_array": (5, 1), "quadruple_covering": (15,), "resolved_affine_geometry": (3, 1, 2),
    "spherical_geometry": (3,), "steiner_quadruple_system": (14,), "strength_one": (7, 2),
    "transversal_covering": (14, 4), "transversal_design": (4, 10), "triple_covering": (8,),
    "triple_system": (6, 2), "turan_covering": (7, 5, 3), "unital": (3,), "witt": (11,),
    "zero_sum_array": ((2, 4, 3),),
}  # fmt: skip


@pytest.mark.parametrize("name", CATALOGUE)
def test_the_catalogue(name):
    check(getattr(designs, name)(*CATALOGUE[name]))


def test_arguments_show_and_given_designs_are_their_blocks():
    fano = designs.projective_plane(2)
    assert fano.shift(3).expression() == "designs.projective_plane(2).shift(3)"
    assert GC(3, 2, 1)([(1, 2), (2, 3)]).expression() == "GC(3, 2, 1)([(1, 2), (2, 3)])"
    check(designs.residual(designs.complement(fano)))
    check(GC(11, 5, 2).search(steps=100, stored=False))


def test_a_files_expression_is_not_trusted():
    text = designs.projective_plane(2).dumps().replace("projective_plane(2)", "witt(9)")
    check(loads(text))
