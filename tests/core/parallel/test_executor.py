"""What the back ends have in common. The cluster's tests, which need Redis, are beside those of the jobs."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from homog_core.errors import DesignError
from homog_core.parallel import capacity, cores, local
from homog_core.parallel.calls import Call, Event, value_of
from homog_core.parallel.executor import Cancelled, ThisProcess, WorkerLost
from homog_core.parallel.local import LocalProcesses
from tests.support import ROOT, reference

HERE = Path(__file__).parent


@pytest.fixture(params=[ThisProcess, lambda: LocalProcesses(1)], ids=["this process", "local processes"])
def executor(request, monkeypatch):
    monkeypatch.syspath_prepend(HERE)
    with request.param() as chosen:
        yield chosen


def test_a_call_ends_in_a_value_a_refusal_or_a_failure(executor):
    assert executor.call(abs, -2) == 2
    with pytest.raises(DesignError, match="R is 7") as raised:
        value_of(executor.run(Call("parallel_tasks:refuse", "7")))
    assert raised.value.quantity == "R"
    with pytest.raises(RuntimeError, match="bad operand type"):
        executor.call(abs, "text")


def test_a_job_reports_until_it_is_cancelled(executor):
    heard = set()
    with pytest.raises(Cancelled):
        executor.run(
            Call("parallel_tasks:report_for_ever", "3", is_job=True), heard.add, lambda: len(heard) < 3
        )
    assert heard == {Event("share", "0.75"), Event("stage", '"Counting"'), Event("partial", "[3]")}
    assert executor.call(abs, -2) == 2


def test_a_process_is_reused_until_it_ends_and_none_outlives_its_executor(monkeypatch):
    monkeypatch.syspath_prepend(HERE)
    from parallel_tasks import own_pid

    with LocalProcesses(2) as processes:
        first = processes.call(own_pid, None)
        assert processes.call(own_pid, None) == first
        with pytest.raises(WorkerLost):
            processes.call(os._exit, 1)
        second = processes.call(own_pid, None)
        assert second != first
    assert not psutil.pid_exists(second)
    with pytest.raises(WorkerLost):
        processes.call(abs, -2)


@pytest.mark.skipif(sys.platform != "linux", reason="It reads the memory map of a process")
def test_ctrl_c_does_not_reach_a_worker_that_is_starting(monkeypatch, capfd):
    def start_and_interrupt(main):
        child = start_python(main)
        # Python has its handler by the time that it imports NumPy, and the worker has yet to ignore it.
        while not any("numpy" in each.path for each in child.process.memory_maps()):
            time.sleep(0.001)
        child.process.send_signal(signal.SIGINT)
        return child

    start_python = local.start_python
    monkeypatch.setattr(local, "start_python", start_and_interrupt)
    with LocalProcesses(1) as processes:
        assert processes.call(abs, -2) == 2
    assert not capfd.readouterr().err


WITHOUT_PROCESSES = """
import sys
sys.modules.update(dict.fromkeys(sys.argv[1:]))  # Importing any of these now fails.
sys.path.append("tests/core/parallel")

import math, os, time
from homog_app.framework.jobs.runner import ACTIVE, Runner
from homog_app.pages.cell.solver import solvers
from homog_core.parallel import Pool

with Pool(2) as pool:
    assert dict(pool.map(math.sqrt, [4, 9])) == {0: 2, 1: 3}
assert solvers.call(abs, -2) == 2
runner = Runner()
runner.submit("key", {}, lambda: ("parallel_tasks:halve", "3"))
while runner.status("key")["state"] in ACTIVE:
    time.sleep(0.01)
assert (runner.status("key")["stage"], runner.store.get("key value")) == ("Halving", "1.5")
assert not os.listdir(os.environ["HOMOG_CACHE"])

del sys.modules["subprocess"]  # SciPy imports it.
import homog_core as hc
print(*hc.sweep(phi=hc.Linear(0.8, -0.3), a=1, Pe=[1, 1], gamma=1).C_out)
"""


def test_this_process_needs_no_psutil_diskcache_or_subprocess(tmp_path):
    blocked = "psutil", "diskcache", "subprocess", "sqlite3", "multiprocessing", "dash"
    printed = subprocess.check_output(
        [sys.executable, "-c", WITHOUT_PROCESSES, *blocked],
        cwd=ROOT,
        env=os.environ | {"HOMOG_CACHE": str(tmp_path)},
    )
    assert [float(word) for word in printed.split()] == pytest.approx(
        [reference("filters")[1]["C_out"]] * 2, abs=1e-4
    )


V1 = "cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/", {"cpu.max": "200000 100000"}, 2),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("0::/lab/homog", {"lab/cpu.max": "300000 100000", "lab/homog/cpu.max": "800000 100000"}, 3),
        ("5:cpuset:/\n4:cpu,cpuacct:/docker/1f", dict(zip(V1, ["400000", "100000"], strict=True)), 4),
        ("4:cpu,cpuacct:/", dict(zip(V1, ["-1", "100000"], strict=True)), 64),
        (None, {}, 64),
    ],
)
def test_a_containers_cpu_quota_limits_the_cores(monkeypatch, tmp_path, groups, files, expected):
    if groups:
        (tmp_path / "groups").write_text(f"{groups}\n")
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(capacity, "OWN_CGROUPS", tmp_path / "groups")
    monkeypatch.setattr(capacity, "CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert cores() == expected
