"""Where the elements go: fine enough for each front, layer and decay that the run will show."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...types import Array
from ..slabs import exponents
from .column import Column
from .problem import Problem
from .short_arrays import differences, largest, running_sum, union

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
        inner = []
        for start, end in pairwise(np.interp(breaks, self.xi, self.before).tolist()):
            count = max(int(scale * (end - start) + 0.9), 1)
            inner.append(start + (end - start) / count * np.arange(1, count))
        return union(breaks, np.interp(np.concatenate(inner), self.before, self.xi))

    def finer(self, other: "Spacing") -> "Spacing":
        """At each place, the denser of the two."""
        xi = union(self.xi, other.xi)
        return _summed(xi, np.maximum(*(differences(np.interp(xi, *each)) for each in (self, other))))


def refined(edges: Array, excess: Array) -> Spacing:
    """For elements whose errors are `excess` times too large."""
    # A front is seen only here and there, but passes through the neighbours too.
    reach = len(excess) // 20
    excess = sliding_window_view(np.pad(excess, reach), 2 * reach + 1).max(axis=1)
    return _summed(edges, np.clip((5 * excess) ** (1 / (ORDER - 2)), 1, 4))


def expected(column: Column, problem: Problem, times: Array) -> Spacing:
    """What should resolve the run at these rising times."""
    total, Pe = column.xi[-1], problem.conditions.Pe
    layers = np.concatenate([column.steps, column.xi[-1:]])
    xi = union(total * _FROM_INLET, layers, np.maximum(layers[:, None] - total * _FROM_LAYER, 0).ravel())
    middle, length = (xi[1:] + xi[:-1]) / 2, differences(xi)
    depth = np.interp(xi, column.xi, column.depth)
    decay = np.interp(xi, column.xi, running_sum(exponents(column.resistance, column.sink, Pe)[1]))

    fronts = _fronts(column, problem, times, depth, decay)
    counts = np.maximum(1.4 * (differences(depth) / depth[-1] + length / total), fronts)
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
    shares = differences(column.depth) / column.depth[-1] + column.resistance / column.xi[-1]
    return Spacing(column.xi, running_sum(shares / 2))


def _fronts(column: Column, problem: Problem, times: Array, depth: Array, decay: Array) -> Array:
    """A jump in the feed starts a front. It needs elements on the way to each place where it is seen."""
    ramps = problem.feed.ramps
    # Among a few ramps, a sharp kink starts one too.
    kinks = np.abs(differences(np.array([0, *(ramp.slope for ramp in ramps)]))) * column.transit_time
    sharp = (kinks > problem.feed.level / 2) & (len(ramps) <= MAX_RAMPS)
    jumps = problem.feed.changes[sharp | [ramp.jumps for ramp in ramps]]
    if not jumps.size:
        return np.zeros(len(depth) - 1)
    latest = np.searchsorted(jumps, times)[:, None] - np.arange(1, 5)
    ages = np.sort((times[:, None] - jumps[np.maximum(latest, 0)])[latest >= 0])
    volume = running_sum(column.volume)
    flushed = problem.conditions.Pe * ages
    # A front that has left by the time that is seen matters less, the further it has gone.
    past, width = (flushed / volume[-1] - 1) * depth[-1], np.sqrt(2 * ages)
    size = FRONT_WIDTHS * width + np.maximum(past, 0) / 8
    if not (seen := past < np.maximum(2 * depth[-1], 4.5 * width)).any():
        return np.zeros(len(depth) - 1)
    size, reach = size[seen], np.interp(flushed[seen], volume, column.depth) + 3 * width[seen]
    # The walls shrink a front on its way, unless they fill first, and a smaller front needs fewer elements.
    filling = problem.feed.level / problem.capacity * largest(column.sink / column.surface)
    faded = np.interp(reach - 6 * width[seen], depth, decay) * np.exp(-filling * ages[seen])
    middle = (depth[1:] + depth[:-1]) / 2
    youngest = np.searchsorted(reach, middle)
    sizes = [
        (size[age] + np.maximum(middle - reach[age], 0))
        * np.exp(np.minimum(np.maximum(decay[:-1], faded[age]) / ORDER, 50))
        for age in (np.maximum(youngest - 1, 0), np.minimum(youngest, len(reach) - 1))
    ]
    return differences(depth) / np.minimum(*sizes)


def _sink(column: Column, problem: Problem, end: float, xi: Array, decay: Array) -> Array:
    """C decays from the inlet, or from as far as the walls have filled, until nothing is left of it."""
    lengths, filled = DECAY_LENGTHS, 0.0
    if problem.capacity < np.inf:
        dose = min(problem.feed.dose, problem.feed.level * end)
        # The dose that fills the walls up to each place, brought by the flow and by diffusion.
        doses = problem.capacity * np.interp(xi, column.xi, running_sum(column.surface))
        doses[1:] /= problem.conditions.Pe + (column.inlet_share < 1) * 2 / xi[1:]
        lengths, filled = SATURATING_DECAY_LENGTHS, float(np.interp(dose, doses, decay))
    return differences(decay) / (lengths + np.maximum((decay[1:] + decay[:-1]) / 2 - filled - 25, 0))


def _summed(xi: Array, counts: Array) -> Spacing:
    return Spacing(xi, running_sum(counts))
