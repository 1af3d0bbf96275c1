"""dR/dτ = C on one set of panels.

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
from ...medium.lattices import Lattice
from ...types import Array
from .. import panels
from ..slabs import solve_slabs
from ..steady import Inlet

Hold = Literal["flow", "pressure"]
# Of a throat, as a share of R_shut. Below it, rounding in R shows in K.
NARROWEST = 1e-12
# A state starts with τ, the solute captured and the volume filtered.
TOTALS = 3


class Operation(NamedTuple):
    Pe: float
    gamma: float
    inlet: Inlet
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


class Growth:
    """R and a are the clean filter's, at `panels.nodes(edges)`."""

    def __init__(self, lattice: Lattice, edges: Array, R: Array, a: Array, operation: Operation) -> None:
        self.lattice, self.edges, self.R, self.a, self.operation = lattice, edges, R, a, operation
        pitches = lattice.pitches(a)
        self.shut = pitches[lattice.blocking].min(axis=0) / 2
        self.meet = pitches[~lattice.blocking].min(axis=0) / 2
        if (1 - R / self.shut).min() <= NARROWEST:
            raise self._too_narrow(R, 1)
        self._start = np.log(R / (self.shut - R))
        self.clean = self._resistance(R)

    def radius(self, state: Array) -> Array:
        return self.shut * np.clip(expit(self._start + state[TOTALS:]), 1e-40, 1 - NARROWEST / 10)

    def moment(self, R: Array) -> Moment:
        coefficients = self._coefficients(R)
        slabs, _, bend = panels.integrate(self.edges, coefficients)
        drag, resistance, surface = slabs
        Pe, gamma, inlet, _, hold = self.operation
        total = float(drag.sum())
        if hold == "pressure":
            Pe *= self.clean / total
        C, q, removal, bow = solve_slabs(resistance, gamma * surface, Pe)
        share = Pe / (Pe + q[0]) if inlet == "flux" else 1.0
        return Moment(C * share, Pe, total, removal * share, coefficients[0], slabs, bend, bow)

    def run(self, *, stop_at_contact: bool, **stepping: Any) -> Any:
        """SciPy's result. Its events are the pressure ratio, a throat too narrow to follow, and contact."""
        ends: list[Callable[[Array], float]] = [
            lambda R: np.log(self._resistance(R) / (self.clean * self.operation.pressure_ratio)),
            lambda R: NARROWEST - (1 - R / self.shut).min(),
            lambda R: (R - self.meet).max(),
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
        speed = now.C * (1 + np.exp(np.minimum(self._start + state[TOTALS:], 40))) / R
        # A maximum with no kinks.
        weight = (speed / speed.max()) ** 6
        return np.concatenate([(1, now.removal_rate, now.Pe), speed]) * (weight.sum() / (weight @ speed))

    def _coefficients(self, R: Array) -> Array:
        # A step may pass contact before the event is found. There the cell stretches with its obstacle.
        return self.lattice.coefficients(R, self.a * np.maximum(R / self.meet, 1))

    def _resistance(self, R: Array) -> float:
        return float(panels.integrate(self.edges, self._coefficients(R))[0][0].sum())
