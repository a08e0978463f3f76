"""The catalogue of classical designs, from their definitions or from our own base blocks."""

from gcalgebra.designs.arrays import (
    binary_array,
    lfsr_array,
    mols,
    orthogonal_array,
    paley_array,
    partitioned_array,
    projected_array,
    transversal_design,
    zero_sum_array,
)
from gcalgebra.designs.balanced import (
    bibd,
    complement,
    difference_family,
    difference_set,
    group_divisible_design,
    menon_design,
    residual,
    steiner_quadruple_system,
    steiner_system,
    triple_system,
)
from gcalgebra.designs.coverings import (
    complete,
    quadruple_covering,
    strength_one,
    transversal_covering,
    triple_covering,
    turan_covering,
)
from gcalgebra.designs.geometric import (
    affine_geometry,
    affine_plane,
    hadamard_3_design,
    induced_covering,
    maximal_arc,
    projective_geometry,
    projective_plane,
    spherical_geometry,
    unital,
    witt,
)
from gcalgebra.designs.resolvable import (
    kirkman_system,
    one_factorization,
    resolvable_design,
    resolved_affine_geometry,
)

__all__ = [
    "affine_geometry",
    "affine_plane",
    "bibd",
    "binary_array",
    "complement",
    "complete",
    "difference_family",
    "difference_set",
    "group_divisible_design",
    "hadamard_3_design",
    "induced_covering",
    "kirkman_system",
    "lfsr_array",
    "maximal_arc",
    "menon_design",
    "mols",
    "one_factorization",
    "orthogonal_array",
    "paley_array",
    "partitioned_array",
    "projected_array",
    "projective_geometry",
    "projective_plane",
    "quadruple_covering",
    "residual",
    "resolvable_design",
    "resolved_affine_geometry",
    "spherical_geometry",
    "steiner_quadruple_system",
    "steiner_system",
    "strength_one",
    "transversal_covering",
    "transversal_design",
    "triple_covering",
    "triple_system",
    "turan_covering",
    "unital",
    "witt",
    "zero_sum_array",
]


def __dir__() -> list[str]:
    return __all__
