"""The planner for covering designs: one part, index 1.

Sizes are found first, as plain integers, and only the winning plan becomes a recipe.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from math import comb, inf
from operator import mul

from gcalgebra.engines.planner import induced, seeds, wilson
from gcalgebra.engines.planner.adaptation import adapt, capacity, shrunk
from gcalgebra.engines.planner.layers import Interval, cheapest_cover
from gcalgebra.ground import costs
from gcalgebra.ground.arithmetic import ceil_div
from gcalgebra.ground.parameters import Parameters
from gcalgebra.mathematics.families import catalogue
from gcalgebra.mathematics.proofs.paper import schonheim
from gcalgebra.mathematics.recipe import Recipe
from gcalgebra.mathematics.rules.assembly import Assembly, Layer
from gcalgebra.mathematics.rules.strength import Complete, StrengthOne

Plan = tuple[int, Callable[..., Recipe], tuple]  # a size, and how to make it from (v, k, t, ...)

# One-point steps visit every smaller cell, so they are kept to the range of the published tables.
_STEPPED_V, _STEPPED_K, _STEPPED_T = 100, 25, 8
_SPLIT_V = 32
_LARGEST_BINOMIAL = 3000  # min(k, v - k) past which "all blocks" has too many digits to compute


class OnePartPlanner:
    def __init__(
        self,
        ingredients: Callable[[int], list[Recipe]],
        stored: Callable[[int], list[Recipe]],
        hasty: bool,
    ) -> None:
        self._hasty = hasty
        self._ingredients, self._stored = ingredients, stored
        self._plans: dict[tuple[int, int, int], Plan] = {}
        self._recipes: dict[tuple[int, int, int], Recipe] = {}
        self._rows: dict[tuple[int, int], list[int]] = {}
        self._stairs: dict[tuple[int, int, int], tuple[list[int], list[Recipe]]] = {}
        self._templates: dict[int, list[induced.Template]] = {}

    def size(self, v: int, k: int, t: int) -> int:
        plan = self._plans.get((v, k, t))
        if plan is None:
            plan = self._plans[v, k, t] = self._cheapest(v, k, t)
        return plan[0]

    def recipe(self, v: int, k: int, t: int) -> Recipe:
        if (v, k, t) not in self._recipes:
            self.size(v, k, t)
            _, make, arguments = self._plans[v, k, t]
            self._recipes[v, k, t] = make(v, k, t, *arguments)
        return self._recipes[v, k, t]

    def delay(self, v: int, k: int, t: int) -> float:
        """Roughly the seconds that planning this would take now."""
        cells = min(v, _STEPPED_V) * min(k, _STEPPED_K) * (t - 1)
        return 0 if (v, k, t) in self._plans or k <= t or k == v else costs.planning_seconds(cells)

    def templates(self, t: int) -> list[induced.Template]:
        if t not in self._templates:
            small = (
                x for x in self._ingredients(t) if max(x.size, *x.p.v) <= induced.LARGEST_TEMPLATE
            )
            own = map(induced.Template, seeds.at_strength(small, t))
            every = [*induced.geometric_templates(t), *own]
            self._templates[t] = sorted(every, key=lambda template: template.recipe.size)
        return self._templates[t]

    def _cheapest(self, v: int, k: int, t: int) -> Plan:
        if t == 0 or k == v:
            return 1, _direct, (Complete,)
        if t == 1:
            return ceil_div(v, k), _direct, (StrengthOne,)
        if k == t:
            return comb(v, k), _direct, (Complete,)
        floor, best = schonheim(v, k, t), None

        def beats(size: int) -> bool:
            return best is None or size < best[0]

        for plan in self._candidates(v, k, t, beats):
            if beats(plan[0]):
                best = plan
                if plan[0] == floor:
                    break
        assert best is not None
        template = induced.first_reaching(self.templates(t), [(v, k)], best[0])
        return (template.recipe.size, _blown_up, (template,)) if template else best

    def _candidates(self, v: int, k: int, t: int, beats: Callable[[int], bool]) -> Iterator[Plan]:
        """Large pieces are only planned if their Schönheim bound ``beats`` the best so far."""
        reach, stairs = self._staircase(k, t, max(v.bit_length(), 7))
        if (n := bisect_left(reach, v)) < len(stairs):
            yield stairs[n].size, _adapted, (stairs[n],)
        for seed in seeds.tailored(v, k, t):
            if capacity(seed.p.shapes[0], k, t) >= v:
                yield seed.size, _adapted, (seed,)
        stepped = v <= _SPLIT_V or (v <= _STEPPED_V and k <= _STEPPED_K and t <= _STEPPED_T)
        stepped &= not self._hasty
        if v < 2 * k and v - k < _LARGEST_BINOMIAL and (v - k <= 3 or not stepped):
            turan = catalogue.turan(v, k, t)
            yield turan.size, _adapted, (turan,)
        if v > 2 * k and (t <= 3 or not stepped):
            for q, sizes in wilson.one_part_choices(v, k, t):
                outside = max(0, v - sum(sizes))
                holes = Counter(outside + n for n in map(sum, combinations(sizes, t - 1)))
                least = sum(holes[n] * schonheim(n, min(n, k), t) for n in holes if n >= t)
                if 10 * max(holes) < (9 if v <= 200 else 6) * v and beats(q**t + least):
                    total = q**t
                    total += sum(holes[n] * self.size(n, min(n, k), t) for n in holes if n >= t)
                    yield total, self._transversal, (q, sizes)
        smaller = {k // m for m in (2, 3, 4, 5)} if stepped else range(min(k, _STEPPED_K + 1))
        for k0 in sorted({t, *smaller}, reverse=True):
            if t <= k0 < k:
                v0 = shrunk((v, k), k0)[0]
                if stepped or beats(schonheim(v0, k0, t)):
                    yield self.size(v0, k0, t), self._grown, (v0, k0)
        if stepped:
            yield self.size(v - 1, k - 1, t), self._grown, (v - 1, k - 1)
            total = self.size(v - 1, k, t) + self.size(v - 1, k - 1, t - 1)
            yield total, self._combined, (1, [(0, 0), (1, 1)])
            yield from self._turan_unions(v, k, t)
        if stepped and v <= _SPLIT_V and t <= _STEPPED_T:
            yield from self._splits(v, k, t)

    def _staircase(self, k: int, t: int, bits: int) -> tuple[list[int], list[Recipe]]:
        """How far each seed reaches, for those that are smallest at some v < 2 ** bits."""
        if (k, t, bits) not in self._stairs:
            reach, stairs = self._stairs[k, t, bits] = [], []
            stored = [x for x in self._stored(t) if x.p.k[0] <= k]
            given = seeds.at_strength(self._ingredients(t), t)
            offers = [*seeds.classical(2**bits, k, t), *given, *stored]
            for seed in sorted(offers, key=lambda seed: (seed.size, -seed.p.k[0])):
                points = capacity((seed.p.v[0], seed.p.k[0]), k, t)
                if points > (reach[-1] if reach else k):
                    reach.append(points)
                    stairs.append(seed)
        return self._stairs[k, t, bits]

    def _turan_unions(self, v: int, k: int, t: int) -> Iterator[Plan]:
        """A t-set has few points on one side or the other, so blocks take one side whole."""
        missed = v - k
        for s in range((t + 1) // 2 if v <= 2 * k else 0):
            middle = v * (s + 1) // (t + 1)
            for left in range(middle - 2, middle + 3) if s else (missed,):
                if left - missed >= s and v - left - missed >= t - s - 1:
                    total = self.size(left, left - missed, s)
                    total += self.size(v - left, v - left - missed, t - s - 1)
                    intervals = [(max(0, t - v + left), s), (s + 1, min(t, left))]
                    yield total, self._combined, (left, intervals)

    def _splits(self, v: int, k: int, t: int) -> Iterator[Plan]:
        for left in range(2 if t <= 4 else max(2, v // 2 - (t <= 6)), v // 2 + 1):
            cost = partial(self._layer_size, left, v - left, k, t)
            total, intervals = cheapest_cover(max(0, t - v + left), min(t, left), cost)
            yield int(total), self._combined, (left, intervals)

    def _row(self, v: int, t: int, top: int) -> list[int]:
        """Sizes by block size, up to ``top``. Entries below ``t`` are never read."""
        row = self._rows.get((v, t))
        if row is None:
            row = self._rows[v, t] = [0] * t
        while len(row) <= top:
            row.append(self.size(v, len(row), t))
        return row

    def _products(self, left: int, right: int, k: int, s: int, r: int) -> tuple[int, list[int]]:
        """The sizes of strength s on the left times r on the right, by the left's block size."""
        low, high = max(s, k - right), min(left, k - r)
        if low > high:
            return low, []
        lefts, rights = self._rows.get((left, s), ()), self._rows.get((right, r), ())
        if len(lefts) <= high or len(rights) <= k - low:
            lefts, rights = self._row(left, s, high), self._row(right, r, k - low)
        return low, list(map(mul, lefts[low : high + 1], rights[k - high : k - low + 1][::-1]))

    def _layer_size(self, left: int, right: int, k: int, t: int, i: int, j: int) -> float:
        return min(self._products(left, right, k, j, t - i)[1], default=inf)

    def _combined(self, v: int, k: int, t: int, left: int, intervals: list[Interval]) -> Recipe:
        layers, pieces = [], []
        for i, j in intervals:
            low, sizes = self._products(left, v - left, k, j, t - i)
            taken = low + sizes.index(min(sizes))
            sides = [(0, left, taken, j), (left, v - left, k - taken, t - i)]
            layers.append(Layer(tuple(((0, side[0]),) for side in sides if side[3])))
            pieces += [self.recipe(*side[1:]) for side in sides if side[3]]
        shares = ", ".join(f"{i}-{j}" if i < j else f"{i}" for i, j in intervals)
        name = (
            f"combining {left} + {v - left} points (Gordon-Kuperberg-Patashnik): "
            f"products for the {t}-sets with {shares} points on the left"
        )
        return Assembly(Parameters.covering(v, k, t), name, tuple(layers))(*pieces)

    def _grown(self, v: int, k: int, t: int, v0: int, k0: int) -> Recipe:
        while True:  # one blow-up and shift reads better than a chain of them
            _, make, arguments = self._plans[v0, k0, t]
            if make != self._grown or capacity(arguments, k, t) < v:
                return _adapted(v, k, t, self.recipe(v0, k0, t))
            v0, k0 = arguments

    def _transversal(self, v: int, k: int, t: int, q: int, sizes: tuple[int, ...]) -> Recipe:
        padded = Parameters.covering(max(v, sum(sizes)), k, t)
        return _adapted(v, k, t, wilson.wilson(padded, q, (sizes,), self.recipe))


def _direct(v: int, k: int, t: int, rule: type[Complete | StrengthOne]) -> Recipe:
    return rule(Parameters.covering(v, k, t))()


def _adapted(v: int, k: int, t: int, seed: Recipe) -> Recipe:
    return adapt(seed, Parameters.covering(v, k, t))


def _blown_up(v: int, k: int, t: int, template: induced.Template) -> Recipe:
    return template.blown_up(Parameters.covering(v, k, t))
