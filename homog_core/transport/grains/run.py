"""A column followed through time, in steps whose length follows their error."""

import math
from collections.abc import Iterator

import numpy as np

from ...types import Array
from . import rodas
from .column import Column
from .feeds import Ramp, feed_ramps
from .history import History
from .stepper import Stepper

SAFETY, MOST_GROWTH, MOST_SHRINKING = 0.9, 5.0, 0.2
FIRST_STEP = 4e-3  # as a share of the shortest time in which a solute fills the bed
# Errors count against the outlet's with these weights. One inside the bed conserves solute, and so it fades.
INSIDE_WEIGHT, LAST_ELEMENT_WEIGHT, KINK_WEIGHT = 0.1, 0.7, 0.08
# From a step's rows: its first value, its error, its first and last slopes, its mean and its last value.
_OUTLET = np.array(
    [
        rodas.CUBIC[0],
        np.eye(1 + rodas.STAGES)[-1],
        rodas.CUBIC[1],
        np.arange(4) @ rodas.CUBIC,
        rodas.MEAN,
        rodas.CUBIC.sum(axis=0),
    ]
)


class OutOfWorkError(Exception):
    """A run has taken all the steps that it was allowed."""


class Run:
    """The steps taken so far. `levels` holds an outlet concentration of each solute to follow closely."""

    def __init__(self, column: Column, max_steps: int, levels: Array) -> None:
        self.column, self.stepper, self.ramps = column, Stepper(column), feed_ramps(column.bed)
        self.attempts, self._max_steps, self._levels = 0, max_steps, levels
        self.times = [0.0]
        self.passed = np.zeros(column.shape[1])
        self.capacity = (column.grain_volumes * column.capacities + column.storage).sum(axis=0)
        self._skips: list[bool] = []
        self._between: list[Array] = []
        self._sorbed: list[Array] = []
        self._last_grains: list[tuple[Array, Array]] = []
        self._last = slice(-column.resolution.element_nodes, None)
        self._outlet_slope: Array | None = None
        self._tolerance = column.resolution.tolerance
        self._floors = np.minimum(1, 20 * levels).tolist()
        self._weights = self._error_weights()

    def _error_weights(self) -> Array:
        """A row for each solute, which takes the squared errors of the state to their weighted mean."""
        column = self.column
        own = np.eye(column.shape[1])[:, None] / self._tolerance**2
        inside = own * INSIDE_WEIGHT**2 / self.capacity
        in_grains = (inside * column.grain_volumes / column.capacities)[..., None] * column.grain.weights
        # The outlet's own error may pass through 0 while that just before it is large.
        near_outlet = np.zeros_like(column.storage)
        near_outlet[self._last] = (3 * column.element.weights * column.element.nodes**2)[:, None]
        parts = in_grains, 0 * in_grains, inside * column.storage + own * LAST_ELEMENT_WEIGHT**2 * near_outlet
        return np.hstack([part.reshape(len(own), -1) for part in parts])

    @property
    def outlet(self) -> Array:
        """The outlet's concentrations now."""
        return self.stepper.between[0, -1]

    def advance(self, stops: Array) -> Iterator[float]:
        """Yield the time after each step, without end.

        A step's cubic cannot follow a jump of the feed, so the first step after one passes none of `stops`.
        """
        length = first = FIRST_STEP * float(self.capacity.min())
        for ramp in self.ramps:
            span, age = ramp.end - ramp.start, 0.0
            if ramp.jumps:
                later = stops[stops > ramp.start]
                length = min(length, first, float(later.min(initial=np.inf)) - ramp.start)
            while age < span:
                with np.errstate(all="ignore"):
                    taken, length = self._step(ramp, age, length)
                self._skips.append(ramp.jumps and age == 0 and taken > 0.1 * self.column.pore_volume)
                age = span if taken == span - age else age + taken
                self.times.append(ramp.start + age)
                yield self.times[-1]

    def repeat(self, history: History) -> None:
        """Take the steps of another run whose feeds change at the same times, whatever their errors."""
        starts = np.array([ramp.start for ramp in self.ramps])
        middles = (history.times[1:] + history.times[:-1]) / 2
        for end, index in zip(history.times[1:], np.searchsorted(starts, middles, "right") - 1, strict=True):
            ramp, start = self.ramps[index], self.times[-1]
            with np.errstate(all="ignore"):
                self.stepper.linearise(start)
                self.stepper.attempt(
                    max(end - start, 1e-12), ramp.feed + (start - ramp.start) * ramp.slope, ramp.slope
                )
            self._record()
            self.stepper.accept()
            self.times.append(end)
        self._skips = history.skips.tolist()

    def _step(self, ramp: Ramp, age: float, length: float) -> tuple[float, float]:
        """Take a step of at most about `length`. Return its length, and the length for the next."""
        stepper, left, growth = self.stepper, ramp.end - ramp.start - age, MOST_GROWTH
        stepper.linearise(ramp.start + age)
        while True:
            self.attempts += 1
            if self.attempts > self._max_steps:
                raise OutOfWorkError
            taken = left if left < 1.1 * length else length
            stepper.attempt(taken, ramp.feed + age * ramp.slope, ramp.slope)
            outlet = _OUTLET.dot(stepper.between[:, -1])
            error = self._error(outlet)
            if ramp.jumps and age == 0 and self._skips_a_crossing(outlet, taken):
                error = math.inf
            if error <= 1:
                break
            length, growth = taken * max(MOST_SHRINKING, SAFETY * error**-0.25), 1.0
        self.passed += taken * outlet[4]
        if age > 0:
            error = max(error, min(self._kink(outlet, taken), 3))
        # The outlet turns within a pore volume of a change in the feed, so the first slope is no guide.
        self._outlet_slope = outlet[3] / taken if age > 0 else None
        self._record()
        stepper.accept()
        proposed = taken * min(growth, SAFETY * max(error, 1e-12) ** -0.25)
        if taken < length and error < 0.3:
            # A step that the end of a ramp cut short says little about the next.
            proposed = max(proposed, length)
        return taken, proposed

    def _error(self, outlet: Array) -> float:
        """The last attempt's error over the tolerance, for the solute where that is largest."""
        inside = self._weights.dot(self.stepper.rows[-1] ** 2).tolist()
        worst = 0.0
        for floor, squared, start, missed in zip(self._floors, inside, *outlet[:2].tolist(), strict=True):
            scale = self._tolerance * min(floor + 20 * abs(start), 1)
            error = math.hypot(math.sqrt(squared), missed / scale)
            if not error < math.inf:
                return math.inf
            worst = max(worst, error)
        return worst

    def _kink(self, outlet: Array, length: float) -> float:
        """The angle at which the outlet's cubics meet, which shows how far they stray within a step."""
        if self._outlet_slope is None:
            return 0.0
        angles = (outlet[2] - length * self._outlet_slope).tolist()
        return KINK_WEIGHT * max(map(abs, angles)) / self._tolerance

    def _skips_a_crossing(self, outlet: Array, length: float) -> bool:
        crosses = (outlet[0] < self._levels) & (outlet[5] >= self._levels)
        return length > 20 * self.column.pore_volume and bool(crosses.any())

    def _record(self) -> None:
        stepper = self.stepper
        self._between.append(stepper.between.copy())
        self._sorbed.append(stepper.sorbed.reshape(-1, self.column.shape[2]).dot(self.column.grain.weights))
        self._last_grains.append((stepper.in_pores[self._last].copy(), stepper.sorbed[0, self._last].copy()))

    def stored(self) -> Array:
        """What the bed now holds of each solute, in bed volumes of its highest feed."""
        column, stepper = self.column, self.stepper
        in_grains = column.grain_volumes * (stepper.held[0] @ column.grain.weights)
        return (in_grains + column.storage * stepper.between[0]).sum(axis=0)

    def roughness_in_grains(self) -> float:
        """The largest that the highest mode has been in the last grains, as a share of the feed."""
        column, last = self.column, self._last
        in_pores, sorbed = np.moveaxis(np.array(self._last_grains) @ column.grain.highest_mode, 1, 0)
        pore, surface = column.pore[last, :, 0], column.surface[last, :, 0]
        potential = (pore * in_pores + surface * sorbed) / (pore + surface * column.capacities[last])
        return float(np.abs(potential).max())

    def history(self) -> History:
        """The steps so far, to be read at any time."""
        steps = len(self._skips)
        shape = steps, 4, *self.column.shape[:2]
        between, sorbed = (
            (rodas.CUBIC @ np.reshape(stages, (steps, 1 + rodas.STAGES, -1))).reshape(shape)
            for stages in (self._between, self._sorbed)
        )
        return History(self.column, np.array(self.times), np.array(self._skips), between, sorbed)
