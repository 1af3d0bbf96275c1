"""Recent runs, and the job that follows those too long for a request. This module imports no Dash."""

import hashlib
import time
from dataclasses import asdict
from typing import Any

from homog_core import Design, DesignError, __version__
from homog_core.cache import Cache
from homog_core.parallel.plain import decode, encode

from ...framework.jobs.report import Report
from .runs import Run, Settings, StartUp

REQUEST_SECONDS = 1.5  # of CPU time, after which a run goes to the background
KEPT_SECONDS = 3600


def _to_bytes(result: Run | str) -> bytes:
    if isinstance(result, Run):
        return encode(asdict(result)).encode()
    return encode(result).encode()


def _from_plain(result: dict[str, Any] | str) -> Run | str:
    if isinstance(result, dict):
        return Run(**result)
    return result


# One of the server's processes finds that a run is long, another starts its job, and any may show it.
RUNS = Cache(
    "runs", _to_bytes, lambda stored: _from_plain(decode(stored)), capacity=128, seconds=KEPT_SECONDS
)
"""By design and settings, it holds a run, or the reason why its job gave none."""
LONG_RUNS = Cache("runs-for-jobs", str.encode, bytes.decode, capacity=128, seconds=KEPT_SECONDS)
"""It holds an empty text under the key of each run that proved too long for a request."""


class LongRunError(DesignError):
    """The run is left to the background job."""


def cached_run(design: Design, settings: Settings) -> Run:
    """Return the design's run. Recent runs are cached, so that pins and a moved scrubber cost nothing."""
    key = _key(design, settings)
    found = RUNS.get(key)
    if found is None and LONG_RUNS.get(key) is None:
        found = _solve_briefly(design, settings)
        if found is None:
            LONG_RUNS.set(key, "")
        else:
            RUNS.keep_in_memory(key, found)
    if found is None:
        raise LongRunError("This is a long run, so it is solved in the background: see the top of the page.")
    if isinstance(found, str):
        raise DesignError(found)
    return found


def job_inputs(designs: list[Design], settings: StartUp) -> dict[str, Any] | None:
    """Return the job's inputs for the designs whose runs wait for it, or None if none does."""
    keys = {_key(design, settings): design for design in designs}
    waiting = [design for key, design in keys.items() if _waits_for_job(key)]
    if not waiting:
        return None
    return {"designs": [_stored(design) for design in waiting], "settings": settings}


def run_job(inputs: dict[str, Any], report: Report) -> list[dict[str, Any] | str]:
    """Return each design's run as plain data, or why it has none."""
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
        RUNS.set(_key(design, settings), _from_plain(result))


def _waits_for_job(key: str) -> bool:
    return RUNS.get(key) is None and LONG_RUNS.get(key) is not None


def _solve_briefly(design: Design, settings: Settings) -> Run | None:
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


def _key(design: Design, settings: Settings) -> str:
    return hashlib.sha256(f"{__version__} {_stored(design)} {settings!r}".encode()).hexdigest()


def _unpacked(inputs: dict[str, Any]) -> tuple[list[Design], StartUp]:
    capacity, feed, *others = inputs["settings"]
    if isinstance(feed, list):
        feed = tuple(map(tuple, feed))
    designs = [Design.model_validate_json(text) for text in inputs["designs"]]
    return designs, StartUp(capacity, feed, *others)
