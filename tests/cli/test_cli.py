import json
import subprocess
import sys

import brute
import pytest

from gcalgebra import GC, limits, load, loads
from gcalgebra.cli import main


def shell(*arguments, stdin=""):
    command = [sys.executable, "-m", "gcalgebra", *arguments]
    return subprocess.run(command, input=stdin, capture_output=True, text=True)


def test_the_repl():
    assert "design with 7 blocks" in shell(stdin="designs.projective_plane(2)\n").stdout


def test_pipes():
    built = shell("build", "5,6,7", "3,4,3", "2").stdout
    assert brute.is_design(loads(built)) and len(loads(built)) == 7
    assert shell("verify", "-", stdin=built).stdout.startswith("valid: GC((5, 6, 7)")
    short = shell("verify", "-", "--json", stdin=built.rstrip().rpartition("\n")[0])
    assert short.returncode == 1 and json.loads(short.stdout)["uncovered"]


def test_a_closed_pipe_is_quiet():
    command = [sys.executable, "-m", "gcalgebra", "build", "300", "3", "2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_small_algebra_imports_nothing_heavy():
    code = (
        "import sys; from gcalgebra import GC; D = GC((5, 6), (3, 3), 2).an_element(); D + D * D;"
        "print({'numpy', 'sympy', 'numba', 'hypothesis'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_commands(tmp_path, capsys):
    def output(line):
        assert main(line.format(tmp_path).split()) == 0
        return capsys.readouterr().out

    output("build 3^4 1 2 --steps 10 -o {}/a.csv")
    output("convert {0}/a.csv {0}/a.json")
    assert load(tmp_path / "a.json").parent() == GC([3] * 4, [1] * 4, 2)
    assert json.loads(output("verify {}/a.json --json"))["size"] == 9
    assert output("convert {}/a.json --format paper").startswith("({")
    assert output("bounds 7 3 2 --lam 2") == "C(7, 3, 2, lam=2) = 14\n"
    assert "Upper bound" in output("bounds 100,7 98,3 2 --explain")
    assert json.loads(output("bounds 7 4 3 --solve 30 --no-stored --json"))["lower"] == 12
    assert [x["upper"] for x in json.loads(output("table 4-7 3 2 --json"))] == [3, 4, 6, 7]
    assert output("table 3-4,2 2,1 2 --format csv").count("\n") == 3
    assert r"\begin{tabular}" in output("table 5 2-3 2 --format tex")
    output("table 5-8 2-4 2 -o {}/t.png")
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("build 3 4 2", 2, "exceeds v"),
        ("build 5,x 3 2", 2, "'x' is not an integer"),
        ("build 5,6 3,3,3 2", 2, "2 parts"),
        ("build 7 3 2 --seconds nan", 2, "seconds"),
        ("build 7 3 2 -o {}/none/a.json", 2, "no folder"),
        ("build 100000 3 2", 3, "--limit points=N"),
        ("build 7 3 2 --limit points=5", 3, "limit of 5"),
        ("verify {}/missing.txt", 2, "missing.txt"),
        ("verify {}", 2, "directory"),
        ("verify {}/cycle.txt", 2, "--kind 'covering'"),
        ("verify {}/cycle.txt -t 2", 1, "lies in no block"),
        ("table 1-9999,1-9999 1 1", 3, "cells"),
        ("table 7 3 2 --store {}/cycle.txt", 2, "store"),
    ],
)
def test_bad_input(tmp_path, capsys, line, status, message):
    (tmp_path / "cycle.txt").write_text("1 2\n2 3\n3 4\n4 1\n")
    with limits.raised(points=limits.points):
        try:
            assert main(line.format(tmp_path).split()) == status
        except SystemExit as stop:
            assert stop.code == status
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("arguments", [[], ["verify", "-"]])
def test_a_closed_standard_input(arguments, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", None)
    assert main(arguments) == 2 and "is closed" in capsys.readouterr().err


def test_a_result_is_never_lost(tmp_path, monkeypatch, capsys):
    def full_disk(_):
        raise OSError("no space left")

    for command in ("build", "table"):
        assert (
            main([command, "40", "9", "4", "--seconds", "999", "-o", f"{tmp_path}/no/a.txt"]) == 2
        )
        assert "no folder" in capsys.readouterr().err
    monkeypatch.setattr("os.fsync", full_disk)
    assert main(["build", "7", "3", "2", "-o", f"{tmp_path}/a.txt"]) == 2
    assert len(capsys.readouterr().out.splitlines()) == 7


def test_running_out_of_memory_is_not_a_verdict(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("gcalgebra.cli.commands.from_file", exhausted)
    assert main(["verify", "a.txt"]) == 3
