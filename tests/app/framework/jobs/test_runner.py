import json
import os

import psutil
import pytest

from homog_app.framework.jobs import runner, settings
from homog_app.framework.jobs.runner import UNEXPECTED
from homog_core import DesignError
from tests.app.framework.jobs.watching import alive, pids, until


def open_files():
    return len(psutil.Process().open_files())


@pytest.mark.skipif(os.name == "nt", reason="Windows has priority classes")
def test_a_job_runs_at_low_priority(start, monkeypatch):
    monkeypatch.setenv("HOMOG_JOB_NICENESS", "3")
    assert start(fate="niceness").go().value() == min(psutil.Process().nice() + 3, 19)


@pytest.mark.parametrize(
    ("inputs", "limit", "said"),
    [
        ({"fate": "raise"}, None, UNEXPECTED),
        ({"fate": "refuse"}, None, "R is <b>too</b> large."),
        ({"fate": "exit"}, None, "crashed or was killed"),
        ({"fate": "hoard"}, ("HOMOG_JOB_MEGABYTES", "250"), "memory limit of 250 MB"),
        ({"fate": "hoard"}, ("HOMOG_JOB_SECONDS", "1"), "time limit of 1 s"),
        ({"fate": "bulk", "number": settings.MAX_BYTES - 1}, None, "result is larger than 32 MB"),
        ({"fate": "x" * settings.MAX_BYTES}, None, "inputs are larger than 32 MB"),
    ],
    ids=["bug", "refusal", "crash", "memory", "time", "result", "inputs"],
)
def test_a_job_that_fails_says_why_and_leaves_no_process(start, monkeypatch, inputs, limit, said):
    if limit:
        monkeypatch.setenv(*limit)
    status = (run := start(**inputs).go()).end()
    assert status["state"] == "failed"
    assert said in status["error"]
    assert "private" not in json.dumps(status)
    until(lambda: not alive(run.folder))


def test_a_job_on_many_cores_starts_only_the_processes_that_fit_its_memory(start, monkeypatch):
    monkeypatch.setenv("HOMOG_JOB_MEGABYTES", "1200")
    assert start("on_many_cores").value() == 2


def test_cancelling_ends_the_processes_that_a_job_started(start):
    run = start(fate="pool")
    until(lambda: len(alive(run.folder)) == 3)
    run.runner.cancel(run.key)
    assert run.end()["state"] == "cancelled"
    until(lambda: not alive(run.folder), 10)


def test_a_job_that_nobody_follows_ends(start):
    run = start()
    until(lambda: alive(run.folder))
    run.runner.follow(run.key, 0.5)
    assert run.end()["error"] == runner.ABANDONED
    until(lambda: not alive(run.folder), 10)


def test_jobs_past_the_cap_wait_in_order_and_a_full_queue_refuses(start):
    files = open_files()
    runs = [start() for _ in range(2 + settings.MAX_WAITING + 1)]
    assert "100 jobs are waiting" in runs.pop().status()["error"]
    until(lambda: [run.status().get("place") for run in runs] == [None, None, *range(1, 101)])
    assert open_files() - files < 30  # A job that waits holds none.
    assert runs[0].go().value() == 6
    until(lambda: pids(runs[2].folder) and runs[-1].status()["place"] == 99)
    assert not any(pids(run.folder) for run in runs[3:])
    for run in reversed(runs):
        run.runner.cancel(run.key)


def test_the_inputs_in_the_queue_are_limited_in_all(start, monkeypatch):
    monkeypatch.setattr(runner, "MAX_WAITING_BYTES", 3000)
    assert start(fate="x" * 1500).status()["state"] != "failed"
    assert "Too many large jobs" in start(fate="x" * 1500).status()["error"]


def test_another_process_of_the_server_can_follow_and_cancel_a_job(start, monkeypatch):
    run, other = start(), runner.Runner()
    until(lambda: other.status(run.key)["version"])
    assert other.store.get(f"{run.key} value") == "3.0"
    with monkeypatch.context() as patch:
        patch.setattr(runner, "STALE_SECONDS", -1)
        assert other.status(run.key)["error"] == runner.ORPHANED
    other.cancel(run.key)
    assert run.end()["state"] == "cancelled"


def test_a_job_needs_no_disk(start, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HOMOG_CACHE", str(tmp_path / "file"))
    assert start().go().value() == 6


@pytest.mark.parametrize("text", ["0", "257", "two", "-1", "²"])
def test_a_bad_setting_is_named(monkeypatch, text):
    monkeypatch.setenv("HOMOG_JOBS", text)
    with pytest.raises(DesignError, match=r"HOMOG_JOBS .* from 1 to 256"):
        settings.check_settings()
