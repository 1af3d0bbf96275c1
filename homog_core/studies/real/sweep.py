"""`sweep` of a real filter: its rating over arrays of its maker's arguments."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...design.design import Design
from ...design.real.arguments import MAKERS, argument_names, real_kind, remade
from ...design.real.data_sheet import read
from ...errors import DesignError, choice, number_array
from ...medium.profiles import Linear, Piecewise
from ...results import Result, data_frame
from ...types import Array, Mask, Progress
from .measures import measure

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_DESIGNS = 250_000
WORDS = "fluid", "lattice", "name", "mesh"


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

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each design: its inputs, and then its results."""
        inputs = {name: np.broadcast_to(each, np.shape(self.feasible)) for name, each in self.inputs.items()}
        return data_frame(inputs | {n: v for n, v in vars(self).items() if n != "inputs" and v is not None})


def sweep_real(
    design: Design, *, progress: Progress | None = None, workers: int | None = None, **arguments: Any
) -> RealSweep:
    """Rate the design with each of the values that `arguments` broadcast to. It needs no `workers`."""
    kind = real_kind(design) or ""
    for name in arguments:
        choice(f"An argument of {MAKERS[kind].__name__}", name, argument_names(kind))
    fixed = {n: v for n, v in arguments.items() if n in WORDS or v is None or isinstance(v, Piecewise)}
    inputs: dict[str, Array] = {}
    for name, value in arguments.items():
        if isinstance(value, Linear):
            inputs |= {name: np.asarray(value.mid), f"{name}_gradient": np.asarray(value.gradient)}
        elif name not in fixed:
            inputs[name] = _in_si(name, value)
    shape = _shape(inputs)
    rows = {name: np.broadcast_to(values, shape).ravel().tolist() for name, values in inputs.items()}
    size, first_fault = math.prod(shape), None
    found: dict[str, Array] = {}
    for i in range(size):
        changes = {
            name: Linear(rows[name][i], rows[f"{name}_gradient"][i])
            if isinstance(value, Linear)
            else rows[name][i]
            for name, value in arguments.items()
            if name not in fixed
        }
        try:
            one = remade(design, **fixed, **changes)
            for name, value in measure(one, _extra(one)).items():
                if name not in found:
                    found[name] = np.full(size, np.nan)
                found[name][i] = value
        except DesignError as error:
            first_fault = first_fault or error
        if progress and (i % 100 == 99 or i == size - 1):
            progress(i + 1, size)
    if not found:
        raise DesignError(f"No design of the sweep is possible. {first_fault or 'It is empty.'}")
    found.pop("min_log_reduction", None)
    results: dict[str, Any] = found | {"feasible": ~np.isnan(found["penetration"])}
    return RealSweep(**{name: row.reshape(shape)[()] for name, row in results.items()}, inputs=inputs)


def _extra(design: Design) -> list[str]:
    if design.mat or (design.bed and design.bed.particle_diameter):
        return ["most_penetrating"]
    return ["breakthrough_time"] if design.bed and design.bed.capacity else []


def _in_si(name: str, value: Any) -> Array:
    """An array of numbers in SI, a pint array, or nested lists of text with units."""
    if isinstance(value, list | tuple):
        return number_array(name, [_in_si(name, each) for each in value])
    if hasattr(value, "m_as"):
        return number_array(name, value.magnitude) * read(name, 1.0 * value.units)
    return np.asarray(read(name, value)) if isinstance(value, str) else number_array(name, value)


def _shape(inputs: Mapping[str, Array]) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(*(each.shape for each in inputs.values()))
    except ValueError:
        shapes = ", ".join(f"{name} has shape {each.shape}" for name, each in inputs.items() if each.ndim)
        raise DesignError(
            f"The arrays do not broadcast together: {shapes}. For every combination, "
            "give each its own axis, as values[:, None] does."
        ) from None
    if (size := math.prod(shape)) > MAX_DESIGNS:
        raise DesignError(
            f"The sweep has {size:,} real filters, and the most is {MAX_DESIGNS:,}. Split it up."
        )
    return shape
