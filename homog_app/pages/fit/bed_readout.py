"""The fit of a bed of porous grains, and the plant's life, in words and numbers."""

import math
from typing import Any

from dash import html

from homog_core import BedFit, Freundlich
from homog_core.physical.sorption.constants import split_freundlich
from homog_core.physical.sorption.solute import COEFFICIENTS
from homog_core.physical.units import KINDS, format_quantity

from ...components.real_values import unit_in_si
from ...components.widgets import attributes
from .bed_boxes import Settings, fittable
from .readout import definitions, headline, three_figures
from .solves import Plant

OWN_DISPERSION = "Real filters takes the dispersion from its correlation, so the life there may differ."


def constant_labels(settings: Settings) -> dict[str, str]:
    """A short name for each constant that can be fitted."""
    return {name: "K" if name == "K" else each.label for name, each in fittable(settings).items()}


def constants(fit: BedFit, settings: Settings) -> list[tuple[str, float, float, str]]:
    """Each fitted constant's name, value, standard error and unit. An isotherm's are in the trade's units."""
    found = []
    for name, in_si in fit.constants.items():
        parameter, isotherm = fittable(settings)[name], fit.solute.isotherm
        if name in COEFFICIENTS:
            value, unit = in_si, KINDS[COEFFICIENTS[name][0]].si_unit
        elif name == "K" and isinstance(isotherm, Freundlich):
            value, typed_unit = split_freundlich(isotherm.K.text, isotherm.exponent)
            unit = typed_unit.text
        else:
            value, unit = in_si / unit_in_si(parameter), parameter.unit
        found.append((name, value, value * fit.errors[name] / in_si, unit))
    return found


def parameters(fit: BedFit, settings: Settings) -> list[Any]:
    """The fitted constants, each with one standard error, and the size of the residuals."""
    labels = constant_labels(settings)
    headlines = [
        headline(name, [labels[name]], value, error, unit, name in fit.doubted)
        for name, value, error, unit in constants(fit, settings)
    ]
    derived = {
        "Mean influent": format_quantity(fit.solute.mean_feed, "concentration", 3),
        "Residuals’ RMS, as its share": f"{fit.rms:.2g}",
    }
    return [*headlines, definitions(derived)]


def life(plant: Plant, fit: BedFit) -> list[Any]:
    """The plant's life and its carbon use, and the bed that they are for."""
    life, bed = plant.life, plant.design.bed
    target = format_quantity(life.solutes[fit.solute.name].target_kg_m3, "concentration", 3)
    described = (
        f"{format_quantity(bed.thickness, 'length', 3)} deep, at {three_figures(3600 * bed.velocity)} m/h, "
        f"with {format_quantity(bed.thickness / bed.velocity, 'time', 3)} of contact."
    )
    if math.isinf(life.breakthrough_days):
        return [html.P(f"The effluent never reaches {target}."), html.P(described, className="help")]
    flag = html.Span("in doubt", className="fit-flag") if fit.warnings else None
    days = html.Span(
        three_figures(life.breakthrough_days), id="fit-days", **attributes(data_exact=life.breakthrough_days)
    )
    parts = [
        html.H2([f"Reaches {target} after", flag]),
        html.Div([days, html.Small(" days")], className="value"),
    ]
    derived = {
        "Bed volumes": three_figures(life.breakthrough_bed_volumes),
        "Carbon use": f"{three_figures(1000 * (life.carbon_use_kg_m3 or 0))} g/m³",
    }
    if fit.dispersion_m2_s is not None:
        described += f" {OWN_DISPERSION}"
    return [html.Div(parts, className="headline"), definitions(derived), html.P(described, className="help")]


def assumptions(plant: Plant, fit: BedFit) -> list[Any]:
    """What the prediction assumed, after those of its warnings that the fit has not already given."""
    warnings = [text for text in plant.life.warnings if text not in fit.warnings]
    return [
        *(html.Span(text, className="message warning") for text in warnings),
        " ".join(plant.life.assumptions),
    ]
