"""K of circular pillars between two plates, at any depth H.

Adding the resistances of the pillars and of the plates gives 1/(1/K + 12/(H² φD)), from the two-dimensional K
and φD. That is exact in a very deep cell and in a very shallow one. The tables hold the ratio of the
true K to it.
"""

from functools import cache

import numpy as np
from scipy.interpolate import NdBSpline, RBFInterpolator, make_interp_spline

from ..errors import DesignError, choice
from ..types import Array
from .store import SHIPPED
from .three_dimensional.pillar_coordinates import ARRANGEMENTS, stretch, unstretch
from .three_dimensional.store import PillarTable

PILLAR_RADIUS_RANGE = 0.01, 0.5
PILLAR_SPACING_RANGE = 0.125, 8.0
# The interpolant of the scattered cells is resampled as a cubic spline, which is quicker to read.
FINE_NODES = 60
NARROW_GAPS = 0.01  # in diameters


def pillar_file(lattice: str) -> str:
    """The name of a lattice's table of pillars."""
    return f"{lattice}-pillars.json"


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
        second = make_interp_spline(axes[1], first.c, axis=1)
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


@cache
def shipped_pillar_lookup(lattice: str) -> PillarLookup:
    """The look-up in a lattice's shipped table."""
    return PillarLookup(lattice, PillarTable.read(SHIPPED / pillar_file(lattice)))


def between_plates(lattice: str, R: Array, a: Array, depth: float, K: Array, net_D: Array) -> Array:
    """K over the whole section between plates `depth` cell heights apart, in the shape of `K`.

    R and a are flat arrays of possible cells. `K` and `net_D`, which is φD, are their two-dimensional values:
    the row 11 alone, flat or not, or the rows 11 and 22. A closed direction stays closed.
    """
    choice("lattice", lattice, ARRANGEMENTS)
    if not 0 < depth < np.inf:
        raise DesignError(f"depth is {depth:g}, and must be finite and above 0.", "depth")
    for name, values, (least, most) in ("R", R, PILLAR_RADIUS_RANGE), ("a", a, PILLAR_SPACING_RANGE):
        if (outside := ~((values >= least * (1 - 1e-9)) & (values <= most * (1 + 1e-9)))).any():
            raise DesignError(
                f"{name} reaches {values[outside][0]:.6g}, and for pillars between plates it must be "
                f"between {least:g} and {most:g}.",
                name,
            )
    found = shipped_pillar_lookup(lattice)(R, a, depth, np.atleast_2d(K), np.atleast_2d(net_D))
    return found.reshape(np.shape(K))
