"""The words on `/real`: whose each formula is, the warnings, and the table of pins."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from dash import html

from homog_core import Design, DesignError, Linear, Piecewise
from homog_core.physical.units import format_quantity

from ...components.comparison import describe, pin_buttons
from ...components.widgets import attributes
from .reading import RealReading
from .shown import arguments_of, borrowed, real_filter, real_kind

SECOND_HAND = (
    "We quote these formulas second-hand, and claim agreement with them, not with experiment. Real media are "
    "uneven, and often differ from them by a factor of two."
)
CREDITS = {
    "mat": (
        "The pressure drop is Davies's. Capture is the sum of diffusion (as in Hinds), interception (Lee "
        "and Liu), the two together (Stechkina and Fuchs) and impaction (Stechkina, Kirsch and Fuchs). The "
        f"band runs to Lee and Liu's fit to their measurements. {SECOND_HAND}",
        "electrets (charged fibres), bounce, and the cake that builds up in use.",
    ),
    "sand": (
        "The pressure drop is Ergun's. Capture is Yao, Habibian and O'Melia's model, with Tufenkji and "
        f"Elimelech's efficiency of one grain. {SECOND_HAND}",
        "straining, ripening, detachment, and the cake that builds up in use.",
    ),
    "sorbent": (
        "The pressure drop is Ergun's, and the dispersion Ruthven's. The film round a grain is Wilson and "
        "Geankoplis's in a liquid, and Wakao and Funazkri's in a gas. The grains fill by Bohart and "
        f"Adams's model. {SECOND_HAND}",
        "reversible uptake, and other solutes that compete. Diffusion inside a grain is lumped into the "
        "uptake rate.",
    ),
    "chip": (
        "The drag and the capture come from our own solves of one cell of the lattice, in our fast-flow "
        "model. They agree with resolved flow simulations, and have not been compared with experiment.",
        "walls that fill, and what the floor and the lid do to the solute. They add only drag.",
    ),
}
HEADINGS = "", "Filter", "Removed", "ΔP", "Quality factor", "Breakthrough", ""


def credit(variety: str) -> list[html.P]:
    """Whose the formulas are, and what they leave out."""
    whose, missing = CREDITS[variety]
    return [html.P(whose), html.P([html.B("Not modelled: "), missing])]


def cautions(design: Design, warnings: Sequence[str]) -> html.Div | None:
    """A list of the reasons to doubt the result."""
    lines = list(warnings)
    if missing := borrowed(design):
        names = " or ".join(name.replace("_", " ") for name in missing)
        lines.insert(0, f"This bed was given no {names}, so the example's stand in. Set your own.")
    return (
        html.Div(html.Ul([html.Li(text) for text in lines]), className="message warning") if lines else None
    )


def _size(value: Any) -> str:
    if isinstance(value, Linear | Piecewise):
        return " → ".join(format_quantity(end, "length", 3) for end in value(np.array([0.0, 1.0])))
    return format_quantity(value, "length", 3)


def _words(design: Design) -> str:
    if not real_kind(design):
        return describe(design)
    own, name = arguments_of(design), real_filter(design).diameter_name
    fed = f", {_size(own['particle_diameter'])} particles" if "particle_diameter" in own else ""
    speed = format_quantity(own["velocity"], "velocity", 3)
    return f"{_size(own['thickness'])} of {_size(own[name])} {name.split('_')[0]}s at {speed}{fed}"


def _row(label: str, design: Design, reading: RealReading | DesignError, buttons: list[Any]) -> html.Tr:
    cells = [html.Td([html.B(design.name), ": " * bool(design.name), _words(design)])]
    if isinstance(reading, DesignError):
        cells.append(html.Td(str(reading), colSpan=4))
    else:
        frame = reading.frame
        texts = (
            f"{frame['removed']:.4g} %" if frame["logs"] < 3 else f"{frame['logs']:.3g} log",
            format_quantity(frame["drop"], "pressure"),
            f"{frame['quality']:.3g} /Pa",
            f"{frame['days']:.3g} days" if "days" in frame else "–",
        )
        cells += [html.Td(text) for text in texts]
    return html.Tr([html.Th(label, scope="row"), *cells, html.Td(buttons)])


def comparison(
    design: Design, reading: RealReading, pins: Mapping[str, tuple[Design, RealReading | DesignError]]
) -> html.Table | None:
    """A row for the filter and for each pin. None if there are no pins."""
    if not pins:
        return None
    rows = [
        _row(letter, *pin, pin_buttons(letter, index)) for index, (letter, pin) in enumerate(pins.items())
    ]
    head = html.Thead(html.Tr([html.Th(text, scope="col") if text else html.Td() for text in HEADINGS]))
    return html.Table(
        [head, html.Tbody([_row("Now", design, reading, []), *rows])],
        **attributes(aria_label="Pinned designs"),
    )
