"""The least-squares search for the constants of one solute in a bed of porous grains."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from ...errors import DesignError
from ...physical.sorption.solute import COEFFICIENTS
from ...transport.grains.bed import PorousBed
from ...transport.grains.column import Resolution
from ...transport.grains.history import History
from ...transport.grains.resolution import first_resolution
from ...transport.grains.solve import MAX_WORK, repeat_steps, solve_at_resolution, solve_bed, work_done
from ...types import Array
from .estimate import LeastSquares, near_bounds

# The search reaches this far from the capacity that the test would just fill, and from any other start.
CAPACITY_REACH, REACH = np.log(1e3), np.log(1e4)
DIFFERENCE = 1e-4  # in a logarithm
MAX_SOLVES = 40


class BedSearch:
    """The logarithms of the constants `names` of the solute at `index`, against its measured outlet.

    `volumes` are the readings' times in bed volumes, and `values` are shares of the highest feed.
    """

    def __init__(
        self, bed: PorousBed, index: int, names: tuple[str, ...], volumes: Array, values: Array
    ) -> None:
        self._bed, self._index, self.names = bed, index, names
        self._volumes, self._values = volumes, values
        self._resolution: Resolution | None = None
        self._work = MAX_WORK / 10
        self._last: tuple[Array, History] | None = None

    def bed(self, x: Array, rounded: bool = False) -> PorousBed:
        """The bed with these constants, which may be `rounded` to six figures for people to read."""
        solutes, digits = list(self._bed.solutes), 6 if rounded else 17
        values = dict(zip(self.names, np.exp(x).tolist(), strict=True))
        changes: dict[str, Any] = {
            name: float(f"{values.pop(name):.{digits}g}") for name in COEFFICIENTS if name in values
        }
        if values:
            isotherm = solutes[self._index].isotherm.with_constants(**values)
            changes["isotherm"] = isotherm.rounded() if rounded else isotherm
        solutes[self._index] = replace(solutes[self._index], **changes)
        return replace(self._bed, solutes=tuple(solutes))

    def run(self) -> tuple[Array, LeastSquares, History]:
        """Return the best logarithms, the fit there, and the run that gave it."""
        starts, bounds = self._starts()
        x = min(starts, key=lambda start: float(np.sum(self._residuals(start) ** 2)))
        if self._last is None:
            # No start could be solved, and this raises the reason.
            solve_at_resolution(self.bed(x), first_resolution(self.bed(x)), self._volumes, self._work)
        else:
            # A trial that takes far more work than the start is far from any answer.
            self._work = max(10 * work_done(self._last[1]), 2e5)
        # The mesh first follows the constants. The search ends on one that is checked and then kept.
        for evaluations in MAX_SOLVES, MAX_SOLVES // 3:
            origin = x
            found = least_squares(
                lambda step, origin=origin: self._residuals(origin + step),
                np.zeros(len(x)),
                lambda step, origin=origin: self._jacobian(origin + step),
                bounds - origin,
                ftol=1e-5,
                xtol=1e-4,
                gtol=1e-10,
                max_nfev=evaluations,
            )
            x = origin + found.x
            if self._resolution is None:
                checked = solve_bed(self.bed(x), self._volumes, np.full(len(self._bed.solutes), np.inf))
                self._resolution, self._last = checked.resolution, (x, checked.history)
                self._work = max(self._work, 5 * work_done(checked.history))
        history = self._history(x)
        at_limit = near_bounds(self.names, x, bounds)
        return x, LeastSquares(self.names, self._outlet(history), found.jac, found.success, at_limit), history

    def _starts(self) -> tuple[list[Array], Array]:
        """The design's own values and others whose capacity suits the data, and the search's bounds."""
        bed, solute = self._bed, self._bed.solutes[self._index]
        given = np.log([self._start(name) for name in self.names])
        bounds = np.array([given - REACH, given + REACH])
        starts = [given]
        scale = next(iter(bed.isotherms[0][self._index].constants()))
        if scale in self.names:
            place = self.names.index(scale)
            held = bed.stoichiometric_bed_volumes(bed.highest_feeds)[self._index]
            fed = self._volumes.max() * solute.mean_feed / solute.highest_feed
            just_full = given[place] + np.log(fed / held)
            bounds[:, place] = just_full - CAPACITY_REACH, just_full + CAPACITY_REACH
            taken_up = max(1 - self._mean_outlet() * solute.highest_feed / solute.mean_feed, 0.02)
            for factor in 1, 3:
                starts.append(given.copy())
                starts[-1][place] = just_full + np.log(factor * taken_up)
        for place, name in enumerate(self.names):
            low, high = (
                COEFFICIENTS[name][1:] if name in COEFFICIENTS else solute.isotherm.constant_range(name)
            )
            bounds[:, place] = np.clip(bounds[:, place], np.log(max(low, 1e-300)) + 1e-3, np.log(high) - 1e-3)
        return [np.clip(start, bounds[0] + 0.01, bounds[1] - 0.01) for start in starts], bounds

    def _mean_outlet(self) -> float:
        order = np.argsort(self._volumes)
        return float(np.trapezoid(self._values[order], self._volumes[order]) / self._volumes.max())

    def _start(self, name: str) -> float:
        """The value that the bed has or assumes. A search in logarithms cannot start from 0."""
        bed, index = self._bed, self._index
        if name not in COEFFICIENTS:
            return bed.solutes[index].isotherm.constants()[name] or 1e-3
        local = bed.at(np.array([0.5]))
        if name == "film_coefficient":
            return float(local.film[0, index])
        pores, surface = float(local.porosity[0, 0]), float(bed.capacities[local.layer[0], index])
        flux = pores * local.pore_diffusivity[0, index] + surface * local.surface_diffusivity[0, index]
        if name == "pore_diffusivity":
            return float(local.pore_diffusivity[0, index] or flux / pores)
        return float(local.surface_diffusivity[0, index] or flux / surface)

    def _history(self, x: Array) -> History:
        if self._last is None or not np.allclose(self._last[0], x, 0, 1e-12):
            bed = self.bed(x)
            resolution = self._resolution or first_resolution(bed)
            self._last = x, solve_at_resolution(bed, resolution, self._volumes, self._work)
        return self._last[1]

    def _outlet(self, history: History) -> Array:
        return history.outlet(self._volumes)[:, self._index]

    def _residuals(self, x: Array) -> Array:
        try:
            return self._outlet(self._history(x)) - self._values
        except DesignError:
            # The trial is past a limit, such as the most that a sorbent can hold. The search steps back.
            return np.full(len(self._values), 10.0)

    def _jacobian(self, x: Array) -> Array:
        """Differences over the same mesh and time steps, which are free of the solver's own error."""
        history = self._history(x)
        beside = [repeat_steps(self.bed(x - step), history) for step in DIFFERENCE * np.eye(len(x))]
        return np.transpose([self._outlet(history) - self._outlet(each) for each in beside]) / DIFFERENCE
