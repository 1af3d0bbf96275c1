"""Where the circles of a real filter stand, and the outline of the fluid between them, in cell heights.

Both lattices are mirrored in y = 0 and y = ½, so the strip between those lines is the whole problem.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...errors import DesignError
from ...geometry.arcs import Arcs, circular, join, straight
from ...medium.lattices import lattice_named
from ...medium.medium import Medium
from ...types import Array

HEIGHT = 0.5
# Fine enough to place the last of a thousand obstacles to 1e-6 cell heights.
PLACES = np.linspace(0, 1, 2**15 + 1)
FINEST_THROAT, SMALLEST_RADIUS, LONGEST = 1e-5, 1e-4, 1e6
# The notch between two circles is cut off where it is this narrow, in radii; at an end of the filter, this.
NARROWEST, NARROWEST_AT_END = 0.008, 0.001
SHARPEST = np.radians(65)


@dataclass(frozen=True)
class Layout:
    """The centres and radii of a filter's circles, in cell heights."""

    epsilon: float
    edges: Array  # of the cells, from 0 to the filter's length
    x: Array
    y: Array
    R: Array
    throats: Array  # the narrowest way past each obstacle


class Notch(NamedTuple):
    """A dead end that is not meshed. A bridge closes it, and stands in for its walls."""

    bridge: complex  # its middle
    widths: Array  # of equal slices, from the bottom up
    walls: Array  # the length of wall in each slice
    depth: float


def lay_out(medium: Medium, cells: int) -> Layout:
    """Obstacle k stands where ∫₀ˣ ds/a = ε (k + ½), and has the radius of that place."""
    x = medium.mesh_edges(PLACES)
    before = np.r_[0, np.cumsum(np.diff(x) / medium.geometry((x[:-1] + x[1:]) / 2).a)]
    epsilon = float(before[-1] / cells)
    # Rounded, so that an obstacle exactly on a step belongs to the layer after it.
    places = np.interp(np.linspace(0, before[-1], 2 * cells + 1), before, x).round(12)
    R = medium.geometry(places[1::2]).size
    y = lattice_named(medium.lattice).shift * (np.arange(cells, dtype=float) % 2)
    centres = places[1::2] / epsilon

    if R.min() < SMALLEST_RADIUS:
        raise DesignError(f"R falls to {R.min():.3g}, and the least to resolve is {SMALLEST_RADIUS:g}.", "R")
    if 1 / epsilon > LONGEST:
        raise DesignError(
            f"The filter is {1 / epsilon:.3g} cell heights long, and the most to resolve is {LONGEST:g}. "
            "Use fewer cells, or a smaller a.",
            "cells",
        )
    across = np.hypot(centres - centres[:, None], HEIGHT) - R - R[:, None]
    throats = np.minimum(1 - 2 * R, np.where(y != y[:, None], across, np.inf).min(axis=1))
    if throats.min() < FINEST_THROAT:
        state = "blocked" if throats.min() <= 0 else f"all but blocked, by a throat of {throats.min():.2g}"
        raise DesignError(
            f"The filter is {state} at x = {places[1::2][throats.argmin()]:.3g}. "
            f"Reduce R there, so that every throat is above {FINEST_THROAT:g} cell heights.",
            "R",
        )
    return Layout(epsilon, places[::2] / epsilon, centres, y, R, throats)


def outline(layout: Layout, low: float, high: float, shift: float) -> tuple[Arcs, list[Notch]]:
    """The boundary of the fluid from x = low to x = high, with the solid on its left, moved by `shift`."""
    pieces, notches = [], []
    # The bottom is the top, turned by half a turn about the middle.
    for y, origin, turn in (HEIGHT, complex(low, HEIGHT), 1), (0, complex(high, 0), -1):
        own = (layout.y == y) & (layout.x > low) & (layout.x < high)
        x, R = (turn * (layout.x[own] - origin.real))[::turn], layout.R[own][::turn]
        top, cut = _top(x, R, high - low)
        pieces.append(join(top).moved((origin + shift) * turn, turn))
        notches += [notch._replace(bridge=origin + turn * notch.bridge) for notch in cut]
    (top_start, top_end), (bottom_start, bottom_end) = ((side.at(-1)[0], side.at(1)[-1]) for side in pieces)
    return join(
        [pieces[0], straight(top_end, bottom_start), pieces[1], straight(bottom_end, top_start)]
    ), notches


def _top(x: Array, R: Array, length: float) -> tuple[list[Arcs], list[Notch]]:
    """From left to right beneath circles centred on y = 0, which merge where they overlap."""
    # Two circles show on either side of the line through their crossings.
    apart = x[:, None] - x + np.eye(len(x))
    between = (x[:, None] + x) / 2 - (R[:, None] ** 2 - R**2) / (2 * apart)
    earlier = np.tri(len(x), k=-1, dtype=bool)
    start = np.maximum(x - R, np.max(between, axis=1, where=earlier, initial=0))
    end = np.minimum(x + R, np.min(between, axis=1, where=earlier.T, initial=length))
    shown = end - start > 1e-4 * R
    x, R, start, end = x[shown], R[shown], start[shown], end[shown]
    # Angles below the centre, from its left (0) to its right (π).
    first, last = (np.arccos(np.clip((x - side) / R, -1, 1)) for side in (start, end))
    first[start == x - R], last[end == x + R] = 0, np.pi

    notches = []
    for k in range(len(x) + 1 if len(x) else 0):
        sides = [j for j in (k - 1, k) if 0 <= j < len(x)]
        angles = np.array([first[j] if j == k else np.pi - last[j] for j in sides])
        span = (x[k] if k < len(x) else length) - (x[k - 1] if k else 0)
        if angles.sum() < SHARPEST and (notch := _notch(span, R[sides], R[sides[0]] * np.sin(angles[0]))):
            level = -notch.bridge.imag
            for j, angle in zip(sides, np.arcsin(level / R[sides]), strict=True):
                first[j], last[j] = (angle, last[j]) if j == k else (first[j], np.pi - angle)
            left = x[k - 1] + np.sqrt(R[k - 1] ** 2 - level**2) if k else 0
            notches.append(notch._replace(bridge=notch.bridge + left))

    arcs = [circular(x[k], R[k], np.pi + first[k], np.pi + last[k]) for k in range(len(x))]
    starts, ends = [arc.at(-1)[0] for arc in arcs], [arc.at(1)[-1] for arc in arcs]
    tails = [1j * starts[0].imag if arcs else 0j, *ends]
    heads = [*starts, length + 1j * tails[-1].imag]
    pieces = []
    for k, (tail, head) in enumerate(zip(tails, heads, strict=True)):
        pieces += [straight(tail, head)] * bool(abs(head - tail) > 1e-8) + arcs[k : k + 1]
    return pieces, notches


def _notch(span: float, R: Array, bottom: float) -> Notch | None:
    """Between two circles whose centres are `span` apart, or between one circle and an end."""

    def width(y: Array) -> Array:
        return span - np.sqrt(np.maximum(R**2 - np.square(y)[..., None], 0)).sum(axis=-1)

    narrowest = (NARROWEST if len(R) == 2 else NARROWEST_AT_END) * R.min()
    if not 2 * width(np.array(bottom)) < narrowest < width(R.min()):
        return None
    level = brentq(lambda y: width(y) - narrowest, bottom, R.min(), xtol=1e-15)
    y = np.linspace(bottom, level, 65)
    walls = np.diff(np.arcsin(y[:, None] / R) @ R)
    widths = np.maximum(width((y[:-1] + y[1:]) / 2), 1e-15)
    return Notch(complex(narrowest / 2, -level), widths, walls, level - bottom)
