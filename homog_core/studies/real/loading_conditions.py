"""The feed and the limits of a loading run, checked."""

from dataclasses import dataclass, replace

from ...errors import DesignError, choice, number_between
from ...physical.units import as_si, format_quantity, parse_number

# Each argument's kind of quantity, and its limits in SI. They are far past any use.
RANGES: dict[str, tuple[str | None, float, float]] = {
    "feed": ("concentration", 1e-18, 1e4),
    "max_pressure_drop": ("pressure", 1e-6, 1e9),
    "max_penetration": (None, 1e-100, 0.9999),
    "deposit_density": ("concentration", 1e-2, 1e5),
    "max_filling": (None, 1e-3, 0.9),
    "pressure_factor": (None, 1e-6, 1e6),
    "measured_capacity": ("basis weight", 1e-9, 1e5),
    "drive_efficiency": (None, 0.01, 1.0),
}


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
        choice("An argument of a loading run", name, RANGES)
        if value is not None:
            values[name] = checked_quantity(name, value, *RANGES[name])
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


def checked_quantity(name: str, value: object, kind: str | None, low: float, high: float) -> float:
    """An argument in SI, from `low` to `high`. One of no `kind` is a number, or text such as "10 %"."""
    if kind is None:
        return number_between(name, parse_number(value, name) if isinstance(value, str) else value, low, high)
    found = as_si(name, value, kind)
    if not low <= found <= high:
        shown, least, most = (format_quantity(each, kind) for each in (found, low, high))
        raise DesignError(
            f"The {name.replace('_', ' ')} is {shown}, and must be from {least} to {most}.", name
        )
    return found
