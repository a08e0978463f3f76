"""``bounds().upper`` over the best published size, on La Jolla's and Colbourn's whole tables."""

from statistics import median

import common

options = common.parser(__doc__).parse_args()


def measured(cells):
    runs = [(P, common.timed(P.bounds), size) for P, size in cells]
    seconds = [taken for _, (_, taken), _ in runs]
    print(f"bounds(): median {median(seconds) * 1000:.2f} ms, worst {max(seconds):.2f} s")
    return [(P, bounds.upper / size) for P, (bounds, _), size in runs]


ratios = measured((P, size) for P, _, size in common.la_jolla(options.reference))
print("La Jolla:", common.summary(x for _, x in ratios))
for t in sorted({P.t for P, _ in ratios}):
    print(f"  t = {t}:", common.summary(x for P, x in ratios if P.t == t))
    print("    v > 32:", common.summary(x for P, x in ratios if P.t == t and P.v[0] > 32))

ratios = measured(common.colbourn(options.reference))
for t in sorted({P.t for P, _ in ratios}):
    print(f"Colbourn, t = {t}:", common.summary(x for P, x in ratios if P.t == t))
