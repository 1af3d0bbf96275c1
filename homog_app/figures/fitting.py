"""A measured curve, its fit and residuals, and a predicted breakthrough."""

from typing import Any

import numpy as np

from homog_core import ColumnFit, ColumnPrediction, MeasuredCurve
from homog_core.types import Array

from .style import COLOURS, Figure, Trace, axis, figure, line, plain

MAX_DRAWN = 4000
SHARE = "C<sub>out</sub> (share of the feed)"
TIME_UNITS = {"days": 86400, "h": 3600, "min": 60}


def time_unit(longest_s: float) -> tuple[str, float]:
    """The unit for an axis that is this long, and its size in seconds."""
    return next(((name, size) for name, size in TIME_UNITS.items() if longest_s > 5 * size), ("s", 1))


def _points(x: Array, y: Array, name: str) -> Trace:
    stride = -(-len(x) // MAX_DRAWN)
    name += f" (1 point in {stride})" * (stride > 1)
    marker = {"color": COLOURS["neutral"], "size": 6 if len(x) < 300 else 3.5}
    return line(x[::stride], y[::stride], name, "neutral", mode="markers", marker=marker)


def _figure(traces: list[Trace], x_title: str, y_title: str, **layout: Any) -> Figure:
    # A zoom is kept while the same points are drawn, and no longer.
    first = traces[0]
    revision = f"{x_title} {len(first['x'])} {first['x'][-1]} {first['y'][-1] if 'marker' in first else ''}"
    return figure(traces, axis(x_title), axis(y_title), uirevision=revision, **layout)


def _level(value: float) -> dict[str, Any]:
    style = {"color": COLOURS["neutral"], "width": 1, "dash": "dot"}
    return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": value, "y1": value, "line": style}


def blank_figure(words: str) -> Figure:
    """In place of a plot that cannot be drawn yet."""
    note = {"text": words, "showarrow": False, "xref": "paper", "yref": "paper", "font": {"size": 14}}
    return figure([], {"visible": False}, {"visible": False}, annotations=[note])


def logged_figure(curve: MeasuredCurve, timed: bool) -> Figure:
    """Readings with no baseline taken off and no scale. `timed` says whether their unit of time is known."""
    unit, size = time_unit(curve.times_s.max()) if timed else ("unit not given", 1)
    points = _points(curve.times_s / size, curve.values, "As logged")
    return _figure([points], f"Time from the first row ({unit})", plain(curve.name[:40]) or "Reading")


def curve_figure(curve: MeasuredCurve) -> Figure:
    """A measured curve alone."""
    unit, size = time_unit(curve.times_s.max())
    return _figure([_points(curve.times_s / size, curve.values, "Measured")], f"Time ({unit})", SHARE)


def fit_figure(fit: ColumnFit, name: str = "Measured") -> Figure:
    """The data, which are called `name`, and the model through them."""
    unit, size = time_unit(fit.times_s.max())
    if fit.model == "saturating" and len(fit.times_s) >= 100:  # Its own points draw it, and save a solve.
        order = np.argsort(fit.times_s)[:: -(-len(fit.times_s) // MAX_DRAWN)]
        times, model = fit.times_s[order], fit.fitted[order]
    else:
        times = np.linspace(min(fit.times_s.min(), 0), fit.times_s.max(), 500)
        times = np.union1d(times, np.quantile(fit.times_s, np.linspace(0, 1, 500)))
        model = fit.at(times)
    traces = [_points(fit.times_s / size, fit.values, name), line(times / size, model, "Fitted", "solute")]
    return _figure(traces, f"Time ({unit})", SHARE)


def residuals_figure(fit: ColumnFit) -> Figure:
    """Measured less fitted, which should be noise about zero."""
    unit, size = time_unit(fit.times_s.max())
    points = _points(fit.times_s / size, fit.residuals, "Residual")
    return _figure([points], f"Time ({unit})", "Data − fit", showlegend=False, shapes=[_level(0)])


def prediction_figure(prediction: ColumnPrediction, same: ColumnPrediction | None = None) -> Figure:
    """`same` is the prediction for the measured column itself, to compare with."""
    unit, size = time_unit(prediction.times_s[-1])
    traces = [line(prediction.times_s / size, prediction.C_out, "Predicted", "solute")]
    if same and same.column != prediction.column:
        # It stays full for as long as the other takes.
        times = np.append(same.times_s, max(same.times_s[-1], prediction.times_s[-1]))
        C_out = np.append(same.C_out, same.C_out[-1])
        traces.append(line(times / size, C_out, "Column as measured", "neutral", dash="dash"))
    marker = {"color": COLOURS["solute"], "size": 10}
    crossing = [prediction.breakthrough_time_s / size], [prediction.threshold]
    traces.append(line(*crossing, "Breakthrough", "solute", mode="markers", marker=marker, showlegend=False))
    return _figure(traces, f"Time ({unit})", SHARE, shapes=[_level(prediction.threshold)])
