"""Which pores carry anything. Pores join across the faces of pixels, and not across their corners."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..types import Indices, Mask


class OpenPores(NamedTuple):
    """The pores that lead through a picture.

    `axes` are the axes along which some of them do. In a periodic cell, `anchors` holds the flat index of one
    pixel of each separate cluster, at which a potential can be fixed.
    """

    mask: Mask
    axes: tuple[int, ...]
    anchors: Indices


def through_sample(pores: Mask) -> OpenPores:
    """The pores that join both ends of the first axis."""
    labels, count = ndimage.label(pores)
    through = np.zeros(count + 1, bool)
    through[np.intersect1d(labels[0], labels[-1])] = True
    through[0] = False
    mask = pores if through[1:].all() else through.take(labels)
    return OpenPores(mask, (0,) if through.any() else (), np.zeros(0, int))


def through_cell(pores: Mask) -> OpenPores:
    """The pores from which a path leads to their own copy in another period of a periodic cell."""
    labels, count = ndimage.label(pores)
    steps = np.eye(pores.ndim, dtype=int)
    seams = defaultdict(list)
    for axis in range(pores.ndim):
        pairs = np.column_stack([labels.take(-1, axis).ravel(), labels.take(0, axis).ravel()])
        for last, first in np.unique(pairs[pairs.all(axis=1)], axis=0).tolist():
            seams[last].append((first, steps[axis]))
            seams[first].append((last, -steps[axis]))

    through, open_axes, roots = np.zeros(count + 1, bool), np.zeros(pores.ndim, bool), []
    period: dict[int, Indices] = {}
    for root in seams:
        if root in period:
            continue
        period[root] = np.zeros(pores.ndim, int)
        cluster, winds = [root], np.zeros(pores.ndim, bool)
        for label in cluster:
            for neighbour, step in seams[label]:
                if neighbour not in period:
                    period[neighbour] = period[label] + step
                    cluster.append(neighbour)
                # Reaching a pore again in another period closes a loop round the torus.
                winds |= period[neighbour] != period[label] + step
        if winds.any():
            through[cluster] = True
            open_axes |= winds
            roots.append(root)

    pixel_of = np.zeros(count + 1, int)
    pixel_of[labels.ravel()] = np.arange(labels.size)
    return OpenPores(
        through.take(labels), tuple(np.flatnonzero(open_axes).tolist()), pixel_of.take(np.array(roots, int))
    )
