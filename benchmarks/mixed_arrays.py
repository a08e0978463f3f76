"""search() on randomly drawn mixed arrays, beside PICT and TCA, on one core."""

import argparse
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from random import Random

import common

from gcalgebra import GC

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("pict", help="the program")
parser.add_argument("tca", help="the program, from tca_opt")
parser.add_argument("--shapes", type=int, default=20)
parser.add_argument("--seed", type=int, default=0)
options = parser.parse_args()


def drawn(random):
    """Mostly small alphabets with a few larger, as in real models."""
    t = random.choice((3, 3, 4))
    parts = round(8 * ((200 if t == 3 else 50) / 8) ** random.random() ** 0.7)
    decay, largest = random.uniform(0.15, 0.7), random.randint(3, 10 if t == 3 else 6)
    alphabets = range(2, largest + 1)
    sizes = random.choices(alphabets, [decay**v for v in alphabets], k=parts - 2)
    return sorted([largest, random.choice(alphabets), *sizes], reverse=True), t


warnings.simplefilter("ignore")
common.warm_up()
common.one_core()
random, ratios, late = Random(options.seed), {"PICT": [], "TCA": [], "PICT, in haste": []}, []
named = [([6, 5, *[4] * 4, *[3] * 8, *[2] * 158], 3), ([8, 8, *[4] * 6, *[2] * 120], 3)]
with tempfile.TemporaryDirectory() as folder:
    for sizes, t in [*named, *(drawn(random) for _ in range(options.shapes))]:
        P, model, casa = GC(sizes, 1, t), Path(folder, "pict"), Path(folder, "casa")
        model.write_text("".join(f"f{i}: {str([*range(v)])[1:-1]}\n" for i, v in enumerate(sizes)))
        casa.write_text(f"{t}\n{len(sizes)}\n{' '.join(map(str, sizes))}\n")
        (pict, seconds), tca = (
            common.pict(options.pict, model, f"/o:{t}"),
            common.tca(options.tca, [casa], 5),
        )
        allowed = max(0.5, seconds / 10)
        (quick, short), (full, long) = (common.timed(P.search, x) for x in (allowed, 5))
        ratios["PICT"].append(len(full) / pict)
        ratios["TCA"] += [len(full) / tca] if tca else []
        ratios["PICT, in haste"].append(len(quick) / pict)
        late += [short - allowed, long - 5]
        print(
            f"t = {t}, {' '.join(f'{v}^{n}' for v, n in Counter(sizes).items())}: "
            f"{len(full)} in {long:.1f} s, {len(quick)} in {short:.2f} s; "
            f"PICT {pict} in {seconds:.1f} s, TCA {tca}",
            flush=True,
        )
for name, values in ratios.items():
    print(f"over {name}: {common.summary(values)}")
print(f"worst overshoot: {max(late):.2f} s")
