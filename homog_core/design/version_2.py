"""The migration of a mat or a bed from format version 2, which stored it in SI under its kind's key."""

from collections.abc import Mapping
from typing import Any

from ..errors import DesignError
from .kind import FilterKind, kind_named

KEYS = "mat", "bed"
SUFFIXES = {
    "length": "_m",
    "velocity": "_m_per_s",
    "viscosity": "_Pa_s",
    "density": "_kg_per_m3",
    "concentration": "_kg_per_m3",
    "diffusivity": "_m2_per_s",
    "energy": "_J",
    "loading": "_kg_per_kg",
}


def from_version_2(key: str, stored: Any) -> FilterKind:
    """The filter that a design's field "mat" or "bed" holds. Each name may end in its unit."""
    kind = kind_named(key)
    if isinstance(stored, kind):
        return stored
    if not isinstance(stored, Mapping):
        raise DesignError(f"{key} must hold the numbers of {kind.words}, by name.", key)
    names = {name + SUFFIXES.get(each.quantity, ""): name for name, each in kind.parameters.items()}
    return kind.from_stored({"parameters": {names.get(name, name): value for name, value in stored.items()}})
