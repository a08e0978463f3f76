import os
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext, suppress

import brute
import pytest

from gcalgebra import GC, GCError, designs, family, table
from gcalgebra.tables import sweep
from gcalgebra.tables.store import Outcome, Store

# Cells that stay open however long they are searched.
OPEN = family(range(15, 21), (range(6, 8),), 4)


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


def saved(path):
    with suppress(sqlite3.Error), closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as db:
        return dict(db.execute("SELECT parent, size FROM designs"))
    return {}


def wait_for_results(path, count):
    while len(saved(path)) < count:
        time.sleep(0.02)


def test_families():
    assert family(range(2, 5), 3, [2, 4]) == [GC(3, 3, 2), GC(4, 3, 2)]
    assert len(family(([4, 6], range(2, 4)), (2, 1), 2, range(1, 3))) == 8
    for arguments in [((4, 4), (2,), 2), (2, 3, 2), (7.5, 3, 2), ([7],)]:
        with pytest.raises(GCError):
            table(*arguments)


def test_cells_and_their_sources():
    result = table((range(6, 8), 2), (4, 1), 3, steps=2000, solve=30, stored=False)
    assert [tuple(cell) for cell in result] == [(8, 8), (12, 12)]
    assert all(brute.is_design(cell.design) for cell in result)
    assert "SAT solver" in result.rows()[0]["lower_source"] and "SAT solver" in str(result)
    assert result[GC((7, 2), (4, 1), 3)].parent().v == (7, 2)
    assert table([GC(7, 3, 2)]).csv().splitlines()[1].startswith("7,3,2,1,7,7,0,Schönheim bound")


def test_a_store_only_improves(tmp_path):
    good, bad = designs.projective_plane(2), designs.complete(7, 3, 2)
    with closing(Store(tmp_path / "s")) as store:
        for D, lower in ((bad, 0), (good, 7), (bad, 3)):
            store.add(D._p, "effort", Outcome(len(D), D.dumps(), lower))
        assert store.design(good._p).blocks == good.blocks and store.lower(good._p) == 7


def test_other_databases_are_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / "s")) as db:
        db.execute("CREATE TABLE mine (x)")
    with pytest.raises(GCError, match="not a sweep's store"):
        table(7, 3, 2, store=tmp_path / "s")


def test_a_killed_sweep_resumes(tmp_path):
    path = tmp_path / "store"
    arguments = f"table 15-20 6-7 4 --seconds 0.3 --no-stored --store {path}".split()
    with subprocess.Popen([sys.executable, "-m", "gcalgebra", *arguments]) as process:
        wait_for_results(path, 2)
        process.kill()
    with closing(Store(path)):  # rolls back a write that the kill cut short
        before = saved(path)
    for expected in (len(OPEN) - len(before), 0):
        with Counting(2) as executor:
            result = table(OPEN, seconds=0.3, stored=False, store=path, executor=executor)
        assert executor.submitted == expected
    assert before.items() <= saved(path).items() and len(saved(path)) == len(result) == len(OPEN)


def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    from distributed import Client, LocalCluster

    path = tmp_path / "store"
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with LocalCluster(2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        victim, left = min(client.run(os.getpid).values()), []

        def kill_midway():
            wait_for_results(path, 2)
            os.kill(victim, signal.SIGKILL)
            left.append(len(OPEN) - len(saved(path)))

        threading.Thread(target=kill_midway, daemon=True).start()
        result = table(OPEN, seconds=0.3, stored=False, store=path, executor=client.get_executor())
    assert left[0] > 0 and len(saved(path)) == len(OPEN)
    assert brute.is_design(result[OPEN[0]].design)


@pytest.mark.parametrize("lives", [1, 99])
def test_a_killed_worker(tmp_path, monkeypatch, lives):
    def deadly(*arguments):
        if len(list(tmp_path.iterdir())) < lives:
            (tmp_path / str(os.getpid())).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return real(*arguments)

    real = sweep.search
    monkeypatch.setattr(sweep, "search", deadly)
    with pytest.raises(GCError, match="was killed") if lives > 1 else nullcontext():
        assert table([GC((7, 2), (4, 1), 3)], steps=50_000, stored=False).rows()[0]["upper"] == 12
