import os
import pickle
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from weakref import WeakSet

import diskcache
import psutil
import pytest

from homog_core.cache import Cache, all_on_disk, database, memory, recall, remember, retry_failed_writes

LARGE = bytes(range(256)) * 1000


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("HOMOG_CACHE", str(tmp_path))
    remember("large", LARGE)
    assert recall("large") == LARGE
    return tmp_path / "solves"


def restart(folder):
    database._open(folder).close()
    database._open.cache_clear()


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
    database._open(folder)._sql(f"PRAGMA {refusal}")
    with pytest.raises((sqlite3.OperationalError, diskcache.Timeout)):
        database._open(folder).set("probe", LARGE[:30_000])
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


@pytest.mark.parametrize("opened", [False, True], ids=["before it is opened", "while two threads use it"])
def test_a_damaged_database_is_replaced_where_open_files_cannot_be_deleted(folder, monkeypatch, opened):
    def unlink_as_on_windows(path):
        if str(path) in [file.path for file in psutil.Process().open_files()]:
            raise PermissionError(path)
        os.unlink(path)

    monkeypatch.setattr(Path, "unlink", unlink_as_on_windows)
    restart(folder)
    with ThreadPoolExecutor(1) as thread:
        if opened:
            thread.submit(recall, "another key").result()
        with (folder / "cache.db").open("r+b") as file:
            file.write(LARGE)
        assert recall("large") is None
        assert remember("small", b"1")
        assert thread.submit(recall, "small").result() == b"1"


def texts(**options):
    """Two of these stand for one cache in two processes."""
    return Cache("solves", str.encode, bytes.decode, **{"capacity": 10} | options)


def test_memory_holds_a_bounded_amount_and_the_disk_the_rest(folder, monkeypatch):
    cache, values = texts(capacity=100, size=len), [letter * 40 for letter in "abcde"] + ["f" * 101]
    for value in values:
        cache.set(value[0], value)
    with monkeypatch.context() as patch:
        patch.setenv("HOMOG_CACHE", str(folder / "empty"))
        assert [key for key in "abcdef" if cache.get(key)] == ["d", "e"]
    assert [cache.get(key) for key in "abcdef"] == values


def test_a_value_expires_in_memory_and_on_disk(folder):
    cache = texts(seconds=0.01)
    cache.set("brief", "1")
    cache.set("lasting", "2", seconds=100)
    time.sleep(0.02)
    assert [each.get(key) for each in (cache, texts()) for key in ("brief", "lasting")] == [None, "2"] * 2


def test_a_reader_sees_each_value_that_another_process_rewrites(folder):
    writer, reader = texts(rewritten=True), texts(rewritten=True)
    for state in "running", "done":
        writer.set("job", state)
        assert reader.get("job") == state


def test_the_first_writer_wins_though_all_found_the_key_empty(folder):
    together = threading.Barrier(4)

    def to_bytes(text):
        together.wait(30)
        return text.encode()

    def offer(text):
        return Cache("solves", to_bytes, bytes.decode, capacity=1).setdefault("secret", text)

    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(offer, "abcd")) == {texts().get("secret")}


def test_what_a_full_disk_refused_is_kept_and_is_written_when_there_is_room(folder, monkeypatch):
    monkeypatch.setattr(memory, "_caches", WeakSet())
    monkeypatch.setattr(memory, "RETRY_SECONDS", 0)
    cache, text = texts(), "x" * 30_000
    database._open(folder)._sql("PRAGMA query_only = 1")
    cache.set("upload", text)
    retry_failed_writes()
    assert (cache.get("upload"), texts().get("upload"), all_on_disk()) == (text, None, False)
    restart(folder)
    retry_failed_writes()
    assert (texts().get("upload"), all_on_disk()) == (text, True)
