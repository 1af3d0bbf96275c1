"""Solutes that leave a bed, and the fits of a bed and of an isotherm."""

import numpy as np
from plotly.colors import qualitative

import homog_core as hc
from homog_core.types import Array

from .fitting import pilot_figure
from .style import COLOURS, Figure, Trace, axis, figure, line, plain

MICROGRAMS_PER_LITRE, MILLIGRAMS_PER_GRAM = 1e-6, 1e-3


def solutes_figure(life: hc.Breakthrough) -> Figure:
    """Each solute's outlet, as a share of its highest feed."""
    traces = [
        line(life.bed_volumes, each.C_out, plain(name), colour)
        for (name, each), colour in zip(life.solutes.items(), qualitative.Safe, strict=False)
    ]
    return figure(traces, axis("Volume fed (bed volumes)"), axis("Outlet over feed", rangemode="tozero"))


def bed_fit_figure(fit: hc.BedFit) -> Figure:
    """The measured effluent, the fit at its times, and the influent."""
    order = np.argsort(fit.times_s)
    times = fit.times_s[order]
    effluent, fitted = (times, fit.concentrations_kg_m3[order]), (times, fit.fitted_kg_m3[order])
    return pilot_figure(fit.solute.feed_table(), effluent, fitted)


def isotherm_figure(fit: hc.IsothermFit) -> Figure:
    """The bottles and the fitted isotherm, on logarithmic axes."""
    measured = fit.concentrations_kg_m3
    c = np.geomspace(measured.min(), measured.max(), 100)
    traces = [
        _points(measured / MICROGRAMS_PER_LITRE, fit.loadings_kg_kg / MILLIGRAMS_PER_GRAM, "Measured"),
        line(c / MICROGRAMS_PER_LITRE, fit.isotherm.loading(c) / MILLIGRAMS_PER_GRAM, "Fit", "solute"),
    ]
    return figure(traces, axis("Concentration (µg/L)", type="log"), axis("Loading (mg/g)", type="log"))


def _points(x: Array, y: Array, name: str) -> Trace:
    return line(x, y, name, "neutral", mode="markers", marker={"color": COLOURS["neutral"], "size": 6})
