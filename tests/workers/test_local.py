"""Work that is spread over processes, or over a Dask cluster on loopback, and partly lost."""

import os
import signal
import sys
import time
from pathlib import Path

import distributed
import pytest
from support import result

from bidproof import InputError
from bidproof.smt.worker_state import WorkerState
from bidproof.workers import cluster
from bidproof.workers import local as workers

AUCTIONS = """
from ranking import order_of

def sound(values):
    order = order_of(values)
    print(values)
    shares = [int(i == order[0]) for i in range(len(values))]
    return shares, [x * values[order[1]] for x in shares]

def faulty(values):
    shares, payments = sound(values)
    return shares, [p / (1 + (order_of(values) == [3, 1, 0, 2])) for p in payments]
"""
RANKING = "def order_of(values):\n    return sorted(range(len(values)), key=lambda i: -values[i])"


@pytest.fixture(autouse=True)
def source(isolated, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    Path("auctions.py").write_text(AUCTIONS)
    Path("ranking.py").write_text(RANKING)


def proof(name, **options):
    return result(f"auctions.py:{name}", "truthful", 4, engine="smt", cache=False, **options)


def kill_during(monkeypatch, pool, which, kill):
    """Kills just after handing out those of the prover's tasks whose numbers are in `which`."""
    submit, handed_out = pool.submit, []

    def submit_and_kill(self, task):
        submit(self, task)
        handed_out.extend([task] * (task.function is WorkerState.explore))
        if task.function is WorkerState.explore and len(handed_out) in which:
            kill(self)

    monkeypatch.setattr(pool, "submit", submit_and_kill)
    return handed_out


def kill_local(pool):
    os.kill(list(pool._busy)[-1].pid, signal.SIGKILL)


def test_a_killed_worker_loses_no_cell(monkeypatch):
    whole = proof("sound", jobs=2)
    handed_out = kill_during(monkeypatch, workers.LocalPool, {2, 3}, kill_local)
    again = proof("sound", jobs=2)
    assert len(handed_out) > 3
    assert (again.verdict, again.cells) == ("proved", whole.cells)


def test_cells_that_keep_being_lost_are_never_counted_as_closed(monkeypatch):
    monkeypatch.setattr(WorkerState, "explore", dies)
    found = proof("sound", jobs=2)
    assert (found.verdict, found.reason) == ("unknown", "a worker process died (SIGKILL)")


def test_a_python_that_cannot_fork_is_a_clear_error(monkeypatch):
    monkeypatch.delattr(os, "fork")
    with pytest.raises(InputError, match="no os.fork; use Linux or macOS, or WSL"):
        proof("sound")


def dies(*_):
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """Started before any test's files exist, so its workers cannot import them."""
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    ) as running:
        yield running


def test_a_cluster_gives_the_same_verdicts_with_a_worker_killed(dask, monkeypatch):
    on_cluster = {"scheduler": dask.scheduler_address, "jobs": 2}
    whole = proof("sound")
    assert proof("faulty", **on_cluster).verdict == "refuted"
    killed = []

    def kill_busy_worker(pool):
        while not (busy := [a for a, tasks in pool._client.processing().items() if tasks]):
            if all(future.done() for future in pool._running):
                busy = list(pool._client.nthreads())
                break
            time.sleep(0.001)
        killed.extend(w.pid for w in dask.workers.values() if w.worker_address == busy[0])
        os.kill(killed[-1], signal.SIGKILL)

    kill_during(monkeypatch, cluster.ClusterPool, {2}, kill_busy_worker)
    found = proof("sound", **on_cluster)
    assert killed
    assert (found.verdict, found.cells) == ("proved", whole.cells)


def test_a_scheduler_without_workers_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=options
        ) as empty,
        pytest.raises(InputError, match="has no workers|cannot reach"),
    ):
        proof("sound", scheduler=empty.scheduler_address)
