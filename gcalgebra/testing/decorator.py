"""Models as pytest parameters."""

from collections import Counter
from collections.abc import Mapping
from enum import Enum
from typing import TYPE_CHECKING, Any

from gcalgebra.ground.extras import optional
from gcalgebra.ground.labels import Label
from gcalgebra.ground.text import clipped
from gcalgebra.testing.model import Factor
from gcalgebra.testing.suites import DEFAULT_STEPS, cover

if TYPE_CHECKING:
    import pytest


def _readable(value: Any) -> str | None:
    """Text that is the same in every process, which the repr of most objects is not."""
    if isinstance(value, Enum):
        return value.name
    if value is None or isinstance(value, (str, bytes, int, float, complex)):
        return clipped(str(value), 40)
    if isinstance(value, (tuple, list)):
        texts = [_readable(x) for x in value]
        return None if None in texts else clipped(f"({','.join(map(str, texts))})", 40)
    name = getattr(value, "__name__", None)
    return name if isinstance(name, str) else None


def _value_ids(label: Label) -> list[str]:
    texts = [_readable(value) for value in label.points or ()]
    counts = Counter(texts)
    return [x if x and counts[x] == 1 else f"{x or ''}#{n}" for n, x in enumerate(texts)]


def parametrize(
    model: Mapping[str, Factor] | None = None,
    /,
    *,
    t: int = 2,
    lam: int = 1,
    steps: int = DEFAULT_STEPS,
    seed: int = 0,
    **factors: Factor,
) -> "pytest.MarkDecorator":
    """``pytest.mark.parametrize`` over the cases of ``cover``, with readable ids.

    Every run and every xdist worker collects the same cases.

    >>> @parametrize(os=["linux", "mac"], debug=[False, True], t=1)
    ... def test_start(os, debug): ...
    >>> test_start.pytestmark[0].kwargs["ids"]
    ['os=linux-debug=False', 'os=mac-debug=True']
    """
    suite = cover(model, t=t, lam=lam, steps=steps, seed=seed, **factors)
    labels = suite.design.labels
    texts = list(map(_value_ids, labels))
    ids = [
        "-".join(
            f"{label.name}={'+'.join(text[x - 1] for x in part)}"
            for label, text, part in zip(labels, texts, block)
        )
        for block in suite.design
    ]
    rows = [tuple(case.values()) for case in suite]
    return optional("pytest", "test").mark.parametrize(list(suite[0]), rows, ids=ids)
