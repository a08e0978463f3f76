"""Bounds and constructions against the published tables, without the atlas."""

import subprocess
import sys
from compileall import compile_dir
from pathlib import Path
from statistics import geometric_mean, median

import common

from gcalgebra import GC, lower_bounds
from gcalgebra.engines import answers

options = common.parser(__doc__).parse_args()
cells, exact = common.la_jolla(options.reference), common.exact_small(options.reference)
runs = [common.timed(P.bounds, stored=False) for P, _, _ in cells]
seconds = [taken for _, taken in runs]
print(
    f"bounds() in one process: median {median(seconds) * 1000:.2f} ms, worst {max(seconds):.2f} s"
)
print(
    "reach La Jolla's lower bound:", common.share(b.lower >= x[1] for (b, _), x in zip(runs, cells))
)
print("Schönheim alone:", common.share(lower_bounds.schonheim(P) >= low for P, low, _ in cells))

arrays = [
    (GC([int(row["symbols"])] * m, [1] * m, int(row["t"])), int(row["rows"]))
    for row in common.rows(options.reference, "covering_arrays.csv")
    if (m := int(row["max_columns"])) <= 300
]
known = [(P, size) for P, _, size in cells] + exact + arrays
print("above a known design:", common.share(answers.lower_bound(P._p).value > n for P, n in known))
print("exact_small, tight:", common.share(P.bounds(stored=False).lower == n for P, n in exact))
print("exact_small, optimal:", common.share(len(P.an_element(stored=False)) == n for P, n in exact))
core = common.core_cells(options.reference)
ratios = [len(P.an_element(stored=False)) / size for P, size in core]
print(f"an_element() over La Jolla on {len(core)} cells: {geometric_mean(ratios):.3f}")

for P in [
    *(max((P for P, _, _ in cells if P.t == t), key=lambda P: P.v + P.k) for t in (4, 5, 8)),
    GC(32, 16, 8),
    GC(10**6, 1000, 3),
    GC(10**6, 7, 4),
    GC(range(10, 110), [1 + i % 7 for i in range(100)], 3),
    GC(range(2, 102), [1] * 100, 2),
    GC(range(2, 102), [1] * 100, 3),
    GC(range(20, 120), [2 + i % 9 for i in range(100)], 4),
]:
    answers.forget()
    print(f"from cold, {str(P)[:50]}: {common.timed(P.bounds)[1]:.2f} s")

CODE = "from gcalgebra import GC; D = GC((5, 6, 7), (3, 4, 3), 2).an_element(); (D | (0, 1)) + D[2]"
compile_dir(Path(answers.__file__).parents[1], quiet=1)  # as pip does on installing
bare, ours = (
    min(common.timed(subprocess.check_call, [sys.executable, "-c", code])[1] for _ in range(9))
    for code in ("pass", CODE)
)
print(f"import and a small expression: {ours - bare:.3f} s more than a bare interpreter")
