"""Pickles name the module of each class and function, so the former names still import."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "cliques": "mathematics.graphs",
    "conversions": "exchange.lists",
    "families.catalogue": "mathematics.catalogue",
    "families": "mathematics.families",
    "files": "exchange.files",
    "lower": "mathematics.proofs",
    "neighbours": "exchange.libraries",
    "operations": "algebra.constructions",
    "partial": "algebra.placeholders",
    "recipe": "mathematics.recipe",
    "rules": "mathematics.rules",
    "symbolic.conjectures": "conjectures.falsification",
    "symbolic.trials": "conjectures.trials",
    "testing.model": "testing.factors",
}


class _FormerModules:
    """A finder and a loader of modules that look each name up in its present home."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        for old, new in _MOVED.items():
            if f"{name}.".startswith(f"gcalgebra.{old}."):
                home = name.replace(old, new, 1)
                return ModuleSpec(name, self, loader_state=home, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        vars(module)["__getattr__"] = import_module(module.__spec__.loader_state).__getattribute__


def keep_former_names() -> None:
    # First in line, or a folder that holds only an old __pycache__ would pass for a package.
    sys.meta_path.insert(0, _FormerModules())
