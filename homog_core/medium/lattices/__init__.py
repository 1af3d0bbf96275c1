"""The lattices of round obstacles. Each is one file here, and one entry in `LATTICES`."""

from functools import lru_cache

from ...errors import DesignError, choice, number_between
from .between_plates import MAX_DEPTH, MIN_DEPTH, BetweenPlates
from .lattice import MAX_SPACING as MAX_SPACING
from .lattice import MIN_RADIUS as MIN_RADIUS
from .lattice import Lattice as Lattice
from .rectangular import Rectangular
from .spheres import Spheres
from .staggered import Staggered

LATTICES: dict[str, Lattice] = {lattice.name: lattice for lattice in (Rectangular(), Staggered(), Spheres())}


_between_plates = lru_cache(64)(BetweenPlates)


def lattice_named(name: str, depth: float | None = None) -> Lattice:
    """The lattice of this name. With a `depth` in cell heights, its circles are pillars between plates."""
    choice("lattice", name, LATTICES)
    if depth is None:
        return LATTICES[name]
    if LATTICES[name].dimensions != 2:
        raise DesignError(f"depth is that of pillars between two plates, and {name} have none.", "depth")
    return _between_plates(LATTICES[name], number_between("depth", depth, MIN_DEPTH, MAX_DEPTH))
