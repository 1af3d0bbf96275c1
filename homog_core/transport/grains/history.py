"""A run's steps, to be read at any time and place."""

from functools import cached_property

import numpy as np

from ...types import Array, Indices, Mask
from .column import Column

EVEN_TIMES, MAX_ADDED_TIMES, MAX_PLACES_IN_ELEMENT = 201, 600, 24


class History:
    """A cubic in time for each step, of c (`between`) and of the grains' mean s (`sorbed`).

    Their axes are the step, the power, the place and the solute. `skips` marks each step that began at a jump
    of the feed and went past the jump's way through the bed, so that only its end is right.
    """

    def __init__(self, column: Column, times: Array, skips: Mask, between: Array, sorbed: Array) -> None:
        self.column, self.times, self.skips = column, times, skips
        self.between, self.sorbed = between, sorbed

    def _steps(self, times: Array) -> Indices:
        return np.clip(np.searchsorted(self.times, times) - 1, 0, len(self.skips) - 1)

    def _read(self, cubics: Array, times: Array) -> Array:
        step = self._steps(times)
        lengths = np.maximum(self.times[step + 1] - self.times[step], 1e-300)
        share = np.minimum((times - self.times[step]) / lengths, 1).reshape(-1, *[1] * (cubics.ndim - 2))
        values = cubics[step, 3]
        for power in 2, 1, 0:
            values = values * share + cubics[step, power]
        return values

    def outlet(self, times: Array) -> Array:
        """The outlet's concentrations, with a row for each time and a column for each solute."""
        return self._read(self.between[:, :, -1], times)

    def profiles(self, times: Array) -> tuple[Array, Indices, Array, Array]:
        """Places from 0 to 1, their layers, and c and the loading q in kg/kg by time, place and solute.

        The edge between two elements is there twice, since the loading jumps between layers.
        """
        column = self.column
        edges = column.resolution.edges
        shares = np.linspace(0, 1, int(np.clip(120 // (len(edges) - 1), 3, MAX_PLACES_IN_ELEMENT)))
        x = edges[:-1, None] + np.diff(edges)[:, None] * shares
        shape = len(times), len(edges) - 1, -1, column.shape[1]
        loadings = self._read(self.sorbed, times) * column.bed.highest_feeds / column.local.density
        found = [
            (column.element.at(shares) @ values.reshape(shape)).reshape(len(times), x.size, -1)
            for values in (self._read(self.between, times), loadings)
        ]
        layers = np.repeat(column.local.layer[:: len(column.element.nodes)], len(shares))
        return x.ravel(), layers, found[0], found[1]

    def holds_at(self, times: Array) -> Mask:
        """Whether each time is within the run, and not inside a step that skips."""
        step = self._steps(times)
        inside = (times > self.times[step]) & (times < self.times[step + 1])
        return (times <= self.times[-1]) & ~(self.skips[step] & inside)

    @cached_property
    def samples(self) -> Array:
        """Times that follow the curves: each step's ends, and seven more within it where its cubic holds."""
        within = self.times[:-1, None] + np.diff(self.times)[:, None] * np.arange(1, 8) / 8
        return np.union1d(self.times, within[~self.skips])

    def plotting_times(self) -> Array:
        """Even times over the whole run, and more of them wherever the outlet moves."""
        outlet = np.maximum(self.outlet(self.samples), 0)
        moves = np.abs(np.diff(outlet + 0.3 * np.sqrt(outlet + 1e-4), axis=0)).max(axis=1)
        moved = np.r_[0, np.cumsum(moves)]
        crossed = np.diff(moved // max(0.01, moved[-1] / MAX_ADDED_TIMES)) > 0
        chosen = np.r_[crossed, False] | np.r_[False, crossed]
        even = np.linspace(0, self.times[-1], EVEN_TIMES)
        return np.union1d(even[self.holds_at(even)], self.samples[chosen])

    def crossings(self, levels: Array) -> Array:
        """When each solute's outlet first reaches its level, or infinity if it does not."""
        found = np.full(len(levels), np.inf)
        reached = self.outlet(self.samples) >= levels
        for solute in np.flatnonzero(reached.any(axis=0)):
            after = int(reached[:, solute].argmax())
            start, end = self.samples[max(after - 1, 0)], self.samples[after]
            if self.skips[self._steps(np.array([end]))[0]]:
                # What the grains let pass arrives with the fluid that carried it.
                found[solute] = min(start + self.column.pore_volume, end)
            else:
                times = np.linspace(start, end, 33)
                rising = np.maximum.accumulate(self.outlet(times)[:, solute])
                found[solute] = np.interp(levels[solute], rising, times)
        return found
