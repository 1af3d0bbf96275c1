"""Build the table of the rectangular lattice from cell solves, and measure its error on other cells.

The table's coordinates are the logarithms of the two gaps in diameters, (1 − 2R)/2R and (a − 2R)/2R, each
from −10 to 10 on 81 points. It holds the logarithms of K11/(2R)² and D11. A quarter turn swaps the
coordinates, as K22(R, a) = a² K11(R/a, 1/a) and D22(R, a) = D11(R/a, 1/a), so one square table serves both
directions. A look-up joins its nodes by a spline of degree 7, resampled as a cubic because that is quicker to
read.
"""

from dataclasses import replace
from importlib.metadata import version
from typing import Any

import numpy as np

from ..geometry.shapes import Circle
from ..parallel import Pool
from ..types import Array, Progress
from . import limits
from .lookup import Lookup
from .solves import solve_cells
from .store import NAMES, Table

LOG_GAPS = np.linspace(-10, 10, 81)
RESOLUTION = 1.2
CHECKS = 100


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
    cells = [(spacing, [Circle(radius)]) for radius, spacing in np.vstack(groups).tolist()]
    with Pool(workers) as pool:
        solved = solve_cells(cells, resolution, pool, progress)[:4]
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
    return replace(table, record=record("rectangular", resolution, len(groups[0]) + len(groups[1]), errors))


def record(lattice: str, resolution: float, solves: int, errors: Array) -> dict[str, Any]:
    """How a table was made. `errors` has a column for each unseen cell."""
    return {
        "lattice": lattice,
        "method": "Finite elements on curved triangles: P4 velocity with P3 pressure, and P4 for diffusion",
        "resolution": resolution,
        "solves": solves,
        "versions": package_versions(),
        "unseen_cells": errors.shape[1],
        "largest_relative_error": {n: float(f"{e.max():.2g}") for n, e in zip(NAMES, errors, strict=True)},
    }


def package_versions() -> dict[str, str]:
    """The versions of the packages that made a table."""
    return {name: version(name) for name in ("homog", "scikit-fem", "scipy", "numpy")}


def _unseen_cells(log_gaps: Array, count: int) -> Array:
    """Random (R, a) between the nodes, within the spacings that `solve_cell` takes."""
    heights = 1 + np.exp(np.random.default_rng(0).uniform(log_gaps[0], log_gaps[-1], (2, 2 * count)))
    cells = np.column_stack([0.5 / heights[0], heights[1] / heights[0]])
    return cells[np.abs(np.log10(cells[:, 1])) < 4][:count]
