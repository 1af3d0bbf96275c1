"""Build a lattice's table of pillars between plates, and measure its error on other cells and depths.

Let K₂ and φD be the two-dimensional values along one axis, and H the depth. The table holds K/K₀, where 1/K₀
= 1/K₂ + 12/(H² φD), and that ratio lies between 0.83 and 1. K₂ and φD come from the same mesh as K, so most
of the mesh's error cancels.

The pore width ℓ = √(12 K₂/(φD)) is that of a straight slit with those values. With t = H/(H + ℓ), log(K/K₀)
is t(1 − t) times a polynomial through seven depths, from 0.09ℓ to 11ℓ. Quintic radial basis functions join
the cells' polynomials, in the coordinates log(√gap + 0.15) for the gap to each neighbour in diameters.

A quarter turn swaps K11 and K22, so only a ≥ 1 is solved, or a ≥ ½ on the staggered lattice. The narrowest
gap solved is 5e-4 diameters, and the ratio is carried on from there to contact in √gap.
"""

import math
from dataclasses import replace
from importlib.metadata import version

import numpy as np

from ...errors import choice
from ...types import Array, Progress
from .pillar_coordinates import ARRANGEMENTS, Arrangement, stretch, unstretch
from .pillar_lookup import PILLAR_RADIUS_RANGE, PILLAR_SPACING_RANGE, PillarLookup
from .solves import solve_pillars
from .store import PillarTable

# In pore widths. They are spread like Chebyshev nodes in H/(H + pore width).
DEPTHS = 0.09, 0.25, 0.52, 1.0, 1.9, 4.0, 11.0
# The least distance between centres that is solved, in diameters, and the distance between nodes.
MIN_PITCH, STEP = 1.0005, 0.33
RESOLUTION, CHECK_REFINEMENT, CHECKS = 1.0, 1.3, 40


def build_pillar_table(
    lattice: str,
    workers: int | None = None,
    progress: Progress | None = None,
    *,
    step: float = STEP,
    resolution: float = RESOLUTION,
    checks: int = CHECKS,
) -> PillarTable:
    """Every solve is cached as it ends, so a build that was interrupted resumes."""
    choice("lattice", lattice, ARRANGEMENTS)
    nodes = _nodes(ARRANGEMENTS[lattice], step)
    requests = [(lattice, *cell, axis, resolution, DEPTHS) for cell in nodes.T.tolist() for axis in (0, 1)]
    unseen, depths = _unseen_cells(ARRANGEMENTS[lattice], checks)
    extra = [
        (lattice, *cell, axis, resolution * CHECK_REFINEMENT, [depth])
        for cell, depth in zip(unseen.T.tolist(), depths.tolist(), strict=True)
        for axis in (0, 1)
    ]
    solved = solve_pillars(requests + extra, workers, progress)

    values = np.reshape(solved[: len(requests)], (-1, 2, 2 + len(DEPTHS)))
    ratios = values[..., 2:] / values[..., :1] * (1 + np.array(DEPTHS) ** -2)
    table = PillarTable({}, nodes[0], nodes[1], np.array(DEPTHS), ratios)
    K, net_D, direct = np.reshape(solved[len(requests) :], (-1, 2, 3)).T
    found = PillarLookup(lattice, table)(unseen[0], unseen[1], depths * np.sqrt(12 * K / net_D), K, net_D)
    errors = np.abs(found / direct - 1).max(axis=1)
    record = {
        "lattice": lattice,
        "method": "Finite elements on curved prisms: P4 velocity with P3 pressure, times polynomials across "
        f"the depth. The unseen cells are solved at {CHECK_REFINEMENT} times the resolution",
        "resolution": resolution,
        "solves": len(requests) * len(DEPTHS),
        "versions": {name: version(name) for name in ("homog", "scikit-fem", "scipy", "numpy")},
        "unseen_cells": checks,
        "largest_relative_error": {f"K{n}{n}": float(f"{e:.2g}") for n, e in enumerate(errors, 1)},
    }
    return replace(table, record=record)


def _column_range() -> Array:
    return stretch(np.array([MIN_PITCH, 0.5 / PILLAR_RADIUS_RANGE[0]]))


def _nearest_range(arrangement: Arrangement, column: Array) -> Array:
    """The least and most coordinate of the pitch to the next column, in upright cells."""
    spacings = arrangement.square_spacing, PILLAR_SPACING_RANGE[1]
    pitches = [arrangement.pitches(0.5 / column, np.full_like(column, a))[2] for a in spacings]
    return stretch(np.maximum(pitches, MIN_PITCH))


def _spread(low: float, high: float, step: float) -> Array:
    return np.linspace(low, high, math.ceil((high - low) / step) + 1)


def _nodes(arrangement: Arrangement, step: float) -> Array:
    """Rows R and a of upright cells, about `step` apart in the stretched pitches."""
    # Where a square staggered lattice touches, the attainable region has a corner.
    (low, high), corner = _column_range(), float(stretch(np.sqrt(2) * MIN_PITCH))
    columns = unstretch(np.r_[_spread(low, corner, step)[:-1], _spread(corner, high, step)])
    cells = []
    for column, (least, most) in zip(columns, _nearest_range(arrangement, columns).T, strict=True):
        nearest = unstretch(_spread(least, most, step * (0.8 if arrangement.staggered else 1)))
        cells.append(arrangement.upright_cell(np.full_like(nearest, column), nearest))
    return np.hstack(cells).round(12)


def _unseen_cells(arrangement: Arrangement, count: int) -> tuple[Array, Array]:
    """Rows R and a of upright cells at random, and for each a depth of 0.05 to 20 pore widths."""
    u, v, w = np.random.default_rng(0).uniform(size=(3, count))
    column = unstretch(np.interp(u, (0, 1), _column_range()))
    least, most = _nearest_range(arrangement, column)
    return np.array(arrangement.upright_cell(column, unstretch(least + v * (most - least)))), 20 ** (
        2 * w - 1
    )
