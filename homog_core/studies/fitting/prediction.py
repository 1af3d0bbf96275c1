"""The breakthrough of another column, packed like the one that was fitted."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...results import Result, data_frame
from ...types import Array
from ..real.bed_life import SAME_GRAINS as SAME_GRAINS
from .column import UniformColumn

if TYPE_CHECKING:
    from pandas import DataFrame

POINTS = 300
FULL = 0.999
STEP = 0.01  # of a finite difference, in a logarithm


@dataclass(frozen=True, repr=False, eq=False)
class ColumnPrediction(Result):
    """The outlet of a clean column that is fed steadily from t = 0, with no tubing.

    Attributes
    ----------
    times_s, bed_volumes : array
        The time, and the feed so far in volumes of the empty column. They run on until the bed is full.
    C_out : array
        The outlet's concentration, as a share of the feed's.
    breakthrough_time_s : float
        When C_out first reaches `threshold`.
    breakthrough_error_s : float
        Its standard error from the fitted parameters alone. It does not allow for the `assumptions`.
    threshold : float
        A share of the feed.
    column : UniformColumn
        The predicted column's length, velocity and parameters, in SI.
    assumptions : tuple of str
        How the parameters were carried over.
    warnings : tuple of str
        The fit's own, as a prediction is no better than its fit. For a sorbent, the last says that the grains
        must be the same.
    """

    times_s: Array
    bed_volumes: Array
    C_out: Array
    breakthrough_time_s: float
    breakthrough_error_s: float
    threshold: float
    column: UniformColumn
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    def to_pandas(self) -> "DataFrame":
        """The columns time_s, bed_volumes and C_out."""
        return data_frame({"time_s": self.times_s, "bed_volumes": self.bed_volumes, "C_out": self.C_out})


def whole_curve(column: UniformColumn, threshold: float) -> tuple[Array, Array, float]:
    """Return times until the bed is full, C_out at them, and when it reaches `threshold`."""
    full = max(FULL, (1 + threshold) / 2)
    retention = column.capacity / column.phi
    # The scale of the front's exponential tail, from the rate of uptake and from dispersion.
    tail = (retention / column.transfer_units if retention else 0) + 1 / (1 + column.peclet**0.5 / 2)
    end = 1 + retention - 1.5 * np.log(1 - full) * (tail + retention / (1 + column.peclet))
    front = np.linspace(max(2 * (1 + retention) - end, 0), end, POINTS)[:-1]
    # The geometric grid is for the first arrival, which may be thousands of times sooner.
    T = np.unique(np.r_[0, end, np.geomspace(1e-3, end, POINTS)[:-1], front, 1, 1 + 1e-9])
    times = T * column.pore_volume_s
    C = column.outlet(times)
    last = int(np.argmax(full <= C)) or len(C) - 1
    after = max(int(np.argmax(threshold <= C)), 1)
    # Even steps in time and in C, so that a sharp front is drawn well, and many more about the crossing.
    distance = times[: last + 1] / times[last] + 2 * np.maximum.accumulate(C[: last + 1])
    times = np.union1d(
        np.interp(np.linspace(0, distance[-1], POINTS), distance, times[: last + 1]),
        np.linspace(times[after - 1], times[after], 40),
    )
    C = column.outlet(times)
    return times, C, _crossing(times, C, threshold)


def _crossing(times: Array, C: Array, threshold: float) -> float:
    after = max(int(np.argmax(np.r_[C[:-1], 1] >= threshold)), 1)
    return float(np.interp(threshold, C[after - 1 : after + 1], times[after - 1 : after + 1]))


def crossing_slopes(column: UniformColumn, names: list[str], times: Array, threshold: float) -> Array:
    """How the time to `threshold` moves with the logarithm of each of `names`. `times` span the curve."""
    moved = [column.changed(**{name: getattr(column, name) * np.exp(STEP)}) for name in names]
    here, *beside = (_crossing(times, each.outlet(times), threshold) for each in (column, *moved))
    return (np.array(beside) - here) / STEP


def assumptions(fitted: UniformColumn, column: UniformColumn, rate_exponent: float) -> tuple[str, ...]:
    """Say in words how `column` follows from `fitted`."""
    lines = [
        "The grains and their size, the packing, the fluid and the feed are those of the measured column. "
        "Tubing is left out."
    ]
    ratio = column.velocity_m_s / fitted.velocity_m_s
    if np.isclose(ratio, 1, rtol=1e-6):
        return (*lines, "The velocity is the same, so every parameter is too.")
    if fitted.dispersion_m2_s:
        lines.append(
            f"The velocity is {ratio:.3g} times the measured one, and dispersion is taken in proportion "
            "to it. That holds where the flow causes it, and not in flow so slow that diffusion does."
        )
    if fitted.capacity and rate_exponent:
        lines.append(f"The capacity is the same. The rate goes as velocity to the power {rate_exponent:.3g}.")
    elif fitted.capacity:
        lines.append(
            "The capacity and the rate are the same, as when the grains limit uptake. If the film around "
            "them does, the rate goes as the cube root of the velocity, and the first solute comes "
            f"{'later' if ratio > 1 else 'sooner'}."
        )
    return tuple(lines)
