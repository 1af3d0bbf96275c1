"""K and D of one sphere in a box a × 1 × 1, from a vanishing sphere to one that touches its neighbours."""

from functools import cache

from .store import SHIPPED
from .three_dimensional.sphere_lookup import SPHERE_SPACING_RANGE as SPHERE_SPACING_RANGE
from .three_dimensional.sphere_lookup import SphereLookup
from .three_dimensional.store import SphereTable

SPHERE_FILE = "spheres.json"


@cache
def shipped_sphere_lookup() -> SphereLookup:
    """The look-up in the shipped table."""
    return SphereLookup(SphereTable.read(SHIPPED / SPHERE_FILE))
