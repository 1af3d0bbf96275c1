"""The figures that each kind of result offers. To add a kind, register one function with `drawings`."""

from collections.abc import Callable, Mapping
from functools import partial, singledispatch
from typing import Any

import numpy as np
from plotly.colors import make_colorscale, sample_colorscale

import homog_core as hc
from homog_core.cell.picture import picture_of
from homog_core.types import Array

from . import fitting, pore_scale, sheet, sorption, studies
from .cell_fields import field_figures
from .filter import PLOTS, filter_figures
from .maps import RAMPS
from .quantities import QUANTITIES
from .readings import SolvedDesign
from .style import ALONG, Figure, axis, figure, line

Drawings = Mapping[str, Callable[[], Figure]]
"""By the name that `figure(result, show)` takes, a function that draws it. The first is the default."""

SNAPSHOTS = 6


@singledispatch
def drawings(result: object) -> Drawings:
    """The figures of this result."""
    kinds = ", ".join(sorted(kind.__name__ for kind in drawings.registry if kind is not object))
    raise hc.DesignError(f"There is no figure of a {type(result).__name__}. Give one of: {kinds}.", "result")


def curves(result: object, x: Array, x_title: str, *names: str, **xaxis: Any) -> Drawings:
    """One figure for each named array of `result`, against x. `QUANTITIES` must know the names."""

    def draw(name: str) -> Figure:
        title, colour = QUANTITIES[name]
        trace = line(x, getattr(result, name), name, colour)
        return figure([trace], axis(x_title, **xaxis), axis(title, rangemode="tozero"), showlegend=False)

    return {name: partial(draw, name) for name in names}


def _snapshots(result: Any, symbol: str, *names: str) -> Drawings:
    """For fields of time × place: profiles along the filter, at a few times from light to dark."""

    def draw(name: str) -> Figure:
        title, colour = QUANTITIES[name]
        times, field = result.times, getattr(result, name)
        rows = np.unique(np.abs(times[:, None] - np.linspace(times[0], times[-1], SNAPSHOTS)).argmin(axis=0))
        scale = make_colorscale(RAMPS.get(colour, RAMPS["neutral"]))
        shades = sample_colorscale(scale, np.linspace(1, 0.3, len(rows)).tolist())[::-1]
        traces = [
            line(result.x, field[row], f"{symbol} = {times[row]:.3g}", shade)
            for row, shade in zip(rows, shades, strict=True)
        ]
        return figure(traces, axis(ALONG), axis(title, rangemode="tozero"))

    return {name: partial(draw, name) for name in names}


@drawings.register
def _design(design: hc.Design) -> Drawings:
    if not design.kind.can("cells"):
        return drawings(hc.rate(design))

    def draw(name: str) -> Figure:
        return filter_figures(SolvedDesign.of(design), names=[name])[name]

    return {name: partial(draw, name) for name in PLOTS}


@drawings.register
def _steady(result: hc.FilterSolution) -> Drawings:
    return curves(result, result.x, ALONG, "C", "pressure", "uptake")


@drawings.register
def _transient(result: hc.TransientSolution) -> Drawings:
    return {
        **curves(result, result.times, "Time t (L²/𝒟)", "C_out"),
        **_snapshots(result, "t", "C", "coverage"),
    }


@drawings.register
def _clogging(result: hc.CloggingSolution) -> Drawings:
    # One of the two is held, and the other tells the story.
    flow = ("Pe", "pressure_drop") if np.ptp(result.Pe) else ("pressure_drop", "Pe")
    history = curves(result, result.times, "Time τ (h/kχ)", *flow, "C_out")
    return {**history, **_snapshots(result, "τ", "C", "R", "throat")}


@drawings.register
def _sheet(result: hc.SheetSolution) -> Drawings:
    return {"C": partial(sheet.plume_figure, result), "pressure": partial(sheet.pressure_figure, result)}


@drawings.register
def _pore_scale(result: hc.PoreScaleSolution) -> Drawings:
    def draw(field: str) -> Figure:
        return pore_scale.field_figure(pore_scale.sampled(result), field, result.epsilon, (0, 1))

    return {field: partial(draw, field) for field in ("C", "speed")}


@drawings.register
def _cell(result: hc.CellSolution) -> Drawings:
    def draw(index: int, drive: int) -> Figure:
        return field_figures(picture_of(result, drive), wakes=result.cell_peclet > 0)[index]

    return {
        name + suffix: partial(draw, index, drive)
        for drive, suffix in enumerate(("", "_across"))
        for index, name in enumerate(("speed", "pressure", "concentration"))
    }


@drawings.register
def _sweep(result: hc.Sweep | hc.RealSweep) -> Drawings:
    held = (name for name in QUANTITIES if getattr(result, name, None) is not None)
    return {name: partial(studies.sweep_figure, result, name) for name in held}


@drawings.register
def _optimum(result: hc.Optimum) -> Drawings:
    return {"geometry": partial(studies.optimum_figure, result)}


@drawings.register
def _real_optimum(result: hc.RealOptimum) -> Drawings:
    return drawings(hc.rate(result.design))


@drawings.register
def _trade_off(result: hc.TradeOff | hc.RealTradeOff) -> Drawings:
    return {"trade_off": partial(studies.trade_off_figure, result)}


@drawings.register
def _column_fit(result: hc.ColumnFit) -> Drawings:
    return {
        "fit": partial(fitting.fit_figure, result),
        "residuals": partial(fitting.residuals_figure, result),
    }


@drawings.register
def _column_prediction(result: hc.ColumnPrediction) -> Drawings:
    return {"C_out": partial(fitting.prediction_figure, result)}


@drawings.register
def _measured_curve(result: hc.MeasuredCurve) -> Drawings:
    return {"values": partial(fitting.curve_figure, result)}


@drawings.register
def _rating(result: hc.Rating) -> Drawings:
    return curves(result, result.depth_m, "Depth (m)", "C", "pressure_Pa")


@drawings.register
def _efficiency(result: hc.EfficiencyCurve) -> Drawings:
    title = "Particle diameter (m)"
    return curves(result, result.diameters_m, title, "penetration", "log_reduction", type="log")


@drawings.register
def _breakthrough(result: hc.Breakthrough) -> Drawings:
    outlet = curves(result, result.bed_volumes, "Volume fed (bed volumes)", "C_out")
    if len(result.solutes) > 1:
        outlet = {"C_out": partial(sorption.solutes_figure, result)}
    return {**outlet, **curves(result, result.depth_m, "Depth (m)", "loading")}


@drawings.register
def _bed_fit(result: hc.BedFit) -> Drawings:
    return {"fit": partial(sorption.bed_fit_figure, result)}


@drawings.register
def _isotherm_fit(result: hc.IsothermFit) -> Drawings:
    return {"fit": partial(sorption.isotherm_figure, result)}


@drawings.register
def _compression(result: hc.Compression) -> Drawings:
    return curves(result, result.X, "X (unloaded filter lengths)", "strain")
