"""`solve_clogging`: the life of a filter whose obstacles grow."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ...errors import DesignError, choice, number, number_between
from ...medium.conditions import Conditions, Inlet
from ...medium.lattices import lattice_named
from ...medium.medium import Medium
from ...medium.source import CoefficientSource, check_source
from ...results import Result, data_frame
from ...types import Array
from .. import panels
from ..designs import accepts_design
from .growth import TOTALS, Growth, Hold, Operation
from .mesh import MANY_PANELS, finer_edges, first_edges

if TYPE_CHECKING:
    from pandas import DataFrame

HOLDS = "flow", "pressure"
MIN_RATIO, MAX_RATIO = 1.000001, 1e6
MIN_FED_PE, MAX_RATE = 1e-12, 1e12
# A very fine profile gets fewer times, so that each field stays within this many numbers.
TIMES, MAX_VALUES = 101, 2_000_000


@dataclass(frozen=True, eq=False, repr=False)
class CloggingSolution(Result):
    """A filter's life as its obstacles grow. All is dimensionless, and times are the slow time τ.

    Attributes
    ----------
    lifetime : float
        The τ at which the run ended.
    event : {"pressure", "flow", "contact", "table"}
        What ended it: ΔP rose, the flow fell, obstacles met, or they outgrew the tables. After the last
        two the filter has not choked yet, so `lifetime` is a lower bound on its life.
    choke_x : float
        Where K11 is least at the end.
    contact_x : float or None
        Where the obstacles met or outgrew the tables, if they did.
    solute_captured, volume_filtered : float
        The integrals over the life of the removal rate and of Pe.
    x : array
        Places along the filter.
    times : array
        Values of τ. Each attribute below has a row or a value for each.
    R : array
        The obstacles' radius at each x, in cell heights.
    throat : array
        The narrowest gap that the flow must pass at each x, in cell heights.
    C : array
        The concentration at each x, as a share of the feed's.
    C_out, log_reduction : array
        The concentration at the outlet, and −log₁₀ of it.
    Pe : array
        The Péclet number, which falls if the pressure is held.
    resistance : array
        ∫ dx/K11, which is ΔP for a unit flux.
    pressure_drop : array
        ΔP with the clean filter's flux as the unit, so constant if the pressure is held.
    captured, filtered : array
        `solute_captured` and `volume_filtered` so far.
    """

    lifetime: float
    event: Literal["pressure", "flow", "contact", "table"]
    choke_x: float
    contact_x: float | None
    solute_captured: float
    volume_filtered: float
    x: Array
    times: Array
    R: Array
    throat: Array
    C: Array
    C_out: Array
    Pe: Array
    resistance: Array
    pressure_drop: Array
    captured: Array
    filtered: Array
    log_reduction: Array

    def to_pandas(self) -> "DataFrame":
        """A table of the histories, with a row for each time."""
        names = "C_out", "log_reduction", "Pe", "resistance", "pressure_drop", "captured", "filtered"
        return data_frame({"time": self.times} | {name: getattr(self, name) for name in names})

    @property
    def message(self) -> str:
        """What ended the run, in a sentence."""
        ratio = self.resistance[-1] / self.resistance[0]
        if self.event == "table":
            R = np.interp(self.contact_x or 0, self.x, self.R[-1])
            return (
                f"At x = {self.contact_x:.3g} the obstacles grow to R = {R:.3g}, "
                f"where the tables end, with the resistance at {ratio:.3g} times the clean value. "
                "The filter has not choked yet, so its life is longer than this."
            )
        if self.event == "contact":
            # Only spheres can meet across the flow and leave it open.
            how = "across" if self.throat[-1].min() < 1e-6 * self.R[-1].max() and ratio < 1e3 else "along"
            return (
                f"The obstacles meet {how} the flow at x = {self.contact_x:.3g} before the filter chokes, "
                f"with its resistance at {ratio:.3g} times the clean value. The model ends there."
            )
        change = "pressure drop has grown" if self.event == "pressure" else "flow has fallen"
        return f"The filter chokes at x = {self.choke_x:.3g}: the {change} by a factor of {ratio:.6g}."


def check_operation(conditions: Conditions, pressure_ratio: float, hold: Hold) -> Operation:
    """The arguments that set how a filter is run through its life, checked."""
    number_between("Pe", conditions.Pe, MIN_FED_PE if conditions.inlet == "flux" else 0, MAX_RATE)
    if conditions.gamma < np.inf:
        number_between("gamma", conditions.gamma, 0, MAX_RATE)
    choice("hold", hold, HOLDS)
    if not MIN_RATIO <= (ratio := number("pressure_ratio", pressure_ratio)) <= MAX_RATIO:
        raise DesignError(
            f"pressure_ratio is {ratio:.9g}, and must be between {MIN_RATIO} and {MAX_RATIO:g}. "
            "3 ends the life when the resistance has tripled.",
            "pressure_ratio",
        )
    return Operation(conditions, ratio, hold)


@accepts_design("clogging", "Pe", "gamma", "inlet", "epsilon")
def solve_clogging(
    medium: Medium,
    *,
    Pe: float,
    gamma: float,
    inlet: Inlet = "fixed",
    pressure_ratio: float = 3.0,
    hold: Hold = "flow",
    epsilon: float = 0,
) -> CloggingSolution:
    """Follow a filter whose obstacles grow with what they capture, until it chokes.

    The equation is dR/dτ = sC/(γφF) at fixed a, with C the steady solution of `solve_filter` at each slow
    time τ. With `epsilon` = 0 that is dR/dτ = C. τ is kχt/h at the time t, if a unit volume of feed holds a
    volume χ of deposit. A perfect sink has no finite k, so its τ takes 𝒟/h in place of k. The model is
    ours, after Dalwadi, Bruna and Griffiths (2016).

    Parameters
    ----------
    medium : Medium or Design
        The clean filter, of circles or spheres. A `Design` brings its own conditions.
    Pe, gamma, inlet, epsilon
        As for `solve_filter`, and all dimensionless. Pe is that of the clean filter.
    pressure_ratio : float
        The life ends when the resistance ∫dx/K11 has grown by this factor. Obstacles that meet along the
        flow, or outgrow the fast-flow tables, end it sooner,
        and `event` says so.
    hold : {"flow", "pressure"}
        What stays constant. If the pressure does, Pe falls as the resistance grows.

    Returns
    -------
    CloggingSolution
        With `lifetime`, `event`, and the histories against `times`.

    Examples
    --------
    >>> import homog_core as hc
    >>> life = hc.solve_clogging(hc.Medium(phi=0.8, a=1), Pe=5, gamma=10)
    >>> life.event, round(float(life.resistance[-1] / life.resistance[0]), 3)
    ('pressure', 3.0)
    """
    check_source(medium)
    return clog(medium, check_operation(Conditions(Pe, gamma, inlet, epsilon), pressure_ratio, hold))


def clog(medium: CoefficientSource, operation: Operation) -> CloggingSolution:
    """`solve_clogging`, for arguments that are already checked."""
    if not isinstance(medium, Medium) or medium.obstacles is not None:
        raise DesignError(
            "Clogging is modelled for circles and spheres only, as other shapes change form when they grow. "
            "Use one of their lattices.",
            "obstacles",
        )
    lattice = lattice_named(medium.lattice, medium.depth)
    edges: Array | None = first_edges(medium, lattice, operation.conditions)
    # Refuses a filter that is blocked, or beyond the tables.
    medium.coefficients(np.zeros(1), operation.conditions)
    rough = True
    while edges is not None:
        growth = Growth(lattice, edges, *medium.geometry(panels.nodes(edges))[1:3], operation)
        if (edges := finer_edges(growth, [growth.R])) is not None:
            continue
        if (growth.last * (1 - 1e-14) <= growth.R).any():
            return _solution(growth, np.zeros((1, TOTALS + len(growth.R))), contact=True)
        method, rtol = ("DOP853", 1e-7) if len(growth.edges) < MANY_PANELS else ("RK45", 2e-6)
        if rough:
            method, rtol = "RK45", 1e-3
        run = growth.run(stop_at_contact=True, method=method, rtol=rtol, first_step=0.3)
        contact = bool(run.t_events[2].size)
        edges = finer_edges(growth, [growth.radius(run.sol(run.t[-1] * s)) for s in (0.5, 1)], contact)
        if rough:
            # Rough runs only find the panels, for as long as those change much.
            edges = growth.edges if edges is None else edges
            rough = len(edges) > 1.3 * len(growth.edges)
    return _solution(growth, _states(run), contact)


def _states(run: Any) -> Array:
    """Spread half by τ and half by the clock, which keeps up with the last steep rise of ΔP."""
    count = int(np.clip(MAX_VALUES // len(run.y), 9, TIMES))
    clock = np.linspace(0, run.t[-1], count)
    tau = run.sol(clock)[0]
    return run.sol(np.interp(np.linspace(0, 2, count), clock / clock[-1] + tau / tau[-1], clock)).T


def _solution(growth: Growth, states: Array, contact: bool) -> CloggingSolution:
    x = panels.nodes(growth.edges)
    # Against rounding only: radii never shrink, and end at contact.
    R = np.maximum.accumulate([growth.R, *map(growth.radius, states[1:])])
    R = np.minimum(R, np.maximum(growth.last, growth.R))
    moments = [growth.moment(row) for row in R]
    C, resistance = np.array([m.C for m in moments]), np.array([m.resistance for m in moments])
    times, captured, filtered = states[:, :TOTALS].T.copy()
    node = (R[-1] / growth.last).argmax()
    early: Literal["contact", "table"] = "contact" if growth.last[node] == growth.meet[node] else "table"
    flow_held = growth.operation.hold == "flow"
    return CloggingSolution(
        lifetime=float(times[-1]),
        event=early if contact else "pressure" if flow_held else "flow",
        choke_x=_first_peak(x, moments[-1].drag),
        contact_x=_first_peak(x, R[-1] / growth.last) if contact else None,
        solute_captured=float(captured[-1]),
        volume_filtered=float(filtered[-1]),
        x=x,
        times=times,
        R=R,
        throat=np.minimum(2 * (growth.shut - R), 1 - 2 * R),
        C=C,
        C_out=C[:, -1].copy(),
        Pe=np.array([m.Pe for m in moments]),
        resistance=resistance,
        pressure_drop=resistance.copy() if flow_held else np.full(len(times), resistance[0]),
        captured=captured,
        filtered=filtered,
        log_reduction=np.maximum([m.attenuation for m in moments], 0) / np.log(10),
    )


def _first_peak(x: Array, values: Array) -> float:
    return float(x[np.argmax(values >= values.max() * (1 - 1e-12))])
