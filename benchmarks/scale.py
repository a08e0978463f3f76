"""Time and memory of search() on large parents, each in a fresh process, and compilation time."""

import os
import subprocess
import sys
import tempfile

RUN = """
import resource, time
from gcalgebra import GC
from gcalgebra import TooLarge
GC(17, 6, 3).search(0.01, stored=False)
P, started = {parent}, time.monotonic()
try:
    outcome = f"{{len(P.search({seconds}, stored=False))}} blocks"
except TooLarge as error:
    outcome = f"refused: {{str(error)[-105:]}}"
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
print(f"{{time.monotonic() - started:.2f}} s of {seconds}, {{megabytes}} MB, {{outcome}}")
"""
CASES = [
    ("GC([2] * 1000, [1] * 1000, 2)", 10),
    ("GC([3] * 100, [1] * 100, 3)", 10),
    ("GC((50, 12), (5, 2), 3)", 10),
    # Ten times the parts or the points.
    ("GC([2] * 10_000, [1] * 10_000, 2)", 10),
    ("GC([3] * 1000, [1] * 1000, 3)", 10),
    ("GC((500, 120), (5, 2), 3)", 10),
    ("GC([10] * 200, [1] * 200, 2)", 5),
    ("GC(320, 16, 2)", 5),
    ("GC(200, 30, 3)", 5),
    # Short times, for the overshoot.
    ("GC(32, 15, 4)", 0.2),
    ("GC([3] * 100, [1] * 100, 3)", 1),
    ("GC((50, 12), (5, 2), 3)", 0.5),
    ("GC([4] * 20, [1] * 20, 4)", 1),
]

with tempfile.TemporaryDirectory() as cache:
    code = "from gcalgebra.engines.search.warm_up import *; print(f'{load_kernels():.1f} s')"
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": cache})
for parent, seconds in CASES:
    print(parent, end=": ", flush=True)
    subprocess.run([sys.executable, "-c", RUN.format(parent=parent, seconds=seconds)])
