"""Curves cut into short, nearly straight polynomial arcs that match them to rounding.

Whatever the shapes, all their arcs are then handled at once. A point is a complex number here.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre, polynomial

from ..errors import DesignError
from ..types import Array, Indices, Mask

Curve = Callable[[Array], Array]
"""A smooth curve: n parameters in [0, 1] give n × 2 points. The solid is on its left."""

Loop = list[Curve]
"""Curves joined end to start, up to a period of the lattice. Corners lie only at the joins."""

Points = np.ndarray  # complex

DEGREE = 8
NODES = -np.cos(np.linspace(0, np.pi, DEGREE + 1))
FIT = np.linalg.inv(polynomial.polyvander(NODES, DEGREE))
GAUSS, WEIGHTS = legendre.leggauss(12)
# The most that the velocity may vary along an arc, as a share of its mean.
STEADY = 0.12
MAX_HALVINGS, MAX_ARCS = 24, 20_000


def as_complex(points: Array) -> Points:
    """Points (…, 2) as x + iy."""
    return points[..., 0] + 1j * points[..., 1]


def as_pairs(points: Points) -> Array:
    """The inverse of `as_complex`."""
    return np.stack([points.real, points.imag], axis=-1)


def part(curve: Curve, start: float, end: float) -> Curve:
    """The stretch of a curve between two values of its parameter."""
    return lambda t: curve(start + t * (end - start))


def line(start: Array, end: Array) -> Curve:
    """The straight curve between two points."""
    return lambda t: start + t[:, None] * (end - start)


@dataclass(frozen=True)
class Arcs:
    """Arc i is a polynomial on [−1, 1]. It covers parameters `start[i]` to `end[i]` of curve `curve[i]`."""

    powers: Points  # arc × coefficient
    curve: Indices
    start: Array
    end: Array

    def __len__(self) -> int:
        return len(self.curve)

    def __getitem__(self, chosen: Indices | Mask | slice) -> "Arcs":
        return Arcs(self.powers[chosen], self.curve[chosen], self.start[chosen], self.end[chosen])

    def at(self, x: Array | float) -> Points:
        """The points at x, whose last axis runs over the arcs."""
        return horner(self.powers, x)

    def velocity(self, x: Array | float) -> Points:
        """The derivative along each arc's parameter."""
        return horner(self.powers[:, 1:] * np.arange(1, DEGREE + 1), x)

    def moved(self, shift: Points | complex, turn: Points | complex = 1) -> "Arcs":
        """The same arcs, translated and then rotated."""
        powers = self.powers.copy()
        powers[:, 0] += shift
        return Arcs(powers * np.reshape(turn, (-1, 1)), self.curve, self.start, self.end)

    def between(self, low: Array, high: Array) -> "Arcs":
        """The part of each arc from x = low to x = high."""
        middle, half = (low + high) / 2, (high - low) / 2
        powers = _fit(self.at(middle + half * NODES[:, None]).T)
        start, end = (self.start + (x + 1) / 2 * (self.end - self.start) for x in (low, high))
        return Arcs(powers, self.curve, start, end)

    def reaching(self, abscissa: Array) -> Array:
        """The x at which each arc, running roughly along the real axis, has this real part."""
        real = self.powers.real
        slope = real[:, 1:] * np.arange(1, DEGREE + 1)
        x = np.clip((abscissa - real[:, 0]) / real[:, 1], -1, 1)
        for _ in range(4):
            x = np.clip(x - (horner(real, x) - abscissa) / horner(slope, x), -1, 1)
        return x

    def nearest(self, points: Points) -> Array:
        """The x at which each arc is nearest to its point, if that is on or close to it."""
        x = np.clip(((points - self.powers[:, 0]) / self.powers[:, 1]).real, -1, 1)
        for _ in range(4):
            x = np.clip(x + ((points - self.at(x)) / self.velocity(x)).real, -1, 1)
        return x

    def trace(self) -> Array:
        """A polyline (n × 2) along consecutive arcs, from the first one's start to the last one's end."""
        points = self.at(np.linspace(-1, 0.5, 4)[:, None]).T
        needed = (self.bows() > 1e-9 * np.abs(self.powers[:, 1]))[:, None] | (np.arange(4) == 0)
        return as_pairs(np.r_[points[needed], self.at(1)[-1]])

    def quadrature(self) -> tuple[Points, Points]:
        """Points z and steps dz (point × arc), for integrals along the arcs."""
        return self.at(GAUSS[:, None]), self.velocity(GAUSS[:, None]) * WEIGHTS[:, None]

    def lengths(self) -> Array:
        """The length of each arc."""
        return np.abs(self.velocity(GAUSS[:, None])).T @ WEIGHTS

    def bows(self) -> Array:
        """A bound on each arc's distance from its chord."""
        return np.abs(self.powers[:, 2:]) @ (np.arange(2, DEGREE + 1) // 2)


def horner(powers: np.ndarray, x: Array | float) -> np.ndarray:
    """Evaluate polynomials by Horner's rule."""
    total = powers[:, -1] * x
    for k in range(powers.shape[1] - 2, 0, -1):
        total += powers[:, k]
        total *= x
    return total + powers[:, 0]


def _fit(values: Points) -> Points:
    middle = values[:, DEGREE // 2]
    powers = (values - middle[:, None]) @ FIT.T
    powers[:, 0] = middle
    return powers


def evaluate(curves: Sequence[Curve], which: Indices, t: Array) -> Points:
    """Row i of `t` on curve `which[i]`. `which` is sorted."""
    points = np.empty((*t.shape, 2))
    bounds = np.flatnonzero(np.diff(which, prepend=-1, append=len(curves)))
    for low, high in zip(bounds[:-1].tolist(), bounds[1:].tolist(), strict=True):
        points[low:high] = curves[which[low]](t[low:high].ravel()).reshape(high - low, -1, 2)
    return as_complex(points)


def straight(start: complex, end: complex) -> Arcs:
    """One arc that is a straight line."""
    powers = np.pad([[(start + end) / 2, (end - start) / 2]], ((0, 0), (0, DEGREE - 1)))
    return Arcs(powers, np.array([-1]), np.zeros(1), np.ones(1))


def circular(centre: complex, radius: float, start: float, end: float) -> Arcs:
    """The part of a circle between two angles, in radians."""
    cuts = np.linspace(0, 1, 2 + int(abs(end - start) / (1.6 * STEADY)))
    t = cuts[:-1, None] + np.outer(np.diff(cuts), (NODES + 1) / 2)
    powers = _fit(radius * np.exp(1j * (start + t * (end - start))))
    return Arcs(powers, np.zeros(len(t), dtype=int), cuts[:-1], cuts[1:]).moved(centre)


def join(parts: Sequence[Arcs]) -> Arcs:
    """All the arcs, in one batch."""
    return Arcs(
        *(np.concatenate(columns) for columns in zip(*(vars(p).values() for p in parts), strict=True))
    )


def fit_arcs(curves: Sequence[Curve]) -> Arcs:
    """Halve the curves until every piece is nearly straight and a polynomial fits it."""
    curve, start, end = np.arange(len(curves)), np.zeros(len(curves)), np.ones(len(curves))
    done = []
    for _ in range(MAX_HALVINGS):
        values = evaluate(curves, curve, start[:, None] + np.outer(end - start, (NODES + 1) / 2))
        arcs = Arcs(_fit(values), curve, start, end)
        size, noise = np.abs(arcs.powers[:, 1]), 1e-13 * np.abs(values[:, 0])
        unsteady = np.abs(arcs.velocity(NODES[:, None]) - arcs.powers[:, 1]).max(axis=0) > STEADY * size
        rough = unsteady | (np.abs(arcs.powers[:, -1]) > 1e-10 * size + noise) | (size == 0)
        done.append(arcs[~rough])
        if not rough.any():
            arcs = join(done)
            return arcs[np.lexsort((arcs.start, arcs.curve))]
        if sum(map(len, done)) + 2 * rough.sum() > MAX_ARCS:
            break
        cuts = np.column_stack([start, (start + end) / 2, end])[rough]
        curve, start, end = np.repeat(curve[rough], 2), cuts[:, :2].ravel(), cuts[:, 1:].ravel()
    raise DesignError(
        "An outline bends too sharply to follow. Make it rounder, or use a polygon for corners.", "obstacles"
    )
