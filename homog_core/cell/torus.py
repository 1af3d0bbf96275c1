"""Delaunay triangulation of points in a periodic cell.

The cell's edges are no part of the mesh, so an obstacle may cross or graze them freely.
"""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from scipy.spatial import Delaunay, KDTree

from ..types import Array, Indices, Mask

# In short sides of the cell. This far from a wall the fields vary along one axis only, to 1e-8 in energy.
CLEARANCE = 1.5
# In short sides too: the longest stretch that is triangulated at once.
SLAB = 12
SCRAMBLE = np.array([[1298980.7, 7823310.1], [3934681.3, 1113543.9]])
IMAGES = np.array(list(product((0, -1, 1), repeat=2)))


@dataclass(frozen=True)
class Torus:
    """The window of the plane that gets meshed.

    A long empty stretch of the cell is left out, so `size` may be less than `period`. One layer of
    elements, `seam` wide, is later stretched across it. The fields there are polynomials, so nothing is lost.
    """

    period: Array
    origin: Array
    size: Array
    seam: float

    @classmethod
    def around(cls, walls: Array, period: Array, spacing: float) -> "Torus":
        """Put the window's edges where the wall points are sparsest."""
        ordered = np.sort(walls % period, axis=0)
        gaps = np.diff(ordered, axis=0, append=ordered[:1] + period)
        widest = gaps.argmax(axis=0), [0, 1]
        kept = np.minimum(gaps[widest], 2 * CLEARANCE * period.min() + spacing)
        origin = ordered[widest] + gaps[widest] - kept / 2
        return cls(period, origin, period - (gaps[widest] - kept), spacing)

    @property
    def slab(self) -> float:
        """The length of the longest stretch that is triangulated at once."""
        return float(min(self.size.max(), SLAB * self.size.min()))

    def enter(self, points: Array) -> Array:
        """Window coordinates of points of the plane."""
        return self.wrap((points - self.origin) % self.period)

    def wrap(self, points: Array) -> Array:
        """The images of these points that lie in the window."""
        # Twice, because a tiny negative number comes back as `size` itself.
        return points % self.size % self.size

    def tree(self, points: Array) -> KDTree:
        """A k-d tree of these points, with periodic distances."""
        return KDTree(points, boxsize=self.size)

    def grid(self, spacing: float) -> Array:
        """Evenly spread points. A row of them lies on each side of a stretched seam."""
        axes = []
        for size, stretched in zip(self.size, self.size < self.period, strict=True):
            count = int(np.ceil(size / spacing))
            margin = self.seam / 2 if stretched else size / count / 2
            axes.append(np.linspace(margin, size - margin, count))
        return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)

    def near_seam(self, points: Array) -> Mask:
        """Which points lie in the layer of elements that will be stretched."""
        distance = np.minimum(points, self.size - points)
        return np.any((distance < self.seam) & (self.size < self.period), axis=1)

    def triangulate(self, points: Array, reach: float, attempt: int) -> tuple[Indices, Indices]:
        """Anticlockwise triangles (n × 3), and the image that each corner lies in (n × 3 × 2).

        No empty circle may be wider than `reach`.
        """
        # Points on one circle could be joined differently in two images. A perturbation breaks the tie.
        # It depends on position alone, so that parts of the mesh that are finished stay so.
        nearest = self.tree(points).query(points, k=2)[0][:, 1:]
        nudged = points + 0.01 * nearest * np.sin(attempt + points / self.size.min() @ SCRAMBLE)
        tiled = nudged + IMAGES[:, None] * self.size - self.size / 2
        image, vertex = np.nonzero(np.all(np.abs(tiled) < self.size / 2 + reach, axis=2))
        tiled, axis, found = tiled[image, vertex], self.size.argmax(), []
        # Qhull slows, and loses precision, on a long thin set. So it gets one overlapping slab at a time.
        cuts = np.linspace(-0.5, 0.5, 1 + int(np.ceil(self.size[axis] / self.slab))) * self.size[axis]
        owner = np.searchsorted(cuts[1:-1], tiled[:, axis])
        for slab, (low, high) in enumerate(pairwise(cuts)):
            near = np.flatnonzero((tiled[:, axis] > low - reach) & (tiled[:, axis] < high + reach))
            corners = near[Delaunay(tiled[near] - (low + high) / 2 * (np.arange(2) == axis)).simplices]
            lowest = np.take_along_axis(corners, vertex[corners].argmin(axis=1)[:, None], axis=1)[:, 0]
            found.append(corners[(image[lowest] == 0) & (owner[lowest] == slab)])
        corners = np.vstack(found)
        return vertex[corners], IMAGES[image[corners]]
