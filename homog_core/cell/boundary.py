"""Walls cut into segments that remember the curve they lie on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.arcs import Arcs, Points, as_pairs, join
from ..geometry.union import opening
from ..types import Array, Indices, Mask

# A join that is straight to within this angle, in radians, is no corner.
STRAIGHT = 1e-3
# A smooth stretch shorter than this share of the longest segment is left to its neighbours.
NEGLIGIBLE = 1e-5
SHARPEST_TURN = 0.33
SAMPLES = np.linspace(-1, 1, 5)


@dataclass(frozen=True)
class Boundary:
    """Segment i covers parameters `start[i]` to `end[i]` of smooth stretch `curve[i]` of `arcs`.

    Loops are stored in order. `angle` is the fluid's, at each segment's start.
    """

    arcs: Arcs
    loop: Indices
    curve: Indices
    start: Array
    end: Array
    angle: Array

    def __len__(self) -> int:
        return len(self.curve)

    def __getitem__(self, chosen: Indices) -> "Boundary":
        return replace(
            self, **{name: column[chosen] for name, column in vars(self).items() if name != "arcs"}
        )

    def at(self, fraction: float | Array) -> Array:
        """The point that far along each segment."""
        t = self.start + fraction * (self.end - self.start)
        found = np.searchsorted(2 * self.arcs.curve + self.arcs.start, 2 * self.curve + t, "right") - 1
        arcs = self.arcs[np.maximum(found, np.searchsorted(self.arcs.curve, self.curve))]
        return as_pairs(arcs.at(2 * (t - arcs.start) / (arcs.end - arcs.start) - 1))

    def following(self) -> Indices:
        """The segment that starts where each one ends."""
        return _following(self.loop)

    def halve(self, chosen: Mask, lengths: Array) -> "Boundary":
        """Split the chosen segments in two. `lengths` are those of all the segments."""
        # Next to a corner, cut at a power of two from it, or its sides could halve each other for ever.
        corner = np.abs(self.angle - np.pi) > 1
        shell = 2 ** np.round(np.log2(lengths / 2)) / lengths
        fraction = np.where(corner, shell, np.where(corner[self.following()], 1 - shell, 0.5))
        parent = np.repeat(np.arange(len(self)), 1 + chosen)
        halved, second = self[parent], np.flatnonzero(np.diff(parent, prepend=-1) == 0)
        halved.start[second] = halved.end[second - 1] = (self.start + fraction * (self.end - self.start))[
            chosen
        ]
        halved.angle[second] = np.pi
        return halved


def _following(loop: Indices) -> Indices:
    following = np.arange(1, len(loop) + 1)
    last = np.diff(loop, append=-1) != 0
    following[last] = np.searchsorted(loop, loop[last])
    return following


def _stretches(loop: Arcs, shortest: float) -> Arcs:
    """Renumber the curves from 0, one for each run of arcs that is smooth."""
    ahead: Points = loop.velocity(-1)[1:]
    breaks = (np.diff(loop.curve) != 0) | (np.abs(loop.start[1:] - loop.end[:-1]) > 1e-7)
    breaks |= np.abs(np.angle(ahead / loop.velocity(1)[:-1])) > STRAIGHT
    stretch, lengths = np.r_[0, breaks.cumsum()], loop.lengths()
    kept = np.bincount(stretch, lengths)[stretch] > min(shortest, 1e-4 * lengths.sum())
    kept &= loop.end > loop.start
    return replace(loop[kept], curve=np.unique(stretch[kept], return_inverse=True)[1])


def discretise(loops: Sequence[Arcs], *, longest: float, turn: float) -> Boundary:
    """Cut the walls into segments no longer than `longest`, each turning by at most `turn` radians."""
    loops = [_stretches(loop, NEGLIGIBLE * longest) for loop in loops]
    counts = [loop.curve[-1] + 1 for loop in loops]
    arcs = join(
        [replace(loop, curve=loop.curve + n) for loop, n in zip(loops, np.cumsum([0, *counts]), strict=False)]
    )
    loop = np.repeat(np.arange(len(loops)), counts)
    first = np.searchsorted(arcs.curve, np.arange(len(loop)))
    last = np.r_[first[1:], len(arcs)] - 1
    angle = np.empty(len(loop))
    angle[_following(loop)] = opening(-arcs.velocity(1)[last], arcs.velocity(-1)[first[_following(loop)]])

    # Sharp wedges of fluid have been cut off, so a wall that doubles back is the edge of a thin plate.
    angle[angle < STRAIGHT] = 2 * np.pi

    # Equal shares of length and turning come first: halving alone could double the number of segments.
    z, velocity = arcs.at(SAMPLES[:, None]), arcs.velocity(SAMPLES[:, None])
    steps, bends = np.abs(np.diff(z, axis=0)), np.abs(np.angle(velocity[1:] / velocity[:-1]))
    # A tip that is sharper than the rest of its curve holds little of the energy, and may turn further.
    mean = np.add.reduceat(bends.sum(axis=0), first) / np.add.reduceat(steps.sum(axis=0), first)
    sharpness = bends / (steps * mean[arcs.curve] + 1e-300)
    costs = np.maximum(
        steps / longest, bends / (turn * np.clip(sharpness**0.3, 1, max(SHARPEST_TURN / turn, 1)))
    )
    total = np.r_[0, costs.T.cumsum()]
    low, high = total[len(costs) * first], total[len(costs) * (last + 1)]
    pieces = np.ceil((high - low) * (1 - 1e-9)).astype(int)
    curve = np.repeat(np.arange(len(loop)), pieces)
    share = (np.arange(len(curve)) - np.searchsorted(curve, curve)) / pieces[curve]
    place = np.interp(low[curve] + share * (high - low)[curve], total, np.arange(len(total)) / len(costs))
    arc = np.clip(place.astype(int), first[curve], last[curve])
    start = arcs.start[arc] + (place - arc) * (arcs.end - arcs.start)[arc]
    end = np.where(np.diff(curve, append=-1) == 0, np.roll(start, -1), arcs.end[last[curve]])
    return Boundary(arcs, loop[curve], curve, start, end, np.where(share == 0, angle[curve], np.pi))
