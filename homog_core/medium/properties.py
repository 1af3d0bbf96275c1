"""`properties`: what the tables say of a cell."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, choice, number_array
from ..tables.lookup import shipped_lookup
from ..types import Array
from .advice import cell_error
from .geometry import LATTICES, Geometry, attempt, broken_rule, two_of


@dataclass(frozen=True, eq=False)
class Properties:
    """Each has the shape of the input: a float for numbers, and an array for arrays."""

    phi: Array
    R: Array
    a: Array
    K11: Array
    K22: Array
    D11: Array
    D22: Array
    F: Array
    K12: Array  # zero for circles
    D12: Array


def properties(
    *,
    phi: ArrayLike | None = None,
    R: ArrayLike | None = None,
    a: ArrayLike | None = None,
    lattice: str = "rectangular",
) -> Properties:
    """Permeability K, diffusivity D and surface F of the cell set by any two of φ, R and a."""
    choice("lattice", lattice, LATTICES)
    arrays = {name: number_array(name, value) for name, value in two_of(phi, R, a).items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{name} has shape {array.shape}" for name, array in arrays.items())
        raise DesignError(f"The arrays do not broadcast together: {shapes}.") from None
    given = {name: np.broadcast_to(array, shape).flatten() for name, array in arrays.items()}
    geometry = attempt(given)
    if rule := broken_rule(given, geometry):
        raise cell_error(given, rule, shape)
    return look_up(geometry, shape)


def look_up(geometry: Geometry, shape: tuple[int, ...]) -> Properties:
    phi, R, a, gaps = geometry
    rows = phi, R, a, *shipped_lookup()(R, gaps), 2 * np.pi * R / (a * phi), 0 * R, 0 * R
    return Properties(*(row.reshape(shape)[()] for row in rows))
