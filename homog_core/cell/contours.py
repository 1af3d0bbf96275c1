"""Contours of a field that is linear on triangles. Points are complex numbers."""

import numpy as np
from scipy.spatial import KDTree

from ..types import Array
from .patches import doubled_areas, each_of


def segments(corners: Array, values: Array) -> Array:
    """Pieces (n × 2) of the contours at ±½, ±1½, …, each with the higher values on its left."""
    bands = np.floor(values + 0.5).astype(int)
    lowest = np.minimum(np.minimum(bands[:, 0], bands[:, 1]), bands[:, 2])
    triangle, k = each_of(np.maximum(np.maximum(bands[:, 0], bands[:, 1]), bands[:, 2]) - lowest)
    band = (lowest[triangle] + k)[:, None]
    z, height, above = corners[triangle], values[triangle] - band - 0.5, bands[triangle] > band
    next_above, rows = np.roll(above, -1, axis=1), np.arange(len(z))

    def crossing(side: Array) -> Array:
        i = side.argmax(axis=1)
        j = (i + 1) % 3
        return z[rows, i] + (z[rows, j] - z[rows, i]) * height[rows, i] / (height[rows, i] - height[rows, j])

    pieces = np.column_stack([crossing(above & ~next_above), crossing(~above & next_above)])
    return np.where(doubled_areas(z)[:, None] > 0, pieces, pieces[:, ::-1])


def chain(pieces: Array, step: float) -> list[Array]:
    """Join pieces end to start, and keep about one point in each `step` of length."""
    tolerance = 1e-4 * step
    pieces = pieces[np.abs(pieces[:, 1] - pieces[:, 0]) > tolerance / 4]
    if not len(pieces):
        return []
    starts, ends = (np.column_stack([z.real, z.imag]) for z in pieces.T)
    following = KDTree(starts).query(ends, distance_upper_bound=tolerance)[1].tolist()
    # Open lines are walked from their heads first. What is left is closed.
    heads = np.setdiff1d(np.arange(len(pieces)), following).tolist()
    walked, lines = [False] * len(pieces) + [True], []
    for piece in [*heads, *range(len(pieces))]:
        path = []
        while not walked[piece]:
            walked[piece] = True
            path.append(piece)
            piece = following[piece]
        if path:
            lines.append(_thinned(np.r_[pieces[path, 0], pieces[path[-1], 1]], step))
    return lines


def _thinned(line: Array, step: float) -> Array:
    travelled = np.r_[0, np.cumsum(np.abs(np.diff(line)))]
    return line[np.union1d(np.unique(travelled // step, return_index=True)[1], len(line) - 1)]
