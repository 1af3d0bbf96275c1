"""The size of grains, from the US sieves that they pass and that hold them."""

import math
import numbers
import re
import reprlib
from dataclasses import dataclass
from typing import Any

from ..errors import DesignError
from .parameters import Parameter, is_list

# The openings of US standard sieves (ASTM E11), in µm.
SIEVES = {
    4: 4750, 5: 4000, 6: 3350, 7: 2800, 8: 2360, 10: 2000, 12: 1700, 14: 1400, 16: 1180, 18: 1000, 20: 850,
    25: 710, 30: 600, 35: 500, 40: 425, 45: 355, 50: 300, 60: 250, 70: 212, 80: 180, 100: 150, 120: 125,
    140: 106, 170: 90, 200: 75, 230: 63, 270: 53, 325: 45, 400: 38,
}  # fmt: skip
MESH = re.compile(
    r"(?:us|no\.?|[-#\s])*(\d{1,3})(?:\s*(?:[x×*/–+-]|to)\s*(\d{1,3}))?\s*(?:us)?\s*(?:mesh)?\s*"
)


@dataclass(frozen=True)
class Mesh(Parameter):
    """One or two US sieves, such as "12x40", or a list of those with one for each layer."""

    is_number = False
    type_name = "str | list[str]"

    def keep(self, value: Any) -> Any:
        """Text, a sieve's number, or a tuple of those."""
        if not is_list(value):
            return _one_mesh(value)
        self._check_rows(len(value))
        return tuple(_one_mesh(each) for each in value)

    def read(self, value: Any) -> Any:
        """The value itself, as only the number of layers says how to read a pair."""
        return value


def mesh_diameters(mesh: Any, layers: int) -> float | tuple[float, ...]:
    """The diameter in m that a `Mesh` gives a bed of this many layers, or that of each layer."""
    if not isinstance(mesh, tuple):
        return _diameter(mesh)
    is_pair = len(mesh) in (1, 2) and all(str(each).strip().isdigit() for each in mesh)
    if is_pair and len(mesh) == layers == 2:
        first, second = mesh
        raise DesignError(
            f"The mesh may be one of {first}x{second} in both layers, or one sieve for each. "
            f'Write "{first}x{second}", or "{first} mesh" and "{second} mesh".',
            "mesh",
        )
    if is_pair:
        return _diameter("x".join(map(str, mesh)))
    return tuple(_diameter(each) for each in mesh)


def _one_mesh(value: Any) -> str | int:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value)
    return "x".join(map(str, value)) if is_list(value) else str(value)


def _diameter(mesh: str | int) -> float:
    """The geometric mean of the sieves' openings."""
    found = MESH.fullmatch(str(mesh).lower()[:50])
    sieves = [int(each) for each in found.groups() if each] if found else [0]
    if not SIEVES.keys() >= set(sieves):
        raise DesignError(
            f'mesh must be one or two US sieves, such as "12x40", not {reprlib.repr(mesh)}. '
            f"The sieves are {', '.join(map(str, SIEVES))}.",
            "mesh",
        )
    return 1e-6 * math.prod(SIEVES[each] for each in sieves) ** (1 / len(sieves))
