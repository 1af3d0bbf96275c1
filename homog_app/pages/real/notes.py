"""The words on `/real`: whose each formula is, the warnings, and the table of pins."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from homog_core import Design, DesignError
from homog_core.design.real import RealFilter
from homog_core.physical.units import format_quantity
from homog_core.studies.real.rating import headline_log_removal

from ...components.comparison import describe, pin_buttons
from ...components.real_design import is_real, real_filter
from ...components.real_values import listed, noun, value_words, with_labels
from ...components.widgets import attributes
from .reading import RealReading, needed_parameters

SECOND_HAND = (
    "We quote these formulas second-hand, and claim agreement with them, not with experiment. Real media are "
    "uneven, and often differ from them by a factor of two."
)
# By the name of the class that gives the coefficients: whose they are, and what they leave out.
CREDITS = {
    "FibreMat": (
        "The pressure drop is Davies's. Capture is the sum of diffusion (as in Hinds), interception (Lee "
        "and Liu), the two together (Stechkina and Fuchs) and impaction (Stechkina, Kirsch and Fuchs). The "
        "band runs to Lee and Liu's fit to their measurements. The manual credits the terms for slip and "
        f"charge. {SECOND_HAND}",
        "bounce, leaks, and the loss of charge with age. A mat is uncharged unless you give its charge.",
    ),
    "ParticleBed": (
        "The pressure drop is Ergun's. Capture is Yao, Habibian and O'Melia's model, with Tufenkji and "
        f"Elimelech's efficiency of one grain. {SECOND_HAND}",
        "straining, ripening and detachment.",
    ),
    "SorbentBed": (
        "The pressure drop is Ergun's, and the dispersion Ruthven's. The film round a grain is Wilson and "
        "Geankoplis's in a liquid, and Wakao and Funazkri's in a gas. The grains fill by Bohart and "
        f"Adams's model. {SECOND_HAND}",
        "reversible uptake, and other solutes that compete. Diffusion inside a grain is lumped into the "
        "uptake rate.",
    ),
    "PorousBed": (
        "The pressure drop is Ergun's. Each solute crosses the film round a grain, and diffuses through its "
        "pores and along their surface, as in Crittenden, Hand and others' model. Our solver agrees with "
        "CADET and with the US EPA's program.",
        "biological growth, backwashing, and a spread of grain sizes within a layer.",
    ),
    "Medium": (
        "The drag and the capture come from our own solves of one cell of the lattice, in our fast-flow "
        "model. They agree with resolved flow simulations, and have not been compared with experiment.",
        "walls that fill, and what the floor and the lid do to the solute. They add only drag.",
    ),
    "MeasuredMedium": (
        "The profiles are used as they are given, in the paper's model. The pressure drop is Darcy's.",
        "flow that is fast on the scale of a pore, and walls that fill.",
    ),
}


def credit(kind: RealFilter) -> list[html.P]:
    """Say whose the formulas are, and what they leave out."""
    model = kind.porous_bed if "solutes" in kind.traits else kind.source()
    found = CREDITS.get(type(model).__name__)
    if found is None:
        return [html.P(f"The coefficients are those that {kind.maker.__name__} gives, and none of ours.")]
    loading = " The model of a run's length is ours." if kind.can("loading") else ""
    return [html.P(found[0] + loading), html.P([html.B("Not modelled: "), found[1]])]


def cautions(kind: RealFilter, warnings: Sequence[str]) -> html.Div | None:
    """List what is still needed, and the reasons to doubt the result."""
    lines = [with_labels(kind, text) for text in dict.fromkeys(warnings)]
    needed = [noun(kind.parameters[name]) for name in needed_parameters(kind)]
    if needed:
        lines.insert(0, f"To see when it breaks through, give the {listed(needed)}.")
    if not lines:
        return None
    return html.Div(html.Ul([html.Li(text) for text in lines]), className="message warning")


def _words(design: Design) -> str:
    if not is_real(design):
        return describe(design)
    kind = real_filter(design)
    names = ["thickness", kind.diameter_name, "velocity", "charge", "particle_diameter"]
    parts = [(kind.parameters[name], kind.values[name]) for name in names if name in kind.values]
    return ", ".join(f"{noun(parameter)} {value_words(parameter, value, 3)}" for parameter, value in parts)


def _results(frame: Mapping[str, Any]) -> dict[str, str]:
    """Return the texts of a row, by their headings. A filter has only those that mean something for it."""
    removed = f"{frame['removed']:.4g} %" if frame["logs"] < 3 else headline_log_removal(frame["logs"])
    texts = {"Removed": removed, "ΔP": format_quantity(frame["drop"], "pressure")}
    if "worst-size" in frame:
        texts["Quality factor"] = f"{frame['quality']:.3g} /Pa"
    if "days" in frame:
        texts["Breakthrough"] = "never" if math.isnan(frame["days"]) else f"{frame['days']:.4g} days"
    return texts


def comparison(
    design: Design, reading: RealReading, pins: Mapping[str, tuple[Design, RealReading | DesignError]]
) -> html.Table | None:
    """Make a row for the filter and for each pin. None if there are no pins."""
    if not pins:
        return None
    entries = {"Now": (design, reading), **pins}
    texts = {
        label: _results(found.frame)
        for label, (_, found) in entries.items()
        if isinstance(found, RealReading)
    }
    headings = list(dict.fromkeys(heading for each in texts.values() for heading in each))
    rows = []
    for index, (label, (each, found)) in enumerate(entries.items()):
        cells = [
            html.Th(label, scope="row"),
            html.Td([html.B(each.name), ": " * bool(each.name), _words(each)]),
        ]
        if label in texts:
            cells += [html.Td(texts[label].get(heading, "–")) for heading in headings]
        else:
            cells.append(html.Td(str(found), colSpan=len(headings)))
        rows.append(html.Tr([*cells, html.Td(pin_buttons(label, index - 1) if index else [])]))
    head = html.Tr([html.Td(), *(html.Th(text, scope="col") for text in ("Filter", *headings)), html.Td()])
    return html.Table([html.Thead(head), html.Tbody(rows)], **attributes(aria_label="Pinned designs"))
