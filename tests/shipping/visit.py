"""Load the first page of an installed dashboard, as a browser would."""

import json
import re
import subprocess
from contextlib import contextmanager
from urllib import request

import psutil
import pytest

from homog_core.design.presets import DEFAULT
from homog_core.parallel.processes import kill_tree
from tests.app.framework.jobs.watching import running, until
from tests.support import ROOT, reference

C_OUT = reference("filters")[1]["C_out"]  # The paper's filter, at Pe = γ = 1.


def fetch(url, body=None, headers=None):
    asked = request.Request(url, body, {"Content-Type": "application/json"} | (headers or {}))
    with request.build_opener(request.ProxyHandler({})).open(asked, timeout=120) as response:
        return response.read()


def callback(source, target, **asked):
    """What the browser sends when the store `source` changes, about the paper's filter."""
    asked |= {"workspace": {"design": DEFAULT.model_dump(mode="json", exclude_none=True)}, "actions": []}
    return {
        "output": f"{target}.data",
        "outputs": {"id": target, "property": "data"},
        "inputs": [{"id": source, "property": "data", "value": asked}],
        "state": [{"id": "job-tickets", "property": "data"}],
    }


def settle_request(page="/"):
    return callback("request", "reply", page=page)


def answer(root, body):
    reply = json.loads(fetch(f"{root}_dash-update-component", json.dumps(body).encode()))
    return reply["response"][body["outputs"]["id"]]["data"]


def load_page(root):
    files = re.findall(r'(?:src|href)="/([^"]+)"', fetch(root).decode())
    linked = {name.partition("?")[0].partition("assets/")[2] for name in files}
    assets = [path for path in (ROOT / "assets").rglob("*") if path.suffix in (".js", ".css")]
    names = {path.relative_to(ROOT / "assets").as_posix() for path in assets}
    for_site_only = {name for name in names if name.startswith("serverless/")}
    assert names - linked == for_site_only
    assert all(fetch(root + name) for name in files)
    assert answer(root, settle_request())["frame"]["C_out"] == [pytest.approx(C_OUT, abs=1e-4)]


@contextmanager
def started(command, uid=None, **options):
    """Gives the program's first line. On SIGTERM it must then stop cleanly, and leave no process behind.

    With `uid`, the command is buildah's, and the program is its first Python, which that user must run.
    """
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process.stdout.readline()
            family = [top := psutil.Process(process.pid), *top.children(recursive=True)]
            program = next(each for each in family if uid is None or "python" in each.exe())
            assert uid is None or program.uids().real == uid
            program.terminate()
            assert process.wait(10) == 0  # Docker waits as long.
            until(lambda: not any(running(each.pid) for each in family), 3)
        finally:
            if process.poll() is None:
                kill_tree(process.pid)


@contextmanager
def serving(command, **options):
    """Gives the address of a server, which must then stop as `started` says."""
    with started(command, **options) as line:
        yield re.search(r"http://\S+/", line).group()
