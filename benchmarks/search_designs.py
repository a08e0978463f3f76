"""search() on random La Jolla cells, against their best known sizes."""

import warnings
from random import Random

import common

from gcalgebra import TooLarge

parser = common.parser(__doc__)
parser.add_argument("--cells", type=int, default=60, help="for each strength")
parser.add_argument("--strengths", type=int, nargs="+", default=[2, 3, 4])
parser.add_argument("--large", action="store_true", help="v > 32 or t > 4, with stored designs")
parser.add_argument("--seconds", type=float, default=5)
parser.add_argument("--seed", type=int, default=0)
options = parser.parse_args()
warnings.simplefilter("ignore")
common.warm_up()

if options.large:
    cells = [(P, n) for P, _, n in common.la_jolla(options.reference) if P.v[0] > 32 or P.t > 4]
    samples = {"v > 32 or t > 4": cells}
else:
    cells = common.core_cells(options.reference)
    samples = {f"t = {t}": [x for x in cells if x[0].t == t] for t in options.strengths}

for name, eligible in samples.items():
    ratios, overshoot, refused = [], 0, 0
    for P, record in Random(options.seed).sample(eligible, min(options.cells, len(eligible))):
        try:
            D, seconds = common.timed(
                P.search, options.seconds, seed=options.seed, target=record, stored=options.large
            )
        except TooLarge:
            refused += 1
            continue
        ratios.append(len(D) / record)
        overshoot = max(overshoot, seconds - options.seconds)
        if len(D) > record or seconds > options.seconds:
            print(f"  {P}: {len(D)} in {seconds:.1f} s, published {record}", flush=True)
    print(f"{name}: {common.summary(ratios)}; {refused} refused; worst overshoot {overshoot:.2f} s")
