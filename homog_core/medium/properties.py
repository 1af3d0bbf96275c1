"""`properties`: what the tables say of a cell."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, number_array
from .advice import cell_error
from .cells import Properties as Properties
from .circles import circles
from .quantities import two_of


def properties(
    *,
    phi: ArrayLike | None = None,
    R: ArrayLike | None = None,
    a: ArrayLike | None = None,
    lattice: str = "rectangular",
) -> Properties:
    """Permeability K, diffusivity D and surface F of the cell set by any two of φ, R and a."""
    cells = circles(lattice)
    arrays = {name: number_array(name, value) for name, value in two_of(phi, R, a).items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{name} has shape {array.shape}" for name, array in arrays.items())
        raise DesignError(f"The arrays do not broadcast together: {shapes}.") from None
    given = {name: np.broadcast_to(array, shape).flatten() for name, array in arrays.items()}
    geometry = cells.geometry(given)
    if rule := cells.broken_rule(given, geometry):
        raise cell_error(cells, given, rule, shape)
    return cells.look_up(geometry)._reshaped(shape)
