"""What the benchmarks share: the reference tables, and a few statistics."""

import argparse
import csv
import os
import re
import subprocess
import time
from pathlib import Path
from statistics import geometric_mean

from gcalgebra import GC


def parser(description):
    result = argparse.ArgumentParser(description=description)
    result.add_argument("reference", type=Path, help="the folder that holds data/ and samples/")
    return result


def rows(reference, name):
    with open(reference / "data" / name, newline="") as file:
        return list(csv.DictReader(file))


def la_jolla(reference):
    """Each cell's parent, lower bound and best known size."""
    return [
        (GC(int(row["v"]), int(row["k"]), int(row["t"])), int(row["lower"]), int(row["upper"]))
        for row in rows(reference, "covering_designs.csv")
    ]


def core_cells(reference):
    """The cells with v <= 32, k <= 16, t <= 4 and up to 500 blocks, and their best known sizes."""
    return [
        (P, size)
        for P, _, size in la_jolla(reference)
        if P.v[0] <= 32 and P.k[0] <= 16 and P.t <= 4 and size <= 500
    ]


def colbourn(reference):
    """The cells with up to 200 columns and 100,000 rows, and their best known sizes."""
    return [
        (GC([int(row["symbols"])] * int(row["max_columns"]), 1, int(row["t"])), int(row["rows"]))
        for row in rows(reference, "covering_arrays.csv")
        if int(row["max_columns"]) <= 200 and int(row["rows"]) <= 100_000
    ]


def exact_small(reference):
    def parent(row):
        v, k = ([int(x) for x in row[name].split()] for name in "vk")
        return GC(v, k, int(row["t"]), int(row["lam"]))

    return [(parent(row), int(row["size"])) for row in rows(reference, "exact_small.csv")]


def warm_up():
    """Load the kernels, so that no timed search pays for that."""
    for P in (GC(17, 6, 3), GC([3] * 9, 1, 3), GC([4] * 3 + [2] * 30, 1, 3)):
        P.search(seconds=0.3, stored=False)


def timed(function, *arguments, **options):
    started = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - started


def share(flags):
    flags = list(flags)
    return f"{sum(flags)} of {len(flags)} ({sum(flags) / len(flags):.1%})"


def one_core():
    """Keep this process, and the peers that it starts, to one of its cores."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def summary(ratios):
    ratios = list(ratios)
    return (
        f"no larger on {share(x <= 1 for x in ratios)}, "
        f"geometric mean {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}"
    )


def tca(program, files, seconds, seed=1):
    """The rows of TCA's last suite, which is its first if that comes late. None after 2 minutes."""
    command = [program, *map(str, [*files, round(seconds), seed])]
    try:
        output = subprocess.run(command, capture_output=True, timeout=seconds + 120).stdout
    except subprocess.TimeoutExpired as late:
        output = late.stdout or b""
    sizes = re.findall(rb"^[\d.e-]+\t(\d+)\t\d+$", output, re.MULTILINE)
    return int(sizes[-1]) if sizes else None


def pict(program, model, *switches):
    """The number of PICT's cases, and its time."""
    run, seconds = timed(subprocess.run, [program, model, *switches], capture_output=True)
    return run.stdout.count(b"\n") - 1, seconds
