"""`solve_clogging`: the life of a filter whose obstacles grow."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ...errors import DesignError, choice, number, number_between
from ...medium.lattices import lattice_named
from ...medium.medium import Medium
from ...types import Array
from .. import panels
from ..steady import Inlet, check_conditions
from .growth import TOTALS, Growth, Hold, Operation
from .mesh import MANY_PANELS, finer_edges, first_edges

HOLDS = "flow", "pressure"
MIN_RATIO, MAX_RATIO = 1.000001, 1e6
MIN_FED_PE, MAX_RATE = 1e-12, 1e12
# A very fine profile gets fewer times, so that each field stays within this many numbers.
TIMES, MAX_VALUES = 101, 2_000_000


@dataclass(frozen=True, eq=False)
class CloggingSolution:
    lifetime: float
    event: Literal["pressure", "flow", "contact"]  # ΔP rose, the flow fell, or obstacles met along the flow
    choke_x: float  # where K11 is least at the end
    contact_x: float | None  # where the obstacles met, if they did
    solute_captured: float
    volume_filtered: float
    x: Array
    # From here on, one row or one value a time.
    times: Array
    R: Array
    throat: Array  # the narrowest gap that the flow must pass, in cell heights
    C: Array
    C_out: Array
    Pe: Array
    resistance: Array  # ∫dx/K11, which is ΔP for a unit flux
    pressure_drop: Array  # with the clean filter's flux as the unit, so constant if the pressure is held
    captured: Array
    filtered: Array

    @property
    def message(self) -> str:
        """What ended the run, in a sentence."""
        ratio = self.resistance[-1] / self.resistance[0]
        if self.event == "contact":
            return (
                f"The obstacles meet along the flow at x = {self.contact_x:.3g} before the filter chokes, "
                f"with its resistance at {ratio:.3g} times the clean value. The model ends there."
            )
        change = "pressure drop has grown" if self.event == "pressure" else "flow has fallen"
        return f"The filter chokes at x = {self.choke_x:.3g}: the {change} by a factor of {ratio:.6g}."


def check_operation(
    medium: Medium, Pe: float, gamma: float, inlet: Inlet, pressure_ratio: float, hold: Hold
) -> Operation:
    Pe, gamma = check_conditions(medium, Pe, gamma, inlet)
    number_between("Pe", Pe, MIN_FED_PE if inlet == "flux" else 0, MAX_RATE)
    number_between("gamma", gamma, 0, MAX_RATE)
    choice("hold", hold, HOLDS)
    if not MIN_RATIO <= (ratio := number("pressure_ratio", pressure_ratio)) <= MAX_RATIO:
        raise DesignError(
            f"pressure_ratio is {ratio:.9g}, and must be between {MIN_RATIO} and {MAX_RATIO:g}. "
            "3 ends the life when the resistance has tripled.",
            "pressure_ratio",
        )
    if medium.obstacles is not None:
        raise DesignError(
            "Clogging is modelled for circles only, as other shapes change form when they grow. "
            "Use the rectangular or the staggered lattice of circles.",
            "obstacles",
        )
    return Operation(Pe, gamma, inlet, ratio, hold)


def solve_clogging(
    medium: Medium,
    *,
    Pe: float,
    gamma: float,
    inlet: Inlet = "fixed",
    pressure_ratio: float = 3.0,
    hold: Hold = "flow",
) -> CloggingSolution:
    """Solve dR/dτ = C at fixed a, with C steady at each τ, until ∫dx/K11 has grown by `pressure_ratio`.

    If the pressure is held, Pe falls as that integral grows. Obstacles that meet along the flow end
    the run early, and `event` says so.
    """
    operation = check_operation(medium, Pe, gamma, inlet, pressure_ratio, hold)
    lattice = lattice_named(medium.lattice)
    edges: Array | None = first_edges(medium, lattice)
    medium._coefficients(np.zeros(1))  # Refuses a blocked filter.
    rough = True
    while edges is not None:
        growth = Growth(lattice, edges, *medium._geometry(panels.nodes(edges))[1:3], operation)
        if (edges := finer_edges(growth, [growth.R])) is not None:
            continue
        if (growth.meet * (1 - 1e-14) <= growth.R).any():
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
    R = np.minimum(R, growth.meet)
    moments = [growth.moment(row) for row in R]
    C, resistance = np.array([m.C for m in moments]), np.array([m.resistance for m in moments])
    times, captured, filtered = states[:, :TOTALS].T.copy()
    flow_held = growth.operation.hold == "flow"
    return CloggingSolution(
        lifetime=float(times[-1]),
        event="contact" if contact else "pressure" if flow_held else "flow",
        choke_x=_first_peak(x, moments[-1].drag),
        contact_x=_first_peak(x, R[-1] / growth.meet) if contact else None,
        solute_captured=float(captured[-1]),
        volume_filtered=float(filtered[-1]),
        x=x,
        times=times,
        R=R,
        throat=2 * (growth.shut - R),
        C=C,
        C_out=C[:, -1].copy(),
        Pe=np.array([m.Pe for m in moments]),
        resistance=resistance,
        pressure_drop=resistance.copy() if flow_held else np.full(len(times), resistance[0]),
        captured=captured,
        filtered=filtered,
    )


def _first_peak(x: Array, values: Array) -> float:
    return float(x[np.argmax(values >= values.max() * (1 - 1e-12))])
