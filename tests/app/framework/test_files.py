"""A page's files, in the workspace, in a saved file and in a link."""

import base64
import json

import numpy as np
import pytest

import homog_core as hc
from homog_app.framework import replies, uploads
from homog_app.framework.sharing import link_to, opened, saved_text, stored_workspace
from homog_app.framework.workspace import Workspace
from homog_core.io.documents import from_json, from_link


def table(rows, seed=0):
    return "".join(
        f"{k},{value}\n" for k, value in enumerate(np.random.default_rng(seed).random(rows))
    ).encode()


def holding(contents):
    return Workspace(page="/fit", options={"start": "first"}).with_file("curve", "run.csv", contents)


@pytest.mark.parametrize("contents", [table(20), table(5000), b"PK\xff\x00" * 20_000, b"5", b""], ids=len)
def test_a_saved_file_holds_a_pages_data_bit_for_bit(contents):
    document = from_json(saved_text(holding(contents)).encode())
    assert "key" not in document.workspace["files"]["curve"]
    workspace = opened(Workspace(page="/fit"), stored_workspace(document), {"/fit"})
    assert (workspace.files["curve"].contents, workspace.options) == (contents, {"start": "first"})


@pytest.mark.parametrize(("rows", "fits"), [(100, True), (1500, False), (5000, False)])
def test_a_link_holds_the_data_that_fit_and_names_those_that_do_not(rows, fits):
    workspace = holding(table(rows)).shelve("mat", hc.Design(phi=0.7, a=2))
    link = link_to(workspace)
    stored = stored_workspace(from_link(link.fragment))
    assert (link.left_out, link.changes_view) == (([], False) if fits else (["the data of run.csv"], True))
    assert (stored.files["curve"].name, stored.shelf) == ("run.csv", workspace.shelf)
    assert (stored.files["curve"].text is not None) == fits
    assert opened(workspace, stored, set()).files == workspace.files


def test_a_link_gives_up_pins_that_are_too_long_before_it_gives_up():
    values = np.random.default_rng(0).uniform(0.1, 0.3, 1000)
    long = hc.Design(R=hc.Piecewise(np.linspace(0, 1, 1000), values), a=1)
    assert link_to(Workspace(pins=[long], settings={"/check": {"check-cells": "7"}})).left_out == ["the pins"]
    assert link_to(Workspace(design=long)).fragment is None


def test_a_large_file_that_the_server_has_lost_is_asked_for_and_taken_only_unchanged(monkeypatch):
    contents = table(5000, seed=1)
    held = json.loads(Workspace().with_file("curve", "run.csv", contents).model_dump_json())
    key = held["files"]["curve"]["key"]
    uploads._cached.clear_memory()
    monkeypatch.setattr("homog_core.cache.memory.recall", lambda *_: None)

    def settle(**files):
        sent = {key: base64.b64encode(data).decode() for key, data in files.items()}
        return replies.settle({"page": "/", "workspace": held, "actions": [], "files": sent})

    assert settle()["missing"] == [key]
    assert "damaged" in settle(**{key: contents + b"1"})["error"]["text"]
    assert settle(**{key: contents})["missing"] == []
