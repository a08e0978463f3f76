"""Rules about strength and index, and the designs at the two ends of the range of strengths."""

from collections.abc import Iterable, Iterator
from typing import ClassVar

from attrs import frozen

from gcalgebra.ground import admissible, slack
from gcalgebra.ground.arithmetic import Number
from gcalgebra.ground.blocks import filled
from gcalgebra.ground.labels import Labels
from gcalgebra.ground.parameters import Block, Parameters, Part
from gcalgebra.mathematics.proofs.paper import complete_size, strength_one
from gcalgebra.mathematics.recipe import Condition, Recipe
from gcalgebra.mathematics.rules.kinds import Direct, Labelled, Unary


@frozen(repr=False)
class Weakening(Unary):
    """The same blocks, at a lower strength or index."""

    keeps_repeats: ClassVar[bool] = True
    t: Number
    lam: Number

    def describe(self) -> str:
        return f"lowering to strength {self.t} and index {self.lam} (Proposition 2.5)"

    def conditions(self, p: Parameters) -> Iterator[Condition]:
        for name, new, old in (("t", self.t, p.t), ("lam", self.lam, p.lam)):
            yield new >= 1, f"{name} must be at least 1, not {new}"
            yield new <= old, f"{name} = {new} is above the present {old}"

    def parameters(self, p: Parameters) -> Parameters:
        return Parameters(p.v, p.k, self.t, self.lam)

    def blocks(self, p: Parameters, a: Recipe) -> Iterable[Block]:
        return a.blocks

    def labels(self, a: Labelled) -> Labels:
        return a[1]


@frozen(repr=False)
class Repetition(Unary):
    copies: int

    def describe(self) -> str:
        return f"every block taken {self.copies} times"

    def parameters(self, p: Parameters) -> Parameters:
        return p.at(lam=p.lam * self.copies)

    def size(self, p: Parameters, a: Recipe) -> int:
        return a.size * self.copies

    def blocks(self, p: Parameters, a: Recipe) -> Iterable[Block]:
        return a.blocks * self.copies


@frozen(repr=False)
class Irredundant(Unary):
    def describe(self) -> str:
        return "redundant blocks removed"

    def blocks(self, p: Parameters, a: Recipe) -> Iterable[Block]:
        return slack.irredundant(p, a.blocks)

    def labels(self, a: Labelled) -> Labels:
        return a[1]


@frozen(repr=False)
class StrengthOne(Direct):
    """Deal out each part's points in order, ``lam`` times round."""

    def describe(self) -> str:
        return "optimal strength-1 design (Proposition 2.6)"

    def size(self, p: Parameters) -> int:
        return strength_one(p)

    def blocks(self, p: Parameters) -> Iterable[Block]:
        def hand(b: int, v: int, k: int) -> Part:
            return filled((n % v + 1 for n in range(b * k, min(b * k + k, p.lam * v))), k)

        return (tuple(hand(b, v, k) for v, k in p.shapes) for b in range(self.size(p)))


@frozen(repr=False)
class Complete(Direct):
    def describe(self) -> str:
        return "every possible block"

    def size(self, p: Parameters) -> int:
        return complete_size(p)

    def blocks(self, p: Parameters) -> Iterable[Block]:
        return list(admissible.all_blocks(p)) * p.lam
