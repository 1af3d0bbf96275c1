"""`properties`: what the tables say of a cell."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, number_array, number_between
from ..tables.fast_flow import MAX_CELL_PECLET
from ..types import Array
from .advice import cell_error
from .cells import Properties as Properties
from .circles import Circles, circles
from .quantities import two_of


def properties(
    *,
    phi: ArrayLike | None = None,
    R: ArrayLike | None = None,
    a: ArrayLike | None = None,
    lattice: str = "rectangular",
    cell_peclet: ArrayLike = 0,
    depth: float | None = None,
) -> Properties:
    """Look up the permeability K, the effective diffusivity D and the surface F of a lattice's cell.

    Give any two of `phi`, `R` and `a`, which fix the third by φ = 1 − πR²/a, or 1 − 4πR³/(3a) for
    spheres. Arrays broadcast together.

    Parameters
    ----------
    phi : float or array, optional
        The porosity φ.
    R : float or array, optional
        The obstacles' radius, in cell heights.
    a : float or array, optional
        The obstacles' spacing along the flow, in cell heights.
    lattice : {"rectangular", "staggered", "spheres"}
        As for `Medium`.
    cell_peclet : float or array
        The Péclet number Vh/𝒟 on the cell height h and the Darcy velocity V, from 0 to 1e4. Above 0, D11
        and D22 are dispersion coefficients, tabulated for R from 0.04 to 0.47 and a from 0.3 to 4.
    depth : float, optional
        The distance between two plates, in cell heights, if the circles are pillars between them. K is then
        the mean over the whole section between the plates.

    Returns
    -------
    Properties
        Dimensionless, each in the shape that the arguments broadcast to.

    Examples
    --------
    >>> import homog_core as hc
    >>> print(f"{hc.properties(phi=0.8, a=1).K11:.4f}")
    0.0194
    """
    cells = circles(lattice, depth)
    arrays = {name: number_array(name, value) for name, value in two_of(phi, R, a).items()}
    arrays["cell_peclet"] = number_array("cell_peclet", cell_peclet)
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = " and ".join(
            f"{name} has shape {array.shape}" for name, array in arrays.items() if array.ndim
        )
        raise DesignError(f"The arrays do not broadcast together: {shapes}.") from None
    given = {name: np.broadcast_to(array, shape).flatten() for name, array in arrays.items()}
    flow = given.pop("cell_peclet")
    geometry = cells.geometry(given)
    if rule := cells.broken_rule(given, geometry):
        raise cell_error(cells, given, rule, shape)
    found = cells.look_up(geometry)
    return (_dispersive(cells, found, flow) if flow.any() else found).reshaped(shape)


def _dispersive(cells: Circles, at_rest: Properties, cell_peclet: Array) -> Properties:
    for extreme in cell_peclet.min(), cell_peclet.max():
        number_between("cell_peclet", extreme, 0, MAX_CELL_PECLET)
    moving = cell_peclet > 0
    R, a, ratios = at_rest.R[moving], at_rest.a[moving], np.ones((2, len(moving)))
    table = cells.in_flow(R, a, cell_peclet[moving])
    ratios[:, moving] = table.D11_ratio, table.D22_ratio
    return replace(at_rest, D11=at_rest.D11 * ratios[0], D22=at_rest.D22 * ratios[1])
