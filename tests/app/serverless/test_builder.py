"""What `homog site` refuses, and its pins. test_site_in_browser.py builds a whole site."""

import re
import sys

import pytest

from homog_app.server.dashboard import server
from homog_app.serverless import downloads
from homog_app.serverless.builder import write_site
from homog_core import DesignError
from tests.support import ROOT


def test_a_folder_of_other_files_is_refused_and_left_as_it_is(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(DesignError, match="holds files, and no earlier site"):
        write_site(tmp_path)
    with pytest.raises(DesignError, match="is a file"):
        write_site(tmp_path / "index.html")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_missing_node_is_named_before_anything_is_written(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(DesignError, match=r"needs `node`.*Install Node\.js"):
        write_site(tmp_path / "public")
    assert not (tmp_path / "public").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="The stand-in for npm is a shell script.")
@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo no network >&2; exit 1", r"could not fetch Pyodide .* npm said:\n  no network"),
        ("echo other > pyodide.tgz", "does not have its pinned checksum"),
    ],
)
def test_a_download_that_fails_or_differs_from_its_pin_is_refused(tmp_path, monkeypatch, script, message):
    (tmp_path / "npm").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "npm").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("HOMOG_CACHE", str(tmp_path / "cache"))
    with pytest.raises(DesignError, match=message):
        downloads.pyodide()


def test_the_browser_has_the_servers_version_of_each_library_but_numpy():
    pin = r"(?m)^([\w-]+)==([\w.]+)"
    browsers = set(re.findall(pin, downloads.WHEELS.read_text()))
    servers = set(re.findall(pin, (ROOT / "requirements.txt").read_text()))
    assert [name for name, _ in browsers - servers] == ["numpy"]


def test_the_served_dashboard_loads_none_of_the_sites_scripts():
    index = server.test_client().get("/").text
    assert "0-shared/session.js" in index
    assert "serverless" not in index
