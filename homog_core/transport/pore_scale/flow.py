"""Stokes flow of unit flux along the strip.

The flux is known everywhere, and any other disturbance dies as exp(−2πx). So the strip is solved in
overlapping windows, and time and memory grow only as its length.
"""

from typing import NamedTuple

import numpy as np

from ...cell.problems import stokes_flow
from ...cell.spaces import AT_PRESSURE_NODES, FIELD, PRESSURE, shape_functions
from ...types import Array, Indices, Progress
from .sides import ROUNDING
from .strip import Strip

# The elements kept from each window, and how far past them it reaches, in cell heights.
WINDOW, OVERLAP = 3000, 2.5


class Stream(NamedTuple):
    """The flow at a unit Darcy velocity, and its drop in pressure."""

    velocity: Array  # component × element × node, of mean 1 over a cross-section
    pressure: Array  # element × node of the velocity; 0 at the outlet
    drop: float


def solve_flow(strip: Strip, progress: Progress) -> Stream:
    """Solve window by window, from the outlet upstream."""
    spaces = strip.spaces
    dofs, x = spaces.pressure.dofs, spaces.nodes[0]
    low, high = x.min(axis=1), x.max(axis=1)
    held_at_zero = np.array(
        [strip.on(strip.walls), strip.on(strip.walls, strip.inlet, strip.outlet, strip.mirrors)]
    )
    inlet, outlet = (dofs[np.abs(x @ AT_PRESSURE_NODES - end) < ROUNDING] for end in (0, high.max()))

    velocity, pressure, drop = np.zeros((2, *x.shape)), np.full(dofs.max() + 1, np.nan), 0.0
    pressure[outlet] = 0
    cores: list[Indices] = np.array_split(np.argsort(-(low + high)), 1 + len(x) // WINDOW)
    for done, core in enumerate(cores):
        before, after = high < low[core].min() - OVERLAP, low > high[core].max() + OVERLAP
        chosen = np.flatnonzero(~before & ~after)
        window = spaces[chosen]
        upstream = np.isin(dofs[chosen], np.r_[inlet, dofs[before].ravel()])
        downstream = np.isin(dofs[chosen], np.r_[outlet, dofs[after].ravel()])
        flow = stokes_flow(
            window, upstream[None].astype(float), held_at_zero[:, chosen], upstream | downstream
        )
        # Under a unit drop in pressure, the dissipation is the flux through the strip, which is ½ high.
        mean, kept = 2 * flow.dissipation[0, 0], np.searchsorted(chosen, core)
        velocity[:, core] = flow.velocity[0][:, kept] / mean
        drop += 2 * np.sum(spaces[core].gradients(velocity[:, core]) ** 2 * spaces.dx[core, None])
        head = flow.head[0][kept] / mean
        pressure[dofs[core]] = head + np.nanmean(pressure[dofs[core]] - head)
        progress(done + 1, len(cores))
    return Stream(velocity, pressure[dofs] @ shape_functions(PRESSURE, FIELD.doflocs.T)[0], float(drop))
