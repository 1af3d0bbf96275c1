"""Build the table of the staggered lattice from cell solves, and measure its error on other cells."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..parallel import Pool
from ..types import Array, Progress
from .build import CHECKS, record
from .patches import PATCHES, radius_and_spacing, staggered_cell
from .solves import solve_cells
from .staggered import StaggeredLookup
from .store import PatchedTable

NODES = {"dense": (21, 27), "open": (17, 17)}
RESOLUTION = 0.7


def build_staggered_table(
    *,
    nodes: Mapping[str, tuple[int, int]] = NODES,
    resolution: float = RESOLUTION,
    checks: int = CHECKS,
    workers: int | None = None,
    progress: Progress | None = None,
) -> PatchedTable:
    """Every solve is cached as it ends, so a build that was interrupted resumes."""
    groups = [np.reshape(patch.nodes(nodes[name]), (2, -1)) for name, patch in PATCHES.items()]
    height, pitch = _unseen_cells(checks)
    R, a = radius_and_spacing(*np.hstack([*groups, [height, pitch]]))
    with Pool(workers) as pool:
        solved = solve_cells(list(map(staggered_cell, R.tolist(), a.tolist())), resolution, pool, progress)
    *parts, unseen = np.split(solved[:4], np.cumsum([group.shape[1] for group in groups]), axis=1)
    logs = {name: np.log(part).reshape(4, *nodes[name]) for name, part in zip(PATCHES, parts, strict=True)}
    table = PatchedTable(logs, {})

    R, a = radius_and_spacing(height, pitch)
    errors = np.abs(StaggeredLookup(table)(R, np.array([height, 2 * a * height, pitch]) - 1) / unseen - 1)
    return replace(table, record=record("staggered", resolution, solved.shape[1] - checks, errors))


def _unseen_cells(count: int) -> Array:
    """Heights and pitches, at random between the nodes of each patch in turn."""
    places = np.array_split(np.random.default_rng(0).uniform(-1, 1, (2, count)), len(PATCHES), axis=1)
    return np.hstack([patch.cells(*part) for patch, part in zip(PATCHES.values(), places, strict=True)])
