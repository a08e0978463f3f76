"""Break each construction, side condition and lower bound in turn, and see if the tests notice."""

import inspect
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import FunctionType

from gcalgebra.mathematics.recipe import Rule

FAMILIES = {
    "arrays": "bush zero_sum binary hadamard shift_register projection partitioned",
    "differences": "translates menon",
    "geometries": "flats circles hexads octads hadamard_blocks unital maximal_arc",
    "quadruples": "quadruples",
    "small_blocks": "triples repeated_triples turan_blocks",
}
BOUNDS = {
    "paper": "through_a_point schonheim strength_one complete_size edge_count best_pair "
    "multipartite_edge_count single_parts nested_ceilings",
    "literature": "de_caen mills_mullin horsley small_blocks turan few_blocks binary_rows",
}
TESTS = [
    "algebra",
    "designs",
    "theorems",
    "atlas",
    "mathematics",
    "engines/test_answers.py",
    "test_lower_bounds.py",
    "test_design.py",
]


def without_a_block(blocks):
    return list(blocks)[1:]


def mutants():
    """From each name to an owner, an attribute, and what to do to that function's result."""
    found = {}
    for path in sorted((Path(inspect.getfile(Rule)).parent / "rules").glob("[a-z]*.py")):
        module = import_module(f"gcalgebra.mathematics.rules.{path.stem}")
        for name, rule in vars(module).items():
            if (
                inspect.isclass(rule)
                and rule.__module__ == module.__name__
                and path.stem != "kinds"
            ):
                for method, damage in (("blocks", without_a_block), ("conditions", lambda _: ())):
                    if method in vars(rule):
                        found[f"{name}.{method}"] = rule, method, damage
    for package, modules, damage in (
        ("families", FAMILIES, without_a_block),
        ("proofs", BOUNDS, lambda bound: bound + 1),
    ):
        for module, names in modules.items():
            for name in names.split():
                owner = import_module(f"gcalgebra.mathematics.{package}.{module}")
                found[f"{module}.{name}"] = owner, name, damage
    return found


def pytest_configure():
    owner, name, damage = mutants()[os.environ["MUTANT"]]
    target = getattr(owner, name)
    original = FunctionType(
        target.__code__, target.__globals__, name, target.__defaults__, target.__closure__
    )

    def broken(*arguments, **options):
        return damage(original(*arguments, **options))

    if inspect.isclass(owner):
        setattr(owner, name, broken)
    else:  # change the function itself, since other modules have imported it by name
        owner._broken = broken
        target.__code__ = (lambda *a, **k: _broken(*a, **k)).__code__  # noqa: F821


if __name__ == "__main__":
    root, names = Path(__file__).parents[1], sys.argv[1:] or list(mutants())
    command = [sys.executable, "-m", "pytest", "-x", "-p", "benchmarks.mutants", "--tb=no"]
    command += [f"tests/{name}" for name in TESTS]
    survivors = []
    for name in names:
        environment = os.environ | {"MUTANT": name, "HYPOTHESIS_PROFILE": "unshrunk"}
        status = subprocess.run(command, cwd=root, env=environment, capture_output=True).returncode
        assert status in (0, 1), f"pytest itself failed on {name}"
        survivors += [name] * (status == 0)
        print(name, "SURVIVED" if status == 0 else "noticed", flush=True)
    print(f"{len(survivors)} of {len(names)} survived", *survivors)
