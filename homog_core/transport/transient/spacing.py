"""Where the elements go: fine enough for each front, layer and decay that the run will show."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...types import Array
from ..slabs import exponents
from .column import Column
from .problem import Problem

ORDER = 8
# An element's length, in standard deviations of a front in the fluid, and in e-folds of a sink's decay.
FRONT_WIDTHS, DECAY_LENGTHS, SATURATING_DECAY_LENGTHS = 2.2, 5.0, 2.9
MAX_RAMPS = 64
_FROM_INLET = np.r_[np.geomspace(1e-10, 0.04, 80), np.linspace(0, 1, 97)]
_FROM_LAYER = np.geomspace(1e-7, 0.1, 40)


class Spacing(NamedTuple):
    """A density of elements: `before` is how many lie before each `xi`."""

    xi: Array
    before: Array

    def edges(self, breaks: Array, scale: float = 1.0) -> Array:
        """Edges at this density times `scale`, that include `breaks`."""
        counts = np.interp(breaks, self.xi, self.before)
        inner = [np.linspace(a, b, int(scale * (b - a) + 0.9) + 1)[1:-1] for a, b in pairwise(counts)]
        return np.union1d(breaks, np.interp(np.concatenate(inner), self.before, self.xi))

    def finer(self, other: "Spacing") -> "Spacing":
        """At each place, the denser of the two."""
        xi = np.union1d(self.xi, other.xi)
        return _summed(xi, np.maximum(*(np.diff(np.interp(xi, *each)) for each in (self, other))))


def refined(edges: Array, excess: Array) -> Spacing:
    """For elements whose errors are `excess` times too large."""
    # A front is seen only here and there, but passes through the neighbours too.
    reach = len(excess) // 20
    excess = sliding_window_view(np.pad(excess, reach), 2 * reach + 1).max(axis=1)
    return _summed(edges, np.clip((5 * excess) ** (1 / (ORDER - 2)), 1, 4))


def expected(column: Column, problem: Problem, times: Array) -> Spacing:
    """What should resolve the run at these rising times."""
    total, Pe = column.xi[-1], problem.conditions.Pe
    layers = np.r_[column.steps, total]
    xi = np.r_[total * _FROM_INLET, layers, (layers[:, None] - total * _FROM_LAYER).ravel()]
    xi = np.unique(xi[xi >= 0])
    middle, length = (xi[1:] + xi[:-1]) / 2, np.diff(xi)
    depth = np.interp(xi, column.xi, column.depth)
    decay = np.interp(xi, column.xi, np.r_[0, np.cumsum(exponents(column.resistance, column.sink, Pe)[1])])

    fronts = _fronts(column, problem, times, depth) * np.exp(-decay[:-1] / ORDER)
    counts = np.maximum(1.4 * (np.diff(depth) / depth[-1] + length / total), fronts)
    counts = np.maximum(counts, _sink(column, problem, times[-1], xi, decay))
    if column.entry < 2e-3 * total:
        counts = np.maximum(counts, 0.7 * length / (middle + 10 * column.entry + 1e-7 * total))
    # At high Pe there is a thin layer upstream of the outlet and of each step. Left unresolved, it sends
    # ripples upstream. A fixed inlet has one too, while C there is changing.
    if 0 < Pe * total < 1e8:
        distance = layers[np.minimum(np.searchsorted(layers, middle), len(layers) - 1)] - middle
        if column.inlet_share < 1 and (fronts.any() or any(ramp.slope for ramp in problem.feed.ramps)):
            distance = np.minimum(distance, middle)
        counts = np.maximum(counts, 0.75 * length / (distance + max(3 / Pe, 1e-7 * total)))
    return _summed(xi, counts)


def rough(column: Column) -> Spacing:
    """One element in all, to be scaled: for linear elements that need not resolve anything."""
    shares = np.diff(column.depth) / column.depth[-1] + column.resistance / column.xi[-1]
    return Spacing(column.xi, np.r_[0, np.cumsum(shares / 2)])


def _fronts(column: Column, problem: Problem, times: Array, depth: Array) -> Array:
    """A jump in the feed starts a front. It needs elements on the way to each place where it is seen."""
    ramps = problem.feed.ramps
    # Among a few ramps, a sharp kink starts one too.
    kinks = np.abs(np.diff([0, *(ramp.slope for ramp in ramps)])) * column.transit_time
    sharp = (kinks > problem.feed.level / 2) & (len(ramps) <= MAX_RAMPS)
    jumps = problem.feed.changes[sharp | [ramp.jumps for ramp in ramps]]
    if not jumps.size:
        return np.zeros(len(depth) - 1)
    latest = np.searchsorted(jumps, times)[:, None] - np.arange(1, 5)
    ages = np.sort((times[:, None] - jumps[np.maximum(latest, 0)])[latest >= 0])
    volume = np.r_[0, np.cumsum(column.volume)]
    flushed = problem.conditions.Pe * ages
    # A front that has left by the time that is seen matters less, the further it has gone.
    past, width = (flushed / volume[-1] - 1) * depth[-1], np.sqrt(2 * ages)
    size = np.maximum(FRONT_WIDTHS * width, past / 2)
    if not (seen := past < np.maximum(depth[-1], 4.5 * width)).any():
        return np.zeros(len(depth) - 1)
    size, reach = size[seen], np.interp(flushed[seen], volume, column.depth) + 3 * width[seen]
    middle = (depth[1:] + depth[:-1]) / 2
    youngest = np.searchsorted(reach, middle)
    sizes = [
        size[age] + np.maximum(middle - reach[age], 0)
        for age in (np.maximum(youngest - 1, 0), np.minimum(youngest, len(reach) - 1))
    ]
    return np.diff(depth) / np.minimum(*sizes)


def _sink(column: Column, problem: Problem, end: float, xi: Array, decay: Array) -> Array:
    """C decays from the inlet, or from as far as the walls have filled, until nothing is left of it."""
    lengths, filled = DECAY_LENGTHS, 0.0
    if problem.capacity < np.inf:
        supply = problem.conditions.Pe + (column.inlet_share < 1) * 2 / column.xi[1:]
        dose = min(problem.feed.dose, problem.feed.level * end)
        full = np.searchsorted(problem.capacity * np.cumsum(column.surface) / supply, dose)
        lengths, filled = SATURATING_DECAY_LENGTHS, float(np.interp(column.xi[full], xi, decay))
    return np.diff(decay) / (lengths + np.maximum((decay[1:] + decay[:-1]) / 2 - filled - 25, 0))


def _summed(xi: Array, counts: Array) -> Spacing:
    return Spacing(xi, np.r_[0, np.cumsum(counts)])
