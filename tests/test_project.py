import os
import socket
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import homog_core as hc
from tests.support import ROOT


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs/reference/api.md").read_text(encoding="utf-8")
    assert [name for name in hc.__all__ if not getattr(hc, name) or name not in manual] == []


def test_the_pins_meet_the_stated_dependencies():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in map(Requirement, lines)}
    for needed in map(
        Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    ):
        assert pins[canonicalize_name(needed.name)] in needed.specifier


@pytest.mark.parametrize("port", ["eighty", "taken"])
def test_a_bad_port_is_named_without_a_traceback(port):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1]) if port == "taken" else port
        environment = os.environ | {"PORT": port, "HOST": "127.0.0.1"}
        result = subprocess.run(
            [sys.executable, "app.py"], cwd=ROOT, env=environment, capture_output=True, timeout=60
        )
    assert result.returncode == 2
    assert result.stderr.decode().startswith(f"homog cannot listen on 127.0.0.1:{port}")


def test_a_bad_prefix_is_named_without_a_traceback():
    environment = os.environ | {"PORT": "0", "HOMOG_PREFIX": "a b"}
    result = subprocess.run(
        [sys.executable, "app.py"], cwd=ROOT, env=environment, capture_output=True, timeout=60
    )
    assert result.returncode == 2
    assert result.stderr.decode().startswith("HOMOG_PREFIX is")
