"""Where arcs cross or touch each other and their periodic images, and which points a loop of arcs covers."""

import numpy as np
import shapely

from ..errors import DesignError
from ..types import Array, Indices, Mask
from .arcs import DEGREE, FIT, NODES, Arcs, Points, as_pairs, horner

MAX_PAIRS = 40_000
# Arcs that meet at more than this angle, in radians, meet at most once.
STEEP = 0.5
STATIONS = np.linspace(-1, 1, 17)

Cuts = tuple[Indices, Array]


def too_intricate() -> DesignError:
    """The error for outlines that meet in too many places."""
    return DesignError(
        "The outlines are too long, or cross too often, to follow. Use fewer, smaller or simpler obstacles.",
        "obstacles",
    )


def find_contacts(arcs: Arcs, period: Array, tolerance: float) -> Cuts:
    """Each arc, and the x on it, that another meets. The arcs lie in the cell, and span under half of it."""
    i, j, shift = _neighbours(arcs, period, tolerance)
    first, second = arcs[i], arcs[j].moved(shift)
    cuts = []
    for index, arc, other in (i, first, second), (j, second, first):
        for end in other.at(np.array([[-1], [1]])):
            x = arc.nearest(end)
            touches = np.abs(arc.at(x) - end) < tolerance
            cuts.append((index[touches], x[touches]))
    steep = np.abs(np.sin(np.angle(first.powers[:, 1] / second.powers[:, 1]))) > np.sin(STEEP)
    for chosen, meet in (steep, _steep_meetings), (~steep, _shallow_meetings):
        pair, x, y = meet(first[chosen], second[chosen], tolerance)
        cuts += [(i[chosen][pair], x), (j[chosen][pair], y)]
    return np.concatenate([arc for arc, _ in cuts]), np.concatenate([x for _, x in cuts])


def gap_lengths(arcs: Arcs, period: Array, widest: float, tolerance: float) -> tuple[Array, Points]:
    """The length, in its own widths, and the place of each gap of fluid under `widest`. Arcs are as above."""
    i, j, shift = _neighbours(arcs, period, widest)
    first, second = arcs[i], arcs[j].moved(shift)
    facing = np.cos(np.angle(first.powers[:, 1] / second.powers[:, 1])) < -np.cos(STEEP)
    graphs = _Graphs(first[facing], second[facing], tolerance)
    x, _, height = graphs.at(graphs.pairs, graphs.stations)
    z, fluid = first[facing][graphs.pairs].at(x), (height[:-1] < -tolerance) & (height[1:] < -tolerance)
    return np.abs(np.diff(z, axis=0))[fluid] / np.sqrt((height[:-1] * height[1:])[fluid]), z[1:][fluid]


def _neighbours(arcs: Arcs, period: Array, tolerance: float) -> tuple[Indices, Indices, Points]:
    """The pairs of arcs that could meet, each once, with the shift of the second."""
    shifts = (np.arange(-1, 2)[:, None] * period[0] + 1j * np.arange(-1, 2) * period[1]).ravel()
    ends = arcs.at(np.array([[-1], [1]])).T
    chords = shapely.linestrings(as_pairs(ends + shifts[:, None, None]).reshape(-1, 2, 2))
    tree, n, reach = shapely.STRtree(chords), len(arcs), 2 * arcs.bows() + tolerance
    found, count = [], 0
    # In batches, so that a tangle is refused before all of its pairs are listed.
    for batch in np.array_split(np.arange(n), 1 + n // 200):
        near, other = tree.query(chords[4 * n + batch], "dwithin", reach[batch])
        found.append([batch[near], other % n, other // n])
        if (count := count + len(near)) > 2 * MAX_PAIRS:
            raise too_intricate()
    i, j, image = np.hstack(found)
    swap = (i > j) | ((i == j) & (image < 4))
    keys = np.unique(np.where(swap, (j * n + i) * 9 + 8 - image, (i * n + j) * 9 + image))
    i, j, image = keys // 9 // n, keys // 9 % n, keys % 9
    distinct = (i != j) | (image != 4)
    return i[distinct], j[distinct], shifts[image[distinct]]


def _newton(first: Arcs, second: Arcs, x: Array, y: Array, steps: int) -> tuple[Array, Array]:
    for _ in range(steps if len(first) else 0):
        u, v, miss = first.velocity(x), second.velocity(y), second.at(y) - first.at(x)
        cross = (u.conj() * v).imag
        cross[cross == 0] = np.inf
        x = np.clip(x + (miss.conj() * v).imag / cross, -1, 1)
        y = np.clip(y + (miss.conj() * u).imag / cross, -1, 1)
    return x, y


def _steep_meetings(first: Arcs, second: Arcs, tolerance: float) -> tuple[Indices, Array, Array]:
    x, y = _newton(first, second, np.zeros(len(first)), np.zeros(len(first)), 8)
    pair = np.flatnonzero(np.abs(first.at(x) - second.at(y)) < tolerance)
    return pair, x[pair], y[pair]


class _Graphs:
    """Pairs of nearly parallel arcs, as graphs over the first's axis. u in [−1, 1] spans their overlap.

    The height between them is monotonic from each of the `stations` (u × pair) to the next.
    """

    def __init__(self, first: Arcs, second: Arcs, tolerance: float) -> None:
        origin, turn = first.powers[:, 0], np.exp(-1j * np.angle(first.powers[:, 1]))
        self.first, self.second = first.moved(-origin, turn), second.moved(-origin, turn)
        ends = np.sort([arc.at(np.array([[-1], [1]])).real for arc in (self.first, self.second)], axis=1)
        self.low, self.high = ends[:, 0].max(axis=0), ends[:, 1].min(axis=0)
        pairs = np.flatnonzero(self.high - self.low > 100 * tolerance)
        heights = self.at(pairs, NODES[:, None])[2]
        # Arcs that run together need no cut but at each other's ends.
        apart = np.abs(heights).max(axis=0) > tolerance
        self.pairs, self.height = pairs[apart], (FIT @ heights[:, apart]).T.astype(float)
        slope = self.height[:, 1:] * np.arange(1, DEGREE + 1)
        station, row = np.nonzero(np.diff(horner(slope, STATIONS[:, None]) > 0, axis=0))
        self.stations = np.repeat(STATIONS, 2)[:-1, None] * np.ones(len(self.pairs))
        self.stations[2 * station + 1, row] = _bisect(slope[row], STATIONS[station], STATIONS[station + 1])

    def at(self, pair: Indices, u: Array) -> tuple[Array, Array, Array]:
        """The x on each arc, and the height of the second above the first."""
        abscissa = self.low[pair] + (u + 1) / 2 * (self.high - self.low)[pair]
        if not len(pair):
            return abscissa, abscissa, abscissa
        first, second = self.first[pair], self.second[pair]
        x, y = first.reaching(abscissa), second.reaching(abscissa)
        return x, y, (second.at(y) - first.at(x)).imag


def _shallow_meetings(first: Arcs, second: Arcs, tolerance: float) -> tuple[Indices, Array, Array]:
    graphs = _Graphs(first, second, tolerance)
    pairs, u = graphs.pairs, graphs.stations
    x, y, height = graphs.at(pairs, u)
    sign = np.sign(height) * (np.abs(height) > tolerance)
    touch = np.nonzero(sign == 0)
    station, row = np.nonzero(sign[:-1] * sign[1:] < 0)
    guess = graphs.at(pairs[row], _bisect(graphs.height[row], u[station, row], u[station + 1, row]))
    crossing = _newton(first[pairs[row]], second[pairs[row]], guess[0], guess[1], 2)
    return pairs[np.r_[touch[1], row]], np.r_[x[touch], crossing[0]], np.r_[y[touch], crossing[1]]


def _bisect(powers: Array, low: Array, high: Array) -> Array:
    rising = horner(powers, low) <= 0
    for _ in range(36 if len(low) else 0):
        middle = (low + high) / 2
        past = (horner(powers, middle) > 0) == rising
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return (low + high) / 2


def covers(loop: Arcs, points: Points, period: Array) -> Mask:
    """Which points lie inside the closed loop, or inside any of its images."""
    start, end = loop.at(np.array([[-1], [1]]))
    bows = loop.bows()
    low, high = as_pairs(start).min(axis=0) - bows.max(), as_pairs(start).max(axis=0) + bows.max()
    counts = np.ceil((high - low) / period).astype(int)
    images = np.indices(counts).reshape(2, -1).T * period
    tiled = low + (as_pairs(points) - low) % period + images[:, None]
    image, which = np.nonzero((tiled < high).all(axis=2))
    tiled = tiled[image, which]
    polygon = shapely.Polygon(as_pairs(start))
    shapely.prepare(polygon)
    inside = shapely.contains_xy(polygon, tiled)

    # The polygon is wrong just in the slivers between its sides and the arcs.
    curved = np.flatnonzero(bows > 1e-11 * np.abs(end - start))
    corners = np.sort(as_pairs(np.array([start, end])[:, curved]), axis=0) + np.multiply.outer(
        [-1, 1], bows[curved, None]
    )
    arc, near = shapely.STRtree(shapely.points(tiled)).query(shapely.box(*corners[0].T, *corners[1].T))
    arc = curved[arc]
    turn = 1 / (end - start)[arc]
    sliver, z = loop[arc].moved(-start[arc], turn), (tiled[near] @ [1, 1j] - start[arc]) * turn
    between = (np.abs(z.real - 0.5) < 0.5) & (z.imag * (sliver.at(sliver.reaching(z.real)).imag - z.imag) > 0)
    inside ^= np.bincount(near[between], minlength=len(inside)) % 2 == 1
    return np.bincount(which[inside], minlength=len(points)) > 0
