"""Plots along the filter."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from homog_core.types import Array

from .readings import SolvedDesign
from .style import COLOURS, Figure, Trace, axis, decades, figure, from_zero, line, plain

PIN_LETTERS = "ABCDEF"
MAX_DRAWN = 3000


class Curve(NamedTuple):
    """One line of a plot. `key` names it in `SolvedDesign.curves` and in a frame."""

    key: str
    name: str
    colour: str
    dash: str = "solid"


class Plot(NamedTuple):
    """A plot along the filter. `extent` gives its y axis from the values drawn."""

    title: str
    axis: str
    curves: tuple[Curve, ...]
    extent: Callable[[list[Array]], dict[str, Any]]
    physical_axis: str | None = None


def _up_to_one(_: object) -> dict[str, Any]:
    return {"range": [0, 1.02]}


def _about_one(columns: list[Array]) -> dict[str, Any]:
    return decades([*columns, np.ones(1)])


def _in_thousands(columns: list[Array]) -> dict[str, Any]:
    """Ticks such as 500k, since 0.5×10⁶ would run into the axis's title."""
    return from_zero(columns) | {"exponentformat": "SI"}


PLOTS = {
    "concentration": Plot(
        "Concentration", "C (share of the feed)", (Curve("C", "This filter", "solute"),), _up_to_one
    ),
    "permeability": Plot(
        "Permeability",
        "K (cell heights²)",
        (
            Curve("K11", "K<sub>11</sub> along", "along"),
            Curve("K22", "K<sub>22</sub> across", "across", "dash"),
        ),
        lambda columns: decades(columns, 3),
        "K (m²)",
    ),
    "diffusivity": Plot(
        "Net diffusivity",
        "φD (open fluid = 1)",
        (
            Curve("phiD11", "φD<sub>11</sub> along", "along"),
            Curve("phiD22", "φD<sub>22</sub> across", "across", "dash"),
        ),
        _up_to_one,
    ),
    "anisotropy": Plot(
        "Anisotropy",
        "Across/along (ratio)",
        (
            Curve("K_ratio", "K<sub>22</sub>/K<sub>11</sub>", "flow"),
            Curve("D_ratio", "D<sub>22</sub>/D<sub>11</sub>", "diffusion", "dash"),
        ),
        _about_one,
    ),
    "geometry": Plot(
        "Geometry",
        "φ; R, a (cell heights)",
        (Curve("phi", "φ", "neutral"), Curve("R", "R", "neutral", "dash"), Curve("a", "a", "neutral", "dot")),
        lambda columns: from_zero(columns) if max(map(np.max, columns)) < 4 else decades(columns),
    ),
    "pressure": Plot("Pressure", "P (μVL/h²)", (Curve("pressure", "P", "flow"),), from_zero, "P (Pa)"),
    "uptake": Plot("Uptake", "Uptake (feed × 𝒟/L²)", (Curve("uptake", "Uptake", "solute"),), _in_thousands),
}


def filter_figures(
    reading: SolvedDesign, pins: Mapping[str, SolvedDesign] | None = None, names: Sequence[str] = tuple(PLOTS)
) -> dict[str, Figure]:
    """Figures by name, with each pin drawn thin and marked by its letter."""
    pins = pins or {}
    # Plots are in SI only if every design on them has sizes. A filter with no cells has no other units.
    physical = not reading.design.kind.can("cells") or all(
        each.is_physical for each in (reading, *pins.values())
    )
    x = reading.solution.x * reading.length
    squeezed = any(each.unloaded for each in (reading, *pins.values()))
    own, *pinned = (each.curves(each.solution.x, physical) for each in (reading, *pins.values()))
    for pin, curves in zip(pins.values(), pinned, strict=True):
        if physical and not pin.is_physical:
            del curves["K11"], curves["K22"], curves["pressure"]
    figures = {}
    for name in names:
        plot = PLOTS[name]
        drawn = [c for c in plot.curves if c.key in own]
        traces = [line(*_thinned(x, own[c.key]), c.name, c.colour, dash=c.dash, uid=c.key) for c in drawn]
        if name == "concentration":
            even = reading.uniform.solution
            traces.append(
                line(
                    even.x * reading.length,
                    even.C,
                    reading.uniform_label,
                    "neutral",
                    dash="dot",
                    width=2,
                    uid="C_uniform",
                )
            )
        labels = []
        extent = plot.extent([curves[c.key] for curves in (own, *pinned) for c in drawn if c.key in curves])
        for (letter, pin), curves in zip(pins.items(), pinned, strict=True):
            shared = [c for c in drawn if c.key in curves]
            traces += [_pin_trace(letter, pin, c, curves[c.key]) for c in shared]
            labels += [
                _pin_label(letter, pin, c, curves[c.key], extent.get("type") == "log", 0.045 * k)
                for k, c in enumerate(shared)
            ]
        title = plot.physical_axis if physical and plot.physical_axis else plot.axis
        figures[name] = figure(
            traces,
            axis("x (unloaded lengths)" if squeezed else "x (filter lengths)", range=[0, 1]),
            axis(title, **{"type": "linear"} | extent),
            annotations=[label for label in labels if label],
        )
    return figures


def _pin_trace(letter: str, pin: SolvedDesign, curve: Curve, y: Array) -> Trace:
    name = " ".join(
        filter(None, [letter, plain(pin.design.name), "" if curve.key == "C" else f"({curve.name})"])
    )
    return line(
        *_thinned(pin.solution.x * pin.length, y),
        name,
        curve.colour,
        dash=curve.dash,
        width=1.3,
        opacity=0.7,
        showlegend=False,
    )


def _pin_label(
    letter: str, pin: SolvedDesign, curve: Curve, y: Array, logarithmic: bool, offset: float
) -> dict[str, Any] | None:
    # Each letter has its own place along the filter, so that none hides another.
    x = 0.92 - 0.15 * PIN_LETTERS.index(letter) - offset
    value = float(np.interp(x, pin.solution.x, y))
    if logarithmic and value <= 0:
        return None
    return {
        "x": x * pin.length,
        "y": float(np.log10(value)) if logarithmic else value,
        "text": f"<b>{letter}</b>",
        "showarrow": False,
        "bgcolor": "#FFFFFF",
        "bordercolor": COLOURS[curve.colour],
        "borderpad": 0,
        "font": {"size": 11},
    }


def _thinned(x: Array, y: Array) -> tuple[Array, Array]:
    """A long curve keeps the lowest and highest point of each stretch, so that no spike is lost."""
    if len(x) <= MAX_DRAWN:
        return x, y
    size = -(-2 * len(x) // MAX_DRAWN)
    stretches = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    starts = np.arange(0, len(y), size)
    kept = np.unique(
        np.r_[0, starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1), len(y) - 1]
    )
    return x[kept], y[kept]
