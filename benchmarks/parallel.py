"""What the pool and the job runner cost, at a usual size and at ten times that.

The pool's peer is the standard library's process pool under spawn, the only method that every system has.
"""

import json
import multiprocessing
import os
import secrets
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import psutil

import homog_core as hc
from homog_app.framework.jobs.runner import ACTIVE, Runner
from homog_core.parallel import Pool, cores
from homog_core.parallel.processes import ONE_THREAD, megabytes

MODULE = "benchmarks.parallel"


def solve(R: float) -> float:
    return float(hc.solve_cell(a=1, obstacles=[hc.Circle(R)]).K[0, 0])


def field(size: int, report: Any) -> Any:
    return np.random.default_rng(0).random(size)


def compare(cells: int) -> None:
    radii, peak = np.linspace(0.1, 0.4, cells).tolist(), 0.0
    start = time.perf_counter()
    with ProcessPoolExecutor(cores(), multiprocessing.get_context("spawn")) as peer:
        expected = list(peer.map(solve, radii))
    theirs, start, found = time.perf_counter() - start, time.perf_counter(), {}
    with Pool() as pool:
        for index, value in pool.map(solve, radii):
            found[index] = value
            peak = max(peak, megabytes(os.getpid())) if index % 8 == 0 else peak
    ours = time.perf_counter() - start
    assert np.allclose([found[index] for index in range(cells)], expected, rtol=1e-10)
    print(f"{cells:4} cells: {ours:.1f} s, {ours / theirs:.2f} of the peer's time, {peak:.0f} MB in all")


def deliver(numbers: int) -> None:
    runner, key, me = Runner(), secrets.token_hex(), psutil.Process()
    start, before = time.perf_counter(), me.memory_info().rss
    runner.submit(key, {}, lambda: (f"{MODULE}:field", json.dumps(numbers)))
    while (state := (runner.status(key) or {})["state"]) in ACTIVE:
        time.sleep(0.01)
    assert state == "done"
    seconds, grown = time.perf_counter() - start, (me.memory_info().rss - before) / 2**20
    print(f"A job that returns {numbers:,} numbers: {seconds:.2f} s, {grown:+.0f} MB in the server")


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        os.environ.update(ONE_THREAD, HOMOG_CACHE=cache, HOMOG_REDIS_URL="")
        for scale in 1, 10:
            compare(10 * scale)
            deliver(200_000 * scale)


if __name__ == "__main__":
    # A worker finds a function by its module's name, which `__main__` is not.
    from benchmarks import parallel

    parallel.main()
