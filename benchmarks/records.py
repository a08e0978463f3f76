"""Write out the designs that are below the published tables, once the tests' checker accepts them.

It prints the table in the manual.
"""

import sys
from math import comb
from pathlib import Path

import common

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import brute

MOST_WORK = 3e6  # for the checker: visits to a block, or a tenth of the visits to a row
#: A word in the description of a step, and what the table calls that step.
STEPS = {
    "hash family": "hash family",
    "starter": "starter vector",
    "cyclotomic": "cyclotomy",
    "atlas": "search",
    "hyperplanes of": "hyperplanes",
    "induced": "induced",
    "inflated": "inflation",
    "combining": "combining",
    "transversal design on": "transversal design",
    "doubling": "doubling",
    "derived": "derived",
    "blow-up": "blow-up",
    "fusion": "fusion",
    "Roux": "Roux",
}

parser = common.parser(__doc__)
parser.add_argument("folder", type=Path, help="for the designs, one to a file")
parser.add_argument("--blocks", type=int, default=300, help="larger designs are passed over")
options = parser.parse_args()
options.folder.mkdir(parents=True, exist_ok=True)


def method(D):
    """The last step that is more than a deletion or a shift, and what it works on."""
    names = []
    for line in D.explain().splitlines()[1:]:
        step = line.partition("blocks: ")[2]
        name = next((name for word, name in STEPS.items() if word.lower() in step.lower()), None)
        if name or not any(word in step for word in ("deletion", "shift", "restriction")):
            source = line.split("GC", 1)[1].rpartition("), ")[0] + ")"
            other = len(D.v) == 1 and f"GC{source}" != str(D.parent())
            names.append((name or step.split(" (")[0]) + f" {source}" * other)
            if name not in ("blow-up", "derived", "induced", "fusion"):
                break
    return " of ".join(names[:2]).replace("search (", "search for (")


def date(P, published):
    recent = P.t in (3, 4) and P.v[0] <= 32 and P.k[0] <= 16 and 10 <= published <= 2000
    return "2026-10-24" if recent else "2026-04-21"


def below(cells):
    for P, published in cells:
        if P.bounds().upper < min(published, options.blocks + 1):
            yield P, P.bounds().design, published


rows = []
coverings = [
    (P, size)
    for P, _, size in common.la_jolla(options.reference)
    if size * comb(P.k[0], P.t - 1) <= MOST_WORK
]
for P, D, published in sorted(below(coverings), key=lambda x: (x[0].t, x[0].k, x[0].v)):
    (v,), (k,), path = P.v, P.k, options.folder / f"covering_{P.v[0]}_{P.k[0]}_{P.t}.txt"
    D.save(path)
    lines = [x for x in path.read_text().splitlines() if not x.startswith("#")]
    assert brute.is_covering(v, k, P.t, [list(map(int, x.split())) for x in lines]), P
    rows.append([f"C({v}, {k}, {P.t})", len(lines), published, date(P, published), method(D)])

affordable = [
    (P, size)
    for P, size in common.colbourn(options.reference)
    if size * comb(len(P.v), P.t) <= 10 * MOST_WORK
]
for P, D, published in below(affordable):
    q, columns = P.v[0], len(P.v)
    assert brute.is_covering_array(q, P.t, D.to_covering_array()), P
    D.save(options.folder / f"array_{P.t}_{columns}_{q}.txt")
    rows.append([f"CAN({P.t}, {columns}, {q})", len(D), published, "2024-11", method(D)])

table = [["Cell", "Ours", "Published", "Its date", "Made by"], *([*map(str, x)] for x in rows)]
widths = [max(map(len, column)) for column in zip(*table)]
rule = ["=" * n for n in widths]
for row in (rule, table[0], rule, *table[1:], rule):
    print(" ".join(map(str.ljust, row, widths)).rstrip())
print(f"{len(rows)} designs accepted and written", file=sys.stderr)
