"""The picked cell's numbers: the headlines, and the table that defines each."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from dash import html

from homog_core import Properties, Scales
from homog_core.medium.estimates import estimates

from ...components.widgets import attributes, card, live_number
from ...framework.page import Props

HEADLINES = (
    ("Permeability", "K<sub>11</sub>", "K11"),
    ("Permeability", "K<sub>22</sub>", "K22"),
    ("Net diffusivity", "φD<sub>11</sub>", "phiD11"),
    ("Net diffusivity", "φD<sub>22</sub>", "phiD22"),
    ("Wall per fluid area", "F", "F"),
    ("Porosity", "φ", "phi"),
)
PERMEABILITIES = "K11", "K22"
# Name, symbol, definition and key. An estimate has one value for both directions.
ROWS = (
    ("Permeability", "K", "Mean flow per unit pressure gradient", "K"),
    ("Kozeny–Carman", "", "Estimates K as φ/(5F²)", "kozeny_carman"),
    ("Diffusivity", "D", "In the pores, relative to open fluid", "D"),
    ("Net diffusivity", "φD", "Mean flux over fluid and solid", "phiD"),
    ("Bruggeman", "", "Estimates φD as φ², for cylinders", "bruggeman"),
    ("Bruggeman, spheres", "", "Estimates φD as φ√φ", "bruggeman_spheres"),
    ("Tortuosity factor", "1/D", "Molecular over pore, at rest", "tortuosity"),
    ("Formation factor", "1/(φD)", "Molecular over net, at rest", "formation"),
)


def subscripted(symbol: str) -> html.Span:
    """From a figure's markup."""
    parts = re.split("</?sub>", symbol)
    return html.Span([html.Sub(part) if i % 2 else part for i, part in enumerate(parts)])


def _with_units(key: str) -> html.P:
    m2, darcy = (live_number(f"{key}_{unit}", digits=3) for unit in ("m2", "darcy"))
    return html.P([m2, "\u00a0m², ", darcy, "\u00a0darcy"], id=f"{key}-units", className="help", hidden=True)


def physical_numbers(frame: Mapping[str, Any], scales: Scales | None) -> dict[str, Any]:
    """The permeabilities of a frame, at the design's cell height."""
    units = {"m2": scales.permeability_m2, "darcy": scales.permeability_darcy} if scales else {}
    return {
        f"{key}_{unit}": convert(np.ravel(frame[key])).tolist()
        for key in PERMEABILITIES
        for unit, convert in units.items()
    }


def headlines() -> html.Div:
    """The cell's main numbers, large."""
    return html.Div(
        [
            html.Div(
                [
                    html.H2([html.Span(name, id=f"{key}-name"), " ", html.I(subscripted(symbol))]),
                    html.Div(live_number(key), className="value"),
                    _with_units(key) if key in PERMEABILITIES else None,
                ],
                className="headline",
            )
            for name, symbol, key in HEADLINES
        ],
        className="headlines",
    )


def _row(name: str, symbol: str, definition: str, key: str) -> html.Tr:
    head = html.Th(
        [html.Span(name, id=f"{key}-name"), " ", html.I(symbol), html.Small(definition)], scope="row"
    )
    if not symbol:
        return html.Tr([head, html.Td(live_number(key), colSpan=2)], className="estimate", id=f"{key}-row")
    return html.Tr([head, *(html.Td(live_number(key + entry)) for entry in ("11", "22"))])


def numbers_card() -> html.Div:
    """The table of coefficients, beside the usual estimates of them."""
    head = html.Tr([html.Th(text, scope="col") for text in ("Quantity", "Along", "Across")])
    table = html.Table(
        [html.Thead(head), html.Tbody([_row(*row) for row in ROWS])],
        **attributes(aria_label="The cell's numbers"),
    )
    return card("cell-numbers", "Numbers", table, note=html.Span(id="cell-blocked"), formats=())


def number_names(moving: bool, dimensions: int) -> Props:
    """In a flow, D is the dispersion tensor. Spheres have volumes, and no use for a law of cylinders."""
    word = "dispersion" if moving else "diffusivity"
    names = {"D": word.capitalize()} | dict.fromkeys(("phiD", "phiD11", "phiD22"), f"Net {word}")
    names["F"] = "Wall per fluid volume" if dimensions == 3 else "Wall per fluid area"
    props: Props = {f"{key}-name": {"children": name} for key, name in names.items()}
    return props | {"bruggeman-row": {"hidden": dimensions == 3}}


def numbers(at_rest: Properties, cell: Properties) -> dict[str, Any]:
    """The frame's numbers for a cell of circles. Tortuosity and formation factor are defined at rest."""
    estimated = estimates(at_rest.phi, at_rest.F, at_rest.D11, at_rest.D22)
    return vars(cell) | vars(estimated) | {"phiD11": cell.phi * cell.D11, "phiD22": cell.phi * cell.D22}


def principal_table() -> html.Table:
    """For tensors that may be tilted."""
    columns = {"major": "Most", "minor": "Least", "angle": "Axis (°)", "12": "Entry 12"}
    head = html.Tr([html.Td(), *(html.Th(text, scope="col") for text in columns.values())])
    rows = [
        html.Tr(
            [
                html.Th(html.I(name), scope="row"),
                *(html.Td(live_number(name + key, digits=3)) for key in columns),
            ]
        )
        for name in "KD"
    ]
    label = attributes(aria_label="Principal values and axes")
    return html.Table([html.Thead(head), html.Tbody(rows)], id="cell-principal", **label)


def solved_numbers(found: Mapping[str, Any], moving: bool = False) -> dict[str, list[float]]:
    """A frame, from the numbers of `solve_cell`."""
    frame = {"phi": found["phi"], "F": found["F"]}
    for name in "KD":
        (along, tilt), (_, across) = found[name]
        # Below this, a mesh's own lack of symmetry would be shown as a tilt.
        tilt *= abs(tilt) > 1e-5 * np.sqrt(along * across)
        angle = found[f"{name}_angle"] if tilt else 90 * (across > 1.0001 * along)
        entries = along, across, tilt, *found[f"{name}_principal"], angle
        frame |= {
            name + key: entry
            for key, entry in zip(("11", "22", "12", "major", "minor", "angle"), entries, strict=True)
        }
    with np.errstate(invalid="ignore"):  # A sealed cell has φ = F = 0, and shows dashes.
        frame |= vars(estimates(frame["phi"], frame["F"], frame["D11"], frame["D22"]))
    if moving:  # These are defined at rest, and that problem was not solved.
        frame |= dict.fromkeys(("tortuosity11", "tortuosity22", "formation11", "formation22"), np.nan)
    return {key: [float(number)] for key, number in frame.items()}


def report(pockets: Sequence[float], blocked: Sequence[float]) -> list[str]:
    """Sentences on blocked directions and sealed pockets."""
    lines = []
    if len(blocked) == 2:
        lines.append("Blocked in every direction: K and D are zero.")
    elif blocked:
        oblique = f"at {blocked[0]:.3g}° to the filter"
        way = {0: "along the filter", 90: "across the filter"}.get(round(blocked[0]), oblique)
        lines.append(f"Blocked {way}: K and D are zero in that direction.")
    if pockets:
        count = "One sealed pocket" if len(pockets) == 1 else f"{len(pockets)} sealed pockets"
        lines.append(f"{count}, of area {sum(pockets):.3g}, left out of φ and F.")
    return lines


def plates_note(depth: float | None) -> str:
    """Whose K this is, if the filter has plates."""
    return f"K is between the filter's plates, {depth:.3g} apart" if depth else ""


def blocked_note(cell: Properties) -> str:
    """Why the table holds dashes, if it does."""
    closed = [name for name, D in (("along", cell.D11), ("across", cell.D22)) if np.all(D == 0)]
    return f"Blocked {' and '.join(closed)}: a dash is infinite" if closed else ""
