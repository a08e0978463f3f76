"""Designs assembled from smaller designs on subsets of the points."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, combinations, islice, product, zip_longest
from math import prod

from attrs import frozen

from gcalgebra.ground.blocks import filled_block
from gcalgebra.ground.parameters import Block, Parameters
from gcalgebra.mathematics.recipe import Recipe
from gcalgebra.mathematics.rules.kinds import Composite

Place = tuple[tuple[int, int], ...]  # for each part of a piece: (part, offset of its points)


@frozen
class Layer:
    """Pieces on disjoint points: every choice of one block from each, or the blocks in step."""

    places: tuple[Place, ...]
    in_step: bool = False


@frozen(repr=False)
class Assembly(Composite):
    """A union of layers, which take the inputs in order. The planner picks layers that cover."""

    description: str
    layers: tuple[Layer, ...]

    def describe(self) -> str:
        return self.description

    def expression(self, *operands: str) -> str:
        return f"assembly({', '.join(operands)})"

    def _grouped(self, inputs: Iterable[Recipe]) -> Iterator[tuple[Layer, list[Recipe]]]:
        pieces = iter(inputs)
        return ((layer, list(islice(pieces, len(layer.places)))) for layer in self.layers)

    def size(self, p: Parameters, *inputs: Recipe) -> int:
        return sum(
            max(x.size for x in pieces) if layer.in_step else prod(x.size for x in pieces)
            for layer, pieces in self._grouped(inputs)
        )

    def blocks(self, p: Parameters, *inputs: Recipe) -> Iterable[Block]:
        for layer, pieces in self._grouped(inputs):
            lists = [piece.blocks for piece in pieces]
            for chosen in zip_longest(*lists, fillvalue=()) if layer.in_step else product(*lists):
                parts: list[list[int]] = [[] for _ in p.v]
                for place, block in zip(layer.places, chosen):
                    for (i, offset), points in zip(place, block):
                        parts[i] += [x + offset for x in points]
                yield filled_block(parts, p.k)


@frozen(repr=False)
class Transversal(Composite):
    """Wilson's construction: an array covers across groups of points, and fillers within them.

    Part ``i`` falls into ``groups[i]``, and each group is dealt out over the symbols of one
    column. Tuples that meet t groups lie in the array's blocks. The rest lie in t - 1 groups, with
    the part's ungrouped points, and get a filler. Several parts are allowed at t = 2, with no
    ungrouped points; their fillers then run side by side.
    """

    groups: tuple[tuple[int, ...], ...]

    def describe(self) -> str:
        sizes = "; ".join(
            " + ".join(map(str, part[:12])) + " + ..." * (len(part) > 12) for part in self.groups
        )
        return f"transversal design on groups {sizes} (Wilson-type construction)"

    def expression(self, *operands: str) -> str:
        return super().expression(repr(self.p))

    def holes(self) -> Iterator[tuple[int, tuple[int, ...], int]]:
        """Each filler's part, groups and number of points."""
        for i, ((v, k), sizes) in enumerate(zip(self.p.shapes, self.groups)):
            for chosen in combinations(range(len(sizes)), self.p.t - 1):
                points = v - sum(sizes) + sum(sizes[g] for g in chosen)
                if min(points, k) >= self.p.t:
                    yield i, chosen, points

    def size(self, p: Parameters, *inputs: Recipe) -> int:
        array, *fillers = inputs
        totals = [0] * len(p.v)
        for (i, _, _), filler in zip(self.holes(), fillers):
            totals[i] += filler.size
        return array.size + max(totals)

    def blocks(self, p: Parameters, *inputs: Recipe) -> Iterable[Block]:
        array, *fillers = inputs
        q, spans = array.p.v[0], [_spans(sizes) for sizes in self.groups]
        for row in array.blocks:
            symbols = iter(row)
            dealt = [[x for g in part for x in g[next(symbols)[0] - 1 :: q]] for part in spans]
            yield filled_block(dealt, p.k)
        inner: list[list[Sequence[int]]] = [[] for _ in p.v]
        for (i, chosen, _), filler in zip(self.holes(), fillers):
            ungrouped = range(sum(self.groups[i]) + 1, p.v[i] + 1)
            points = [*chain.from_iterable(spans[i][g] for g in chosen), *ungrouped]
            inner[i] += ([points[x - 1] for x in block] for (block,) in filler.blocks)
        yield from (filled_block(parts, p.k) for parts in zip_longest(*inner, fillvalue=()))


def _spans(sizes: Sequence[int]) -> list[range]:
    return [range(end - size + 1, end + 1) for size, end in zip(sizes, accumulate(sizes))]
