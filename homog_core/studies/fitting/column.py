"""A uniform column, how it is fed, and its outlet's curve in seconds."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.interpolate import PchipInterpolator

from ...medium.conditions import Conditions
from ...medium.source import Coefficients, CoefficientSource
from ...transport.transient.constant_pattern import OutletSection, outlet_section
from ...transport.transient.feed import make_feed
from ...transport.transient.outlet import Discretisation, solve_outlet
from ...transport.transient.problem import Effort, Problem
from ...types import Array
from .exact import bohart_adams, tracer_outlet

MAX_SOLVED_TIMES = 1000  # a longer curve is interpolated between this many of its times
EFFORT = Effort(tolerance=1e-4, work=1e7)


@dataclass(frozen=True)
class UniformColumn:
    """All that sets an outlet's curve, in SI. A tracer has no rate and no capacity."""

    length_m: float
    velocity_m_s: float
    phi: float
    dispersion_m2_s: float
    rate_per_s: float = 0.0
    capacity: float = 0.0
    pulse_s: float | None = None
    delay_s: float = 0.0
    washout: bool = False

    @property
    def bed_volume_s(self) -> float:
        """The time in which one bed volume is fed: the empty-bed contact time L/V."""
        return self.length_m / self.velocity_m_s

    @property
    def pore_volume_s(self) -> float:
        """The time in which one pore volume is fed."""
        return self.phi * self.bed_volume_s

    @property
    def peclet(self) -> float:
        """VL/D*, which is infinite in plug flow."""
        diffusivity = self.phi * self.dispersion_m2_s
        return self.velocity_m_s * self.length_m / diffusivity if diffusivity else np.inf

    @property
    def transfer_units(self) -> float:
        """sL/V: in plug flow, a clean bed lets through exp(−sL/V)."""
        return self.rate_per_s * self.bed_volume_s

    def changed(self, **fields: Any) -> Self:
        """A copy, with these fields replaced."""
        return replace(self, **fields)

    def pore_volumes(self, times_s: Array) -> tuple[Array, float | None]:
        """These times, less the delay, and the pulse's duration, in pore volumes."""
        pulse = None if self.pulse_s is None else self.pulse_s / self.pore_volume_s
        return (times_s - self.delay_s) / self.pore_volume_s, pulse

    def outlet(self, times_s: Array) -> Array:
        """C_out, as a share of the feed."""
        return self.solve(times_s)[0]

    def solve(
        self, times_s: Array, fixed: Discretisation | None = None
    ) -> tuple[Array, Discretisation | None]:
        """C_out, and any discretisation that it took. Passing that back keeps finite differences smooth."""
        T, pulse = self.pore_volumes(times_s)
        if not self.capacity:
            C = tracer_outlet(T, self.peclet, pulse)
            return (1 - C if self.washout else C), None
        if not self.dispersion_m2_s:
            fed = (T > 1) & (1 + (pulse or np.inf) >= T)
            return fed * bohart_adams(T, self.transfer_units, self.capacity / self.phi), None
        return self._solve_saturating(T, pulse, fixed)

    def _solve_saturating(
        self, T: Array, pulse: float | None, fixed: Discretisation | None
    ) -> tuple[Array, Discretisation | None]:
        # The solver's unit of time is L²/D, which is Pe pore volumes.
        Pe, retention = self.peclet, self.capacity / self.phi
        conditions = Conditions(Pe, Pe * self.transfer_units, "flux")
        section = OutletSection(_UnitMedium(), 1.0, 0.0)
        if pulse is None:
            section = outlet_section(section.source, conditions, retention)
        section_times = (T / Pe - section.delay) / section.share
        begun = section_times > 1e-6 / Pe
        wanted = section_times[begun]
        times = np.unique(wanted)
        if not times.size:
            return np.zeros(len(T)), None
        if len(times) > MAX_SOLVED_TIMES:
            times = times[np.linspace(0, len(times) - 1, MAX_SOLVED_TIMES).round().astype(int)]
        problem = Problem(conditions, retention, make_feed(1.0, pulse and pulse / Pe))
        # A section's times move with the parameters, so it can neither reuse time steps nor lend its own.
        solved = solve_outlet(section.source, problem, times, None if section.delay else fixed, EFFORT)
        C = np.zeros(len(T))
        # The offset keeps the interpolant's slopes from overflowing where C is all but 0.
        C[begun] = PchipInterpolator(np.r_[0, times], np.r_[0, solved.C_out] + 1)(wanted) - 1
        return np.clip(C, 0, 1), None if section.delay else solved.discretisation


class _UnitMedium(CoefficientSource):
    """The equation divided by φ, in which a uniform column has every coefficient 1 but its sink."""

    def coefficients(self, x: Array, conditions: Conditions) -> Coefficients:
        one = np.ones_like(x)
        return Coefficients(one, one, one, one, conditions.gamma * one)
