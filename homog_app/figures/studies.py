"""Figures of sweeps, optima and trade-offs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from homog_core import DesignError, Optimum, RealSweep, RealTradeOff, Sweep, TradeOff
from homog_core.types import Array

from .quantities import CONTROL_TITLES, QUANTITIES
from .style import ALONG, Figure, Trace, axis, decades, figure, line
from .sweep_map import Axis, Field, sweep_map

TRADE_OFF_CURVES = {
    "graded": ("Best graded", "solute", "solid", "circle"),
    "uniform": ("Best uniform", "neutral", "dot", "square"),
}
# The attribute that holds each objective of a real filter.
WITH_UNITS = {
    "pressure_drop": "pressure_drop_Pa",
    "quality_factor": "quality_factor_per_Pa",
    "breakthrough_time": "breakthrough_time_s",
}


def spanning(values: Any) -> dict[str, Any]:
    """An axis that is logarithmic if the values are positive and span decades."""
    known = np.asarray(values, float)
    known = known[np.isfinite(known)]
    if not (known.size and known.min() > 0 and known.max() > 30 * known.min()):
        return {"type": "linear"}
    return {"type": "log", "dtick": decades([known])["dtick"]}


def trade_off_curve(kind: str, x: Sequence[float], y: Sequence[float], **more: Any) -> Trace:
    """`kind` is "graded" or "uniform"."""
    label, colour, dash, symbol = TRADE_OFF_CURVES[kind]
    marker = {"size": 8, "symbol": symbol}
    return line(x, y, label, colour, dash=dash, mode="lines+markers", marker=marker, **more)


def trade_off_axes(traces: list[Trace], titles: Sequence[str]) -> list[dict[str, Any]]:
    """The x and y axes that suit these traces."""
    return [
        axis(title, **spanning([value for trace in traces for value in trace[letter]]))
        for title, letter in zip(titles, "xy", strict=True)
    ]


def trade_off_figure(result: TradeOff | RealTradeOff) -> Figure:
    """The Pareto fronts of graded and of uniform filters."""
    names = [result.against, result.objective]
    if isinstance(result, RealTradeOff):
        names = [WITH_UNITS.get(name, name) for name in names]
    traces = [
        trade_off_curve(kind, *([getattr(point, name) for point in points] for name in names))
        for kind in TRADE_OFF_CURVES
        if (points := getattr(result, kind))
    ]
    return figure(traces, *trade_off_axes(traces, [QUANTITIES[name].title for name in names]))


def optimum_figure(result: Optimum) -> Figure:
    """R and a along the best filter, and thin along the best uniform one."""
    traces = []
    for label, optimum, width in ("best", result, 3), ("uniform", result.uniform, 1):
        if optimum:
            x = optimum.medium.mesh_edges(np.linspace(0, 1, 101))
            cells = optimum.medium.properties(x)
            traces += [
                line(x, getattr(cells, key), f"{key}, {label}", "neutral", dash=dash, width=width)
                for key, dash in (("R", "dash"), ("a", "solid"))
            ]
    return figure(traces, axis(ALONG), axis("R, a (cell heights)", rangemode="tozero"))


def _swept(sweep: Sweep | RealSweep, dimension: int) -> tuple[str, Array]:
    """The title and the values of an input that varies along this dimension alone, or else an index."""
    shape = np.shape(sweep.feasible)
    for name, given in sweep.inputs.items():
        rows = np.moveaxis(np.broadcast_to(given, shape), dimension, 0).reshape(shape[dimension], -1)
        if (rows == rows[:, :1]).all() and np.isfinite(rows).all() and len(np.unique(rows)) == len(rows):
            in_SI = f"{name.replace('_', ' ').capitalize()} (SI)"
            return CONTROL_TITLES.get(name, in_SI), rows[:, 0]
    return f"Index along dimension {dimension}", np.arange(shape[dimension], dtype=float)


def sweep_figure(sweep: Sweep | RealSweep, name: str) -> Figure:
    """A curve for a sweep in one dimension, and a map with contours of ΔP for one in two."""
    shape, (title, colour) = np.shape(sweep.feasible), QUANTITIES[name]
    swept = [_swept(sweep, dimension) for dimension, size in enumerate(shape) if size > 1]
    if len(swept) not in (1, 2):
        raise DesignError(
            f"A figure shows a sweep in one or two dimensions, and this one has shape {shape}. "
            "Use to_pandas() to choose a part of it.",
            "result",
        )
    order = np.ix_(*(np.argsort(values) for _, values in swept))
    drop = "pressure_drop" if isinstance(sweep, Sweep) else WITH_UNITS["pressure_drop"]
    values, drops = (np.squeeze(getattr(sweep, key))[order] for key in (name, drop))
    axes = [Axis(label, np.sort(along), spanning(along)["type"] == "log") for label, along in swept]
    if len(axes) == 2:
        pressure = Field(QUANTITIES[drop].title, drops)
        return sweep_map(axes[1], axes[0], Field(title, values, colour), pressure, [])
    trace = line(axes[0].values, values, name, colour)
    across = axis(axes[0].title, **spanning(axes[0].values))
    return figure([trace], across, axis(title, **spanning(values)), showlegend=False)
