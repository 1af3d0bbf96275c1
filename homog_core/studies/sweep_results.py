"""What `sweep` returns: dimensionless results for a lattice or a source, and ratings for a real filter."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..results import Result, data_frame
from ..transport.batch import Results
from ..types import Array, Mask

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """The steady results of many designs. All are dimensionless.

    Each array has the shape that the arguments broadcast to, and is NaN where the design is not feasible.

    Attributes
    ----------
    C_out, log_reduction, pressure_drop, removal_rate, fraction_removed : array
        As in `FilterSolution`.
    unevenness : array
        The uptake's standard deviation along x, over its mean.
    surface : array
        The wall area, ∫ φF dx.
    feasible : array of bool
        False where obstacles overlap or block the filter, where the conditions are impossible, and in fast
        flow beyond the tables.
    inputs : dict of arrays
        The conditions and each profile's mid-point and gradient, each in the shape that it was given in.
    """

    C_out: Array
    pressure_drop: Array
    removal_rate: Array
    fraction_removed: Array
    unevenness: Array
    surface: Array
    feasible: Mask
    log_reduction: Array
    inputs: Mapping[str, Array]

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each design: its inputs, and then its results."""
        return _table(self, ["feasible", *Results._fields])


@dataclass(frozen=True, eq=False, repr=False)
class RealSweep(Result):
    """The ratings of many real filters. Each array has the shape that the arguments broadcast to.

    Attributes
    ----------
    penetration, efficiency, log_reduction, pressure_drop_Pa, quality_factor_per_Pa : array
        As in `Rating`, and NaN where the design is not feasible.
    feasible : array of bool
        False where the design is impossible.
    inputs : dict of arrays
        The swept arguments, in SI. A `Linear` gives its mid-point, and its gradient under name + "_gradient".
    most_penetrating_m, max_penetration : array or None
        As in `EfficiencyCurve`, for a filter of particles.
    breakthrough_time_s : array or None
        As in `Breakthrough`, for a bed that was given its capacity.
    held_kg_m2, life_s : array or None
        As in `LoadingSolution`, if the sweep was given a `feed` and a `final_pressure_drop`.
    """

    penetration: Array
    efficiency: Array
    log_reduction: Array
    pressure_drop_Pa: Array
    quality_factor_per_Pa: Array
    feasible: Mask
    inputs: Mapping[str, Array]
    most_penetrating_m: Array | None = None
    max_penetration: Array | None = None
    breakthrough_time_s: Array | None = None
    held_kg_m2: Array | None = None
    life_s: Array | None = None

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each design: its inputs, and then its results."""
        return _table(self, [name for name in vars(self) if name != "inputs"])


def _table(sweep: Any, names: list[str]) -> "DataFrame":
    inputs = {name: np.broadcast_to(each, np.shape(sweep.feasible)) for name, each in sweep.inputs.items()}
    results = {name: getattr(sweep, name) for name in names}
    return data_frame(inputs | {name: values for name, values in results.items() if values is not None})
