"""`solve_filter`: the steady one-dimensional filter."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..medium.conditions import Conditions, Inlet
from ..medium.own_source import checked_source
from ..medium.source import CoefficientSource
from ..results import Result, data_frame
from ..types import Array
from . import panels
from .designs import accepts_design
from .slabs import inlet_concentration, solve_slabs

if TYPE_CHECKING:
    from pandas import DataFrame

# How far C may stray from a straight line between nodes, by estimate. The promise is 1e-4.
INTERPOLATION_TOLERANCE = 7e-5


@dataclass(frozen=True, eq=False, repr=False)
class FilterSolution(Result):
    """The steady filter. All is dimensionless, and concentrations are shares of the feed's.

    Attributes
    ----------
    x : array
        Places from the inlet at 0 to the outlet at 1. Straight lines between them give C to 1e-4.
    C : array
        The concentration at each.
    C_out : float
        The concentration at the outlet.
    pressure : array
        The pressure for a unit flux, with 0 at the outlet, in units of μVL/h².
    pressure_drop : float
        ΔP = ∫ dx/K11, in the same units.
    uptake : array
        The solute adsorbed per volume and time, sC. In the paper's model that is γφFC.
    removal_rate : float
        The integral of the uptake.
    fraction_removed : float
        The share of `inflow` that is removed. With the flux inlet it is 1 − C_out.
    inflow : float
        The solute that enters, by flow and by diffusion.
    log_reduction : float
        −log₁₀ C_out. It stays a number where C_out underflows to 0.
    C_mixed : array
        The flow-weighted (mixing-cup) concentration, which a probe in the stream reads. It is C in the
        paper's model, and at the outlet.
    """

    x: Array
    C: Array
    C_out: float
    pressure: Array
    pressure_drop: float
    uptake: Array
    removal_rate: float
    fraction_removed: float
    inflow: float
    log_reduction: float
    C_mixed: Array

    def to_pandas(self) -> "DataFrame":
        """A table of the curves, with a row for each x."""
        return data_frame({name: getattr(self, name) for name in ("x", "C", "C_mixed", "pressure", "uptake")})


@accepts_design("steady", "Pe", "gamma", "inlet", "epsilon")
def solve_filter(
    medium: CoefficientSource, *, Pe: float, gamma: float, inlet: Inlet = "fixed", epsilon: float = 0
) -> FilterSolution:
    """Solve for the steady concentration and pressure along a filter.

    The equation is (D* C′ − Pe C)′ = s C on 0 ≤ x ≤ 1, with C′(1) = 0. In the paper's model, D* = φD11 and
    s = γφF. With `epsilon` above 0, our fast-flow model adds dispersion to D*, and limits s by the rate at
    which solute can reach the walls.

    Below, L is the filter's length, h the cell height, V the Darcy velocity, 𝒟 the solute's diffusivity and
    k the walls' adsorption velocity. `Scales` works the dimensionless numbers out from these.

    Parameters
    ----------
    medium : Medium, Design or CoefficientSource
        The filter. A `Design` brings its own conditions, and any that are given here take their place.
    Pe : float
        The Péclet number LV/𝒟, from 0. Dimensionless.
    gamma : float
        The adsorption rate γ = kL²/(h𝒟), from 0. Dimensionless. `math.inf` is a perfect sink, which keeps
        all that touches it, and needs `epsilon` above 0.
    inlet : {"fixed", "flux"}
        "fixed" is the paper's C = 1 at x = 0, where diffusion draws extra solute in. In fast flow it holds
        the flow-weighted concentration at 1. "flux" is Danckwerts's Pe C − D* C′ = Pe, and needs Pe above 0.
    epsilon : float
        ε = h/L. Dimensionless. 0 is the paper's model, which needs εPe and ε²γ to be small. Any other value
        is the fast-flow model, for circles with R from 0.04 to 0.47, a from 0.3 to 4, and εPe up to 1e4.

    Returns
    -------
    FilterSolution
        With `C_out`, `log_reduction`, `pressure_drop`, and the curves against `x`.

    Raises
    ------
    DesignError
        If the filter is blocked, or an argument is impossible or beyond the tables.

    Examples
    --------
    >>> import homog_core as hc
    >>> medium = hc.Medium(phi=hc.Linear(0.8, -0.3), a=1)
    >>> print(f"{hc.solve_filter(medium, Pe=1, gamma=1, inlet='flux').C_out:.4f}")
    0.3320
    """
    medium = checked_source(medium, must_be_permeable=True)
    return steady_state(medium, Conditions(Pe, gamma, inlet, epsilon))


def steady_state(
    source: CoefficientSource, conditions: Conditions, straightness: float = INTERPOLATION_TOLERANCE
) -> FilterSolution:
    """`solve_filter`, for checked arguments. `straightness` affects only how closely C is sampled."""
    Pe, edges = conditions.Pe, source.mesh_edges(panels.EVEN, conditions)
    x = panels.nodes(edges)
    coefficients = source.coefficients(x, conditions)
    integrands, dispersive = coefficients.integrands(), coefficients.dispersive_share
    while True:
        (drag, resistance, sink), tilt, bend = panels.integrate(edges, integrands)
        C, q, removal, bow, attenuation = solve_slabs(resistance, sink, Pe)
        # The tilt that makes a panel's ends exact moves its middle a little.
        first, second = C[:-1:2] - C[1::2], C[1::2] - C[2::2]
        stray = np.maximum(np.maximum(bow[::2], bow[1::2]), np.abs(first - second) / 8)
        stray += np.abs(tilt[1:]).max(axis=0) * (first + second) / 8
        finer = panels.refine(edges, np.maximum(bend / panels.BEND, stray / straightness))
        if finer is None:
            break
        x = panels.nodes(finer)
        if isinstance(dispersive, np.ndarray) and bend.max() <= panels.BEND:
            # Only C needs the finer mesh. The coefficients are resolved, and slow to look up in fast flow.
            rows = panels.interpolate(edges, np.vstack([integrands, dispersive]), x)
            integrands, dispersive = rows[:3], rows[3]
        else:
            coefficients = source.coefficients(x, conditions)
            integrands, dispersive = coefficients.integrands(), coefficients.dispersive_share
        edges = finer

    # With no flow there is no dispersion.
    dispersive = dispersive if Pe else 0.0
    at_inlet = dispersive if isinstance(dispersive, float) else float(dispersive[0])
    inflow = Pe + float(q[0])
    fraction = min(removal / inflow, 1.0) if inflow else 0.0
    start = inlet_concentration(Pe, float(q[0]), conditions.inlet_share(at_inlet))
    inflow = Pe if conditions.inlet == "flux" else start * inflow
    C = start * C
    pressure = _pressure(drag)
    return FilterSolution(
        x=x,
        C=C,
        C_out=float(C[-1]),
        pressure=pressure,
        pressure_drop=float(pressure[0]),
        uptake=integrands[2] * C,
        removal_rate=fraction * inflow,
        fraction_removed=fraction,
        inflow=inflow,
        log_reduction=max(attenuation - math.log(max(start, 5e-324)), 0.0) / math.log(10),
        C_mixed=C if isinstance(dispersive, float) and not dispersive else C + dispersive * start * q / Pe,
    )


def _pressure(drag: Array) -> Array:
    pressure = np.zeros(len(drag) + 1)
    np.cumsum(drag[::-1], out=pressure[-2::-1])
    # The slabs' tilt is a third too steep for the value between them.
    pressure[1::2] -= (drag[1::2] - drag[::2]) / 8
    return pressure
