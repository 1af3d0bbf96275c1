import json
import os
import pickle

import diskcache
import numpy as np
import pytest
from numpy.testing import assert_allclose

import homog_core as hc
from homog_core import cache
from homog_core.tables.build import build_table
from homog_core.tables.lookup import Lookup
from homog_core.tables.store import SHIPPED, read_table, write_table
from tests.support import NAMES, TESTS, looked_up, reference, with_gaps


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("HOMOG_CACHE", str(tmp_path / "cache"))


def test_an_interrupted_build_resumes_and_gives_the_shipped_values(tmp_path):
    options = {"log_gaps": np.linspace(-1, 2.5, 12), "resolution": 0.5, "checks": 3, "workers": 2}

    def interrupt(done, total):
        if done == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build_table(**options, progress=interrupt)
    reports = []
    write_table(build_table(**options, progress=lambda *report: reports.append(report)), tmp_path / "t.json")
    assert reports[0][0] == 10
    assert reports[-1][0] == reports[-1][1]

    table = read_table(tmp_path / "t.json")
    assert 0 < max(table.record["largest_relative_error"].values()) < 1e-3
    gaps = np.exp(np.random.default_rng(0).uniform(-1, 2.5, (2, 50)))
    assert_allclose(Lookup(table)(with_gaps(*gaps)["R"], gaps), looked_up(**with_gaps(*gaps)), rtol=1e-3)


def test_the_shipped_tables_are_small_and_state_their_error():
    assert sum(path.stat().st_size for path in SHIPPED.iterdir()) < 2e6
    record = read_table(SHIPPED / "rectangular.json").record
    assert record["unseen_cells"] >= 100
    assert max(record["largest_relative_error"].values()) < 1e-5


def test_a_version_1_table_opens():
    case = reference("circles")[0]
    lookup = Lookup(read_table(TESTS / "samples" / "table-v1.json"))
    assert_allclose(
        lookup(np.array([0.25]), np.ones((2, 1)))[:, 0], [case[name] for name in NAMES], rtol=1e-5
    )


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda stored: json.dumps(stored)[:100], "cannot be read"),
        (lambda stored: json.dumps(stored | {"version": 99}), "version 99"),
        (lambda stored: json.dumps(stored | {"log_K11": stored["log_K11"][1:]}), "incomplete"),
        (lambda stored: "{}", "lacks 'format'"),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, damage, words):
    (tmp_path / "t.json").write_text(damage(json.loads((TESTS / "samples" / "table-v1.json").read_text())))
    with pytest.raises(hc.DesignError, match=words):
        read_table(tmp_path / "t.json")


def test_the_cache_is_private_and_never_unpickles(monkeypatch):
    cache.remember("bytes", b"kept")
    folder = cache.cache_folder() / "solves"
    assert os.name == "nt" or folder.stat().st_mode & 0o077 == 0
    with diskcache.Cache(str(folder)) as raw:
        raw.set("pickled", ["an", "object"])
    monkeypatch.setattr(pickle, "load", lambda *_: pytest.fail("unpickled"))
    assert (cache.recall("bytes"), cache.recall("pickled")) == (b"kept", None)
