"""What `optimise` and `trade_off` return: dimensionless for a lattice, and in SI for a real filter."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...design.design import Design
from ...medium.medium import Medium
from ...results import Result, data_frame
from ..measures import MEASURES, OBJECTIVES, PHYSICAL_MEASURES
from ..real.measures import RATED

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Result):
    """The best filter that was found. Its figures are dimensionless, and come from ordinary solves.

    Attributes
    ----------
    medium : Medium
        The filter.
    objective : str
        The name of the attribute that was optimised.
    C_out, log_reduction, pressure_drop : float
        As in `FilterSolution`.
    unevenness : float
        The uptake's standard deviation along x, over its mean.
    surface : float
        The wall area, ∫ φF dx.
    lifetime : float or None
        As in `CloggingSolution`, if it was the objective or a limit.
    binding : tuple of str
        The arguments whose limits it stands against.
    uniform : Optimum or None
        The best uniform filter, or None if none keeps the limits.
    """

    medium: Medium
    objective: str
    C_out: float
    pressure_drop: float
    unevenness: float
    surface: float
    lifetime: float | None
    binding: tuple[str, ...]
    uniform: "Optimum | None"
    log_reduction: float

    def to_pandas(self) -> "DataFrame":
        """A table of the filter's cells, with a row for each knot."""
        x = np.unique(np.concatenate([getattr(each, "x", [0, 1]) for each in self.medium.profiles.values()]))
        return data_frame({"x": x} | vars(self.medium.properties(x)))

    @property
    def gain(self) -> float | None:
        """The share by which the objective is better than the best uniform filter's."""
        return _gain(self, self.objective, MEASURES[self.objective].sense)


@dataclass(frozen=True, eq=False, repr=False)
class RealOptimum(Result):
    """The best real filter that was found.

    Attributes
    ----------
    design : Design
        The filter.
    objective : str
        What was optimised.
    penetration, efficiency, log_reduction, pressure_drop_Pa, quality_factor_per_Pa : float
        As in `Rating`, at the particle size that `at` chose.
    most_penetrating_m, breakthrough_time_s : float or None
        If the problem involved them.
    binding : tuple of str
        The arguments whose limits or ranges it stands against.
    warnings : tuple of str
        As in `Rating`.
    uniform : RealOptimum or None
        The best filter of one layer. Layers are kept only where they do better.
    held_kg_m2, life_s : float or None
        As in `LoadingSolution`, if the problem had a feed.
    class_label : str or None
        Its class under the standard of `min_class`, if that was a limit.
    """

    figures: ClassVar = (*RATED, "most_penetrating_m", "breakthrough_time_s", "held_kg_m2", "life_s")

    design: Design
    objective: str
    penetration: float
    efficiency: float
    log_reduction: float
    pressure_drop_Pa: float
    quality_factor_per_Pa: float
    most_penetrating_m: float | None
    breakthrough_time_s: float | None
    binding: tuple[str, ...]
    warnings: tuple[str, ...]
    uniform: "RealOptimum | None"
    held_kg_m2: float | None = None
    life_s: float | None = None
    class_label: str | None = None

    def to_pandas(self) -> "DataFrame":
        """A table of the filter's profiles, with a row for each side of each layer."""
        profiles = self.design.profiles
        x = max((np.asarray(getattr(each, "x", [0.0, 1.0])) for each in profiles.values()), key=len)
        inside = x - 1e-12 * np.r_[np.diff(x) == 0, 0]
        return data_frame({"x": x} | {name: profile(inside) for name, profile in profiles.items()})

    @property
    def gain(self) -> float | None:
        """The share by which the objective is better than the best uniform filter's."""
        if self.objective == "penetration":
            return _gain(self, "penetration", 1)
        measure = OBJECTIVES[self.objective]
        return _gain(self, measure, PHYSICAL_MEASURES[measure].sense)


@dataclass(frozen=True, eq=False, repr=False)
class TradeOff(Result):
    """The Pareto fronts of two objectives: along each, no filter beats another in both.

    Attributes
    ----------
    objective, against : str
        The names of the two objectives.
    graded, uniform : tuple of Optimum
        The fronts of graded and of uniform filters, each from the best `against` to the best `objective`.
    """

    objective: str
    against: str
    graded: tuple[Optimum, ...]
    uniform: tuple[Optimum, ...]

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each filter on either front."""
        return _front_table(self, [*MEASURES, "log_reduction"])


@dataclass(frozen=True, eq=False, repr=False)
class RealTradeOff(Result):
    """The Pareto fronts of two objectives of a real filter.

    Attributes
    ----------
    objective, against : str
        The names of the two objectives.
    graded, uniform : tuple of RealOptimum
        The fronts with layers and without, each from the best `against` to the best `objective`.
    """

    objective: str
    against: str
    graded: tuple[RealOptimum, ...]
    uniform: tuple[RealOptimum, ...]

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each filter on either front."""
        return _front_table(self, RealOptimum.figures)


def _gain(best: Any, name: str, sense: int) -> float | None:
    if best.uniform is None:
        return None
    own, plain = getattr(best, name), getattr(best.uniform, name)
    return sense * (plain - own) / plain + 0.0 if plain else 0.0


def _front_table(fronts: Any, names: Sequence[str]) -> "DataFrame":
    filters = *fronts.graded, *fronts.uniform
    columns: dict[str, Any] = {"front": ["graded"] * len(fronts.graded) + ["uniform"] * len(fronts.uniform)}
    for name in names:
        if all(getattr(each, name) is not None for each in filters):
            columns[name] = [getattr(each, name) for each in filters]
    return data_frame(columns)
