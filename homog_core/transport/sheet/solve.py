"""`solve_sheet`: the homogenised equations in two dimensions."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...errors import DesignError, number, number_between
from ...medium.conditions import Conditions
from ...medium.own_source import checked_source
from ...medium.source import CoefficientSource
from ...results import Result, data_frame
from ...types import Array
from ..designs import accepts_design
from .flow import DarcyFlow, solve_flow, stream_function
from .layers import LayerAverages, LayerCoefficients
from .mesh import mesh_edges
from .ports import MAX_WIDTH, MIN_WIDTH, Port, checked_ports
from .solute import solve_solute
from .space import GridSpace

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_PE, MAX_GAMMA = 1e6, 1e6
RESOLUTIONS = 0.25, 3
TOLERANCE, MAX_NODES = 5e-4, 400_000
ROUGH_RESOLUTION, ROUGH_SAMPLES = 0.25, 129


@dataclass(frozen=True, eq=False, repr=False)
class SheetSolution(Result):
    """Flow and transport in a sheet. All is dimensionless, and a field has a row for each y.

    Attributes
    ----------
    x, y : array
        The grid, in filter lengths.
    C : array
        The concentration, as a share of the feed's.
    pressure : array
        The pressure, in units of μVL/h², with 0 at the outlet.
    stream : array
        The stream function ψ, with q = (∂ψ/∂y, −∂ψ/∂x), and 0 at the origin.
    C_out : float
        The concentration at the outlet, weighted by flow.
    pressure_drop : float
        The inlet's mean pressure.
    removal_rate : float
        The integral of γφFC over the sheet.
    fraction_removed : float
        The share that is removed of all the solute that enters, by flow and by diffusion.
    inlet, outlet : Port
        The ports that were used.
    """

    x: Array
    y: Array
    C: Array
    pressure: Array
    stream: Array
    C_out: float
    pressure_drop: float
    removal_rate: float
    fraction_removed: float
    inlet: Port
    outlet: Port

    def to_pandas(self) -> "DataFrame":
        """A table of the fields, with a row for each point of the grid."""
        x, y = np.meshgrid(self.x, self.y)
        return data_frame({"x": x, "y": y, "C": self.C, "pressure": self.pressure, "stream": self.stream})


@accepts_design("sheet", "Pe", "gamma", "epsilon")
def solve_sheet(
    medium: CoefficientSource,
    *,
    Pe: float,
    gamma: float,
    width: float = 1,
    inlet: Port | None = None,
    outlet: Port | None = None,
    resolution: float = 1,
    epsilon: float = 0,
) -> SheetSolution:
    """Solve for Darcy flow and steady transport between two ports of a sheet that is graded along x.

    The equations are q = −K∇P, ∇·q = 0 and ∇·(φD∇C − Pe q C) = γφFC, on [0, 1] × [0, width]. The inlet has
    a unit normal flux and C = 1. The outlet has P = 0 and no diffusive flux. The rest of the edge is wall.

    Parameters
    ----------
    medium : Medium, Design or CoefficientSource
        The sheet's material. A `Design` brings its Pe and γ, and must have the fixed inlet.
    Pe : float
        The Péclet number LV/𝒟 on the inlet's velocity V, from 0 to 1e6. Dimensionless.
    gamma : float
        The adsorption rate γ = kL²/(h𝒟), from 0 to 1e6. Dimensionless.
    width : float
        The sheet's extent across x, in filter lengths L.
    inlet, outlet : Port, optional
        The whole left and right sides, unless given.
    resolution : float
        Multiplies the number of elements along each axis, from 0.25 to 3.
    epsilon : float
        Must be 0. The sheet has the paper's model only.

    Returns
    -------
    SheetSolution
        With `C_out`, `pressure_drop` and the fields.

    Examples
    --------
    >>> import homog_core as hc
    >>> medium = hc.Medium(phi=0.8, a=1)
    >>> sheet = hc.solve_sheet(medium, Pe=1, gamma=1)
    >>> abs(sheet.C_out - hc.solve_filter(medium, Pe=1, gamma=1).C_out) < 1e-4
    True
    """
    medium = checked_source(medium)
    if number("epsilon", epsilon):
        raise DesignError(
            "The sheet has no fast-flow model: our tables hold flow along x only, and a sheet's flow turns. "
            "Use the paper's model (epsilon = 0).",
            "epsilon",
        )
    conditions = _checked_conditions(Pe, gamma)
    width = number_between("width", width, MIN_WIDTH, MAX_WIDTH)
    resolution = number_between("resolution", resolution, *RESOLUTIONS)
    inlet, outlet = checked_ports(inlet, outlet, width)

    layers = LayerAverages(medium, conditions)
    conditions = conditions.changed(gamma=layers.rate)

    def flow_at(fineness: float) -> tuple[GridSpace, LayerCoefficients, DarcyFlow]:
        x, y = mesh_edges(layers, width, (inlet, outlet), conditions, fineness)
        if (nodes := 4 * len(x) * len(y)) > MAX_NODES:
            raise DesignError(
                f"The mesh would have {nodes:,} nodes, and the most is {MAX_NODES:,}. "
                f"Keep resolution below {0.9 * fineness * (MAX_NODES / nodes) ** 0.5:.2g}.",
                "resolution",
            )
        space = GridSpace(x, y)
        coefficients = layers.on(space.x.edges)
        return space, coefficients, solve_flow(space, coefficients.K, inlet, outlet)

    space, coefficients, flow = flow_at(resolution)
    rough = flow_at(resolution / 2)[2].pressure_drop
    # Strong, tilted anisotropy needs a finer mesh. Halving the elements divides the error by 10 or more.
    error = abs(rough / flow.pressure_drop - 1) / 9
    finer = min((error / TOLERANCE) ** 0.25 * resolution, (MAX_NODES / flow.pressure.size) ** 0.5 / 1.5)
    if finer > 1.1:
        space, coefficients, flow = flow_at(resolution * finer)
    return _with_solute(space, coefficients, flow, conditions, inlet, outlet)


def rough_sheet(
    medium: CoefficientSource, *, Pe: float, gamma: float, width: float, inlet: Port, outlet: Port
) -> SheetSolution:
    """`solve_sheet` on one coarse mesh, with no estimate of its error. The width and ports must be valid."""
    conditions = _checked_conditions(Pe, gamma)
    layers = LayerAverages(medium, conditions, ROUGH_SAMPLES)
    conditions = conditions.changed(gamma=layers.rate)
    space = GridSpace(*mesh_edges(layers, width, (inlet, outlet), conditions, ROUGH_RESOLUTION))
    coefficients = layers.on(space.x.edges)
    flow = solve_flow(space, coefficients.K, inlet, outlet)
    return _with_solute(space, coefficients, flow, conditions, inlet, outlet)


def _checked_conditions(Pe: float, gamma: float) -> Conditions:
    return Conditions(number_between("Pe", Pe, 0, MAX_PE), number_between("gamma", gamma, 0, MAX_GAMMA))


def _with_solute(
    space: GridSpace,
    coefficients: LayerCoefficients,
    flow: DarcyFlow,
    conditions: Conditions,
    inlet: Port,
    outlet: Port,
) -> SheetSolution:
    C, smooth = solve_solute(space, coefficients, flow, conditions)
    C_out = float(np.clip(flow.drained @ C / flow.drained.sum(), 0, 1))  # Rounding can pass either end.
    removal = float(conditions.gamma * space.tested(space.value, coefficients.surface) @ C)
    return SheetSolution(
        x=space.x.nodes,
        y=space.y.nodes,
        C=smooth.reshape(space.shape),
        pressure=flow.pressure.reshape(space.shape),
        stream=stream_function(space, flow, inlet, outlet),
        C_out=C_out,
        pressure_drop=flow.pressure_drop,
        removal_rate=removal,
        fraction_removed=removal / (removal + conditions.Pe * inlet.length * C_out) if removal else 0.0,
        inlet=inlet,
        outlet=outlet,
    )
