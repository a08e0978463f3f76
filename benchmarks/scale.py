"""Time and memory on large inputs and on a first run, each in a fresh process."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import common

from gcalgebra import designs

RUN = """
import re, time, warnings
from gcalgebra import *
warnings.simplefilter("ignore")
{before}
started = time.monotonic()
try:
    outcome = f"{{len({call})}} blocks"
except TooLarge as error:
    outcome = f"refused: {{str(error)[-105:]}}"
megabytes = int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]) // 1024
print(f"{{time.monotonic() - started:.2f}} s, {{megabytes}} MB, {{outcome}}")
"""
SERVER = "[6, 5, *[4] * 4, *[3] * 8, *[2] * 158]"
SEARCHES = [
    ("GC([2] * 10_000, 1, 2)", 10),
    ("GC([3] * 100, 1, 3)", 10),
    ("GC([3] * 1000, 1, 3)", 10),
    ("GC((50, 12), (5, 2), 3)", 10),
    ("GC((500, 120), (5, 2), 3)", 10),
    ("GC([10] * 200, 1, 2)", 5),
    ("GC(320, 16, 2)", 5),
    ("GC(200, 30, 3)", 5),
    # Short times, for the overshoot.
    ("GC(32, 15, 4)", 0.2),
    ("GC([3] * 100, 1, 3)", 1),
    ("GC((50, 12), (5, 2), 3)", 0.5),
    ("GC([4] * 20, 1, 4)", 1),
]
TEST = """
from gcalgebra import parametrize
@parametrize({{f"f{{i}}": range(v) for i, v in enumerate({sizes})}})
def test_it({names}): pass
"""


def run(call, before="", **environment):
    print(call, end=": ", flush=True)
    code = RUN.format(call=call, before=before)
    subprocess.run([sys.executable, "-c", code], env=os.environ | environment)


with tempfile.TemporaryDirectory() as folder:
    for sizes in ([2, 2], [3] * 6, [5, 4, 4, 3, 3, 3, *[2] * 6], [6, 6, 5, 5, 4, 4, *[3] * 14]):
        names = ", ".join(f"f{i}" for i in range(len(sizes)))
        Path(folder, "test_it.py").write_text(TEST.format(sizes=sizes, names=names))
        command = [sys.executable, "-m", "pytest", "--collect-only", "-q"]
        cold = os.environ | {"NUMBA_CACHE_DIR": folder}
        done, seconds = common.timed(
            subprocess.run, command, cwd=folder, env=cold, capture_output=True
        )
        print(f"pytest collects {done.stdout.count(b'::')} cases of {sizes} in {seconds:.2f} s")
    run("GC(17, 6, 3).search(steps=200_000, stored=False)", NUMBA_CACHE_DIR=folder)
    for v in (1225, 2451):
        designs.triple_system(v).save(path := Path(folder, "triples.txt"))
        run(f"load({str(path)!r})")

common.warm_up()
run(f"cover({{str(i): range(v) for i, v in enumerate({SERVER})}}, t=3)")
for parent, seconds in SEARCHES:
    run(f"{parent}.search({seconds}, stored=False)", "GC(17, 6, 3).search(0.1, stored=False)")
