"""The fields of one drive over a square of the lattice, ready to draw. Points are complex numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ..geometry.shapes import Shape
from ..geometry.walls import measure_cell
from ..types import Array, Mask
from .cached import SolvedCell
from .contours import chain, segments
from .fields import CellFields
from .patches import fill_solid, patches, pressure_at_nodes, sample
from .solve import CellSolution
from .streams import stream_functions

PIXELS, LINES = 180, 22
# The widest view, in short sides of the cell. In a wider one the obstacles would be specks.
WIDEST = 11


@dataclass(frozen=True, eq=False)
class Picture:
    """Grids are row × column. In the solid they hold the nearest fluid's value."""

    a: float
    drive: int
    reach: float  # the view is the square within this of the origin
    blocked: bool
    x: Array
    y: Array
    solid: Mask
    speed: Array  # |w|
    pressure: Array  # π − x_j, less its mean in view
    concentration: Array  # Γ_j − x_j, less its mean in view
    wake: Array  # Γ_j alone, less its mean: it is periodic, so the wakes stand out
    streamlines: list[Array]  # each runs with the flow, and equal fluxes pass between neighbours
    flux_lines: list[Array]  # of diffusion. Empty in a flow, where that flux alone is not conserved.
    outlines: list[Array]
    pockets: list[Array]


def picture_of(cell: CellSolution, drive: int = 0) -> Picture:
    """The picture of a solution, for the problems driven along x1 (0) or x2 (1)."""
    return picture(SolvedCell(cell, stream_functions(cell.fields)), cell.obstacles, drive)


def picture(solved: SolvedCell, obstacles: Sequence[Shape], drive: int, per_period: int = 1) -> Picture:
    """`per_period` counts the columns of obstacles in one period, which is two on the staggered lattice."""
    fields, streams = solved.cell.fields, solved.streams
    period, pitch = np.array([fields.a, 1]), np.array([fields.a / per_period, 1])
    reach = min(2 * pitch.max() + pitch.min(), WIDEST * pitch.min()) / 2
    pockets = measure_cell(fields.a, obstacles).pocket_outlines() if solved.cell.pockets else []
    counts = np.ceil(period * PIXELS / (2 * reach)).astype(int)
    columns, rows = (np.arange(-n, n + 1) for n in np.ceil(reach * counts / period).astype(int))
    x, y = columns * fields.a / counts[0], rows / counts[1]

    along = fields.nodes[drive]
    periodic = (
        *fields.velocity[drive],
        pressure_at_nodes(fields)[drive] + along,
        along - fields.potential[drive],
    )
    grids = sample(fields, np.array(periodic), (counts[0], counts[1]))
    w1, w2, pi, gamma = grids[:, rows[:, None] % counts[1], columns % counts[0]]
    solid, position = np.isnan(pi), np.meshgrid(x, y)[drive]
    blocked = bool(fields.passable[drive, drive] < 1e-12)
    streamlines, flux_lines = (
        [] if hidden else _lines(fields, psi[drive], mean[drive], reach)
        for psi, mean, hidden in zip(
            streams.psi, streams.mean, (blocked, blocked or solved.cell.cell_peclet > 0), strict=True
        )
    )
    pressure, concentration, wake = (
        fill_solid(f - np.nanmean(f)) for f in (pi - position, gamma - position, gamma)
    )
    return Picture(
        a=fields.a,
        drive=drive,
        reach=reach,
        blocked=blocked,
        x=x,
        y=y,
        solid=solid,
        speed=np.zeros(solid.shape) if blocked else fill_solid(np.hypot(w1, w2)),
        pressure=pressure,
        concentration=concentration,
        wake=wake,
        streamlines=streamlines,
        flux_lines=flux_lines,
        outlines=_tiled([shape.trace() for shape in obstacles], fields.a, reach),
        pockets=_tiled(pockets, fields.a, reach),
    )


def _shifts(points: Array, a: float, reach: float) -> list[complex]:
    """The moves by whole periods that bring the box around `points` into view."""
    steps = (
        np.arange(np.ceil((-reach - part.max()) / period), np.floor((reach - part.min()) / period) + 1)
        * period
        for part, period in ((points.real, a), (points.imag, 1))
    )
    return [complex(*move) for move in product(*steps)]


def _lines(fields: CellFields, psi: Array, mean: Array, reach: float) -> list[Array]:
    # An even number of lines to a period repeats from cell to cell, and misses the walls of a symmetric one.
    across = fields.a if abs(mean[1]) > abs(mean[0]) else 1
    spacing = np.abs(mean).max() * across / (2 * np.ceil(LINES * across / (4 * reach)))
    z = fields.nodes[0] + 1j * fields.nodes[1]
    centres = z.mean(axis=1)
    limit = reach + np.abs(z - centres[:, None]).max(axis=1)
    pieces = []
    for shift in _shifts(z, fields.a, reach):
        seen = (np.abs((centres + shift).real) < limit) & (np.abs((centres + shift).imag) < limit)
        values = (psi[seen] + mean[0] * shift.imag - mean[1] * shift.real) / spacing
        pieces.append(segments(*(part[:, patches()].reshape(-1, 3) for part in (z[seen] + shift, values))))
    return chain(np.concatenate(pieces), 2 * reach / PIXELS)


def _tiled(outlines: list[Array], a: float, reach: float) -> list[Array]:
    loops: list[Any] = [outline @ [1, 1j] for outline in outlines]
    return [loop + shift for loop in loops for shift in _shifts(loop, a, reach)]
