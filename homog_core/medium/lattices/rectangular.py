"""The paper's lattice: circles in straight rows and columns."""

import math

from ...geometry.shapes import Circle
from ...tables.lookup import shipped_lookup
from ...tables.store import Table
from ...types import Array, Progress
from .lattice import Lattice, Neighbour


class Rectangular(Lattice):
    """It is square at a = 1."""

    name, label = "rectangular", "Rectangular"
    shift, columns = 0.0, 1
    neighbours = Neighbour(0, 1.0, "0.5"), Neighbour(1, 0.0, "2R")
    isotropic_spacing, max_solidity = 1.0, math.pi / 4

    def tensors(self, R: Array, gaps: Array) -> Array:
        return shipped_lookup()(R, gaps)

    def along(self, R: Array, gaps: Array) -> tuple[Array, Array]:
        return shipped_lookup().along(R, gaps)

    def cell(self, R: float, a: float) -> tuple[float, list[Circle]]:
        return a, [Circle(R)]

    def build_table(self, workers: int | None, progress: Progress | None) -> Table:
        from ...tables.build import build_table

        return build_table(workers=workers, progress=progress)
