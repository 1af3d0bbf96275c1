"""`solve_pore_scale`: Stokes flow, then advection and diffusion, round every circle of a filter."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...errors import DesignError, number, number_array, number_between
from ...medium.conditions import Conditions, Inlet
from ...medium.lattices import lattice_named
from ...medium.medium import Medium
from ...medium.source import check_source
from ...results import Result, data_frame
from ...types import Array, Progress
from ..designs import accepts_design
from .flow import solve_flow
from .layers import refined
from .layout import HEIGHT, Layout, lay_out
from .sampling import cell_means, on_grid
from .solute import solve_solute
from .strip import MAX_ELEMENTS, fewest_elements, mesh_strip, too_large

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_CELLS = 1000
MAX_CELL_PECLET = 1e4
# Past this εPe the elements shrink with the boundary layers, by at most this factor. Then layers are added.
MILD_PECLET, MAX_SHRINKAGE = 15, 1.5
RESOLUTIONS = 1, 4
MAX_SAMPLES = 10_000_000


@dataclass(frozen=True, eq=False, repr=False)
class PoreScaleSolution(Result):
    """A filter with every obstacle resolved.

    Lengths are in filter lengths, so a cell is ε high. The other scales are those of `solve_filter`.

    Attributes
    ----------
    epsilon : float
        The cell height over the filter's length.
    C_out : float
        The plain mean of the concentration over the outlet, as a share of the feed's.
    C_out_mixed : float
        The flow-weighted (mixing-cup) mean over the outlet: what the filtrate holds. Compare this one with
        the fast-flow model.
    log_reduction : float
        −log₁₀ `C_out_mixed`. It stays a number where that underflows to 0.
    pressure_drop : float
        At a unit Darcy velocity, in units of μVL/h².
    removal_rate : float
        All that the walls adsorb, per unit height, in units of 𝒟/L times the feed's concentration.
    centres, radii : array
        Of the obstacles. `centres` is obstacle × 2.
    cell_x, cell_C : array
        The centroid of each cell's fluid, and the mean concentration over it.
    x, y, C, pressure : array
        At the 15 nodes of each element (element × node), on 0 ≤ y ≤ ε/2. The rest is their mirror image.
    velocity : array
        Component × element × node, in Darcy velocities.

    Examples
    --------
    >>> resolved = hc.solve_pore_scale(hc.Medium(R=0.25, a=1), cells=2, Pe=1, gamma=1)
    >>> resolved.centres
    array([[0.25, 0.  ],
           [0.75, 0.  ]])
    >>> resolved.sample(x=[0.25, 0.5], y=[0])["v"].round(6) + 0
    array([[nan,  0.]])
    """

    epsilon: float
    C_out: float
    pressure_drop: float
    removal_rate: float
    centres: Array
    radii: Array
    cell_x: Array
    cell_C: Array
    x: Array = field(repr=False)
    y: Array = field(repr=False)
    C: Array = field(repr=False)
    pressure: Array = field(repr=False)
    velocity: Array = field(repr=False)
    C_out_mixed: float
    log_reduction: float

    def to_pandas(self) -> "DataFrame":
        """A row for each cell: its obstacle's radius, its fluid's centroid, and the mean C there."""
        return data_frame({"x": self.cell_x, "C": self.cell_C, "radius": self.radii})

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
    """Raise a `DesignError` if there are custom obstacles."""
    if obstacles:
        raise DesignError(
            "Only circles can be resolved, not custom shapes. Choose a rectangular or staggered lattice.",
            "obstacles",
        )


def checked_layout(medium: Medium, cells: float, Pe: float, gamma: float = 0) -> Layout:
    """The obstacles, if they can be resolved at this Pe. Any γ can be. It takes milliseconds."""
    if not isinstance(medium, Medium):
        raise DesignError("Only a Medium of circles on a lattice can be resolved.", "medium")
    refuse_shapes(medium.obstacles)
    if medium.depth or lattice_named(medium.lattice).dimensions != 2:
        kind = "pillars between plates" if medium.depth else medium.lattice
        raise DesignError(
            f"The resolved filter is two-dimensional, so it cannot hold {kind}. Use circles with no depth.",
            "depth" if medium.depth else "lattice",
        )
    count = number("cells", cells)
    if count % 1 or not 1 <= count <= MAX_CELLS:
        raise DesignError(f"cells is {count:g}, and must be a whole number from 1 to {MAX_CELLS}.", "cells")
    layout = lay_out(medium, int(count))
    if Pe * layout.epsilon > MAX_CELL_PECLET * (1 + 1e-7):
        raise DesignError(
            f"With {count:g} cells εPe is {Pe * layout.epsilon:.5g}, and the most to resolve is "
            f"{MAX_CELL_PECLET:,.0f}. "
            f"Use more cells, or keep Pe below {0.99 * MAX_CELL_PECLET / layout.epsilon:.3g}.",
            "Pe",
        )
    if fewest_elements(layout) > MAX_ELEMENTS:
        raise too_large()
    return layout


def flow_resolution(cell_peclet: float) -> float:
    """The resolution of the mesh before any layers are added."""
    return min(max(1, cell_peclet / MILD_PECLET) ** (1 / 3), MAX_SHRINKAGE)


@accepts_design("pore_scale", "Pe", "gamma", "inlet", "cells")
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
    """Resolve the flow and the solute round every circle of a filter. No table is used.

    In cell heights: Stokes flow w of flux εPe, then ∇²c = w·∇c with ∂c/∂n = −ε²γc on the obstacles and
    ∂c/∂x = 0 at the outlet.

    Parameters
    ----------
    medium : Medium or Design
        Circles on the rectangular or the staggered lattice. A design fills in the keywords that it fixes.
    cells : int
        The number of obstacles along the filter, from 1 to 1,000. It sets ε = (∫dx/a)/cells.
    Pe : float
        The Péclet number on the filter's length. Dimensionless. εPe may reach 10,000.
    gamma : float
        The adsorption rate, from 0. Dimensionless. `math.inf` is a perfect sink, with c = 0 on the obstacles.
    inlet : {"fixed", "flux"}
        Hold c = 1 at the inlet, or the flux of solute: w₁c − ∂c/∂x = w₁.
    resolution : float
        Divides every element's size. From 1 to 4.
    progress : callable, optional
        Called with (done, total).

    Returns
    -------
    PoreScaleSolution

    Raises
    ------
    DesignError
        If the filter is blocked, has custom shapes, or is past a limit on εPe or on the mesh's size.

    Examples
    --------
    >>> import math
    >>> medium = hc.Medium(R=0.25, a=1)
    >>> resolved = hc.solve_pore_scale(medium, cells=10, Pe=1000, gamma=math.inf, inlet="flux")
    >>> round(resolved.C_out_mixed, 3)
    0.324
    """
    check_source(medium)
    resolution = number_between("resolution", resolution, *RESOLUTIONS)
    # The layout sets ε. Any ε above 0 serves to check the rest, and allows a perfect sink.
    conditions = Conditions(Pe, gamma, inlet, epsilon=1)
    layout = checked_layout(medium, cells, conditions.Pe)
    epsilon, report = layout.epsilon, progress or (lambda done, total: None)
    peclet, damkohler = epsilon * conditions.Pe, epsilon**2 * conditions.gamma
    report(0, 100)
    strip = mesh_strip(layout, resolution * flow_resolution(peclet))
    report(25, 100)
    stream = solve_flow(strip, lambda done, total: report(25 + 60 * done // total, 100))
    strip, stream = refined(strip, stream, layout, peclet, damkohler)
    solute = solve_solute(strip, stream.velocity, peclet, damkohler, inlet == "fixed")
    cell_x, cell_C = cell_means(strip.spaces, solute.C, layout.edges)
    report(100, 100)
    return PoreScaleSolution(
        epsilon=epsilon,
        C_out=solute.outlet,
        pressure_drop=epsilon * stream.drop,
        removal_rate=solute.adsorbed / (epsilon * HEIGHT),
        centres=epsilon * np.column_stack([layout.x, layout.y]),
        radii=epsilon * layout.R,
        cell_x=epsilon * cell_x,
        cell_C=cell_C,
        x=epsilon * strip.spaces.nodes[0],
        y=epsilon * strip.spaces.nodes[1],
        C=solute.C,
        pressure=epsilon * stream.pressure,
        velocity=stream.velocity,
        C_out_mixed=math.exp(-solute.attenuation),
        log_reduction=solute.attenuation / math.log(10),
    )
