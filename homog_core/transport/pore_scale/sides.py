"""The sides of elements on the strip's boundary, and integrals along them."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss

from ...cell.refinement import Elements
from ...cell.spaces import BARYCENTRIC, FIELD, shape_functions
from ...types import Array, Indices, Mask
from .layout import HEIGHT

ROUNDING = 1e-8

_GAUSS, _WEIGHTS = leggauss(6)
# Side k of the reference triangle faces its vertex k.
_ENDS = np.array([[[1, 0], [0, 1]], [[0, 0], [0, 1]], [[0, 0], [1, 0]]])
_ON_SIDE = [
    shape_functions(FIELD, np.outer(p, 1 - _GAUSS) / 2 + np.outer(q, 1 + _GAUSS) / 2) for p, q in _ENDS
]
_VALUES = np.array([values for values, _ in _ON_SIDE])
_ALONG = np.array([(q - p) / 2 @ slopes for (p, q), (_, slopes) in zip(_ENDS, _ON_SIDE, strict=True)])


@dataclass(frozen=True)
class Sides:
    """Sides of elements, with a quadrature along each."""

    chosen: Mask  # element × 3: which of all the edges these are
    element: Indices
    nodes: Mask  # side × node of its element
    values: Array  # side × node × point
    ds: Array  # side × point
    middle: np.ndarray  # complex
    level: Mask

    def mass(self, weight: Array) -> Array:
        """∫ weight v u along each side, as side × v × u."""
        return (self.values * (weight * self.ds)[:, None]) @ self.values.swapaxes(1, 2)

    def of(self, nodal: Array) -> Array:
        """A field (element × node) at the quadrature points."""
        return np.einsum("sn,snq->sq", nodal[self.element], self.values)


def boundary_sides(elements: Elements) -> tuple[Sides, Sides, Sides, Sides]:
    """Those on the obstacles, the inlet, the outlet and the mirror lines."""
    z, boundary = elements.edge_ends, elements.on_boundary
    lines = (z.real, 0), (z.real, z.real.max()), (z.imag, 0), (z.imag, HEIGHT)
    inlet, outlet, bottom, top = (boundary & (np.abs(x - at) < ROUNDING).all(axis=2) for x, at in lines)
    walls, mirrors = boundary & ~(inlet | outlet | bottom | top), bottom | top
    return (
        _sides(elements, walls),
        _sides(elements, inlet),
        _sides(elements, outlet),
        _sides(elements, mirrors),
    )


def _sides(elements: Elements, chosen: Mask) -> Sides:
    element, facing = np.nonzero(chosen)
    nodes = elements.nodes[0, element] + 1j * elements.nodes[1, element]
    ds = np.abs(np.einsum("sn,snq->sq", nodes - nodes[:, :1], _ALONG[facing])) * _WEIGHTS
    tail, head = elements.edge_ends[chosen].T
    on_side, level = np.abs(BARYCENTRIC[facing]) < 1e-9, np.abs((head - tail).imag) < ROUNDING
    return Sides(chosen, element, on_side, _VALUES[facing], ds, (tail + head) / 2, level)
