"""How far each model was from filters with every obstacle resolved, over εPe, ε²γ and ε.

`python run.py benchmark model_errors` measures it. `docs/theory/trust.md` summarises it.

In its file, `paper` and `fast_flow` hold the signed errors in −ln C_out over the axes `cell_peclet`,
`damkohler` and `epsilon`, and `pressure_drop` holds those of ΔP over the last. `null` is a perfect sink on
the axis, and elsewhere what a model cannot solve. A filter longer than the longest measured takes that one's
figure.
"""

from bisect import bisect_left, bisect_right
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..types import Array
from .store import SHIPPED, opened_table

FORMAT, FILE = "homog-model-errors", "model-errors.json"
# A value this near a measured one, relatively, counts as that one.
SLACK = 1e-6


class ModelError(NamedTuple):
    """The worst relative errors that were measured. None means that nothing was."""

    attenuation: float | None
    """Of −ln C_out, against the flow-weighted C_out of the resolved filter."""
    pressure_drop: float | None


class MeasuredErrors(NamedTuple):
    """The worst signed relative errors, on three rising axes. NaN marks what a model cannot solve."""

    cell_peclet: Array
    damkohler: Array  # the last is ∞
    epsilon: Array
    paper: Array  # cell_peclet × damkohler × epsilon
    fast_flow: Array
    pressure_drop: Array  # by epsilon


def model_error(cell_peclet: float, damkohler: float, epsilon: float, fast_flow: bool) -> ModelError:
    """The worst error of one model at the measured conditions that bracket these εPe, ε²γ and ε.

    Below the least measured value of any of the three, that value's figure is taken: so a filter longer than
    the longest measured takes its figure. Above the greatest, the error is None.
    """
    axes = _shipped_axes()
    return _worst_between(fast_flow, *map(_bracket, axes, (cell_peclet, damkohler, epsilon)))


def read_measured_errors(path: Path) -> MeasuredErrors:
    """Read a file of measured errors. In it, null is an unmeasured error, or a perfect sink's ε²γ."""
    with opened_table(path, FORMAT, remedy="`python run.py benchmark model_errors`") as stored:
        found = MeasuredErrors(*(np.array(stored[name], dtype=float) for name in MeasuredErrors._fields))
        shape = sum((axis.shape for axis in found[:3]), ())
        if not (len(shape) == 3 and found.paper.shape == found.fast_flow.shape == shape):
            raise ValueError("its values are incomplete")
        return found._replace(damkohler=np.where(np.isnan(found.damkohler), np.inf, found.damkohler))


@cache
def _shipped() -> MeasuredErrors:
    return read_measured_errors(SHIPPED / FILE)


@cache
def _shipped_axes() -> list[list[float]]:
    return [axis.tolist() for axis in _shipped()[:3]]


def _bracket(axis: list[float], value: float) -> range:
    below, above = bisect_right(axis, value * (1 + SLACK)) - 1, bisect_left(axis, value * (1 - SLACK))
    return range(max(below, 0), above + 1) if above < len(axis) else range(0)


@cache
def _worst_between(fast_flow: bool, *nodes: range) -> ModelError:
    measured = _shipped()
    grid = measured.fast_flow if fast_flow else measured.paper
    chosen = tuple(slice(each.start, each.stop) for each in nodes)
    return ModelError(_worst(grid[chosen]), _worst(measured.pressure_drop[chosen[2]]))


def _worst(errors: Array) -> float | None:
    return float(np.abs(errors).max()) if errors.size and np.isfinite(errors).all() else None
