"""The solid area of obstacles that merge, as a share of their separate areas."""

import numpy as np
import shapely
from scipy.interpolate import RectBivariateSpline

from ..types import Array
from .contacts import Contacts

GRID = np.linspace(0, 1, 81)


class Overlap:
    """At scale 1, the offsets in a cluster are a/λ times those given along x1, and 1/λ times across."""

    def __init__(self, contacts: Contacts) -> None:
        self._clusters = []
        for members in contacts.cluster == np.unique(contacts.cluster)[:, None]:
            offsets = (contacts.centroids + contacts.lifts)[members]
            self._clusters.append(
                ([contacts.outlines[k] for k in np.flatnonzero(members)], offsets - offsets[0])
            )
        widest = 2 * max(np.abs(outline).max() for outline in contacts.outlines)
        offsets = np.concatenate([offsets for _, offsets in self._clusters])
        self._spreads = np.array([np.abs(offsets.real).max(), np.abs(offsets.imag).max()]) / widest

    def measure(self) -> Array:
        """On the `GRID` of each stretch s, as s × spread / (1 + s × spread)."""
        stretch = GRID / np.maximum(1 - GRID, 1e-6)
        along, across = (stretch / spread if spread > 1e-9 else np.zeros(1) for spread in self._spreads)
        merged, apart = np.zeros((len(along), len(across))), 0.0
        for outlines, offsets in self._clusters:
            apart += sum(_polygons(outline).area for outline in outlines)
            for row, s in zip(merged, along, strict=True):
                places = s * offsets.real + 1j * np.outer(across, offsets.imag)
                shapes = [_polygons(z + places[:, [k]]) for k, z in enumerate(outlines)]
                row += [_filled_area(union) for union in shapely.union_all(shapes, axis=0)]
        return np.broadcast_to(merged / apart, (len(GRID),) * 2)

    def reader(self, measured: Array) -> "Share":
        return Share(self._spreads, RectBivariateSpline(GRID, GRID, measured.reshape(len(GRID), -1)))


class Share:
    def __init__(self, spreads: Array, spline: RectBivariateSpline) -> None:
        self._spreads, self._spline = spreads, spline

    def __call__(self, scale: Array, a: Array) -> Array:
        places = [
            np.nan_to_num(1 - 1 / (1 + k * np.abs(s / scale)))
            for k, s in zip(self._spreads, (a, 1), strict=True)
        ]
        return self._spline.ev(*places)


def _polygons(outlines: np.ndarray) -> shapely.Polygon:
    return shapely.polygons(np.stack([outlines.real, outlines.imag], axis=-1))


def _filled_area(union: shapely.Geometry) -> float:
    """A sealed pocket counts as solid."""
    filled = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(union)))
    return (
        shapely.union_all(filled).area
        if shapely.get_num_interior_rings(shapely.get_parts(union)).any()
        else union.area
    )
