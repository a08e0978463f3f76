import csv
import io
import subprocess
import sys
import warnings
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from itertools import combinations, product

import brute
import numpy as np
import pytest

from gcalgebra import GC, GCError, choose, cover, coverage, designs

MODEL = {"os": ["linux", "mac", "win"], "py": [11, 12], "plugins": choose(3, list("abcdef"))}


def test_every_pair_meets():
    suite = cover(**MODEL)
    facts = [{r["os"], r["py"], *r["plugins"]} for r in suite]
    pairs = [*product(MODEL["os"], [11, 12, *"abcdef"]), *combinations([*"abcdef"], 2)]
    assert all(any(set(pair) <= row for row in facts) for pair in pairs)
    assert len(suite) == 7 and suite == cover(MODEL) and brute.is_design(suite.design)
    assert suite.design.rows() == suite and coverage(suite, MODEL).share == 1


def test_edge_cases():
    assert cover(x=[1, 2, 3]) == [{"x": 1}, {"x": 2}, {"x": 3}]
    assert cover(x=[1], y=["a"], t=5) == [{"x": 1, "y": "a"}]
    assert len(cover(x=range(3), y=range(2), z=[0], t=4)) == 6
    assert cover(x=choose(1, [5])) == [{"x": (5,)}] and len(cover({"t": [1, 2]}, lam=2)) == 4
    values = [1, True, 1.0, [1], [True], {"a": 1}, np.arange(2), np.arange(3), float("nan")]
    suite = cover(x=values, y=(n for n in (0, False)))
    assert len({(id(row["x"]), type(row["y"])) for row in suite}) == len(suite) == 18
    assert coverage(suite[1:], x=values, y=[0, False]).covered == 17


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: cover(), "at least one factor"),
        (lambda: cover(x=[]), "no values"),
        (lambda: cover(x="abc"), "list of values"),
        (lambda: cover(x={1, 2}), "order"),
        (lambda: cover(x=[[1], [1]]), "twice"),
        (lambda: cover({"x": [1]}, x=[2]), "twice"),
        (lambda: cover(x=[1], t=[1, 2]), "in a dict"),
        (lambda: cover(x=[1], seed=[1, 2]), "seed"),
        (lambda: choose(3, [1, 2]), "cannot choose 3"),
        (lambda: coverage([{"os": "bsd"}], MODEL), "case 0: 'os' has no value 'bsd'"),
        (lambda: coverage([{"plugins": list("abcd")}], MODEL), "up to 3"),
        (lambda: coverage([{"OS": "mac"}], MODEL), "none of the factors"),
    ],
)
def test_bad_models(attempt, message):
    with pytest.raises(GCError, match=message):
        attempt()


def test_scoring_and_extending():
    old = [{"os": "mac", "py": 12, "plugins": ["c", "a", "b"], "id": 7}, {"os": "win", "py": 11}]
    report = coverage(old, MODEL)
    assert (report.covered, report.total, len(list(report.missing()))) == (11, 51, 40)
    assert "missing {'os': 'linux', 'py': 11}" in str(report) and "21.5%" in repr(report)
    suite = report.extended()
    assert suite[0] == old[0] and old[1].items() <= suite[1].items() and len(suite) <= 8
    assert coverage(suite, MODEL).share == 1 and len(coverage([], MODEL).extended()) == 7


def test_labels_survive_the_operators():
    A = GC((3, 2), (2, 2), 2).an_element().labelled({"a": list("xyz"), "b": [True, False]})
    assert [x.name for x in (A + designs.projective_plane(2))[2, 1, 0].labels] == [None, "b", "a"]
    assert (A | (0, 1)).labels[0].points == ("x", "y", "z", True, False)
    assert (A * A).labels[0].points[:4] == (("x", "x"), ("y", "x"), ("z", "x"), ("x", "y"))
    assert A.delete_point(2).labels[0].points == A.derived(2).labels[0].points == ("x", "z")
    moved = A.relabel([3, 1, 2], None)
    assert [set(row["a"]) for row in moved.rows()] == [set(row["a"]) for row in A.rows()]


def test_the_decorator_under_xdist(tmp_path):
    (tmp_path / "test_it.py").write_text(
        "from gcalgebra import choose, parametrize\n"
        "@parametrize(a=[object(), len, 'x'], b=[1, True, '1'], c=choose(2, list('pqrs')),"
        " d=[0, 1, 2], e=[0, 1, 2])\n"
        "def test_it(a, b, c, d, e): assert len(c) == 2\n"
        "@parametrize(only=[(1, 2)])\n"
        "def test_one(only): assert only == (1, 2)\n"
    )
    command = [sys.executable, "-m", "pytest", "-n2", "-v"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
    assert "[a=len-b=True-c=" in run.stdout and "[a=#0-b=1#2-" in run.stdout


def test_spare_places_are_filled_evenly():
    suite = cover(a=range(7), b=range(7), x=[False, True], y=[False, True])
    assert len(suite) == 49 and all(22 <= sum(case[x] for case in suite) <= 27 for x in "xy")


@pytest.mark.parametrize("sizes", [(2, 2, 2), (3, 3, 3, 3), (4, 3, 2), (5, 5, 2, 2, 2)])
def test_indices_and_seeds_give_other_cases(sizes):
    model = {f"f{i}": range(v) for i, v in enumerate(sizes)}
    twice = cover(model, lam=2, steps=2000)
    assert len({tuple(case.values()) for case in twice}) == len(twice)
    suites = [cover(model, seed=seed, steps=2000) for seed in range(6)]
    assert len(set(map(len, suites))) == 1 and all(brute.is_design(x.design) for x in suites)
    assert len({frozenset(tuple(case.values()) for case in suite) for suite in suites}) > 1


def test_a_suite_in_csv_scores_against_its_model():
    model = {"a": [False, True], "b": [0.5, 1.0, None], "c": choose(2, [1, 2, 3])}
    suite, file = cover(model), io.StringIO()
    writer = csv.DictWriter(file, list(model))
    writer.writeheader()
    writer.writerows(suite)
    assert coverage(csv.DictReader(io.StringIO(file.getvalue())), model).share == 1


def test_values_that_are_equal_but_differ():
    noon = datetime(2026, 1, 1, 12, tzinfo=UTC)
    model = {
        "item": {"a": 1, "b": 2}.items(),
        "price": [Decimal("1.0"), Decimal("1.00")],
        "time": [noon, noon.astimezone(timezone(timedelta(hours=2)))],
    }
    assert len(set(map(repr, cover(model, t=3)))) == 8


def test_another_tools_option_is_a_factor_with_a_warning():
    for name, values in (("exclude", [{"os": "mac"}]), ("constraints", [len])):
        with pytest.warns(UserWarning, match="Model"):
            suite = cover(os=["linux", "mac"], **{name: values})
        assert [case[name] for case in suite] == values * 2
    with warnings.catch_warnings(action="error"):
        assert len(cover(exclude=["*.py", "*.c"])) == 2


def test_marks_fixtures_and_ids(tmp_path):
    (tmp_path / "test_it.py").write_text(
        "import datetime, pathlib, sys, numpy, pytest\n"
        "from gcalgebra import Model, parametrize\n"
        "@parametrize(n=[1, pytest.param(2, marks=pytest.mark.xfail(strict=True))], m=[0, 1])\n"
        "def test_marked(n, m): assert n == 1\n"
        "@pytest.fixture\n"
        "def db(request): return request.param.upper()\n"
        "@parametrize(Model(db=['pg']).indirect('db'))\n"
        "def test_indirect(db): assert db == 'PG'\n"
        "@parametrize(p=[pathlib.Path('a')], d=[datetime.date(2026, 1, 2)], i=numpy.arange(1))\n"
        "def test_ids(p, d, i): pass\n"
        "@parametrize(dict.fromkeys('abcdef', range(3)))\n"
        "def test_no_kernel(a, b, c, d, e, f): assert 'numba' not in sys.modules\n"
    )
    command = [sys.executable, "-m", "pytest", "-v"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0 and "2 xfailed" in run.stdout, run.stdout
    assert "[p=a-d=2026-01-02-i=0]" in run.stdout
