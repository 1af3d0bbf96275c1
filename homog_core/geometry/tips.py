"""Cusps and sharp wedges of fluid cannot be meshed. Their tips are dead ends, so they are cut off."""

from collections.abc import Sequence

import numpy as np

from ..types import Array, Indices
from .arcs import Arcs, Points, as_complex, as_pairs, join, straight
from .union import Wall, opening

SHARPEST = np.radians(65)
# A wall that turns by more than this, in radians, ends the side of a wedge.
CORNER = 0.3
# The energy of a field falls by exp(2π) over each width of a dead end. A cut lies at least the first
# many widths in. It lies deeper, up to the second, until it is too narrow to see.
DEPTHS = 3, 20
UNSEEN = 0.003
RADII = np.geomspace(1, 1e-6, 120)


class _Path:
    """A wall by approximate arc length, continued periodically."""

    def __init__(self, wall: Wall) -> None:
        self.wall = wall
        self.knots = np.r_[0, wall.arcs.lengths().cumsum()]
        self.length = self.knots[-1]

    def locate(self, s: Array) -> tuple[Indices, Array, Points]:
        laps, s = np.divmod(s, self.length)
        arc = np.clip(np.searchsorted(self.knots, s, "right") - 1, 0, len(self.knots) - 2)
        return arc, 2 * (s - self.knots[arc]) / np.diff(self.knots)[arc] - 1, laps * self.wall.winding

    def at(self, s: Array) -> Points:
        arc, x, shift = self.locate(s)
        return self.wall.arcs[arc].at(x) + shift

    def between(self, low: float, high: float) -> Arcs:
        knots = (self.knots[:-1] + self.length * np.arange(-1, 3)[:, None]).ravel()
        s = np.r_[low, knots[(knots > low) & (knots < high)], high]
        arc, x, shift = self.locate((s[:-1] + s[1:]) / 2)
        half = np.diff(s) / np.diff(self.knots)[arc]
        return self.wall.arcs[arc].between(x - half, x + half).moved(shift)


def without_tips(walls: Sequence[Wall], period: Array) -> list[Arcs]:
    """The walls, with each tip that is too sharp to mesh cut off."""
    others = np.concatenate([wall.arcs.at(-1) for wall in walls])
    return [_blunt(wall, others, period) for wall in walls]


def _blunt(wall: Wall, others: Points, period: Array) -> Arcs:
    angles = wall.angles()
    # Two walls through one point would give the mesh two vertices in one place.
    sharp = (angles < SHARPEST) | (wall.pinched & (angles < np.pi - 1e-6))
    if not sharp.any():
        return wall.arcs
    path = _Path(wall)
    corner = sharp | (np.abs(angles - np.pi) > CORNER)
    places = path.knots[:-1][corner]
    sides = np.diff(places, append=places[0] + path.length)
    reach = np.minimum(0.4 * np.minimum(sides, np.roll(sides, 1)), 0.3 * period.min())
    tips = zip(places[sharp[corner]], reach[sharp[corner]], strict=True)
    cuts = np.array([_cut(path, place, radius, others, period) for place, radius in tips])
    resumes = np.r_[cuts[1:, 0], cuts[0, 0] + path.length]
    parts = []
    for cut, end in zip(cuts, resumes, strict=True):
        parts += [straight(*path.at(cut)), path.between(cut[1], end)]
    return join(parts)


def _cut(path: _Path, place: float, reach: float, others: Points, period: Array) -> Array:
    """The places on the wall, before and after a tip, that a bridge should join."""
    tip, radii = path.at(np.array([place]))[0], reach * RADII
    steps = np.array([-radii, radii])
    for _ in range(4):
        distance = np.abs(path.at(place + steps.ravel()) - tip).reshape(2, -1)
        steps *= np.clip(radii / np.maximum(distance, 1e-300), 0.9, 1.05)
    back, onward = (path.at(place + steps.ravel()) - tip).reshape(2, -1)
    angle = opening(back, onward)

    # The dead end starts where the sides are regular, and nothing else stands between them.
    regular = np.abs(np.abs([back, onward]) / radii - 1).max(axis=0) < 0.01
    clear = radii[np.argmax(regular)]
    others = as_complex((as_pairs(others - tip) + period / 2) % period - period / 2)
    others = others[(np.abs(others) < clear) & (np.abs(others) > 100 * radii[-1])]
    behind, ahead = (np.interp(np.abs(others), radii[::-1], (side / radii)[::-1]) for side in (back, onward))
    share = opening(behind, others) / np.maximum(opening(behind, ahead), 1e-9)
    clear = np.abs(others[np.abs(share - 0.5) < 0.45]).min(initial=clear)

    width = 2 * np.sin(np.clip(angle, 1e-9, np.pi) / 2)
    depth = np.cumsum((radii < clear) * np.log(RADII[0] / RADII[1]) / width)
    done = (depth > DEPTHS[0]) & ((width * radii < UNSEEN * period.min()) | (depth > DEPTHS[1]))
    return place + steps[:, np.argmax(done) if done.any() else -1]
