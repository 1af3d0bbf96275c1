"""Panels that resolve a filter through its whole life."""

import numpy as np

from ...errors import DesignError
from ...medium.conditions import Conditions
from ...medium.fast_flow import entry_edges
from ...medium.lattices import Lattice
from ...medium.medium import Medium
from ...types import Array
from .. import panels
from .growth import Growth, Moment

MANY_PANELS, MAX_PANELS = 5_000, 500_000
# How far a dropped row of a table may lie off the line between those kept, as a share of R or of a gap.
THINNING = 1e-5
BEND, INTERPOLATION_TOLERANCE, CONTACT = panels.BEND / 2, 1e-4, 2e-5


def first_edges(medium: Medium, lattice: Lattice, conditions: Conditions | None = None) -> Array:
    """The medium's own edges. A long table keeps only the rows that shape it."""
    x = medium.mesh_edges(panels.EVEN, conditions)
    if len(x) < 1000:
        return x
    R, a = medium.geometry(x)[1:3]
    sizes = np.vstack([R, lattice.gaps(R, a)])
    entry = entry_edges(conditions.epsilon) if conditions and conditions.epsilon else x[:0]
    kept = np.isin(x, np.r_[panels.EVEN, entry])
    while True:
        lines = np.array([np.interp(x, x[kept], row[kept]) for row in sizes])
        astray = (np.abs(lines - sizes) > THINNING * sizes + 1e-15).any(axis=0) & ~kept
        if not astray.any():
            return x[kept]
        ends = np.flatnonzero(kept)
        kept[((ends[:-1] + ends[1:]) // 2)[np.logical_or.reduceat(astray, ends[:-1])]] = True


def finer_edges(growth: Growth, radii: list[Array], contact: bool = False) -> Array | None:
    """Edges that resolve each of `radii`, or None if the present ones do."""
    excess = np.zeros(len(growth.edges) - 1)
    for R in radii:
        now = growth.moment(R)
        bow = np.maximum(now.bow[::2], now.bow[1::2])
        excess = np.maximum(excess, np.maximum(_bend(now) / BEND, bow / INTERPOLATION_TOLERANCE))
    if contact:
        # The first touch may lie between nodes.
        gap, grown = growth.last - radii[-1], radii[-1] - growth.R
        left, middle, right = gap[:-1:2], gap[1::2], gap[2::2]
        sag = left + right - 2 * middle
        near = np.minimum(np.minimum(left, right), middle) < sag
        excess = np.maximum(excess, near * sag / (8 * CONTACT * grown[1::2] + 1e-14))
    # Once a pass is needed, it also splits the panels that would only just fail the next.
    finer = panels.refine(growth.edges, 1.5 * excess) if excess.max() > 1 else None
    if finer is not None and len(finer) > MAX_PANELS:
        raise DesignError(
            f"The medium varies too quickly to follow its clogging with {MAX_PANELS:,} panels. "
            "Smooth its profile, or give it fewer rows."
        )
    return finer


def _bend(now: Moment) -> Array:
    """Among a noisy table's rows some always bend. They stay whole if the integrals hold all the same."""
    if len(now.bend) < MANY_PANELS:
        return now.bend
    weights = now.slabs[:, ::2] + now.slabs[:, 1::2]
    typical = np.sqrt((weights @ now.bend**2 / (weights.sum(axis=1) + panels.TINY)).max())
    return np.minimum(now.bend, BEND) if typical < 5 * BEND else now.bend
