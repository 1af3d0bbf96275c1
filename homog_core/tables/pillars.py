"""K of circular pillars between two plates, at any depth."""

from functools import cache

import numpy as np

from ..errors import DesignError, choice
from ..types import Array
from .store import SHIPPED
from .three_dimensional.pillar_coordinates import ARRANGEMENTS
from .three_dimensional.pillar_lookup import PILLAR_RADIUS_RANGE as PILLAR_RADIUS_RANGE
from .three_dimensional.pillar_lookup import PILLAR_SPACING_RANGE as PILLAR_SPACING_RANGE
from .three_dimensional.pillar_lookup import PillarLookup
from .three_dimensional.store import PillarTable


def pillar_file(lattice: str) -> str:
    """The name of a lattice's table of pillars."""
    return f"{lattice}-pillars.json"


@cache
def shipped_pillar_lookup(lattice: str) -> PillarLookup:
    """The look-up in a lattice's shipped table."""
    return PillarLookup(lattice, PillarTable.read(SHIPPED / pillar_file(lattice)))


def between_plates(lattice: str, R: Array, a: Array, depth: float, K: Array, net_D: Array) -> Array:
    """K over the whole section between plates `depth` cell heights apart, in the shape of `K`.

    R and a are flat arrays of possible cells. `K` and `net_D`, which is φD, are their two-dimensional values:
    the row 11 alone, flat or not, or the rows 11 and 22. A closed direction stays closed.
    """
    choice("lattice", lattice, ARRANGEMENTS)
    if not 0 < depth < np.inf:
        raise DesignError(f"depth is {depth:g}, and must be finite and above 0.", "depth")
    for name, values, (least, most) in ("R", R, PILLAR_RADIUS_RANGE), ("a", a, PILLAR_SPACING_RANGE):
        if (outside := ~((values >= least * (1 - 1e-9)) & (values <= most * (1 + 1e-9)))).any():
            raise DesignError(
                f"{name} reaches {values[outside][0]:.6g}, and for pillars between plates it must be "
                f"between {least:g} and {most:g}.",
                name,
            )
    found = shipped_pillar_lookup(lattice)(R, a, depth, np.atleast_2d(K), np.atleast_2d(net_D))
    return found.reshape(np.shape(K))
