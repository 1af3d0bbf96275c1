"""Walls cut into segments that remember the curve they lie on."""

from dataclasses import dataclass, replace

import numpy as np

from ..types import Array, Indices, Mask
from .shapes import Curve, Loop


@dataclass(frozen=True)
class Boundary:
    """Segment i covers parameters `start[i]` to `end[i]` of curve `curve[i]`. Loops are stored in order."""

    curves: list[Curve]
    loop: Indices
    curve: Indices
    start: Array
    end: Array

    def __len__(self) -> int:
        return len(self.curve)

    def at(self, fraction: float) -> Array:
        """The point that far along each segment."""
        t = self.start + fraction * (self.end - self.start)
        edges = np.searchsorted(self.curve, np.arange(1, len(self.curves)))
        return np.vstack([curve(part) for curve, part in zip(self.curves, np.split(t, edges), strict=True)])

    def following(self) -> Indices:
        """The segment that starts where each one ends."""
        following = np.arange(1, len(self) + 1)
        last = np.diff(self.loop, append=-1) != 0
        following[last] = np.searchsorted(self.loop, self.loop[last])
        return following

    def halve(self, chosen: Mask) -> "Boundary":
        parent = np.repeat(np.arange(len(self)), 1 + chosen)
        start, end = self.start[parent], self.end[parent]
        second = np.flatnonzero(np.diff(parent, prepend=-1) == 0)
        start[second] = end[second - 1] = (self.start[chosen] + self.end[chosen]) / 2
        return replace(self, loop=self.loop[parent], curve=self.curve[parent], start=start, end=end)


def discretise(loops: list[Loop], *, longest: float, turn: float) -> Boundary:
    """Cut the walls into segments no longer than `longest`, each turning by at most `turn` radians."""
    curves = [curve for loop in loops for curve in loop]
    loop = np.repeat(np.arange(len(loops)), [len(loop) for loop in loops])
    # Equal shares of length and turning come first: halving alone could double the number of segments.
    t = np.linspace(0, 1, 257)
    cuts = []
    for curve in curves:
        step = np.diff(curve(t), axis=0) @ [1, 1j]
        bend = np.abs(np.angle(step[1:] / step[:-1]))
        cost = np.cumsum(np.r_[0, np.maximum(np.abs(step) / longest, np.r_[bend, bend[-1]] / turn)])
        cuts.append(np.interp(np.linspace(0, cost[-1], int(np.ceil(cost[-1])) + 1), cost, t))
    index = np.repeat(np.arange(len(curves)), [len(cut) - 1 for cut in cuts])
    start, end = np.concatenate([cut[:-1] for cut in cuts]), np.concatenate([cut[1:] for cut in cuts])
    return Boundary(curves, loop[index], index, start, end)
