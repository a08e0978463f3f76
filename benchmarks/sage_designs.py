"""Our sizes against Sage's ``combinat.designs``, wherever that builds a design with v <= 200.

Run it in a venv with passagemath-graphs, -modules, -schemes, -combinat, -pari and -gap.
"""

from importlib import import_module
from math import comb

import common

from gcalgebra import GC

for part in ("graphs", "modules", "schemes"):
    import_module(f"sage.all__sagemath_{part}")
sage = import_module("sage.combinat.designs.design_catalog")
Integer, LARGEST = import_module("sage.rings.integer").Integer, 200


def bibds():
    for lam in range(1, 7):
        for v in range(5, LARGEST + 1):
            for k in range(3, v - 1):
                size, rest = divmod(lam * comb(v, 2), comb(k, 2))
                if not rest and lam * (v - 1) % (k - 1) == 0 and size >= v:
                    numbers = map(Integer, (v, k, lam))
                    if sage.balanced_incomplete_block_design(*numbers, existence=True) is True:
                        yield GC(v, k, 2, lam), size


def orthogonal_arrays():
    for n in range(2, LARGEST + 1):
        for k in range(3, sage.orthogonal_arrays.largest_available_k(Integer(n)) + 1):
            yield GC([n] * k, 1, 2), n * n


def quadruple_systems():
    return ((GC(v, 4, 3), comb(v, 3) // 4) for v in range(4, LARGEST + 1) if v % 6 in (2, 4))


def kirkman_systems():
    for v in range(9, LARGEST + 1, 6):
        if len(sage.kirkman_triple_system(Integer(v)).blocks()) == comb(v, 2) // 3:
            yield GC((v, v // 2), (3, 1), 2), comb(v, 2) // 3


every = []
for family in (bibds, orthogonal_arrays, quadruple_systems, kirkman_systems):
    cells = [(P, P.bounds().upper <= size) for P, size in family()]
    every += (flag for _, flag in cells)
    print(f"{family.__name__}: as small on {common.share(flag for _, flag in cells)}")
    print("  larger on", *[P for P, flag in cells if not flag and len(P.v) < 3])
print("in all:", common.share(every))
