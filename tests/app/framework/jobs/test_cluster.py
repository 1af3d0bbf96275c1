import subprocess
import sys
from collections import Counter
from importlib import import_module

import numpy as np
import psutil
import pytest

import homog_core as hc
from homog_core.parallel import Pool, cluster
from homog_core.parallel.plain import decode
from homog_core.parallel.processes import kill_tree
from homog_core.tables import on_demand
from tests.app.framework.jobs.services import Cluster
from tests.app.framework.jobs.watching import alive, until
from tests.support import ROOT


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    running = Cluster(tmp_path_factory.mktemp("cluster"))
    yield running
    running.stop()


@pytest.fixture
def machines(shared, monkeypatch):
    for setting in shared.settings.items():
        monkeypatch.setenv(*setting)
    shared.start_workers(2)
    return shared


def worker_of(machines, pid):
    above = {parent.pid for parent in psutil.Process(pid).parents()}
    [worker] = [worker for worker in machines.workers if worker.pid in above]
    return worker


def test_tables_and_sweeps_from_workers_equal_the_local_ones(machines, monkeypatch, tmp_path):
    def compute(folder):
        monkeypatch.setenv("HOMOG_CACHE", str(tmp_path / folder))
        on_demand.TABLES.clear_memory()
        medium = hc.Medium(scale=hc.Linear(1, 0.1), a=1, obstacles=[hc.Ellipse(0.3, 0.2, angle=20)])
        cells, table = medium.properties(np.linspace(0, 1, 9)), sent()
        swept = hc.sweep(phi=hc.Linear(0.8, -0.3), a=1, Pe=np.linspace(0, 9, 3000), gamma=1)
        return np.r_[cells.K11, cells.D22, swept.C_out], table, sent()

    def sent():
        return sum(key.startswith(b"homog:result:") for key in redis.scan_iter())

    for name, size in ("MIN_DESIGNS_FOR_WORKERS", 1), ("BLOCK", 500):
        monkeypatch.setattr(import_module("homog_core.studies.lattice_grid"), name, size)
    redis = import_module("redis").Redis(port=machines.port, host="127.0.0.1")
    before = sent()
    spread, after_table, after_sweep = compute("spread")
    assert before < after_table < after_sweep
    monkeypatch.delenv("HOMOG_REDIS_URL")
    assert np.array_equal(spread, compute("local")[0])


def test_a_job_on_a_worker_reports_and_can_be_cancelled(machines, start):
    run = start()
    until(lambda: run.status()["version"] and run.status().get("share") == 0.25)
    assert worker_of(machines, *alive(run.folder))
    run.runner.cancel(run.key)
    until(lambda: not alive(run.folder), 10)
    assert start(fate="refuse").go().end()["error"] == "R is <b>too</b> large."


def test_the_cluster_answers_a_single_call_as_the_other_back_ends_do(machines):
    with cluster.Cluster() as executor:
        assert executor.call(decode, "[1.5]") == [1.5]
        with pytest.raises(RuntimeError, match="JSONDecodeError"):
            executor.call(decode, "[")


def test_workers_refuse_other_code_and_other_versions(machines, monkeypatch):
    monkeypatch.setenv("HOMOG_CLUSTER_MODULES", "math")
    import math

    with Pool() as pool:
        with pytest.raises(hc.DesignError, match="will not run math"):
            list(pool.map(math.sqrt, [4]))
        monkeypatch.setattr(cluster, "source_digest", lambda: "older")
        with pytest.raises(hc.DesignError, match="another version"):
            list(pool.map(math.sqrt, [4]))


def test_killing_the_worker_of_a_job_loses_no_work(machines, start):
    run = start("squares")
    until(lambda: len(alive(run.folder)) == 2)
    assert {worker_of(machines, pid) for pid in alive(run.folder)} == set(machines.workers)
    [mark] = run.folder.glob("*.job")
    kill_tree((doomed := worker_of(machines, int(mark.stem))).pid)
    doomed.wait()
    assert run.go().value() == [0, 1, 4, 9, 16, 25]
    runs = Counter(path.name[0] for path in run.folder.glob("*.ran"))
    assert len(list(run.folder.glob("*.job"))) == 2
    assert runs["0"] == runs["1"] == 1
    assert runs.total() == 7  # Only the item in hand was done again.


def test_a_lost_redis_is_named_and_workers_come_back_with_it(machines, start):
    run = start()
    until(lambda: alive(run.folder))
    machines.stop_redis()
    try:
        assert run.end()["error"] == start().end()["error"] == cluster.DOWN
        until(lambda: not alive(run.folder))
        refused = subprocess.run(
            [sys.executable, "-m", "homog_app", "worker"],
            cwd=ROOT,
            capture_output=True,
            text=True,
            timeout=60,
        )
        assert (refused.returncode, refused.stderr.split()) == (2, cluster.DOWN.split())
    finally:
        machines.start_redis()
    assert start().go().value() == 6


def test_a_worker_stops_cleanly_on_sigterm(machines):
    machines.workers[0].terminate()
    assert machines.workers[0].wait(60) == 0


def test_having_no_worker_is_named(start, monkeypatch, tmp_path):
    empty = Cluster(tmp_path)
    monkeypatch.setenv("HOMOG_REDIS_URL", empty.settings["HOMOG_REDIS_URL"])
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0)
    try:
        assert start().end()["error"] == cluster.NO_WORKER
    finally:
        empty.stop()


@pytest.mark.parametrize("address", ["localhost", "redis://127.0.0.1:{port}?colour=red"])
def test_a_bad_address_is_named(shared, start, monkeypatch, address):
    monkeypatch.setenv("HOMOG_REDIS_URL", address.format(port=shared.port))
    assert "an address such as redis://" in start().end()["error"]
