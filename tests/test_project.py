import ast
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

# Each may import only from those before it.
LAYERS = ["cell", "tables", "medium", "transport", "design"]


def imports(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            yield from (
                [*base, *filter(None, (node.module or "").split(".")), alias.name] for alias in node.names
            )


def test_the_core_never_imports_the_interface():
    found = {name[0] for path in (ROOT / "homog_core").rglob("*.py") for name in imports(path)}
    assert "numpy" in found
    assert not found & {"dash", "plotly", "flask", "homog_app"}


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_imports_point_against_the_flow_of_data(layer):
    paths = (ROOT / "homog_core" / layer).rglob("*.py")
    found = {name[1] for path in paths for name in imports(path) if name[0] == "homog_core"}
    assert found
    assert not found & set(LAYERS[LAYERS.index(layer) + 1 :])


def test_figures_know_nothing_of_pages():
    names = [name for path in (ROOT / "homog_app" / "figures").rglob("*.py") for name in imports(path)]
    assert {name[1] for name in names if name[0] == "homog_app"} == {"figures"}
    assert "dash" not in {name[0] for name in names}


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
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
