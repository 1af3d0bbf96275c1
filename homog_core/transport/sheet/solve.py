"""`solve_sheet`."""

from dataclasses import dataclass

import numpy as np

from ...errors import DesignError, number_between
from ...medium.medium import Medium
from ...types import Array
from ..steady import check_conditions
from .flow import Flow, solve_flow, stream_function
from .layers import Coefficients, Layers
from .mesh import mesh_edges
from .ports import MAX_WIDTH, MIN_WIDTH, Port, checked_ports
from .solute import solve_solute
from .space import Space

MAX_PE, MAX_GAMMA = 1e6, 1e6
RESOLUTIONS = 0.25, 3
TOLERANCE, MAX_NODES = 5e-4, 400_000


@dataclass(frozen=True, eq=False)
class SheetSolution:
    """Each field has a row for each y and a column for each x."""

    x: Array
    y: Array
    C: Array
    pressure: Array
    stream: Array  # ψ, with q = (∂ψ/∂y, −∂ψ/∂x), and 0 at the origin
    C_out: float  # weighted by flow
    pressure_drop: float  # the inlet's mean pressure
    removal_rate: float  # the integral of γφFC over the sheet
    fraction_removed: float  # of all the solute that enters, by flow and by diffusion
    inlet: Port
    outlet: Port


def solve_sheet(
    medium: Medium,
    *,
    Pe: float,
    gamma: float,
    width: float = 1,
    inlet: Port | None = None,
    outlet: Port | None = None,
    resolution: float = 1,
) -> SheetSolution:
    """Solve q = −K∇P, ∇·q = 0 and ∇·(φD∇C − Pe q C) = γφFC on [0, 1] × [0, width].

    The inlet has a unit normal flux and C = 1. The outlet has P = 0 and no diffusive flux. The rest is wall.
    The ports default to the whole left and right sides. `resolution` multiplies the elements along each axis.
    """
    Pe, gamma = number_between("Pe", Pe, 0, MAX_PE), number_between("gamma", gamma, 0, MAX_GAMMA)
    check_conditions(medium, Pe, gamma, "fixed")
    width = number_between("width", width, MIN_WIDTH, MAX_WIDTH)
    resolution = number_between("resolution", resolution, *RESOLUTIONS)
    inlet, outlet = checked_ports(inlet, outlet, width)

    layers = Layers(medium)

    def flow_at(fineness: float) -> tuple[Space, Coefficients, Flow]:
        x, y = mesh_edges(layers, width, (inlet, outlet), Pe, gamma, fineness)
        if (nodes := 4 * len(x) * len(y)) > MAX_NODES:
            raise DesignError(
                f"The mesh would have {nodes:,} nodes, and the most is {MAX_NODES:,}. "
                f"Keep resolution below {0.9 * fineness * (MAX_NODES / nodes) ** 0.5:.2g}.",
                "resolution",
            )
        space = Space(x, y)
        coefficients = layers.on(space.x.edges)
        return space, coefficients, solve_flow(space, coefficients.K, inlet, outlet)

    space, coefficients, flow = flow_at(resolution)
    rough = flow_at(resolution / 2)[2].pressure_drop
    # Strong, tilted anisotropy needs a finer mesh. Halving the elements divides the error by 10 or more.
    error = abs(rough / flow.pressure_drop - 1) / 9
    finer = min((error / TOLERANCE) ** 0.25 * resolution, (MAX_NODES / flow.pressure.size) ** 0.5 / 1.5)
    if finer > 1.1:
        space, coefficients, flow = flow_at(resolution * finer)
    C, smooth = solve_solute(space, coefficients, flow, Pe, gamma)

    C_out = float(np.clip(flow.drained @ C / flow.drained.sum(), 0, 1))  # Rounding can pass either end.
    removal = float(gamma * space.tested(space.value, coefficients.surface) @ C)
    return SheetSolution(
        x=space.x.nodes,
        y=space.y.nodes,
        C=smooth.reshape(space.shape),
        pressure=flow.pressure.reshape(space.shape),
        stream=stream_function(space, flow, inlet, outlet),
        C_out=C_out,
        pressure_drop=flow.pressure_drop,
        removal_rate=removal,
        fraction_removed=removal / (removal + Pe * inlet.length * C_out) if removal else 0.0,
        inlet=inlet,
        outlet=outlet,
    )
