"""The server under what other systems give it. A stand-in application keeps each start quick."""

import os
import re
import socket
import subprocess
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from homog_app.server.listening import default_host
from tests.shipping.visit import fetch, serving
from tests.support import ROOT

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Linux plays the other systems")
SERVER = """
import os
from homog_app.server.serving import serve

def application(environ, start):
    for file in [open(os.devnull) for _ in range(8)]:  # As the cache does.
        file.close()
    start("200 OK", [("Content-Length", "2")])
    return [b"OK"]

serve(application)
"""
# Linux's SO_REUSEPORT does what Windows's SO_REUSEADDR does.
AS_WINDOWS = """
import socket
socket.SO_REUSEADDR, socket.SO_EXCLUSIVEADDRUSE = socket.SO_REUSEPORT, socket.SO_KEEPALIVE
"""


def server(prelude="", **settings):
    environment = os.environ | {"HOST": "127.0.0.1", "PORT": "0"} | settings
    return {"command": [sys.executable, "-c", prelude + SERVER], "cwd": ROOT, "env": environment}


@linux_only
def test_a_second_server_is_refused_the_port_under_windows_rules():
    with serving(**server(AS_WINDOWS)) as address:
        second = server(AS_WINDOWS, PORT=str(urlsplit(address).port))
        refused = subprocess.run(second.pop("command"), **second, capture_output=True, text=True, timeout=20)
    assert refused.returncode == 2
    assert "already in use" in refused.stderr


@linux_only
@pytest.mark.parametrize("hard", [256, 4096], ids=["fixed", "as on macOS"])
def test_a_class_is_answered_under_a_limit_of_256_open_files(hard):
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (256, {hard}))"
    with serving(**server(limit)) as address, ExitStack() as stack:
        place = "127.0.0.1", urlsplit(address).port
        # Sixty browsers, which keep their six connections open.
        connections = [stack.enter_context(socket.create_connection(place, 15)) for _ in range(360)]
        for connection in connections:
            connection.sendall(b"GET / HTTP/1.1\r\nHost: homog\r\n\r\n")
        assert {connection.recv(12) for connection in connections} == {b"HTTP/1.1 200"}


def test_the_server_starts_in_a_conda_environment_with_compilers():
    with serving(**server(HOST="x86_64-conda-linux-gnu")) as address:
        assert address.startswith("http://127.0.0.1:")
        assert fetch(address) == b"OK"


@pytest.mark.parametrize(
    "platform",
    [
        "aarch64-conda-linux-gnu",
        "x86_64-conda_cos6-linux-gnu",
        "arm64-apple-darwin20.0.0",
        "x86_64-w64-mingw32",
    ],
)
def test_a_platforms_name_is_no_host(monkeypatch, platform):
    monkeypatch.setenv("HOST", platform)
    assert default_host() == "127.0.0.1"


@pytest.mark.parametrize(
    ("machine", "host"),
    [("tux", "tux"), ("Tux.example.org", "tux"), ("tux", "TUX.example.org"), ("tux.local", "tux.local")],
)
def test_the_machines_own_name_does_not_open_the_dashboard_to_the_network(monkeypatch, machine, host):
    monkeypatch.setattr(socket, "gethostname", lambda: machine)
    monkeypatch.setenv("HOST", host)
    assert default_host() == "127.0.0.1"


def test_docker_publishes_the_dashboard_to_this_machine_alone():
    composed = re.findall(r'^ +- "(.*:\d+)"', (ROOT / "compose.yaml").read_text(), re.MULTILINE)
    guide = (ROOT / "docs/guide/deployment.md").read_text("utf-8")
    assert composed == re.findall(r"^docker run .*-p (\S+)", guide, re.MULTILINE) == ["127.0.0.1:8050:8050"]


@pytest.mark.parametrize("host", ["0.0.0.0", "::1", "localhost", "lab-linux-3", "darwin.example.org"])
def test_any_other_host_is_kept(monkeypatch, host):
    monkeypatch.setenv("HOST", host)
    assert default_host() == host
