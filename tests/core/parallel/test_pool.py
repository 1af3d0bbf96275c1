import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from homog_core.errors import DesignError
from homog_core.parallel import Pool

HERE = Path(__file__).parent


@pytest.fixture
def tasks(monkeypatch):
    monkeypatch.syspath_prepend(HERE)
    import parallel_tasks

    return parallel_tasks


@pytest.mark.parametrize("workers", [1, 2])
def test_plain_data_and_refusals_cross_unchanged(tasks, workers):
    array = np.random.default_rng(0).normal(size=(3, 4)).T
    with Pool(workers) as pool:
        found = dict(pool.map(tasks.echo, [array, {"φ": (0.1, b"\xff\n", None)}, np.inf, np.zeros((0, 2))]))
        assert np.array_equal(found[0], array)
        assert found[1] == {"φ": [0.1, b"\xff\n", None]}
        assert found[2] == np.inf
        assert found[3].shape == (0, 2)
        assert not list(pool.map(tasks.echo, []))
        for _, (pid, counts) in pool.map(tasks.threads, range(2)):
            assert set(counts) == {1}
            assert (pid == os.getpid()) == (workers == 1)
        with pytest.raises(DesignError, match="R is 7") as raised:
            list(pool.map(tasks.refuse, [7, 7]))
        assert raised.value.quantity == "R"


def test_a_lost_worker_is_replaced_once(tasks, tmp_path):
    with Pool(2) as pool:
        assert dict(pool.map(tasks.die_once, [str(tmp_path / "mark")] * 2)) == {0: "alive", 1: "alive"}
        with pytest.raises(RuntimeError, match="ended early"):
            list(pool.map(tasks.die, [0, 1]))


def test_bad_arguments_are_refused(tasks):
    for workers in 0, 257, 1.5, True:
        with pytest.raises(DesignError, match="workers"):
            Pool(workers)
    with Pool(1) as pool:
        with pytest.raises(TypeError, match="top level"):
            pool.map(lambda item: item, [1])
        with pytest.raises(TypeError, match="plain data"):
            list(pool.map(tasks.echo, [object()]))


@pytest.mark.parametrize("interrupt", [True, False])
def test_workers_of_an_unguarded_script_end_with_it(tmp_path, interrupt):
    (marks := tmp_path / "marks").mkdir()
    (tmp_path / "script.py").write_text(
        f"import signal, sys; sys.path[:0] = {[str(HERE), str(HERE.parents[2])]!r}\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from parallel_tasks import sleep; from homog_core.parallel import Pool\n"
        "print('once', flush=True)\n"
        f"with Pool(2) as pool: list(pool.map(sleep, [dict(folder={str(marks)!r}, seconds=100)] * 9))\n"
    )
    script = subprocess.Popen([sys.executable, tmp_path / "script.py"], stdout=subprocess.PIPE)
    deadline = time.monotonic() + 60
    while len(list(marks.iterdir())) < 2 and time.monotonic() < deadline:
        time.sleep(0.05)
    workers = [psutil.Process(int(mark.name)) for mark in marks.iterdir()]
    assert len(workers) == 2
    script.send_signal(2) if interrupt and os.name != "nt" else script.kill()
    assert script.communicate(timeout=30)[0].split() == [b"once"]
    for worker in psutil.wait_procs(workers, 10)[1]:
        assert worker.status() == psutil.STATUS_ZOMBIE
