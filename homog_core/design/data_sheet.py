"""From what a data sheet gives, such as a flow rate or a list of layers, to the quantities of a model."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import DesignError
from ..medium.profiles import Linear, Piecewise
from ..medium.real.flow import ATMOSPHERE, ROOM_TEMPERATURE, Flow
from ..physical.scales import FLUIDS
from .parameters import Choice, Parameter

FLUID = Choice(
    "Fluid", "At 20 °C and 1 atm, unless given", options={"air": "Air", "water": "Water"}, section="feed"
)
VISCOSITY = Parameter(
    "Viscosity", "In place of the fluid's own", "viscosity", "mPa·s", limits=(1e-7, 1e4), section="fluid"
)
DENSITY = Parameter(
    "Fluid density", "In place of the fluid's own", "density", "kg/m³", limits=(1e-3, 1e5), section="fluid"
)
TEMPERATURE = Parameter(
    "Temperature", "Of the fluid. Type °C or °F if you like", "temperature", "K",
    limits=(100, 2000), usual=ROOM_TEMPERATURE, section="fluid",
)  # fmt: skip
PRESSURE = Parameter(
    "Absolute pressure", "Of a gas, at the outlet", "absolute pressure", "kPa",
    limits=(1e3, 1e8), usual=ATMOSPHERE, section="fluid",
)  # fmt: skip
FLOW_RATE = Parameter(
    "Flow rate", "Through the whole face", "flow rate", "L/min", instead_of="velocity", section="sheet"
)
AREA = Parameter("Area of the face", "That the flow passes through", "area", "cm²", section="sheet")
THICKNESSES, VELOCITIES = (1e-8, 1e3), (1e-10, 1e3)
PARTICLE_DIAMETERS, DENSITIES = (1e-10, 1e-2), (1.0, 1e5)
# A graded quantity is checked by its source, which can say where along the filter it is wrong.
ANY = -math.inf, math.inf
FACE = "The flow rate over the area of the whole face"


class Layers:
    """A filter's thickness in m, or those of its layers from the inlet on. None is one layer of any."""

    def __init__(self, thickness: float | tuple[float, ...] | None) -> None:
        self.thicknesses = np.atleast_1d(1.0 if thickness is None else thickness)
        if not len(self.thicknesses):
            raise DesignError("thickness is an empty list. Give a thickness for each layer.", "thickness")
        ends = np.cumsum(self.thicknesses)
        self.total, self.edges = float(ends[-1]), np.r_[0, ends / ends[-1]]

    def __len__(self) -> int:
        return len(self.thicknesses)

    def each(self, name: str, value: Any) -> tuple[Any, ...]:
        """A value for each layer, from a tuple of them or from one for all."""
        if not isinstance(value, tuple):
            return (value,) * len(self)
        if len(value) != len(self):
            raise DesignError(
                f"{name} has {len(value)} values, but thickness has {len(self)}. For layers, "
                "give a list of thicknesses as well. For a gradient, give hc.Linear(mid, gradient).",
                name,
            )
        return value

    def profile(self, name: str, value: Any) -> Linear | Piecewise:
        """The quantity `name` along the filter, from a profile, a number, or a number for each layer."""
        if isinstance(value, Linear | Piecewise):
            return value
        if isinstance(value, tuple):
            return layered(self.each(name, value), self.edges)
        return Linear(value)


def layered(values: Any, edges: Any) -> Linear | Piecewise:
    """The profile that has these values between these edges."""
    if len(values) == 1:
        return Linear(values[0])
    return Piecewise(np.repeat(edges, 2)[1:-1], np.repeat(values, 2))


def scaled(profile: Linear | Piecewise, factor: float, offset: float = 0.0) -> Linear | Piecewise:
    """The profile offset + factor × profile."""
    if isinstance(profile, Linear):
        return Linear(offset + factor * profile.mid, factor * profile.gradient + 0.0)
    return Piecewise(profile.x, offset + factor * profile.values)


def one_of(values: Mapping[str, Any], *names: str) -> str:
    """The only one of `names` that is in `values`."""
    found = [name for name in names if name in values]
    if not found:
        raise DesignError(f"Give {' or '.join(names)}.", names[0])
    if len(found) > 1:
        raise DesignError(f"Give {' or '.join(names)}, but not {' and '.join(found)} together.", found[-1])
    return found[0]


def face_velocity(values: Mapping[str, Any], face_m2: float | None) -> float:
    """The velocity in m/s: as it was given, or the flow rate over the area of the face."""
    if one_of(values, "velocity", "flow_rate") == "velocity":
        return values["velocity"]
    if face_m2 is None:
        raise DesignError("A flow_rate needs the area that it passes through.", "area")
    return values["flow_rate"] / face_m2


def flow(values: Mapping[str, Any]) -> Flow:
    """The fluid at its face velocity. Its viscosity and density are its own, unless they were given."""
    usual = FLUIDS[values["fluid"]]
    standard = Flow(values["velocity"], usual.viscosity, usual.density, values["fluid"] == "air")
    own = standard.at(values.get("temperature"), values.get("pressure"))
    return own._replace(
        viscosity=values.get("viscosity", own.viscosity), density=values.get("density", own.density)
    )
