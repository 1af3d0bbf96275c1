"""The scale at which each obstacle of a custom cell meets each of its neighbours, as the spacing varies.

Every obstacle grows about its own centroid. So two whose centroids are d apart first touch at the scale
|d| / (how far one can slide from the other's centroid along d, and still meet it).
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..geometry.shapes import Shape
from ..types import Array
from .on_demand import cached_table

Points = NDArray[np.complex128]

MIN_SPACING, MAX_SPACING = 0.02, 50.0
LOG_SPACINGS = np.linspace(np.log(MIN_SPACING), np.log(MAX_SPACING), 201)
UNIT_SPACING = len(LOG_SPACINGS) // 2  # the index of a = 1
# A neighbour that is never within this factor of the first contact is not tracked as a throat.
NEAR, MAX_THROATS = 1.25, 12
# The contact scale of neighbours that never meet.
NO_CONTACT = 1e12
# Outline points × obstacles × slenderness. Up to this, the search takes a few tenths of a second at most.
MAX_UNCACHED_WORK = 4000


class Pair(NamedTuple):
    """An obstacle, another, and by how many periods the other is shifted."""

    first: int
    second: int
    shift: complex


class Contacts:
    """Obstacles that overlap as given may merge, short of forming a wall. The rest must stay apart."""

    def __init__(self, obstacles: Sequence[Shape], key: str) -> None:
        centroids = np.array([complex(*shape.centroid) for shape in obstacles])
        self.outlines = [_outline(shape) - z for shape, z in zip(obstacles, centroids, strict=True)]
        self.centroids = centroids - np.round(centroids)
        self._radii = np.array([np.abs(outline).max() for outline in self.outlines])
        # The cluster that each obstacle is in, and the periods by which it is shifted to sit in it.
        self.cluster, self.lifts = np.arange(len(obstacles), dtype=float), np.zeros(len(obstacles), complex)

        slenderness = (np.pi * self._radii**2 / [shape.area for shape in obstacles]).max()
        work = sum(len(outline) + 50 for outline in self.outlines) * len(obstacles) * slenderness
        found = self._search() if work <= MAX_UNCACHED_WORK else cached_table(key, self._search)
        (merging,), self.cluster, across, up, rows = np.split(found, 1 + len(obstacles) * np.arange(4))
        self.lifts, self.merges = across + 1j * up, bool(merging)
        self._merging, self._apart = np.split(rows.reshape(-1, len(LOG_SPACINGS)), [int(merging)])

    def _search(self) -> Array:
        """How many pairs merge, the clusters, the lifts, and the logarithms of each pair's scales."""
        merging = [self._scales(pair) for pair in self._overlapping() if self._join(pair)]
        rows = np.log([*merging, *self._throats()])
        return np.r_[len(merging), self.cluster, self.lifts.real, self.lifts.imag, rows.ravel()]

    def largest(self, a: Array) -> Array:
        """The scale at which obstacles that must stay apart first touch."""
        return np.exp(_interpolate(self._apart, a).min(axis=0))

    def parting(self, a: Array) -> Array:
        """The scale below which merged obstacles come apart."""
        return np.exp(_interpolate(self._merging, a).max(axis=0, initial=-np.inf))

    def coordinates(self, scale: Array, a: Array) -> Array:
        """A row for each cell. K and D are smooth in these, even where a throat closes or obstacles merge."""
        throats = np.log1p(-scale / np.exp(_interpolate(self._apart[:MAX_THROATS], a)))
        depth = np.tanh(np.log(scale) - _interpolate(self._merging[:MAX_THROATS], a))
        necks = np.sqrt(np.maximum(np.vstack([depth, -depth]), 0))
        weighted = [rows / np.sqrt(max(len(rows) / 2, 1)) for rows in (throats / 2, necks)]
        return np.column_stack([np.log(scale), np.log(a), *np.vstack(weighted)])

    def _offsets(self, pair: Pair, a: Array) -> Points:
        offset = self.centroids[pair.second] - self.centroids[pair.first] + pair.shift
        return a * offset.real + 1j * offset.imag

    def _scales(self, pair: Pair, a: Array | None = None) -> Array:
        offsets = self._offsets(pair, np.exp(LOG_SPACINGS) if a is None else a)
        angles, index = np.unique(np.angle(offsets), return_inverse=True)
        reach = _reach(self.outlines[pair.first], self.outlines[pair.second], np.exp(1j * angles))[index]
        return np.clip(np.abs(offsets) / np.maximum(reach, 1e-300), 1 / NO_CONTACT, NO_CONTACT)

    def _pairs(self, a: Array, scale: Array) -> list[Pair]:
        """The neighbours whose bounding circles meet at these scales, nearest first."""
        found = []
        for i, j in combinations_with_replacement(range(len(self.outlines)), 2):
            span = scale * (self._radii[i] + self._radii[j])
            m, n = (
                np.arange(-k, k + 1) for k in np.minimum([(span / a).max(), span.max()], 30).astype(int) + 1
            )
            shifts = (m[:, None] + 1j * n).ravel()
            if i == j:  # Each pair once, and none that a nearer image hides.
                shifts = shifts[
                    (np.gcd(m[:, None], n).ravel() == 1) & (np.arange(len(shifts)) > len(shifts) // 2)
                ]
            offsets = self.centroids[j] - self.centroids[i] + shifts[:, None]
            ratios = (np.hypot(a * offsets.real, offsets.imag) / span).min(axis=1)
            found += [(ratios[k], Pair(i, j, shifts[k])) for k in np.flatnonzero(ratios <= 1.001)]
        return [pair for _, pair in sorted(found, key=lambda entry: entry[0])]

    def _overlapping(self) -> list[Pair]:
        one = np.ones(1)
        scales = {
            p: self._scales(p, one)[0]
            for p in self._pairs(one, one)
            if p.first != p.second and abs(p.shift) < 2
        }
        return sorted((pair for pair in scales if scales[pair] <= 1.001), key=scales.__getitem__)

    def _joined(self, pair: Pair) -> bool:
        i, j, shift = pair
        return bool(self.cluster[i] == self.cluster[j] and self.lifts[j] - self.lifts[i] == shift)

    def _join(self, pair: Pair) -> bool:
        """False if the pair would join a cluster to its own image."""
        i, j, shift = pair
        if self.cluster[i] != self.cluster[j]:
            moved = self.cluster == self.cluster[j]
            self.lifts[moved] += self.lifts[i] + shift - self.lifts[j]
            self.cluster[moved] = self.cluster[i]
        return self._joined(pair)

    def _throats(self) -> Array:
        """A row of scales for each pair that must stay apart and comes near, the nearest first."""
        a = np.exp(LOG_SPACINGS)
        biggest = int(self._radii.argmax())
        least = np.minimum(*(self._scales(Pair(biggest, biggest, shift)) for shift in (1, 1j)))
        rows = []
        for pair in self._pairs(a, NEAR * least):
            span = self._radii[pair.first] + self._radii[pair.second]
            near = np.abs(self._offsets(pair, a)) < NEAR * least * span
            if (
                near.any()
                and not self._joined(pair)
                and (self._scales(pair, a[near]) < NEAR * least[near]).any()
            ):
                rows.append(self._scales(pair))
                least = np.minimum(least, rows[-1])
        scales = np.array(rows)
        scales = scales[np.unique(np.log(scales).round(3), axis=0, return_index=True)[1]]
        nearness = (scales / least).min(axis=1)
        order = np.lexsort([scales[:, UNIT_SPACING], nearness.round(3)])
        return scales[order[nearness[order] < NEAR]]


def _interpolate(rows: Array, a: Array) -> Array:
    """Beyond the limits of a, the last value: such cells are refused."""
    place = np.interp(np.log(np.fmax(a, MIN_SPACING)), LOG_SPACINGS, np.arange(len(LOG_SPACINGS)))
    left = np.minimum(place.astype(int), len(LOG_SPACINGS) - 2)
    return rows[:, left] + (place - left) * np.diff(rows)[:, left]


def _outline(shape: Shape) -> Points:
    """A polygon within about 1e-4 of the shape's size."""
    per_arc = max(2, 4096 // len(shape.arcs.lengths()))
    z = shape.arcs.at(np.linspace(-1, 1, per_arc, endpoint=False)[:, None]).T.ravel()
    ring = shapely.LinearRing(np.column_stack([z.real, z.imag])).simplify(
        2.5e-4 * shape.area / shape.perimeter
    )
    return np.array(ring.coords)[:-1] @ [1, 1j]


def _reach(first: Points, second: Points, directions: Points) -> Array:
    """How far `second` can move in each direction, and still meet `first`."""
    first, second = (np.outer(directions.conj(), outline) for outline in (first, second))
    return np.maximum(_lead(first, second), _lead(-second, -first))


def _lead(vertices: Points, polygon: Points) -> Array:
    """For each row, the most by which a vertex is to the right of a point of the polygon level with it."""
    # Rows are lifted clear of each other, so that one search serves them all.
    lift = 4j * max(np.abs(vertices).max(), np.abs(polygon).max()) * np.arange(len(vertices))[:, None]
    v = (np.take_along_axis(vertices, vertices.imag.argsort(axis=1), axis=1) + lift).ravel()
    p, q = (polygon + lift).ravel(), (np.roll(polygon, -1, axis=1) + lift).ravel()
    start = np.searchsorted(v.imag, np.minimum(p.imag, q.imag))
    count = np.searchsorted(v.imag, np.maximum(p.imag, q.imag), "right") - start
    edge = np.repeat(np.arange(len(p)), count)
    v, p, side = v[np.arange(len(edge)) - (count.cumsum() - count - start)[edge]], p[edge], (q - p)[edge]
    share = np.divide((v - p).imag, side.imag, out=np.zeros(len(edge)), where=side.imag != 0)
    lead = np.full(len(vertices), -np.inf)
    np.maximum.at(lead, edge // polygon.shape[1], (v - p - share * side).real)
    return lead
