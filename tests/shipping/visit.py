"""Load the first page of an installed dashboard, as a browser would."""

import json
import re
import subprocess
from contextlib import contextmanager
from urllib import request

import pytest

from homog_core.parallel.processes import kill_tree
from tests.support import ROOT, reference

C_OUT = reference("filters")[1]["C_out"]  # The paper's filter, at Pe = γ = 1.


def fetch(url, body=None, headers=None):
    asked = request.Request(url, body, {"Content-Type": "application/json"} | (headers or {}))
    with request.build_opener(request.ProxyHandler({})).open(asked, timeout=120) as response:
        return response.read()


def settle_request():
    asked = {"page": "/", "workspace": None, "actions": []}
    return {
        "output": "reply.data",
        "outputs": {"id": "reply", "property": "data"},
        "inputs": [{"id": "request", "property": "data", "value": asked}],
        "state": [{"id": "job-tickets", "property": "data"}],
    }


def load_page(root):
    files = re.findall(r'(?:src|href)="/([^"]+)"', fetch(root).decode())
    linked = {name.partition("?")[0].partition("assets/")[2] for name in files}
    assets = [path for path in (ROOT / "assets").rglob("*") if path.suffix in (".js", ".css")]
    assert {path.relative_to(ROOT / "assets").as_posix() for path in assets} <= linked
    assert all(fetch(root + name) for name in files)
    reply = json.loads(fetch(f"{root}_dash-update-component", json.dumps(settle_request()).encode()))
    assert reply["response"]["reply"]["data"]["frame"]["C_out"] == [pytest.approx(C_OUT, abs=1e-4)]


@contextmanager
def serving(command, **options):
    """Gives the server's address. It must then stop cleanly on SIGTERM."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield re.search(r"http://\S+/", process.stdout.readline()).group()
            process.terminate()
            assert process.wait(10) == 0  # Docker waits as long.
        finally:
            if process.poll() is None:
                kill_tree(process.pid)
