"""Other names for a cell's diffusivity, and the textbook estimates that need no cell problem."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..types import Array

# Carman's value for packed beds.
KOZENY_CONSTANT = 5


@dataclass(frozen=True, eq=False)
class Estimates:
    """The factors are infinite in a blocked direction. The last three have no direction."""

    phiD11: Array
    phiD22: Array
    tortuosity11: Array  # 1/D
    tortuosity22: Array
    formation11: Array  # 1/(φD)
    formation22: Array
    kozeny_carman: Array  # of K: φ/(5F²), which is φ³/(5S²) for a surface S per total volume
    bruggeman: Array  # of φD, across cylinders: φ²
    bruggeman_spheres: Array  # of φD, among spheres: φ^1.5


def estimates(phi: ArrayLike, F: ArrayLike, D11: ArrayLike, D22: ArrayLike) -> Estimates:
    """From the numbers of `properties` or `solve_cell`."""
    phi, F, D11, D22 = (np.asarray(value, dtype=float) for value in (phi, F, D11, D22))
    with np.errstate(divide="ignore"):
        return Estimates(
            phiD11=phi * D11,
            phiD22=phi * D22,
            tortuosity11=1 / D11,
            tortuosity22=1 / D22,
            formation11=1 / (phi * D11),
            formation22=1 / (phi * D22),
            kozeny_carman=phi / (KOZENY_CONSTANT * F**2),
            bruggeman=phi**2,
            bruggeman_spheres=phi**1.5,
        )
