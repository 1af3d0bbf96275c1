"""K and D anywhere in the attainable region of the staggered lattice.

Lengths are in diameters, and the cell is turned so that a ≥ ½. What is interpolated is the remainder after
a network of lubrication throats, so it is smooth up to contact, and each direction closes as it should.

Beyond the patches, a spacing above 3 takes the rectangular table, because columns no longer feel each
other's shift. A height above 500 takes a point force for K and a dipole for D. In a gap below 1e-4,
lubrication theory makes K fall as the gap to the power 2.5, and D as its square root.
"""

from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..numerics import NdBSpline, make_interp_spline
from ..types import Array
from . import limits
from .lookup import shipped_lookup
from .patches import LONG, MAX_HEIGHT, MIN_GAP, PATCHES, SEAM, Patch, chebyshev_points, radius_and_spacing
from .store import SHIPPED, PatchedTable, read_patched_table

# Each patch's polynomial is resampled as a cubic spline, which is quicker to read.
FINE = np.linspace(-1, 1, 161)


def _throat(gap: Array) -> Array:
    """Resistances to flow (but for a factor) and to diffusion. They fade as 1/gap² in a wide gap."""
    root, pitch = np.sqrt(gap), 1 + gap
    return np.array([pitch**0.55 / (gap * gap * root), np.pi / np.sqrt(2) / (root * pitch * np.sqrt(pitch))])


def _network(column: Array, diagonal: Array, a: Array) -> Array:
    """Along x1, a column's throat leads to two diagonal ones side by side. Along x2, there are only those."""
    with np.errstate(divide="ignore"):
        across = _throat(diagonal)
        along = _throat(column) + across / 2
    return np.array([along[0] / a, a * across[0], along[1] / a, 2 * a * across[1]])


def _spline(patch: Patch, logs: Array) -> NdBSpline:
    height, pitch = patch.nodes(logs.shape[1:])
    R, a = radius_and_spacing(height, pitch)
    network, solid = _network(height - 1, pitch - 1, a), np.pi * R * R / a
    flow = logs[:2] + np.log(height**2 * network[:2])
    diffusion = (np.exp(-logs[2:]) / (1 - solid) - 1 - network[2:]) / solid
    first, second = (
        make_interp_spline(
            FINE, chebvander(FINE, n - 1) @ np.linalg.inv(chebvander(chebyshev_points(n), n - 1))
        )
        for n in logs.shape[1:]
    )
    coefficients = first.c @ np.vstack([flow, diffusion]) @ second.c.T
    return NdBSpline((first.t, second.t), np.ascontiguousarray(np.moveaxis(coefficients, 0, -1)), 3)


class StaggeredLookup:
    """Gaps are rows (in a column, in a row, diagonal), in diameters."""

    def __init__(self, table: PatchedTable) -> None:
        self._splines = {name: _spline(patch, table.logs[name]) for name, patch in PATCHES.items()}

    def __call__(self, R: Array, gaps: Array) -> Array:
        """Rows K11, K22, D11, D22."""
        turned = gaps[0] > gaps[1]
        column = np.minimum(gaps[0], gaps[1])
        a = (1 + np.maximum(gaps[0], gaps[1])) / (2 + 2 * column)
        far = a > LONG
        near = ~far if far.any() else slice(None)
        values = np.empty((4, len(R)))
        values[:, near] = self._staggered(column[near], gaps[2, near], a[near])
        if turned.any():
            values = np.where(turned, values[[1, 0, 3, 2]], values)
        values[:2] *= 4 * R * R
        if far.any():
            # Far apart, lines of obstacles do not feel how they are shifted.
            halved = np.array([turned, ~turned])[:, far]
            values[:, far] = shipped_lookup()(
                R[far], np.where(halved, (gaps[:2, far] - 1) / 2, gaps[:2, far])
            )
        return values

    def _staggered(self, column: Array, diagonal: Array, a: Array) -> Array:
        height = 1 + column
        dilute = height > MAX_HEIGHT
        if not dilute.any():
            return self._interpolate(column, diagonal, a)
        values = self._interpolate(
            np.where(dilute, MAX_HEIGHT - 1, column),
            np.where(dilute, MAX_HEIGHT * np.hypot(a, 0.5) - 1, diagonal),
            a,
        )
        values[:2, dilute] /= MAX_HEIGHT**2
        values[:, dilute] = limits.shrink(values[:, dilute], MAX_HEIGHT / height[dilute], a[dilute])
        values[:2, dilute] *= height[dilute] ** 2
        return values

    def _interpolate(self, column: Array, diagonal: Array, a: Array) -> Array:
        height, pitch = 1 + np.maximum(column, MIN_GAP), 1 + np.maximum(diagonal, MIN_GAP)
        dense = height <= SEAM
        rest = np.empty((len(a), 4))
        for name, inside in ("dense", dense), ("open", ~dense):
            if inside.any():
                rest[inside] = self._splines[name](PATCHES[name].coordinates(height[inside], pitch[inside]))
        network, solid = _network(column, diagonal, a), np.pi / 4 / ((1 + column) ** 2 * a)
        D = 1 / ((1 - solid) * (1 + network[2:] + solid * rest.T[2:]))
        return np.vstack([np.exp(rest.T[:2]) / network[:2], D])


@cache
def shipped_staggered_lookup() -> StaggeredLookup:
    """The look-up of the shipped staggered table."""
    return StaggeredLookup(read_patched_table(SHIPPED / "staggered.json"))
