"""The feed and the limits of a loading run, checked."""

from dataclasses import dataclass, replace

from ...design.parameters import Parameter
from ...errors import DesignError, choice

_DECLARED = {
    "feed": Parameter(
        "Feed",
        "The mass of particles in a volume of the fluid",
        "concentration",
        "mg/m³",
        limits=(1e-18, 1e4),
    ),
    "max_pressure_drop": Parameter(
        "Final pressure drop", "It ends the run", "pressure", "Pa", limits=(1e-6, 1e9)
    ),
    "max_penetration": Parameter("Final penetration", "It ends the run", None, "%", limits=(1e-100, 0.9999)),
    "deposit_density": Parameter(
        "Deposit density",
        "The mass of solids in a volume of floc",
        "concentration",
        "g/L",
        limits=(1e-2, 1e5),
    ),
    "max_filling": Parameter(
        "Most filling", "The share of the pores that can fill", None, "%", limits=(1e-3, 0.9)
    ),
    "pressure_factor": Parameter("Pressure factor", "On the rise of the pressure drop", limits=(1e-6, 1e6)),
    "measured_capacity": Parameter(
        "Measured capacity",
        "The mass held at the final pressure drop",
        "basis weight",
        "g/m²",
        limits=(1e-9, 1e5),
    ),
    "drive_efficiency": Parameter(
        "Drive efficiency", "Of the fan or the pump", None, "%", limits=(0.01, 1.0)
    ),
}
# The arguments of `solve_loading`, by name.
PARAMETERS = {name: replace(parameter, name=name) for name, parameter in _DECLARED.items()}


@dataclass(frozen=True)
class LoadingConditions:
    """The arguments of `solve_loading`, in SI."""

    feed: float
    max_pressure_drop: float | None = None
    max_penetration: float | None = None
    deposit_density: float | None = None
    max_filling: float | None = None
    pressure_factor: float = 1.0
    measured_capacity: float | None = None
    drive_efficiency: float = 1.0


def loading_conditions(**given: object) -> LoadingConditions:
    """Read and check the arguments of `solve_loading`. Those that are None are left out."""
    values = {}
    for name, value in given.items():
        choice("An argument of a loading run", name, PARAMETERS)
        if value is not None:
            values[name] = PARAMETERS[name].read_one(value)
    if "feed" not in values:
        raise DesignError('Give the feed: the mass of particles in a volume, such as "1 mg/m³".', "feed")
    if "measured_capacity" in values and "max_pressure_drop" not in values:
        raise DesignError(
            "Give the max_pressure_drop at which the capacity was measured.", "max_pressure_drop"
        )
    if "measured_capacity" in values and "pressure_factor" in values:
        raise DesignError(
            "A measured_capacity sets the pressure_factor, so give only one.", "pressure_factor"
        )
    if not values.keys() & {"max_pressure_drop", "max_penetration"}:
        raise DesignError(
            "A run needs a limit to end it. Give max_pressure_drop, max_penetration or both.",
            "max_pressure_drop",
        )
    return LoadingConditions(**values)


def with_factor(conditions: LoadingConditions, pressure_factor: float) -> LoadingConditions:
    """The same conditions once they are calibrated, so that they serve for other filters too."""
    return replace(conditions, measured_capacity=None, pressure_factor=pressure_factor)
