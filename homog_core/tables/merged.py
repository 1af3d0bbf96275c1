"""The solid area of obstacles that merge, as a share of their separate areas."""

import numpy as np
import shapely
from scipy.interpolate import RectBivariateSpline

from ..types import Array, Mask
from .contacts import Contacts

GRID = np.linspace(0, 1, 81)


class Overlap:
    """At scale 1, the offsets in a cluster are a/λ times those given along x1, and 1/λ times across."""

    def __init__(self, contacts: Contacts) -> None:
        self.contacts, self._clusters = contacts, []
        for members in contacts.cluster == np.unique(contacts.cluster)[:, None]:
            offsets = (contacts.centroids + contacts.lifts)[members]
            outlines = [contacts.outlines[k] for k in np.flatnonzero(members)]
            self._clusters.append((outlines, offsets - offsets[0]))
        widest = 2 * max(np.abs(outline).max() for outline in contacts.outlines)
        offsets = np.concatenate([offsets for _, offsets in self._clusters])
        self.spreads = np.array([np.abs(offsets.real).max(), np.abs(offsets.imag).max()]) / widest

    def measure(self) -> Array:
        """Two grids over each stretch s, even in s × spread / (1 + s × spread).

        The area jumps where a pocket opens. So the second grid is extrapolated past the first separation.
        """
        stretch = np.maximum(GRID, 1e-9) / np.maximum(1 - GRID, 1e-6)
        along, across = (stretch / spread if spread > 1e-9 else np.ones(1) for spread in self.spreads)
        merged, apart = np.zeros((len(along), len(across))), 0.0
        for outlines, offsets in self._clusters:
            apart += sum(_polygons(outline).area for outline in outlines)
            for row, s in zip(merged, along, strict=True):
                places = s * offsets.real + 1j * np.outer(across, offsets.imag)
                shapes = [_polygons(z + places[:, [k]]) for k, z in enumerate(outlines)]
                row += [_filled_area(union) for union in shapely.union_all(shapes, axis=0)]
        a = along[:, None] / across
        intact = across * self.contacts.parting(a.ravel()).reshape(a.shape) <= 0.999
        grids = np.array([merged, _extrapolated(merged, intact)]) / apart
        return np.broadcast_to(grids, (2, len(GRID), len(GRID)))


class Share:
    """Interpolates the grids of `Overlap.measure`: the merged area over the sum of the separate areas."""

    def __init__(self, overlap: Overlap, measured: Array) -> None:
        self._overlap = overlap
        self._splines = [RectBivariateSpline(GRID, GRID, grid) for grid in measured.reshape(2, len(GRID), -1)]

    def __call__(self, scale: Array, a: Array) -> Array:
        stretches = self._overlap.spreads[:, None] * np.abs([a / scale, 1 / scale])
        places = np.nan_to_num(1 - 1 / (1 + stretches))
        parted, intact = (spline.ev(*places) for spline in self._splines)
        return np.where(scale >= self._overlap.contacts.parting(a), intact, parted)


def _extrapolated(values: Array, known: Mask) -> Array:
    """Extend the known values by straight lines, far enough that a spline near them stays smooth."""
    grid = np.pad(np.where(known, values, np.nan), (2, 0), constant_values=np.nan)
    for _ in range(8):
        lines = np.ma.masked_invalid([2 * grid[1:-1, 2:] - grid[:-2, 2:], 2 * grid[2:, 1:-1] - grid[2:, :-2]])
        grid[2:, 2:] = np.where(np.isnan(grid[2:, 2:]), lines.mean(axis=0).filled(np.nan), grid[2:, 2:])
    return np.where(np.isnan(grid[2:, 2:]), values, grid[2:, 2:])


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
