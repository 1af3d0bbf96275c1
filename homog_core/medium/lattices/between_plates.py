"""A lattice of pillars that stand between two plates, as in a microfluidic chip."""

from types import MappingProxyType
from typing import Any

import numpy as np

from ...geometry.shapes import Circle
from ...tables.pillars import PILLAR_RADIUS_RANGE, PILLAR_SPACING_RANGE, between_plates
from ...types import Array, Progress
from .lattice import Lattice

MIN_DEPTH, MAX_DEPTH = 1e-12, 1e12


class BetweenPlates(Lattice):
    """The plates add drag. Solute keeps the two-dimensional model of the `plain` lattice."""

    table_ranges = MappingProxyType({"R": PILLAR_RADIUS_RANGE, "a": PILLAR_SPACING_RANGE})
    depth: float

    def __init__(self, plain: Lattice, depth: float) -> None:
        self.plain, self.depth = plain, depth
        for name in "name", "label", "shift", "columns", "neighbours", "isotropic_spacing", "max_solidity":
            setattr(self, name, getattr(plain, name))

    def tensors(self, R: Array, gaps: Array) -> Array:
        K, D = np.split(self.plain.tensors(R, gaps), 2)
        return np.vstack([self._confined(R, gaps, K, D), D])

    def along(self, R: Array, gaps: Array) -> tuple[Array, Array]:
        K, D = self.plain.along(R, gaps)
        return self._confined(R, gaps, K[None], D[None])[0], D

    def _confined(self, R: Array, gaps: Array, K: Array, D: Array) -> Array:
        a = self.spacing(R, gaps)
        net = (1 - self.volume(R) / a) * D
        # The clips undo only rounding, and an integrator's trial steps.
        a = np.clip(a, *PILLAR_SPACING_RANGE)
        R = np.minimum(np.clip(R, *PILLAR_RADIUS_RANGE), self.largest_radius(a))
        return between_plates(self.name, R, a, self.depth, K, net)

    def cell(self, R: float, a: float) -> tuple[float, list[Circle]]:
        return self.plain.cell(R, a)

    def build_table(self, workers: int | None, progress: Progress | None) -> Any:
        from ...tables.three_dimensional.build_pillars import build_pillar_table

        return build_pillar_table(self.name, workers, progress)

    def __reduce__(self) -> tuple[Any, ...]:
        return BetweenPlates, (self.plain, self.depth)
