"""The outline of the union of obstacles and all their periodic images, as loops of exact arcs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..errors import DesignError
from ..types import Array, Indices, Mask
from .arcs import MAX_ARCS, Arcs, Points, as_complex, as_pairs, join
from .contacts import covers, find_contacts, gap_lengths, too_intricate

# Outlines this close, in cell heights at a = 1, touch: the rest is rounding.
TOUCHING = 1e-11
# An angle between two walls this far below zero, in radians, is a cusp and not a full turn.
CUSP = 1e-4
# The length of all narrow gaps together, in their own widths.
LONGEST_GAPS = 7000


@dataclass(frozen=True)
class Wall:
    """Arcs joined end to start, with the solid on their left. They end `winding` from their start."""

    arcs: Arcs
    winding: complex
    pinched: Mask  # whether another wall passes through each arc's start

    def area(self) -> float:
        """The solid's share of the area: negative round a pocket, and only up to whole cells if it winds."""
        origin = self.arcs.at(-1)[0]
        z, dz = self.arcs.moved(-origin).quadrature()
        return float((z.conj() * dz).imag.sum() / 2 + (origin.conjugate() * self.winding).imag)

    def angles(self) -> Array:
        """The fluid's angle at each arc's start."""
        return opening(-np.roll(self.arcs.velocity(1), 1), self.arcs.velocity(-1))


def opening(back: Points, onward: Points) -> Array:
    """The angle that the fluid fills between the wall behind a point and the wall ahead."""
    return (np.angle(onward / back) + CUSP) % (2 * np.pi) - CUSP


def too_fine(place: complex, period: Array) -> DesignError:
    """The error for a gap or a detail too small to mesh."""
    x, y = ((np.array([place.real, place.imag]) + period / 2) % period - period / 2).round(6) + 0.0
    return DesignError(
        f"The gap or sliver near ({x:.3g}, {y:.3g}) is too fine to mesh. "
        f"Widen it to {0.002 * period.min():g}, or let the obstacles overlap.",
        "obstacles",
    )


def merge(outlines: Sequence[Arcs], period: Array) -> tuple[list[Wall], float]:
    """The walls of the union, and the length of outline that is buried in it."""
    tolerance = TOUCHING * np.sqrt(period.prod())
    offsets = np.cumsum([0, *(arcs.curve[-1] + 1 for arcs in outlines)])
    arcs = join([replace(arcs, curve=arcs.curve + n) for arcs, n in zip(outlines, offsets, strict=False)])
    arcs = _in_cell(arcs, period)
    pieces = _cut(arcs, *find_contacts(arcs, period, tolerance))

    tail, head, middle = _clusters(pieces.at(np.array([[-1], [1], [0]])), period, 100 * tolerance)
    # Where two outlines run together, one piece stands for both.
    kept = np.sort(np.unique([tail, head, middle], axis=1, return_index=True)[1])
    kept = kept[tail[kept] != head[kept]]
    beside = pieces.powers[:, 0] - 2j * tolerance * np.exp(1j * np.angle(pieces.powers[:, 1]))
    for outline in outlines:
        kept = kept[~covers(outline, beside[kept], period)]
    buried = float(np.delete(pieces.lengths(), kept).sum())
    return _link(pieces[kept], tail[kept], head[kept], period), buried


def refuse_fine_gaps(loops: Sequence[Arcs], period: Array) -> None:
    """A gap needs elements about as long as it is wide, so a hopeless one shows before it is meshed."""
    tolerance = TOUCHING * np.sqrt(period.prod())
    lengths, places = gap_lengths(_in_cell(join(loops), period), period, 2e-4 * period.min(), tolerance / 10)
    if lengths.sum() > LONGEST_GAPS:
        raise too_fine(places[lengths.argmax()], period)


def _whole_periods(z: Points, period: Array) -> Points:
    return as_complex(np.round(as_pairs(z) / period) * period)


def _in_cell(arcs: Arcs, period: Array) -> Arcs:
    """Cut to under half a period, and each moved to its image in the cell."""
    counts = np.ceil((5 * np.abs(as_pairs(arcs.powers[:, 1])) / period).max(axis=1)).astype(int)
    if counts.sum() > MAX_ARCS:
        raise too_intricate()
    arc = np.repeat(np.arange(len(arcs)), counts)
    if len(arc) > len(arcs):
        arcs = _cut(arcs, arc, 2 * (np.arange(len(arc)) - np.searchsorted(arc, arc)) / counts[arc] - 1)
    return arcs.moved(-_whole_periods(arcs.powers[:, 0], period))


def _cut(arcs: Arcs, arc: Indices, x: Array) -> Arcs:
    every = np.arange(len(arcs))
    arc, x = np.r_[arc, every, every], np.r_[x, -np.ones(len(arcs)), np.ones(len(arcs))]
    order = np.lexsort((x, arc))
    arc, x = arc[order], x[order]
    real = np.diff(x) > 1e-12
    if real.sum() > MAX_ARCS:
        raise too_intricate()
    return arcs[arc[:-1][real]].between(x[:-1][real], x[1:][real])


def _clusters(points: Points, period: Array, radius: float) -> Indices:
    """A label for each point, shared by those that coincide up to periods."""
    pairs = KDTree(as_pairs(points.ravel()) % period % period, boxsize=period).query_pairs(
        radius, output_type="ndarray"
    )
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(points.size,) * 2)
    return connected_components(links, directed=False)[1].reshape(points.shape)


def _link(pieces: Arcs, tail: Indices, head: Indices, period: Array) -> list[Wall]:
    """Follow the pieces, always by the sharpest turn towards the fluid, so that a point of contact seals."""
    if not len(pieces):
        return []
    leaving = np.bincount(tail, minlength=head.max() + 1)
    if (loose := leaving[head] != np.bincount(head)[head]).any():
        raise too_fine(pieces.at(1)[loose][0], period)
    order = np.argsort(tail)
    first = np.searchsorted(tail, head, sorter=order)
    following = order[first]
    back, onward = -pieces.velocity(1), pieces.velocity(-1)
    for piece in np.flatnonzero(leaving[head] > 1):
        options = order[first[piece] : first[piece] + leaving[head[piece]]]
        following[piece] = options[opening(back[piece], onward[options]).argmin()]
    if (shared := np.bincount(following)[following] > 1).any():
        raise too_fine(pieces.at(1)[shared][0], period)

    jumps = _whole_periods(pieces.at(1) - pieces.at(-1)[following], period)
    walls, waiting = [], dict(enumerate(following.tolist()))
    for start in range(len(pieces)):
        path = [start]
        while path[-1] in waiting:
            path.append(waiting.pop(path[-1]))
        if len(loop := np.array(path[:-1], dtype=int)):
            shifts = _whole_periods(np.cumsum(np.r_[0, jumps[loop]]), period)
            walls.append(Wall(pieces[loop].moved(shifts[:-1]), complex(shifts[-1]), leaving[tail[loop]] > 1))
    return walls
