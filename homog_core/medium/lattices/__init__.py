"""The lattices of circles. Each is one file here, and one entry in `LATTICES`."""

from ...errors import choice
from .lattice import MAX_SPACING as MAX_SPACING
from .lattice import MIN_RADIUS as MIN_RADIUS
from .lattice import Lattice as Lattice
from .rectangular import Rectangular
from .staggered import Staggered

LATTICES: dict[str, Lattice] = {lattice.name: lattice for lattice in (Rectangular(), Staggered())}


def lattice_named(name: str) -> Lattice:
    """The lattice, or a `DesignError` that lists them."""
    choice("lattice", name, LATTICES)
    return LATTICES[name]
