"""``gcalgebra cover`` on PICT's test folder: the expected outcomes, and the real models' sizes."""

import argparse
import io
import shlex
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import common

from gcalgebra.cli import main

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path, help="the folder test/ of microsoft/pict")
parser.add_argument("--pict", type=Path, help="the program, to compare sizes instead")
options = parser.parse_args()


def cover(arguments):
    """The exit code, and the number of cases."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()):
        try:
            status = main(["cover", *arguments])
        except SystemExit as end:
            status = end.code
    return status, out.getvalue().count("\n") - 1


def outcomes(folder):
    codes = dict(map(str.split, (folder / "errors.ini").read_text().strip().splitlines()))
    for tests in sorted(folder.glob("[a-z]*/.tests")):
        for line in tests.read_text("latin-1").splitlines():
            arguments, arrow, outcome = line.partition("->")
            if arrow and not line.lstrip().startswith("#"):
                words = shlex.split(arguments.replace("%curdir%", "").replace("\\", "/"))
                with chdir(tests.parent):
                    (status, _), seconds = common.timed(cover, [*words, "--steps", "500"])
                if status != int(codes[outcome.split()[0]]) or seconds > 5:
                    print(f"{tests.parent.name}: {line}: {status} in {seconds:.1f} s", flush=True)
                yield status == int(codes[outcome.split()[0]])


def sizes(folder):
    for path in sorted(folder.glob("*real/*.txt")):
        theirs, allowed = common.pict(options.pict.resolve(), path)
        (status, ours), seconds = common.timed(cover, [str(path)])
        print(
            f"{path.name}: {ours} in {seconds:.2f} s; PICT {theirs} in {allowed:.2f} s", flush=True
        )
        if theirs > 0:
            yield ours / theirs if status == 0 else float("inf"), seconds


if options.pict:
    common.warm_up()
    ratios, times = zip(*sizes(options.folder))
    print(f"over PICT: {common.summary(ratios)}; within 2 s: {common.share(x <= 2 for x in times)}")
    print(f"slowest: {max(times):.1f} s")
else:
    print("the expected outcome:", common.share(outcomes(options.folder.resolve())))
