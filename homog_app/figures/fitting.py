"""A measured curve, its fit and residuals, and a predicted breakthrough."""

from typing import Any

import numpy as np

from homog_core import BedFit, Breakthrough, ColumnFit, ColumnPrediction, MeasuredCurve
from homog_core.types import Array

from .style import COLOURS, Figure, Trace, axis, figure, line, plain

MAX_DRAWN = 4000
SHARE = "C<sub>out</sub> (share of the feed)"
TIME_UNITS = {"days": 86400, "h": 3600, "min": 60}
CONCENTRATION_UNITS = {"mg/L": 1e-3, "µg/L": 1e-6}
Curve = tuple[Array, Array]
"""Times in s, and concentrations in kg/m³."""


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


def _concentration_unit(highest: float) -> tuple[str, float]:
    """The unit for concentrations up to this, in kg/m³, and its size."""
    return next(
        ((name, size) for name, size in CONCENTRATION_UNITS.items() if highest >= size), ("ng/L", 1e-9)
    )


def pilot_figure(influent: Curve, effluent: Curve, fitted: Curve | None, name: str = "Effluent") -> Figure:
    """A bed's influent, its effluent, which is called `name`, and any fit of that."""
    end = max(influent[0].max(), effluent[0].max())
    unit, size = time_unit(end)
    level_unit, level = _concentration_unit(influent[1].max())
    traces = [_points(effluent[0] / size, effluent[1] / level, name)]
    if fitted:
        traces.append(line(fitted[0] / size, fitted[1] / level, "Fitted", "solute"))
    # The feed's last value holds to the end of the test.
    times, feed = np.r_[influent[0], end], np.r_[influent[1], influent[1][-1]]
    traces.append(line(times / size, feed / level, "Influent", "neutral", dash="dot"))
    return _figure(traces, f"Time ({unit})", f"Concentration ({level_unit})")


def bed_residuals_figure(fit: BedFit) -> Figure:
    """A bed's measured effluent less its fit."""
    unit, size = time_unit(fit.times_s.max())
    level_unit, level = _concentration_unit(fit.solute.highest_feed)
    points = _points(fit.times_s / size, (fit.concentrations_kg_m3 - fit.fitted_kg_m3) / level, "Residual")
    return _figure(
        [points], f"Time ({unit})", f"Data − fit ({level_unit})", showlegend=False, shapes=[_level(0)]
    )


def plant_figure(life: Breakthrough) -> Figure:
    """The effluent of a bed of one solute, and where it reaches its target."""
    (solute,) = life.solutes.values()
    unit, size = time_unit(life.times_s[-1])
    level_unit, level = _concentration_unit(solute.feed_kg_m3.max())
    target = solute.target_kg_m3 / level
    traces = [line(life.times_s / size, solute.concentration_kg_m3 / level, "Predicted", "solute")]
    if np.isfinite(life.breakthrough_time_s):
        marker = {"color": COLOURS["solute"], "size": 10}
        crossing = [life.breakthrough_time_s / size], [target]
        traces.append(line(*crossing, "Breakthrough", "solute", mode="markers", marker=marker))
    return _figure(
        traces, f"Time ({unit})", f"Effluent ({level_unit})", showlegend=False, shapes=[_level(target)]
    )
