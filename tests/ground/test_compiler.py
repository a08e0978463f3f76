import os
import subprocess
import sys

import pytest

HELPER = """
from gcalgebra.ground.compiler import helper

@helper
def step(x):
    return x + {}
"""
KERNEL = """
from gcalgebra.ground.compiler import kernel
from parts import SCALE, step

@kernel
def run(x):
    return step(x) * SCALE

print(run(1), sum(run.stats.cache_hits.values()))
"""


def test_the_cache_notices_a_change_in_another_file(tmp_path):
    (tmp_path / "main.py").write_text(KERNEL)
    outputs = []
    for added in (1, 1, 20):
        (tmp_path / "parts.py").write_text(HELPER.format(added) + "SCALE = 2")
        outputs.append(subprocess.check_output([sys.executable, "main.py"], cwd=tmp_path).split())
    assert outputs == [[b"4", b"0"], [b"4", b"1"], [b"42", b"0"]]


FORKING = """
import multiprocessing, threading, time
from gcalgebra.ground import clock
from gcalgebra.ground.compiler import global_compiler_lock, kernel

@kernel
def double(x):
    return 2 * x

def compiling():
    with global_compiler_lock, clock.stopwatch.running():
        begun.set()
        time.sleep(1)

def work():
    before = clock.now()
    print(double(21), clock.now() > before, flush=True)

begun = threading.Event()
threading.Thread(target=compiling).start()
begun.wait()
child = multiprocessing.get_context("fork").Process(target=work, daemon=True)
child.start()
child.join(20)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork here")
def test_a_process_forked_during_a_compilation_can_compile():
    assert subprocess.check_output([sys.executable, "-c", FORKING]).split() == [b"42", b"True"]
