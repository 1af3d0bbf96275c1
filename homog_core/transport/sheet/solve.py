"""`solve_sheet`."""

from dataclasses import dataclass

from ...errors import number_between
from ...medium.medium import Medium
from ...types import Array
from ..steady import check_conditions
from .flow import solve_flow, stream_function
from .layers import Layers
from .mesh import mesh_edges
from .ports import LEAST_WIDTH, MOST_WIDTH, Port, checked_ports
from .solute import solve_solute
from .space import Space

MOST_PE, MOST_GAMMA = 1e6, 1e6
RESOLUTIONS = 0.25, 3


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
    Pe, gamma = number_between("Pe", Pe, 0, MOST_PE), number_between("gamma", gamma, 0, MOST_GAMMA)
    check_conditions(medium, Pe, gamma, "fixed")
    width = number_between("width", width, LEAST_WIDTH, MOST_WIDTH)
    resolution = number_between("resolution", resolution, *RESOLUTIONS)
    inlet, outlet = checked_ports(inlet, outlet, width)

    layers = Layers(medium)
    space = Space(*mesh_edges(layers, width, (inlet, outlet), Pe, gamma, resolution))
    coefficients = layers.on(space.x.edges)
    flow = solve_flow(space, coefficients.K, inlet, outlet)
    C = solve_solute(space, coefficients, flow, Pe, gamma)

    C_out = float(flow.drained @ C / flow.drained.sum())
    removal = float(gamma * space.tested(space.value, coefficients.surface) @ C)
    return SheetSolution(
        x=space.x.nodes,
        y=space.y.nodes,
        C=C.reshape(space.shape),
        pressure=flow.pressure.reshape(space.shape),
        stream=stream_function(space, flow, inlet, outlet),
        C_out=C_out,
        pressure_drop=float(flow.fed @ flow.pressure / flow.fed.sum()),
        removal_rate=removal,
        fraction_removed=removal / (removal + Pe * inlet.length * C_out) if removal else 0.0,
        inlet=inlet,
        outlet=outlet,
    )
