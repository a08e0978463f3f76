import subprocess
import sys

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
