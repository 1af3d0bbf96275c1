"""Searches along a curved edge of the possible region, for cells whose edge has no formula."""

from typing import Any

import numpy as np

from ..types import Array, Indices, Mask

# In the logarithms of the scale and of a.
STEP, MIN_POINTS, MAX_POINTS = 0.002, 1000, 500_000


def points_between(lengths: Array) -> tuple[Indices, Array]:
    """(piece, share) within pieces of these lengths, closest together at each piece's ends."""
    step = np.clip(STEP, lengths.sum() / MAX_POINTS, lengths.sum() / MIN_POINTS)
    counts = (lengths / step).astype(int) if step else np.zeros(len(lengths), int)
    piece = np.repeat(np.arange(len(lengths)), counts)
    share = (np.arange(len(piece)) - (counts.cumsum() - counts)[piece] + 1) / (counts[piece] + 1)
    return piece, np.sin(np.pi / 2 * share) ** 2


def nearest_run(a: Array, band: Array, values: Array, near: Any) -> tuple[Mask, Array, Array]:
    """For each value: whether it is within `band` at any a, and the ends of the run of such a by `near`."""
    log_a, (low, high), level = np.log(a), np.log(band), np.log(values)[:, None]
    margin = np.minimum(level - low, high - level)
    inside, places = margin > 0, np.arange(len(a))
    away = np.abs(log_a - np.log(np.fmax(np.reshape(near, (-1, 1)), a[0]).clip(max=a[-1])))
    seed = np.where(inside, away, np.inf).argmin(axis=1)[:, None]
    before = np.where(~inside & (places < seed), places, -1).max(axis=1)
    after = np.where(~inside & (places > seed), places, len(a)).min(axis=1)

    def edge(outer: Indices, inner: Indices) -> Array:
        outer, rows = np.clip(outer, 0, len(a) - 1), np.arange(len(values))
        m, n = margin[rows, inner], margin[rows, outer]
        return a[inner] * (a[outer] / a[inner]) ** np.where(m == n, 0, m / (m - n))

    return inside.any(axis=1), edge(before, before + 1), edge(after, after - 1)
