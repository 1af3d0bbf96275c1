"""Circles with every second column shifted by half a height."""

import math

from ...geometry.shapes import Circle
from ...tables.patches import staggered_cell
from ...tables.staggered import shipped_staggered_lookup
from ...tables.store import PatchedTable
from ...types import Array, Progress
from .lattice import Lattice, Neighbour


class Staggered(Lattice):
    """It is hexagonal at a = √3/2."""

    name, label = "staggered", "Staggered"
    shift, columns = 0.5, 2
    neighbours = Neighbour(0, 1.0, "0.5"), Neighbour(2, 0.0, "R"), Neighbour(1, 0.5, "½√(a² + ¼)")
    isotropic_spacing, max_solidity = math.sqrt(3) / 2, math.pi / math.sqrt(12)

    def tensors(self, R: Array, gaps: Array) -> Array:
        return shipped_staggered_lookup()(R, gaps)

    def cell(self, R: float, a: float) -> tuple[float, list[Circle]]:
        return staggered_cell(R, a)

    def build_table(self, workers: int | None, progress: Progress | None) -> PatchedTable:
        from ...tables.build_staggered import build_staggered_table

        return build_staggered_table(workers=workers, progress=progress)
