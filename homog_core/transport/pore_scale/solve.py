"""`solve_pore_scale`: Stokes flow, then advection and diffusion, round every circle of a filter."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...errors import DesignError, number, number_array, number_between
from ...medium.conditions import Conditions, Inlet
from ...medium.medium import Medium
from ...medium.source import check_source
from ...types import Array, Progress
from .flow import solve_flow
from .layout import HEIGHT, Layout, lay_out
from .sampling import cell_means, on_grid
from .solute import solve_solute
from .strip import MAX_ELEMENTS, fewest_elements, mesh_strip, too_large

MAX_CELLS = 1000
# The greatest εPe and ε²γ.
MAX_CELL_PE, MAX_CELL_GAMMA = 1000, 1000
# Past this εPe the elements shrink with the boundary layers.
MILD_PE = 15
RESOLUTIONS = 1, 4
MAX_SAMPLES = 10_000_000


@dataclass(frozen=True, eq=False)
class PoreScaleSolution:
    """Lengths are in filter lengths, so a cell is ε high. The other scales are those of `solve_filter`.

    The fields are given at the 15 nodes of each element, on 0 ≤ y ≤ ε/2. The rest is their mirror image.
    """

    epsilon: float
    C_out: float
    pressure_drop: float
    removal_rate: float
    centres: Array  # obstacle × 2
    radii: Array
    cell_x: Array  # the centroid of each cell's fluid
    cell_C: Array  # the mean over it
    x: Array = field(repr=False)  # element × node
    y: Array = field(repr=False)
    C: Array = field(repr=False)
    pressure: Array = field(repr=False)
    velocity: Array = field(repr=False)  # component × element × node, in Darcy velocities

    def sample(self, x: ArrayLike, y: ArrayLike) -> dict[str, Array]:
        """`C`, `pressure`, `u` and `v` on a grid, with a row for each y. They are NaN outside the fluid."""
        across, along = number_array("y", y).ravel() / self.epsilon % 1, number_array("x", x).ravel()
        if len(across) * len(along) > MAX_SAMPLES:
            raise DesignError(
                f"The grid has {len(across) * len(along):,} points, and the most is {MAX_SAMPLES:,}."
            )
        xs, column = np.unique(along / self.epsilon, return_inverse=True)
        ys, row = np.unique(np.minimum(across, 1 - across).round(12), return_inverse=True)
        fields = np.array([self.C, self.pressure, *self.velocity])
        values = on_grid(np.array([self.x, self.y]) / self.epsilon, fields, xs, ys)[:, row[:, None], column]
        values[3, across > HEIGHT] *= -1
        return dict(zip(("C", "pressure", "u", "v"), values, strict=True))


def refuse_shapes(obstacles: object) -> None:
    if obstacles:
        raise DesignError(
            "Only circles can be resolved, not custom shapes. Choose a rectangular or staggered lattice.",
            "obstacles",
        )


def checked_layout(medium: Medium, cells: float, Pe: float, gamma: float) -> Layout:
    """The obstacles, if they can be resolved at this Pe and γ. It takes milliseconds."""
    refuse_shapes(medium.obstacles)
    count = number("cells", cells)
    if count % 1 or not 1 <= count <= MAX_CELLS:
        raise DesignError(f"cells is {count:g}, and must be a whole number from 1 to {MAX_CELLS}.", "cells")
    layout = lay_out(medium, int(count))
    limits = (
        ("Pe", "εPe", Pe, layout.epsilon, MAX_CELL_PE),
        ("gamma", "ε²γ", gamma, layout.epsilon**2, MAX_CELL_GAMMA),
    )
    for name, symbol, value, scale, most in limits:
        if value * scale > most * (1 + 1e-9):
            raise DesignError(
                f"With {count:g} cells {symbol} is {value * scale:.4g}, and the most to resolve is {most}. "
                f"Use more cells, or keep {name} below {0.99 * most / scale:.3g}.",
                name,
            )
    if fewest_elements(layout) > MAX_ELEMENTS:
        raise too_large()
    return layout


def solve_pore_scale(
    medium: Medium,
    *,
    cells: int,
    Pe: float,
    gamma: float,
    inlet: Inlet = "fixed",
    resolution: float = 1,
    progress: Progress | None = None,
) -> PoreScaleSolution:
    """Resolve a filter that is `cells` obstacles long. No table is used.

    In cell heights: Stokes flow w of flux εPe, then ∇²c = w·∇c with ∂c/∂n = −ε²γc on the obstacles.
    `resolution` divides every element's size.
    """
    check_source(medium)
    conditions = Conditions(Pe, gamma, inlet)
    Pe, gamma = conditions.Pe, conditions.gamma
    resolution = number_between("resolution", resolution, *RESOLUTIONS)
    layout = checked_layout(medium, cells, Pe, gamma)
    epsilon, report = layout.epsilon, progress or (lambda done, total: None)
    report(0, 100)
    strip = mesh_strip(layout, resolution * max(1, epsilon * Pe / MILD_PE) ** (1 / 3))
    report(25, 100)
    stream = solve_flow(strip, lambda done, total: report(25 + 60 * done // total, 100))
    solute = solve_solute(strip, epsilon * Pe * stream.velocity, epsilon**2 * gamma, inlet == "fixed")
    cell_x, cell_C = cell_means(strip.spaces, solute.C, layout.edges)
    report(100, 100)
    return PoreScaleSolution(
        epsilon=epsilon,
        C_out=solute.outlet,
        pressure_drop=epsilon * stream.drop,
        removal_rate=epsilon * gamma * solute.adsorbed / HEIGHT,
        centres=epsilon * np.column_stack([layout.x, layout.y]),
        radii=epsilon * layout.R,
        cell_x=epsilon * cell_x,
        cell_C=cell_C,
        x=epsilon * strip.spaces.nodes[0],
        y=epsilon * strip.spaces.nodes[1],
        C=solute.C,
        pressure=epsilon * stream.pressure,
        velocity=stream.velocity,
    )
