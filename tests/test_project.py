import os
import re
import socket
import subprocess
import sys
import tomllib
from collections import defaultdict

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import homog_core as hc
from tests.support import ROOT


def test_every_public_name_loads_and_is_documented():
    words = set(re.findall(r"\w+", (ROOT / "docs/reference/api.md").read_text(encoding="utf-8")))
    assert [name for name in hc.__all__ if not getattr(hc, name) or name not in words] == []


def test_the_citation_is_of_this_version_and_its_licence():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert (citation["version"], citation["license"]) == (hc.__version__, "MIT")
    assert citation["authors"][0]["name"] in (ROOT / "LICENSE").read_text()


def pins(file):
    for line in (ROOT / file).read_text().splitlines():
        yield from pins(line[3:]) if line.startswith("-r ") else [Requirement(line)]


@pytest.mark.parametrize(
    ("file", "extras"),
    [
        ("requirements.txt", []),
        ("requirements-cluster.txt", ["cluster"]),
        ("requirements-dev.txt", ["pandas", "tables", "test", "docs", "lint"]),
        ("requirements-benchmark.txt", ["benchmark"]),
    ],
)
def test_the_pins_meet_the_stated_dependencies_on_every_python(file, extras):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    stated = project["dependencies"] + [
        line for extra in extras for line in project["optional-dependencies"][extra]
    ]
    versions = defaultdict(list)
    for pin in pins(file):
        versions[canonicalize_name(pin.name)] += [clause.version for clause in pin.specifier]
    for needed in map(Requirement, stated):
        pinned = versions[canonicalize_name(needed.name)]
        assert pinned, needed
        assert all(version in needed.specifier for version in pinned), needed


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


def test_dash_is_bounded_to_the_minor_release_that_is_pinned():
    major, minor = re.search(r"^dash==(\d+)\.(\d+)", (ROOT / "requirements.txt").read_text(), re.M).groups()
    assert f'>={major}.{minor},<{major}.{int(minor) + 1}"' in (ROOT / "pyproject.toml").read_text("utf-8")
