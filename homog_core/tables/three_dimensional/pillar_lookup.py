"""Interpolation in a table of pillars between plates a depth H apart.

Adding the resistances of the pillars and of the plates gives 1/(1/K + 12/(H² φD)), from the two-dimensional K
and φD. That is exact in a very deep cell and in a very shallow one. The tables hold the ratio of the
true K to it.
"""

import numpy as np

from ...numerics import NdBSpline, RBFInterpolator, make_interp_spline
from ...types import Array
from .pillar_coordinates import ARRANGEMENTS, stretch, unstretch
from .store import PillarTable

PILLAR_RADIUS_RANGE = 0.01, 0.5
PILLAR_SPACING_RANGE = 0.125, 8.0
# The interpolant of the scattered cells is resampled as a cubic spline, which is quicker to read.
FINE_NODES = 60
NARROW_GAPS = 0.01  # in diameters


def _widened(pitches: Array) -> Array:
    """Two narrow throats in series act by the ratio of their gaps. Widen both to where that is tabulated."""
    gaps = np.maximum(pitches - 1, 1e-16)
    return 1 + gaps * np.hypot(1, NARROW_GAPS / gaps.sum(axis=0))


class PillarLookup:
    """With t = H/(H + √(12 K/φD)), the logarithm of the ratio is t(1 − t) times a polynomial in 2t − 1."""

    def __init__(self, lattice: str, table: PillarTable) -> None:
        self._arrangement = arrangement = ARRANGEMENTS[lattice]
        t = table.depths / (1 + table.depths)
        terms = np.log(table.ratios) / (t * (1 - t)) @ np.linalg.inv(np.vander(2 * t - 1)).T

        # Each cell serves twice: as it is, and after a quarter turn. The interpolant then has that symmetry.
        places = self._places(table.R, table.a)
        oblong = table.a > arrangement.square_spacing * (1 + 1e-9)
        terms[~oblong] = terms[~oblong].mean(axis=1, keepdims=True)
        turned = np.hstack([places[:, 1::-1], places[:, 2:]])
        scattered = RBFInterpolator(
            np.vstack([places, turned[oblong]]), np.vstack([terms, terms[oblong, ::-1]]), kernel="quintic"
        )
        pitches = arrangement.pitches(table.R, table.a)[::2]
        axes = [np.linspace(stretch(np.ones(())), stretch(each.max()), FINE_NODES) for each in pitches]
        grid = unstretch(np.array(np.meshgrid(*axes, indexing="ij")).reshape(2, -1))
        values = scattered(self._places(*arrangement.upright_cell(*grid)))
        first = make_interp_spline(axes[0], values.reshape(FINE_NODES, FINE_NODES, *terms.shape[1:]))
        second = make_interp_spline(axes[1], first.c.swapaxes(0, 1))
        self._spline = NdBSpline((first.t, second.t), np.ascontiguousarray(second.c.swapaxes(0, 1)), 3)

    def _places(self, R: Array, a: Array) -> Array:
        return stretch(self._arrangement.pitches(R, a)[: 3 if self._arrangement.staggered else 2]).T

    def __call__(self, R: Array, a: Array, depth: Array | float, K: Array, net_D: Array) -> Array:
        """K between plates. K, `net_D` and the result have the row 11, or the rows 11 and 22."""
        column, row, nearest = self._arrangement.pitches(R, a)
        pitches = np.array([np.minimum(column, row), nearest])
        if self._arrangement.staggered:
            pitches = _widened(pitches)
        terms = self._spline(stretch(pitches).T)
        terms = np.where((column > row)[:, None, None], terms[:, ::-1], terms)[:, : len(K)].T
        width = np.sqrt(np.divide(12 * K, net_D, out=np.zeros(K.shape), where=net_D > 0))
        t, logarithm = depth / (depth + width), terms[0]
        centred = 2 * t - 1
        for term in terms[1:]:
            logarithm = logarithm * centred + term
        return K * (depth / np.hypot(depth, width)) ** 2 * np.exp(t * (1 - t) * logarithm)
