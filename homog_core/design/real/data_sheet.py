"""From what a data sheet gives to the numbers that a design stores."""

import math
import re
import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import DesignError, number
from ...medium.profiles import Linear, Piecewise, single
from ...physical.scales import PERFECT_SINK
from ...physical.units import Quantity, as_si, format_quantity, parse_number
from ..random_media import kind_of

Graded = Quantity | Linear | Piecewise | Sequence[Quantity]
"""One value, a profile in SI, or a value for each layer."""

# The kinds of those arguments that a design does not store, as they only give others.
SHEET_KINDS = {
    "basis_weight": "basis weight",
    "fibre_density": "density",
    "flow_rate": "flow rate",
    "area": "area",
    "column_diameter": "length",
    "contact_time": "time",
    "pressure_drop": "pressure",
}
# The openings of US standard sieves (ASTM E11), in µm.
SIEVES = {
    4: 4750, 5: 4000, 6: 3350, 7: 2800, 8: 2360, 10: 2000, 12: 1700, 14: 1400, 16: 1180, 18: 1000, 20: 850,
    25: 710, 30: 600, 35: 500, 40: 425, 45: 355, 50: 300, 60: 250, 70: 212, 80: 180, 100: 150, 120: 125,
    140: 106, 170: 90, 200: 75, 230: 63, 270: 53, 325: 45, 400: 38,
}  # fmt: skip


def read(name: str, value: object, kind: str | None = None) -> float:
    """The argument `name` in SI. One with no unit may be text too, such as "90 %"."""
    if kind := kind or SHEET_KINDS.get(name) or kind_of(name):
        return as_si(name, value, kind)
    return parse_number(value, name) if isinstance(value, str) else number(name, value)


def positive(name: str, value: object, kind: str | None = None) -> float:
    """As `read`, for a quantity that must be given, and above 0."""
    if value is None:
        raise DesignError(f"Give the {name}.", name)
    result = read(name, value, kind)
    if not 1e-30 <= result <= 1e30:
        rule = "above 0" if result <= 0 else "between 1e-30 and 1e30"
        raise DesignError(f"The {name.replace('_', ' ')} is {result:g} in SI, and must be {rule}.", name)
    return result


def optional(**given: object) -> dict[str, float]:
    """Those of these arguments that were given, in SI. A perfect sink has no `adsorption` to limit it."""
    rate = given.get("adsorption")
    if (isinstance(rate, str) and rate.strip().lower() in PERFECT_SINK) or (
        isinstance(rate, float) and rate == math.inf
    ):
        del given["adsorption"]
    return {name: read(name, value) for name, value in given.items() if value is not None}


def one_of(**given: object) -> str:
    """The name of the only one of these arguments that was given."""
    found = [name for name, value in given.items() if value is not None]
    if len(found) != 1:
        both = f", but not {' and '.join(found)} together" if found else ""
        raise DesignError(f"Give {' or '.join(given)}{both}.", found[-1] if found else next(iter(given)))
    return found[0]


class Depth:
    """A filter's thickness, or those of its layers from the inlet on."""

    def __init__(self, thickness: Quantity | Sequence[Quantity] | None) -> None:
        layers: Any = thickness if is_list(thickness) else [thickness]
        if not len(layers):
            raise DesignError("thickness is an empty list. Give a thickness for each layer.", "thickness")
        ends = np.cumsum([positive("thickness", each) for each in layers])
        self.total, self._edges = float(ends[-1]), np.r_[0, ends / ends[-1]]

    def profile(self, name: str, value: Any) -> Linear | Piecewise:
        """The argument `name` along the filter, in SI."""
        if value is None:
            raise DesignError(f"Give the {name}.", name)
        if isinstance(value, Linear | Piecewise):
            return single(name, value) if isinstance(value, Linear) else value
        if not is_list(value):
            return Linear(read(name, value))
        if len(value) != len(self._edges) - 1:
            raise DesignError(
                f"{name} has {len(value)} values, but thickness has {len(self._edges) - 1}. For layers, "
                "give a list of thicknesses as well. For a gradient, give hc.Linear(mid, gradient).",
                name,
            )
        return layered([read(name, each) for each in value], self._edges)


def layered(values: Any, edges: Any) -> Linear | Piecewise:
    """The profile that has these values between these edges."""
    return (
        Piecewise(np.repeat(edges, 2)[1:-1], np.repeat(values, 2)) if len(values) > 1 else Linear(values[0])
    )


def scaled(profile: Linear | Piecewise, factor: float, offset: float = 0.0) -> Linear | Piecewise:
    """offset + factor × profile."""
    if isinstance(profile, Linear):
        return Linear(offset + factor * profile.mid, factor * profile.gradient + 0.0)
    return Piecewise(profile.x, offset + factor * profile.values)


def face_velocity(velocity: object, flow_rate: object, area: object, column_diameter: object = None) -> float:
    """The velocity as given, or a flow rate over the area of the face or of a round column."""
    if one_of(velocity=velocity, flow_rate=flow_rate) == "velocity":
        if area is not None or column_diameter is not None:
            raise DesignError("An area or a column_diameter goes with a flow_rate, not a velocity.", "area")
        return positive("velocity", velocity)
    if area is None and column_diameter is None:
        raise DesignError("A flow_rate needs the area that it passes through.", "area")
    if one_of(area=area, column_diameter=column_diameter) == "area":
        face = positive("area", area)
    else:
        face = math.pi / 4 * positive("column_diameter", column_diameter) ** 2
    return positive("flow_rate", flow_rate) / face


def solidity_by_weight(basis_weight: object, fibre_density: object, thickness: float) -> float:
    """The mass per area, over that of a solid sheet as thick."""
    weight = positive("basis_weight", basis_weight)
    solid = positive("fibre_density", fibre_density) * thickness
    if weight >= solid:
        raise DesignError(
            f"The basis weight is {format_quantity(weight, 'basis weight')}, but a solid sheet of that "
            f"thickness and density weighs only {format_quantity(solid, 'basis weight')}.",
            "basis_weight",
        )
    return weight / solid


def mesh_diameter(mesh: object) -> float:
    """The geometric mean of the openings of US sieves, given as "12x40", (12, 40) or one number."""
    text = "x".join(map(str, mesh)) if isinstance(mesh, list | tuple) else str(mesh)
    found = re.fullmatch(
        r"(?:us|no\.?|[-#\s])*(\d{1,3})(?:\s*(?:[x×*/–+-]|to)\s*(\d{1,3}))?\s*(?:us)?\s*(?:mesh)?\s*",
        text.lower()[:50],
    )
    sieves = [int(each) for each in found.groups() if each] if found else [0]
    if not SIEVES.keys() >= set(sieves):
        raise DesignError(
            f'mesh must be one or two US sieves, such as "12x40", not {reprlib.repr(mesh)}. '
            f"The sieves are {', '.join(map(str, SIEVES))}.",
            "mesh",
        )
    return 1e-6 * math.prod(SIEVES[each] for each in sieves) ** (1 / len(sieves))


def is_list(value: object) -> bool:
    """Whether it holds several values, as a list or an array does."""
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
