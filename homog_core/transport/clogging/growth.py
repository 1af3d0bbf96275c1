"""The growth of the obstacles, dR/dτ = sC/(γφF), on one set of panels.

The unknown is log(R / (R_shut − R)), where R_shut closes the throat, so no trial step can leave the
possible radii. The clock runs with the fastest of these logarithms, so even steps on it suit a throat
that is nearly shut, a speck of an obstacle, and a flow that has all but stopped.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import expit

from ...errors import DesignError
from ...medium.circles import circles
from ...medium.conditions import Conditions
from ...medium.fast_flow import largest_tabulated_radius
from ...medium.lattices import Lattice
from ...medium.source import Coefficients
from ...types import Array
from .. import panels
from ..slabs import inlet_concentration, solve_slabs

Hold = Literal["flow", "pressure"]
# Of a throat, as a share of R_shut. Below it, rounding in R shows in K.
NARROWEST = 1e-12
# A state starts with τ, the solute captured and the volume filtered.
TOTALS = 3
AT_REST = Conditions(0, 0)


class Operation(NamedTuple):
    """How a filter is run through its life, and what ends that."""

    conditions: Conditions
    pressure_ratio: float
    hold: Hold


class Moment(NamedTuple):
    """The steady filter at one slow time."""

    C: Array
    Pe: float
    resistance: float
    removal_rate: float
    drag: Array  # 1/K11
    slabs: Array
    bend: Array  # of each panel
    bow: Array  # of C, in each slab
    growth_rate: Array  # dR/dτ
    attenuation: float  # −ln C_out


def size_limits(lattice: Lattice, a: Array, fast_flow: bool) -> tuple[Array, Array, Array]:
    """The radii at which obstacles meet and leave the flow open, shut the throat, and end the model."""
    pitches = lattice.pitches(a)
    meet = pitches[~lattice.blocking].min(axis=0) / 2
    # Spheres never shut a throat, so their unknown takes a radius well past contact instead.
    shut = pitches[lattice.blocking].min(axis=0) / 2 if lattice.blocking.any() else 4 * meet
    # The model ends at contact, or sooner if the obstacles outgrow the tables.
    last = np.minimum(meet, lattice.table_ranges.get("R", (0, np.inf))[1])
    return meet, shut, np.minimum(last, largest_tabulated_radius(lattice, a)) if fast_flow else last


class Growth:
    """R and a are the clean filter's, at `panels.nodes(edges)`."""

    def __init__(self, lattice: Lattice, edges: Array, R: Array, a: Array, operation: Operation) -> None:
        self.lattice, self.edges, self.R, self.a, self.operation = lattice, edges, R, a, operation
        self.meet, self.shut, self.last = size_limits(lattice, a, bool(operation.conditions.epsilon))
        if (1 - R / self.shut).min() <= NARROWEST:
            raise self._too_narrow(R, 1)
        self._cells = circles(lattice.name, lattice.depth)
        # A perfect sink has no adsorption velocity to set the slow time. It takes 𝒟/h instead.
        perfect = operation.conditions.gamma == np.inf
        self._speed = operation.conditions.wall_rate * operation.conditions.epsilon**2 if perfect else 1.0
        self._start = np.log(R / (self.shut - R))
        self.clean = self._resistance(R)

    def radius(self, state: Array) -> Array:
        """R at the nodes, from the integrator's state."""
        return self.shut * np.clip(expit(self._start + state[TOTALS:]), 1e-40, 1 - NARROWEST / 10)

    def moment(self, R: Array) -> Moment:
        """The steady filter with these radii."""
        conditions = self.operation.conditions
        coefficients = None if conditions.epsilon else self._coefficients(R, conditions)
        if self.operation.hold == "pressure":
            resistance = self._resistance(R, coefficients)
            conditions = conditions.changed(Pe=conditions.Pe * min(self.clean / resistance, 1))
        # The flow changes the coefficients only in the fast-flow model.
        coefficients = coefficients or self._coefficients(R, conditions)
        rows = coefficients.integrands()
        slabs, _, bend = panels.integrate(self.edges, rows)
        C, q, removal, bow, attenuation = solve_slabs(slabs[1], slabs[2], conditions.Pe)
        share = conditions.inlet_share(np.ravel(coefficients.dispersive_share)[0])
        start = inlet_concentration(conditions.Pe, q[0], share)
        C = start * C
        rate = C * coefficients.effectiveness() * self._speed
        total, attenuation = float(slabs[0].sum()), attenuation - np.log(start)
        return Moment(C, conditions.Pe, total, removal * start, rows[0], slabs, bend, bow, rate, attenuation)

    def run(self, *, stop_at_contact: bool, **stepping: Any) -> Any:
        """SciPy's result. Its events are the pressure ratio, a throat too narrow to follow, and contact."""
        ends: list[Callable[[Array], float]] = [
            lambda R: np.log(self._resistance(R) / (self.clean * self.operation.pressure_ratio)),
            lambda R: NARROWEST - (1 - R / self.shut).min(),
            lambda R: (R - self.last).max(),
        ]
        start = np.zeros(TOTALS + len(self.R))
        # Each total is measured against its first rate, whatever its size.
        scale = np.r_[self._rates(0, start)[:TOTALS] + 1e-300, np.ones(len(self.R))]
        result = solve_ivp(
            self._rates,
            (0, 1e4),
            start,
            events=[self._event(end) for end in ends[: 2 + stop_at_contact]],
            dense_output=True,
            atol=stepping["rtol"] * scale / 10,
            **stepping,
        )
        if result.status != 1 or result.t_events[1].size:
            last = self.radius(result.y[:, -1])
            raise self._too_narrow(last, self._resistance(last) / self.clean)
        return result

    def _too_narrow(self, R: Array, ratio: float) -> DesignError:
        place = panels.nodes(self.edges)[(R / self.shut).argmax()]
        advice = f", or keep pressure_ratio below {ratio:.4g}" if ratio > 1.001 else ""
        return DesignError(
            f"The throat at x = {place:.4g} narrows past {NARROWEST:g} of its obstacle, "
            f"which is the least that can be followed. Widen it{advice}.",
            "pressure_ratio" if advice else "R",
        )

    def _event(self, end: Callable[[Array], float]) -> Callable[[float, Array], float]:
        def event(_: float, state: Array) -> float:
            return end(self.radius(state))

        event.terminal = True  # type: ignore[attr-defined]
        return event

    def _rates(self, _: float, state: Array) -> Array:
        R = self.radius(state)
        now = self.moment(R)
        speed = now.growth_rate * (1 + np.exp(np.minimum(self._start + state[TOTALS:], 40))) / R
        # A maximum with no kinks.
        weight = (speed / speed.max()) ** 6
        return np.concatenate([(1, now.removal_rate, now.Pe), speed]) * (weight.sum() / (weight @ speed))

    def _coefficients(self, R: Array, conditions: Conditions) -> Coefficients:
        if not self.lattice.blocking.any():
            # Past contact, where only trial steps go, the drag is carried on smoothly.
            touching = self._cells.on_panels(self.edges, np.minimum(R, self.meet), self.a, conditions)
            past = np.maximum(R / self.meet - 1, 0)
            return touching._replace(permeability=touching.permeability * np.exp(-6 * past))
        # A step may pass contact before the event is found. There the cell stretches with its obstacle.
        return self._cells.on_panels(self.edges, R, self.a * np.maximum(R / self.meet, 1), conditions)

    def _resistance(self, R: Array, known: Coefficients | None = None) -> float:
        drag = 1 / (known or self._coefficients(R, AT_REST)).permeability
        return float(np.diff(self.edges) @ (drag[:-1:2] + 4 * drag[1::2] + drag[2::2]) / 6)
