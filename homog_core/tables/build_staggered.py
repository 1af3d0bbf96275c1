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
# The table has twice as many pitches: solved between these heights, and interpolated at the others.
ROUGH = 1.08, 4.0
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
    grids = {name: np.array(PATCHES[name].nodes((m, 2 * n - 1))) for name, (m, n) in nodes.items()}
    wanted = {name: (ROUGH[0] < grid[0]) & (grid[0] < ROUGH[1]) for name, grid in grids.items()}
    for mask in wanted.values():
        mask[:, ::2] = True
    groups = [*(grid[:, wanted[name]] for name, grid in grids.items()), _unseen_cells(checks)]
    R, a = radius_and_spacing(*np.hstack(groups))
    with Pool(workers) as pool:
        solved = solve_cells(list(map(staggered_cell, R.tolist(), a.tolist())), resolution, pool, progress)
    *parts, unseen = np.split(solved[:4], np.cumsum([group.shape[1] for group in groups[:-1]]), axis=1)

    logs = {name: np.zeros((4, *mask.shape)) for name, mask in wanted.items()}
    for name, part in zip(logs, parts, strict=True):
        logs[name][:, wanted[name]] = np.log(part)
    coarse = PatchedTable({name: values[..., ::2] for name, values in logs.items()}, {})
    for name, grid in grids.items():
        logs[name][:, ~wanted[name]] = np.log(_read(coarse, *grid[:, ~wanted[name]]))
    table = PatchedTable(logs, {})
    errors = np.abs(_read(table, *groups[-1]) / unseen - 1)
    return replace(table, record=record("staggered", resolution, solved.shape[1] - checks, errors))


def _read(table: PatchedTable, height: Array, pitch: Array) -> Array:
    R, a = radius_and_spacing(height, pitch)
    return StaggeredLookup(table)(R, np.array([height, 2 * a * height, pitch]) - 1)


def _unseen_cells(count: int) -> Array:
    """Heights and pitches, at random between the nodes of each patch in turn."""
    places = np.array_split(np.random.default_rng(0).uniform(-1, 1, (2, count)), len(PATCHES), axis=1)
    return np.hstack([patch.cells(*part) for patch, part in zip(PATCHES.values(), places, strict=True)])
