"""Model.cover on the constrained models of Cohen, Dwyer and Shi, beside TCA, on one core."""

import re
import tempfile
from pathlib import Path
from random import Random

import common

from gcalgebra import Model

parser = common.parser(__doc__)
parser.add_argument("tca", help="the program, from tca_opt")
parser.add_argument("--t", type=int, default=2)
parser.add_argument("--seconds", type=float, default=5)
parser.add_argument("--models", type=int, default=35, help="how many, drawn at random")
options = parser.parse_args()


def read(path):
    sizes = list(map(int, path.read_text().split()[2:]))
    values = [(f"f{i}", x) for i, v in enumerate(sizes) for x in range(v)]
    model = Model({f"f{i}": range(v) for i, v in enumerate(sizes)})
    for clause in re.findall(r"(?:-\s*\d+\s*)+", path.with_suffix(".constraints").read_text()):
        terms = {values[int(x)] for x in re.findall(r"\d+", clause)}
        if len(dict(terms)) == len(terms):  # or no case could break it
            model = model.forbid(dict(terms))
    return model, sizes


rows = common.rows(options.reference, "constrained_best.csv")
best = {row["model"]: int(row["best"]) for row in rows if int(row["t"]) == options.t}
Model(dict.fromkeys("abcdef", range(3))).forbid(a=0, b=0).cover(3, seconds=0.2)
common.one_core()
over_tca, over_best, late = [], [], []
with tempfile.TemporaryDirectory() as folder:
    for name in sorted(Random(0).sample(sorted(best), options.models)):
        path = options.reference / "models" / "casa" / f"{name}.model"
        (model, sizes), copy = read(path), Path(folder, "model")
        copy.write_text(f"{options.t}\n{len(sizes)}\n{' '.join(map(str, sizes))}\n")
        suite, seconds = common.timed(model.cover, options.t, seconds=options.seconds)
        tca = common.tca(options.tca, [copy, path.with_suffix(".constraints")], options.seconds)
        over_tca += [len(suite) / tca] if tca else []
        over_best.append(len(suite) / best[name])
        late.append(seconds - options.seconds)
        print(f"{name}: {len(suite)} in {seconds:.1f} s; TCA {tca}, best {best[name]}", flush=True)
print(f"over TCA: {common.summary(over_tca)}\nover the best published: {common.summary(over_best)}")
print(f"worst overshoot: {max(late):.2f} s")
