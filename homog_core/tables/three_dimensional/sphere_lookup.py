"""Interpolation in a table of spheres.

What is interpolated is K over that of a lone sphere, a/(6πR), and the hindrance φ(1 − D)/(1 − φ), which is ½
for a lone sphere. So the dilute limits of Stokes and of Maxwell are exact.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ...errors import DesignError
from ...numerics import BSpline, NdBSpline, make_interp_spline
from ...types import Array
from .store import SphereTable

SPHERE_SPACING_RANGE = 0.1, 1e4
# The polynomials through the nodes are resampled as cubic splines, which are quicker to read.
FINE_NODES = 161


def _cardinal_splines(nodes: Array, to_contact: bool = False) -> BSpline:
    """For each node, the polynomial that is 1 there and 0 at the others.

    Near contact D has a term in gap^√2. With `to_contact`, that takes the place of the highest power.
    """
    ends = nodes[0], nodes[-1]

    def basis(x: Array) -> Array:
        terms = chebvander(np.interp(x, ends, (-1, 1)), len(nodes) - 1).astype(float)
        if to_contact:
            terms[:, -1] = (ends[1] - x) ** np.sqrt(2)
        return terms

    fine = np.linspace(*ends, FINE_NODES)
    return make_interp_spline(fine, basis(fine) @ np.linalg.inv(basis(nodes)))


def _volume(R: Array) -> Array:
    return 4 / 3 * np.pi * R * R * R


class SphereLookup:
    """R and a are flat arrays of possible cells: R > 0 and 2R ≤ min(a, 1)."""

    def __init__(self, table: SphereTable) -> None:
        a = table.spacings
        R = np.outer(table.fills, np.minimum(a, 1)) / 2
        mobility = table.values[:2] * 6 * np.pi * R / a
        hindrance = (1 - table.values[2:]) * (a / _volume(R) - 1)
        logs = np.log(np.vstack([mobility, 2 * hindrance]))[..., :-2]

        # Each logarithm is 0 for a vanishing sphere, so that node's spline is not needed.
        by_fill = _cardinal_splines(np.r_[0, table.fills], to_contact=True)
        logs = by_fill.c[:, 1:] @ logs
        # The fill has a kink at a = 1, so each side has its own polynomial.
        cube = int(np.searchsorted(a, 1))
        short, long = _cardinal_splines(np.log(a[: cube + 1])), _cardinal_splines(np.log(a[cube:-2]))
        joined = np.dstack([logs[..., : cube + 1] @ short.c.T, logs[..., cube:] @ long.c[1:].T])
        knots = by_fill.t, np.r_[short.t[:-1], long.t[4:]]
        self._spline = NdBSpline(knots, np.ascontiguousarray(np.moveaxis(joined, 0, -1)), 3)

        # In long cells aK22 − a³/12 is quadratic in a. So this slip is quadratic in 1/a.
        self._long = a[-3]
        slip = (mobility[1] - np.pi * R * a / 2)[:, -3:]
        terms = np.linalg.solve(np.vander(1 / a[-3:] - 1 / self._long), slip.T)[:2]
        self._slip_terms = BSpline(by_fill.t, by_fill.c[:, 1:] @ terms.T, 3)

    def __call__(self, R: Array, a: Array) -> Array:
        """Rows K11, K22, D11, D22."""
        least, most = SPHERE_SPACING_RANGE
        if (outside := ~((a >= least * (1 - 1e-12)) & (a <= most * (1 + 1e-12)))).any():
            raise DesignError(
                f"a reaches {a[outside][0]:.6g}, and for spheres it must be between {least:g} and {most:g}.",
                "a",
            )
        fill, volume = 2 * R / np.minimum(a, 1), _volume(R)
        values = np.exp(self._spline(np.column_stack([fill, np.log(np.minimum(a, self._long))]))).T
        values[2:] /= 2
        if (long := a > self._long).any():
            values[1:3, long] = self._lengthened(values[1:3, long], R[long], a[long])
        values[:2] *= a / (6 * np.pi * R)
        values[2:] = 1 - values[2:] * (volume / (a - volume))
        return values

    def _lengthened(self, values: Array, R: Array, a: Array) -> Array:
        """The added length is open fluid: a wider channel for flow along x2, and a resistance along x1."""
        mobility, hindrance = values
        change = 1 / a - 1 / self._long
        square, linear = self._slip_terms(2 * R).T
        return np.array(
            [
                mobility + np.pi / 2 * R * (a - self._long) + change * (linear + change * square),
                1 / (1 / (1 + hindrance) + _volume(R) * change) - 1,
            ]
        )
