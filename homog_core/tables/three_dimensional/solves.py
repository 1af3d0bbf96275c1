"""Many three-dimensional solves at once, each cached as it ends."""

import hashlib
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...parallel import Pool, cores
from ...types import Array, Progress
from ..solves import map_cached

# Each takes under 0.7 GB, so a build stays under 8 GB.
MAX_WORKERS = 8


def solve_spheres(requests: Sequence[Any], workers: int | None, progress: Progress | None) -> list[Array]:
    """Return K11, K22, D11 and D22 for each (R, a, order)."""
    return _solve_cached("sphere", sphere_request, requests, workers, progress)


def solve_pillars(requests: Sequence[Any], workers: int | None, progress: Progress | None) -> list[Array]:
    """Return K, φD and K at each depth, for each (lattice, R, a, axis, resolution, depths in pore widths)."""
    return _solve_cached("pillar", pillar_request, requests, workers, progress)


def sphere_request(request: list[Any]) -> bytes:
    """Make one solve of `solve_spheres`, in a worker."""
    from .sphere_cell import solve_sphere

    return solve_sphere(*request).tobytes()


def pillar_request(request: list[Any]) -> bytes:
    """Make one solve of `solve_pillars`, in a worker."""
    from .pillar_cell import PillarCell

    *arguments, depths = request
    cell = PillarCell(*arguments)
    return np.array([cell.K, cell.net_D, *(cell.permeability(cell.pore_width * h) for h in depths)]).tobytes()


def _solve_cached(
    solver: str,
    solve: Callable[[Any], bytes],
    requests: Sequence[Any],
    workers: int | None,
    progress: Progress | None,
) -> list[Array]:
    """The keys hold a digest of the solver's source, so a change to it retires its cached results."""
    source = b"".join(
        Path(__file__).with_name(f"{solver}_{part}.py").read_bytes() for part in ("mesh", "cell")
    )
    keys = [f"{solver} {hashlib.sha256(source + json.dumps(each).encode()).hexdigest()}" for each in requests]
    if workers is None:
        workers = cores()
    with Pool(min(workers, MAX_WORKERS)) as pool:
        return [np.frombuffer(result) for result in map_cached(solve, requests, keys, pool, progress)]
