"""Spheres in straight rows: one to each box a × 1 × 1."""

import math
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np

from ...errors import DesignError
from ...tables.spheres import SPHERE_SPACING_RANGE, shipped_sphere_lookup
from ...types import Array, Progress
from .lattice import Lattice, Neighbour


class Spheres(Lattice):
    """It is simple cubic at a = 1. The third direction is like the second."""

    name, label = "spheres", "Spheres"
    shift, columns, dimensions = 0.0, 1, 3
    neighbours = Neighbour(0, 1.0, "0.5"), Neighbour(1, 0.0, "2R")
    isotropic_spacing, max_solidity = 1.0, math.pi / 6
    table_ranges = MappingProxyType({"a": SPHERE_SPACING_RANGE})
    # Fluid passes between touching spheres.
    blocking = np.zeros(2, bool)

    def volume(self, R: Any) -> Any:
        return 4 / 3 * np.pi * R * R * R

    def radius(self, volume: Any) -> Any:
        return np.cbrt(0.75 / np.pi * volume)

    def wall_area(self, R: Any) -> Any:
        return 4 * np.pi * R * R

    def spacings(self, solidity: Array, near: Any) -> tuple[Array, Array]:
        share = 6 / np.pi * solidity  # (2R)³/a
        return np.sqrt(share), 1 / share

    def tensors(self, R: Array, gaps: Array) -> Array:
        # The clips undo only rounding, and the steps of an integrator that has passed contact.
        a = np.clip(self.spacing(R, gaps), *SPHERE_SPACING_RANGE)
        return shipped_sphere_lookup()(np.minimum(R, self.largest_radius(a)), a)

    def cell(self, R: float, a: float) -> NoReturn:
        raise DesignError(
            "A cell of spheres is three-dimensional, so it has no fields to solve and draw here. "
            "Its K and D come from the shipped table.",
            "lattice",
        )

    def build_table(self, workers: int | None, progress: Progress | None) -> Any:
        from ...tables.three_dimensional.build_spheres import build_sphere_table

        return build_sphere_table(workers, progress)
