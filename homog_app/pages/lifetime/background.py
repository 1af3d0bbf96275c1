"""Recent runs, and the job that follows those too long for a request. This module imports no Dash."""

import hashlib
import threading
import time
from dataclasses import asdict
from typing import Any

from cachetools import LRUCache

from homog_core import Design, DesignError, __version__
from homog_core.cache import recall, remember
from homog_core.parallel.plain import decode, encode

from ...framework.jobs.report import Report
from .runs import Clogging, Run, StartUp

REQUEST_SECONDS = 1.5  # of CPU time, after which a run goes to the background
NAMESPACE, SHARED_SECONDS = "long-runs", 3600
# By design and settings: a run, the reason why its job gave none, or None while it waits for its job.
_RECENT: LRUCache[str, Run | str | None] = LRUCache(128)
_LOCK = threading.Lock()


class LongRunError(DesignError):
    """The run is left to the background job."""


def cached_run(design: Design, settings: Clogging | StartUp) -> Run:
    """Recent runs are cached, so that pins and a moved scrubber cost nothing."""
    key = _key(design, settings)
    known, found = _look_up(key)
    if not known:
        found = _hold(key, _solve_briefly(design, settings))
        if found is None:
            _share(key, None)
    if found is None:
        raise LongRunError("This is a long run, so it is solved in the background: see the top of the page.")
    if isinstance(found, str):
        raise DesignError(found)
    return found


def job_inputs(designs: list[Design], settings: StartUp) -> dict[str, Any] | None:
    """Those of the designs whose runs are waiting for the job. None if there are none."""
    keys = {_key(design, settings): design for design in designs}
    waiting = [design for key, design in keys.items() if _look_up(key) == (True, None)]
    return {"designs": [_stored(design) for design in waiting], "settings": settings} if waiting else None


def run_job(inputs: dict[str, Any], report: Report) -> list[dict[str, Any] | str]:
    """For each design, its run as plain data, or why it has none."""
    designs, settings = _unpacked(inputs)
    results: list[dict[str, Any] | str] = []
    for design in designs:
        try:
            run = settings.solve(
                design, lambda done, total: report(len(results) + done / total, len(designs))
            )
            results.append(asdict(run))
        except DesignError as error:
            results.append(str(error))
    return results


def adopt(inputs: dict[str, Any], results: list[dict[str, Any] | str]) -> None:
    """Cache the job's results in the server."""
    designs, settings = _unpacked(inputs)
    for design, result in zip(designs, results, strict=True):
        _hold(key := _key(design, settings), result)
        _share(key, result)


def _look_up(key: str) -> tuple[bool, Run | str | None]:
    """Whether the run is known, and what of it."""
    with _LOCK:
        known, found = key in _RECENT, _RECENT.get(key)
    if found is None and (shared := recall(key, NAMESPACE)):
        return True, _hold(key, decode(shared.decode()))
    return known, found


def _hold(key: str, result: Run | dict[str, Any] | str | None) -> Run | str | None:
    with _LOCK:
        found = _RECENT[key] = Run(**result) if isinstance(result, dict) else result
    return found


def _share(key: str, result: dict[str, Any] | str | None) -> None:
    """One of the server's processes finds that a run is long, another starts its job, and any may show it."""
    remember(key, encode(result).encode(), NAMESPACE, SHARED_SECONDS)


def _solve_briefly(design: Design, settings: Clogging | StartUp) -> Run | None:
    deadline = time.thread_time() + REQUEST_SECONDS

    def watch(done: int, total: int) -> None:
        if done < total and time.thread_time() > deadline:
            raise TimeoutError

    try:
        return settings.solve(design, watch)
    except TimeoutError:
        return None


def _stored(design: Design) -> str:
    return design.model_dump_json(exclude={"name", "cells"})


def _key(design: Design, settings: Clogging | StartUp) -> str:
    return hashlib.sha256(f"{__version__} {_stored(design)} {encode(settings)}".encode()).hexdigest()


def _unpacked(inputs: dict[str, Any]) -> tuple[list[Design], StartUp]:
    capacity, feed, pulse, threshold = inputs["settings"]
    feed = tuple(map(tuple, feed)) if isinstance(feed, list) else feed
    designs = [Design.model_validate_json(text) for text in inputs["designs"]]
    return designs, StartUp(capacity, feed, pulse, threshold)
