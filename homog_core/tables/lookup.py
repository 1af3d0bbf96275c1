"""K and D anywhere in the attainable region of the rectangular lattice."""

from functools import cache

import numpy as np

from ..numerics import NdBSpline, make_interp_spline
from ..types import Array
from . import limits
from .store import SHIPPED, Table, read_table

# The nodes are joined by a spline of high degree, and that is resampled as a cubic, which is quicker to read.
DEGREE, SUBDIVISIONS = 7, 3


class Lookup:
    """Gaps are rows (1 − 2R, a − 2R), in diameters."""

    def __init__(self, table: Table) -> None:
        nodes = table.log_gaps
        fine = np.linspace(nodes[0], nodes[-1], SUBDIVISIONS * (len(nodes) - 1) + 1)
        cubic = make_interp_spline(fine, make_interp_spline(nodes, np.eye(len(nodes)), k=DEGREE)(fine))
        coefficients = np.stack(
            [cubic.c @ logs @ cubic.c.T for logs in (table.log_K11, table.log_D11)], axis=-1
        )
        self._spline = NdBSpline((cubic.t, cubic.t), coefficients, 3)
        self._least, self._most = np.exp(nodes[0]), np.exp(nodes[-1])

    def along(self, R: Array, gaps: Array) -> tuple[Array, Array]:
        """K11 and D11 alone: all that the filter needs."""
        if self._least <= gaps.min() and gaps.max() <= self._most:
            K, D = self._read(gaps)
            return K * (4 * R * R), D
        values = self(R, gaps)
        return values[0], values[2]

    def __call__(self, R: Array, gaps: Array) -> Array:
        """Rows K11, K22, D11, D22."""
        open_gaps = np.maximum(gaps, self._least)
        values = self._interpolate(np.minimum(open_gaps, self._most))
        if (beyond := gaps.max(axis=0) > self._most).any():
            values[:, beyond] = self._extend(open_gaps[:, beyond])
        if (tight := gaps.min(axis=0) < self._least).any():
            values[:, tight] = limits.narrow(values[:, tight], open_gaps[:, tight], gaps[:, tight])
        values[:2] *= (2 * R * (1 + open_gaps[0])) ** 2
        values[2:] = np.minimum(values[2:], 1)  # Rounding only: D cannot pass 1.
        return values

    def _read(self, gaps: Array) -> Array:
        if gaps.ndim == 2 and gaps.size > 64 and gaps[0, 0] == gaps[0, -1] and (gaps == gaps[:, :1]).all():
            return self._read(gaps[:, :1]).repeat(gaps.shape[1], axis=1)  # A uniform filter.
        return np.exp(self._spline(np.log(gaps).T)).T

    def _interpolate(self, gaps: Array) -> Array:
        (K11, D11), (K22, D22) = self._read(gaps), self._read(gaps[::-1])
        area = (1 + gaps[0]) ** 2
        return np.array([K11 / area, K22 / area, D11, D22])

    def _extend(self, gaps: Array) -> Array:
        """Turn the cell lengthways, enlarge its obstacle and shorten it into the table, then undo each."""
        height, length = 1 + np.sort(gaps, axis=0)
        a = length / height
        fitted = np.minimum(height, self._most / limits.ANCHORS[-1])

        def at(spacing: Array) -> Array:
            return self._interpolate(np.array([fitted, fitted * spacing]) - 1)

        values = limits.lengthen(np.stack([at(x) for x in limits.ANCHORS], axis=1), 0.5 / fitted, a)
        values = np.where(a > limits.ANCHORS[-1], values, at(np.minimum(a, limits.ANCHORS[-1])))
        values = limits.shrink(values, fitted / height, a)
        return np.where(gaps[0] > gaps[1], limits.quarter_turn(values, 1 / a), values)


@cache
def shipped_lookup() -> Lookup:
    """The look-up of the shipped rectangular table."""
    return Lookup(read_table(SHIPPED / "rectangular.json"))
