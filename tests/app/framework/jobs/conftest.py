import json
import secrets
from pathlib import Path

import pytest

from homog_app.framework.jobs.runner import ACTIVE, Runner
from tests.app.framework.jobs.watching import until


class Run:
    """One job of `job_tasks`, with a folder of its own."""

    def __init__(self, runner, folder, function, inputs):
        self.runner, self.folder, self.key = runner, folder, secrets.token_hex()
        folder.mkdir()
        text = json.dumps({"folder": str(folder), "number": 6} | inputs)
        runner.submit(self.key, {}, lambda: (f"job_tasks:{function}", text))

    def status(self):
        return self.runner.status(self.key)

    def go(self):
        (self.folder / "go").touch()
        return self

    def end(self):
        until(lambda: self.status()["state"] not in ACTIVE, 120)
        return self.status()

    def value(self):
        assert self.end()["state"] == "done", self.status()
        return json.loads(self.runner.store.get(f"{self.key} value"))


@pytest.fixture
def start(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    monkeypatch.setenv("HOMOG_JOB_NICENESS", "0")
    monkeypatch.setenv("HOMOG_JOB_PATIENCE", "300")
    runner, runs = Runner(), []

    def begin(function="obey", **inputs):
        runs.append(Run(runner, tmp_path / f"run-{len(runs)}", function, inputs))
        return runs[-1]

    yield begin
    for run in runs:
        runner.cancel(run.key)
    until(lambda: not runner._queue)
