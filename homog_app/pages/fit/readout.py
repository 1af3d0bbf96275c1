"""The fit in words and numbers."""

import math
from typing import Any

from dash import html

from homog_core import ColumnFit, ColumnPrediction
from homog_core.io.pilot import solute_streams
from homog_core.studies.fitting.prediction import SAME_GRAINS

from ...components.widgets import attributes, button
from ...figures.fitting import time_unit
from .analysis import Analysis

PARAMETERS = {
    "phi": ("Porosity", "φ", ""),
    "dispersion_m2_s": ("Dispersion", "D", "m²/s"),
    "rate_per_s": ("Rate", "s", "1/s"),
    "capacity": ("Capacity", "", "bed volumes"),
}
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
NOT_HERE = (
    "This link had no room for its data, and they are neither in this browser nor on the server. "
    "Open the file or paste the data again. The link’s choices will be kept."
)


def with_error(value: float, error: float) -> tuple[str, str, str]:
    """The value and its error, to the error's second digit but at most five in all, and any power of ten."""
    size = math.floor(math.log10(value)) if value > 0 else 0
    power = size if not -3 <= size <= 4 else 0
    last = max(math.floor(math.log10(error)) - 1 if error > 0 else -300, size - 4)
    decimals = max(power - min(last, size - 1), 0)
    spread = f"± {error / 10**power:.{decimals}f}" if error < 10 * value else "(not fixed)"
    return f"{value / 10**power:.{decimals}f}", spread, f"×10{str(power).translate(RAISED)}" * bool(power)


def headline(key: str, name: Any, value: float, error: float, unit: str, doubted: bool) -> html.Div:
    """A number with its name, its error and its unit."""
    digits, spread, power = with_error(value, error)
    number = html.Span(digits, id=f"fit-{key}-value", **attributes(data_exact=value))
    if power and spread.startswith("±"):
        parts = [html.Small("("), number, html.Small(f" {spread}){power} {unit}")]
    else:
        parts = [number, html.Small(f"{power} {spread} {unit}")]
    flag = html.Span("in doubt", className="fit-flag") if doubted else None
    return html.Div([html.H2([*name, flag]), html.Div(parts, className="value")], className="headline")


def parameters(fit: ColumnFit) -> list[Any]:
    """The two that were fitted, each with one standard error, and what follows from them."""
    headlines = []
    for key, error in fit.errors.items():
        name, symbol, unit = PARAMETERS[key]
        label = [name, " ", html.I(symbol)]
        headlines.append(headline(key, label, getattr(fit, key), error, unit, key in fit.doubted))
    derived = {"Residuals’ RMS": f"{fit.rms:.2g}"}
    if fit.model == "tracer":
        derived |= {
            "Péclet number": three_figures(fit.peclet),
            "Dispersivity": f"{three_figures(1e3 * fit.dispersivity_m)} mm",
        }
    else:
        derived["Transfer units sL/V"] = three_figures(fit.column.transfer_units)
    return [*headlines, definitions(derived)]


def definitions(texts: dict[str, str]) -> html.Dl:
    """Lesser numbers, each beside its name."""
    return html.Dl([part for name, text in texts.items() for part in (html.Dt(name), html.Dd(text))])


def three_figures(value: float) -> str:
    """A number to three figures, with commas between its thousands."""
    return f"{float(f'{value:.3g}'):,.9g}"


def breakthrough(prediction: ColumnPrediction) -> list[Any]:
    """When the predicted column breaks through."""
    time = prediction.breakthrough_time_s
    unit, size = time_unit(min(prediction.times_s[-1], 5 * time))  # the plot's, or else smaller
    name = [f"Reaches {100 * prediction.threshold:g} % of the feed after"]
    error = prediction.breakthrough_error_s / size
    # Every sorbent's prediction warns of other grains, which the page lists among its assumptions.
    doubted = any(warning != SAME_GRAINS for warning in prediction.warnings)
    volumes = three_figures(time / prediction.column.bed_volume_s)
    return [
        headline("breakthrough", name, time / size, error, unit, doubted),
        html.P(f"{volumes} bed volumes. The error is the fit’s alone.", className="help"),
    ]


def verdict(found: Analysis) -> list[Any]:
    """What is needed next, or why not to believe the fit."""
    if not found.file:
        return [html.Div(NOT_HERE, className="message warning", id="fit-not-here")]
    fit = found.bed.fit if found.bed else found.fit
    if fit:
        notes = [*fit.notes, *getattr(fit, "assumptions", ())]
        return [
            *(html.Div(text, className="message warning") for text in fit.warnings),
            *(html.P(text, className="help") for text in notes),
        ]
    mistakes = [html.Div(text, className="message failed") for text in found.refused.values()]
    questions = [
        html.Li(html.Button(text, className="quiet", **attributes(data_command="fit-go-to", data_key=key)))
        for key, text in found.asked.items()
    ]
    needs = html.Div([html.B("To fit this curve"), html.Ul(questions)], className="message fit-needs")
    offers = []
    if not found.is_bed and solute_streams(found.choices.curves):
        offer = button("Fit it as a bed of porous grains", "options", {"model": "bed"}, className="quiet")
        offers.append(
            html.Div(["This table has an influent and an effluent. ", offer], className="message fit-needs")
        )
    return offers + mistakes + [needs] * bool(questions)
