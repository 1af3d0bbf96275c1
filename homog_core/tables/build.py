"""Build the table of the rectangular lattice from cell solves, and measure its error on other cells."""

import hashlib
import signal
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from .. import cell
from ..cache import recall, remember
from ..cell.shapes import Circle
from ..cell.solve import solve_cell
from ..types import Array, Progress
from . import limits
from .lookup import Lookup
from .store import Table

LOG_GAPS = np.linspace(-10, 10, 81)
RESOLUTION = 1.2
CHECKS = 100
NAMES = "K11", "K22", "D11", "D22"


def build_table(
    *,
    log_gaps: Array = LOG_GAPS,
    resolution: float = RESOLUTION,
    checks: int = CHECKS,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Table:
    """Every solve is cached as it ends, so a build that was interrupted resumes."""
    # By the quarter turn, only cells with a ≥ 1 need a solve. Long ones follow from three anchors.
    i, j = np.triu_indices(len(log_gaps))
    height = 1 + np.exp(log_gaps)
    R, a = 0.5 / height[i], height[j] / height[i]
    short = a <= limits.ANCHORS[0]
    rows = np.unique(i[~short])
    groups = [
        np.column_stack([R[short], a[short]]),
        np.array([(0.5 / height[row], anchor) for anchor in limits.ANCHORS for row in rows]),
        _unseen_cells(log_gaps, checks),
    ]
    solved = solve_circles(np.vstack(groups).tolist(), resolution, workers, progress)
    direct, anchored, unseen = np.split(solved, np.cumsum([len(group) for group in groups[:2]]), axis=1)

    values = np.empty((4, len(i)))
    values[:, short] = direct
    anchored = anchored.reshape(4, len(limits.ANCHORS), -1)[..., np.searchsorted(rows, i[~short])]
    values[:, ~short] = limits.lengthen(anchored, R[~short], a[~short])
    values[:2] /= (2 * R) ** 2
    K, D = np.empty((2, len(log_gaps), len(log_gaps)))
    K[i, j], K[j, i], D[i, j], D[j, i] = np.log(values)
    table = Table(log_gaps, K, D, {})

    R, a = groups[2].T
    errors = np.abs(Lookup(table)(R, np.array([1 - 2 * R, a - 2 * R]) / (2 * R)) / unseen - 1)
    record = {
        "lattice": "rectangular",
        "method": "Finite elements on curved triangles: P4 velocity with P3 pressure, and P4 for diffusion",
        "resolution": resolution,
        "solves": len(groups[0]) + len(groups[1]),
        "versions": {name: version(name) for name in ("homog", "scikit-fem", "scipy", "numpy")},
        "unseen_cells": checks,
        "largest_relative_error": {n: float(f"{e.max():.2g}") for n, e in zip(NAMES, errors, strict=True)},
    }
    return replace(table, record=record)


def _unseen_cells(log_gaps: Array, count: int) -> Array:
    """Random (R, a) between the nodes, within the spacings that `solve_cell` takes."""
    heights = 1 + np.exp(np.random.default_rng(0).uniform(log_gaps[0], log_gaps[-1], (2, 2 * count)))
    cells = np.column_stack([0.5 / heights[0], heights[1] / heights[0]])
    return cells[np.abs(np.log10(cells[:, 1])) < 4][:count]


def solve_circles(
    cells: Sequence[Sequence[float]], resolution: float, workers: int | None, progress: Progress | None
) -> Array:
    """Rows K11, K22, D11, D22, with a column for each (R, a)."""
    keys = [f"circle {_solver_digest()} {R!r} {a!r} {resolution!r}" for R, a in cells]
    results = {key: found for key in keys if (found := recall(key)) and len(found) == 32}
    waiting = {key: cell for key, cell in zip(keys, cells, strict=True) if key not in results}
    total = len(results) + len(waiting)
    report = progress or (lambda done, total: None)
    report(len(results), total)
    with ExitStack() as stack:
        pool = ProcessPoolExecutor(workers, get_context("spawn"), initializer=_start_worker)
        stack.callback(pool.shutdown, cancel_futures=True)
        futures = {pool.submit(_solve, R, a, resolution): key for key, (R, a) in waiting.items()}
        for future in as_completed(futures):
            results[futures[future]] = future.result()
            remember(futures[future], future.result())
            report(len(results), total)
    return np.array([np.frombuffer(results[key]) for key in keys]).T


@cache
def _solver_digest() -> str:
    """A change to the solver's source retires its cached results."""
    sources = sorted(Path(cell.__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]


def _start_worker() -> None:
    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.


def _solve(R: float, a: float, resolution: float) -> bytes:
    solution = solve_cell(a, [Circle(R)], resolution=resolution)
    return np.r_[solution.K.diagonal(), solution.D.diagonal()].tobytes()
