"""The medium that a sheet is compared with."""

import numpy as np

from ...errors import DesignError
from ...medium.lattices import LATTICES
from ...medium.medium import Medium
from ...medium.profiles import MAX_POINTS, Piecewise


def isotropic_twin(medium: Medium) -> Medium:
    """The same φ(x), with no direction: square, or hexagonal if it is staggered or too dense for that."""
    x = medium.mesh_edges(np.linspace(0, 1, 257))
    if len(x) > MAX_POINTS:
        x = np.linspace(0, 1, MAX_POINTS)
    phi = medium.properties(x).phi
    alike = (each for each in LATTICES.values() if each.dimensions == LATTICES[medium.lattice].dimensions)
    densest = max(alike, key=lambda lattice: lattice.max_solidity)
    for lattice in LATTICES[medium.lattice], densest:
        if phi.min() > 1 - lattice.max_solidity:
            profile = medium.profiles.get("phi") or Piecewise(x, phi)
            return Medium(phi=profile, a=lattice.isotropic_spacing, lattice=lattice.name, depth=medium.depth)
    raise DesignError(
        f"No lattice of circles is open at φ = {phi.min():.3g}: the least is {1 - densest.max_solidity:.3g}.",
        "phi",
    )
