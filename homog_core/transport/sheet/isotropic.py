"""The medium that a sheet is compared with."""

import numpy as np

from ...errors import DesignError
from ...medium.medium import Medium
from ...medium.profiles import MAX_POINTS, Piecewise

# The lattices of circles whose K and D have no direction, each with its spacing and its least porosity.
ISOTROPIC = {"rectangular": (1.0, 1 - np.pi / 4), "staggered": (3**0.5 / 2, 1 - np.pi / 12**0.5)}


def isotropic_twin(medium: Medium) -> Medium:
    """Circles of the same φ(x): square, or hexagonal if the medium is staggered or too dense for that."""
    x = medium._edges(np.linspace(0, 1, 257))
    if len(x) > MAX_POINTS:
        x = np.linspace(0, 1, MAX_POINTS)
    phi = medium.properties(x).phi
    for lattice in medium.lattice, "staggered":
        a, least = ISOTROPIC[lattice]
        if phi.min() > least:
            return Medium(phi=medium.profiles.get("phi") or Piecewise(x, phi), a=a, lattice=lattice)
    raise DesignError(
        f"No lattice of circles is open at φ = {phi.min():.3g}: the least is {least:.3g}.", "phi"
    )
