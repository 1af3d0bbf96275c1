"""Many cell solves at once, on all cores, each cached as it ends."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..cache import recall, remember
from ..cell.cache_key import cache_key
from ..geometry.shapes import Shape, shape_from_stored
from ..parallel import Pool
from ..types import Array, Progress

ROWS = "K11", "K22", "D11", "D22", "K12", "D12", "phi", "F"

Cell = tuple[float, Sequence[Shape]]


def solve_cells(cells: Sequence[Cell], resolution: float, pool: Pool, progress: Progress | None) -> Array:
    """Return the `ROWS`, with a column for each (a, obstacles)."""
    requests = [[a, [shape.stored() for shape in shapes], resolution] for a, shapes in cells]
    return solve_cached("cell", solve_request, requests, pool, progress).reshape(-1, len(ROWS)).T


def solve_cached(
    kind: str, solve: Callable[[Any], bytes], requests: Sequence[Any], pool: Pool, progress: Progress | None
) -> Array:
    """Return the floats that `solve` gives for each request to a solver in `cell/`, end to end."""
    keys = [cache_key(kind, request) for request in requests]
    return np.frombuffer(b"".join(map_cached(solve, requests, keys, pool, progress))).copy()


def map_cached(
    solve: Callable[[Any], bytes],
    requests: Sequence[Any],
    keys: Sequence[str],
    pool: Pool,
    progress: Progress | None,
) -> list[bytes]:
    """Return `solve` of each request, in order. Each result is cached on disk under its key as it ends."""
    results, waiting = {}, {}
    for key, request in zip(keys, requests, strict=True):
        found = recall(key)
        if found:
            results[key] = found
        else:
            waiting[key] = request
    total, order = len(results) + len(waiting), list(waiting)
    report = progress or (lambda done, total: None)
    report(len(results), total)
    for index, values in pool.map(solve, waiting.values()):
        results[order[index]] = values
        remember(order[index], values)
        report(len(results), total)
    return [results[key] for key in keys]


def solve_request(request: list[Any]) -> bytes:
    """Solve [a, stored obstacles, resolution] in a worker. The result holds the `ROWS`."""
    from ..cell.solve import solve_cell

    a, obstacles, resolution = request
    cell = solve_cell(a, [shape_from_stored(shape) for shape in obstacles], resolution=resolution)
    return np.r_[cell.K.diagonal(), cell.D.diagonal(), cell.K[0, 1], cell.D[0, 1], cell.phi, cell.F].tobytes()
