"""The medium as the mesh sees it.

It varies only with x, so it is a stack of layers. Of a tensor T, the quantities 1/T11, T12/T11 and
T22 − T12²/T11 average exactly over layers. Each element keeps their means and their slopes, so detail that
is finer than the mesh still counts in full.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...medium.conditions import Conditions
from ...medium.source import CoefficientSource
from ...types import Array

# The resistance that stands for infinity. No open gap comes near its square root.
CLOSED = 1e140
# A K22/K11 that is lost in rounding. Obstacles that all but touch are solved as touching.
NEGLIGIBLE = 1e-13
MAX_PECLET = 1e12  # Pe/D of a source with no dispersion at all
MAX_SAMPLES, SMOOTH, THINNEST, STEP = 300_000, 0.02, 1e-9, 1e-13
# The rows are those three of K, those three of φD, and the sink. All but these are positive.
SIGNED = [1, 4]


class LayerCoefficients(NamedTuple):
    """The coefficients of the sheet's equations, at some places."""

    K: Array  # rows 11, 12, 22
    D: Array  # of φD
    surface: Array  # the sink over `LayerAverages.rate`, which for a `Medium` is φF


class Fit(NamedTuple):
    """A straight line through each row, on each element."""

    mean: Array
    rise: Array  # from an element's middle to its end
    misfit: Array  # an estimate of the relative error that each element adds


def coefficients(rows: Array) -> LayerCoefficients:
    """The tensors that these averages over layers stand for."""

    def tensor(resistance: Array, tilt: Array, across: Array) -> Array:
        along = np.where(resistance > CLOSED**0.5, 0, 1 / resistance)
        return np.array([along, tilt * along, across + tilt**2 * along])

    return LayerCoefficients(tensor(*rows[:3]), tensor(*rows[3:6]), rows[6])


def _rows(source: CoefficientSource, conditions: Conditions, rate: float, x: Array) -> Array:
    def layered(T11: Array, T12: Array, T22: Array) -> tuple[Array, ...]:
        resistance = 1 / np.maximum(T11, 1 / CLOSED)
        across = T22 - T12**2 * resistance
        return resistance, T12 * resistance, np.where(across > NEGLIGIBLE * T11, across, 0)

    K, D, surface, sink = source.tensors(x, conditions)
    # Plug flow has no diffusivity, which would read as a closed direction. A trace of it changes no result.
    least = conditions.Pe / MAX_PECLET * (K[::2] > 0)
    D = np.array([np.maximum(D[0], least[0]), D[1], np.maximum(D[2], least[1])])
    return np.array([*layered(*K), *layered(*D), sink / rate if rate else surface])


class LayerAverages:
    """Samples so close together that straight lines join them."""

    def __init__(self, source: CoefficientSource, conditions: Conditions, samples: int = 1025) -> None:
        x = source.mesh_edges(np.linspace(0, 1, samples))
        first = source.tensors(x, conditions)
        self.rate = float((first.sink / np.where(first.surface > 0, first.surface, 1)).max())
        rows_at = partial(_rows, source, conditions, self.rate)
        rows = rows_at(x)
        while len(x) < MAX_SAMPLES:
            change = np.abs(np.diff(np.log(rows[0]))) * (np.diff(x) > THINNEST)
            rough = np.flatnonzero(change > SMOOTH)
            if not rough.size:
                break
            rough = np.sort(rough[np.argsort(-change[rough])[: MAX_SAMPLES - len(x)]])
            middles = (x[rough] + x[rough + 1]) / 2
            x, rows = np.insert(x, rough + 1, middles), np.insert(rows, rough + 1, rows_at(middles), 1)
        self.x, self.rows = x, rows
        # Simpson's rule over the trapezium's, for a table so rough that the samples run out.
        ends, middle = (rows[:, :-1] + rows[:, 1:]) / 2, rows_at((x[:-1] + x[1:]) / 2)
        self.bulge = np.divide(ends + 2 * middle, 3 * ends, out=np.ones_like(ends), where=ends > 0)
        self.bulge[SIGNED] = 1
        self.tilted = bool(np.abs(rows[SIGNED]).max() > 1e-4)

        thin = np.flatnonzero(np.diff(x) <= THINNEST)
        before, after = np.delete(rows, SIGNED, 0)[:, [thin, thin + 1]].swapaxes(0, 1)
        jumps = (np.abs(after - before) / (after + before + 1 / CLOSED)).max(axis=0, initial=0)
        jumps += np.abs(rows[1, thin + 1] - rows[1, thin])
        # Beside a throat that closes, the samples crowd together without any step.
        jumps *= (np.diff(x) < STEP)[thin] | ~np.isin(thin - 1, thin) & ~np.isin(thin + 1, thin)
        order = np.argsort(-jumps, kind="stable")[: np.count_nonzero(jumps > 1e-3)]
        self.steps = x[thin[order] + 1]  # the largest first

    def _between(self, x: Array) -> Array:
        return np.array([np.interp(x, self.x, row) for row in self.rows])

    def at(self, x: Array) -> LayerCoefficients:
        """At these places."""
        return coefficients(self._between(x))

    def fit(self, edges: Array) -> Fit:
        """The straight line of least squares through each row, on each element."""
        x = np.union1d(self.x, edges)
        rows, first, h = self._between(x), np.searchsorted(x, edges), np.diff(edges)
        owner = np.repeat(np.arange(len(h)), np.diff(first))
        share = np.diff(x) / h[owner] * (np.diff(x) > STEP)
        place = (x[:-1] + x[1:] - 2 * edges[owner]) / h[owner] - 1
        values = (rows[:, :-1] + rows[:, 1:]) / 2 * self.bulge[:, np.searchsorted(self.x, x[1:]) - 1]

        def average(pieces: Array) -> Array:
            return np.add.reduceat(pieces * share, first[:-1], axis=1)

        mean, rise = average(values), average(3 * values * place + np.diff(rows) * share / 2)
        size = mean + 1 / CLOSED
        size[SIGNED] = 1 + np.abs(mean[SIGNED])
        # A steeper line would go negative.
        rise = np.clip(rise, -0.9 * size, 0.9 * size) * (mean != 0)
        stray = average(((values - mean[:, owner] - rise[:, owner] * place) / size[:, owner]) ** 2)
        weight = np.maximum(size * h / (size * h).sum(axis=1, keepdims=True), h)
        return Fit(mean, rise, (weight * (stray + (rise / size) ** 4 / 20)).max(axis=0))

    def on(self, edges: Array) -> LayerCoefficients:
        """At the start, middle and end of each element."""
        mean, rise, _ = self.fit(edges)
        return coefficients((mean[..., None] + rise[..., None] * [-1, 0, 1]).reshape(len(mean), -1))
