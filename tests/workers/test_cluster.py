"""A Dask cluster on loopback that does not match us, or goes away."""

import pickle
import time

import distributed
import pytest
from dask import config
from support import result

from bidproof import InputError
from bidproof.checking.check import Interrupted, check_all
from bidproof.loading.options import Options
from bidproof.loading.targets import mechanism_of
from bidproof.smt.worker_state import WorkerState
from bidproof.workers import cluster
from bidproof.workers.tasks import Task
from bidproof.workers.versions import versions_here


@pytest.fixture
def dask(tmp_path):
    impatient = config.set({"distributed.comm.timeouts.connect": "1s"})  # To close without waiting.
    with (
        impatient,
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path),
        ) as running,
    ):
        yield running


@pytest.mark.parametrize(
    ("ours", "complaint"),
    [
        ({"python": "3.99.0"}, r"has Python 3\.\d+, and this check runs on Python 3\.99"),
        ({"bidproof": "99"}, "this check runs on bidproof 99"),
        ({"code": "other"}, "another build of bidproof"),
    ],
)
def test_a_cluster_with_other_versions_is_refused(dask, monkeypatch, ours, complaint):
    run = distributed.Client.run
    monkeypatch.setattr(cluster, "versions_here", lambda: versions_here()._replace(**ours))
    monkeypatch.setattr(distributed.Client, "run", lambda c, _, **k: run(c, versions_here, **k))
    with pytest.raises(InputError, match=complaint):
        result("second-price", "truthful", scheduler=dask.scheduler_address)


def test_a_worker_that_joins_later_compares_versions_before_it_loads_anything():
    client = versions_here()._replace(python="3.99.0")
    answer = pickle.loads(cluster._on_dask_worker(tuple(client), b"no pickle", b""))
    assert isinstance(answer, InputError) and "Python 3.99" in str(answer)


def test_a_lost_scheduler_ends_the_run(dask, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    worker = WorkerState(mechanism_of("second-price"), [], None)
    pool = cluster.ClusterPool(worker, set(), dask.scheduler_address, 1)
    dask.sync(dask.scheduler.close)
    with pytest.raises(cluster.SchedulerLost, match="was lost"):
        pool.submit(Task(id, (), time.time() + 60))
        pool.collect()
    pool.close()


def test_a_scheduler_lost_between_two_mechanisms_leaves_the_results(dask, monkeypatch):
    close = cluster.ClusterPool.close

    def close_scheduler_too(pool):
        close(pool)
        dask.sync(dask.scheduler.close)

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    monkeypatch.setattr(cluster.ClusterPool, "close", close_scheduler_too)
    settings = {"bidders": 2, "properties": ["feasible"]}
    both = [
        mechanism_of(name).with_settings(**settings) for name in ("second-price", "first-price")
    ]
    options, _ = Options.split({"scheduler": dask.scheduler_address, "engine": "smt"})
    with pytest.raises(Interrupted, match="cannot reach") as stop:
        check_all(both, options)
    assert [result.verdict for result in stop.value.report] == ["proved"]
    assert stop.value.report.exit_code == 3
    with pytest.raises(InputError, match="cannot reach"):
        check_all(both, options)
