import os
import pickle
import sqlite3

import diskcache
import pytest

from homog_core import cache
from homog_core.cache import recall, remember

LARGE = bytes(range(256)) * 1000


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("HOMOG_CACHE", str(tmp_path))
    remember("large", LARGE)
    assert recall("large") == LARGE
    return tmp_path / "solves"


def restart(folder):
    cache._open(folder).close()
    cache._open.cache_clear()


def test_a_damaged_value_is_a_miss(folder):
    [path] = folder.rglob("*.val")
    path.write_bytes(path.read_bytes()[:-1] + b"\0")
    assert recall("large") is None


def test_a_damaged_database_is_replaced(folder):
    restart(folder)
    (folder / "cache.db").write_bytes(LARGE)
    assert recall("large") is None
    remember("small", b"1")
    assert recall("small") == b"1"


@pytest.mark.parametrize("refusal", ["max_page_count = 1", "query_only = 1"], ids=["full", "read-only"])
def test_a_cache_that_cannot_be_written_can_still_be_read(folder, refusal):
    cache._open(folder)._sql(f"PRAGMA {refusal}")
    with pytest.raises((sqlite3.OperationalError, diskcache.Timeout)):
        cache._open(folder).set("probe", LARGE[:30_000])
    remember("new", LARGE[:30_000])
    assert (recall("new"), recall("large")) == (None, LARGE)


def test_nothing_is_unpickled(folder, monkeypatch):
    with diskcache.Cache(folder) as planted:
        planted.set("planted", {"a": "pickle"})
    loaded = []
    monkeypatch.setattr(pickle, "load", loaded.append)
    assert recall("planted") is None
    assert not loaded


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
def test_the_folder_is_made_private(folder):
    restart(folder)
    folder.chmod(0o777)
    assert recall("large") == LARGE
    assert folder.stat().st_mode & 0o777 == 0o700


def test_a_tilde_means_the_home_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.setenv("HOMOG_CACHE", "~/cache")
    remember("small", b"1")
    assert [path.name for path in tmp_path.iterdir()] == ["home"]
    assert (tmp_path / "home/cache/solves/cache.db").exists()
