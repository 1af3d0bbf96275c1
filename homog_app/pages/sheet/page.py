"""`/sheet`: flow and transport in two dimensions, beside an isotropic medium of the same porosity."""

from contextlib import suppress
from typing import Any

import numpy as np
from dash import html

from homog_core import Design, DesignError, Ellipse, Linear, Medium, solve_sheet
from homog_core.design import edits
from homog_core.errors import choice
from homog_core.medium.lattices import LATTICES

from ...components.derived_quantity import derived_quantity_frame
from ...components.design_panel import design_controls, design_panel
from ...components.design_sliders import DESIGN_SLIDERS
from ...components.inlet_note import inlet_note, inlet_words
from ...components.lattice import DEFAULT_LATTICE
from ...components.validity import load_note, validity
from ...components.widgets import attributes, button, live_number, live_removal, plot, results
from ...figures.readings import SolvedDesign
from ...figures.sheet import least_of, plume_figure, pressure_figure, to_scale
from ...framework.actions import action, unnamed
from ...framework.page import Page, Props, View
from ...framework.workspace import Workspace
from . import frames, script  # noqa: F401  The second declares the export.
from .model import NO_FAST_FLOW, SIDES, Comparison, numbers
from .ports import SHEET_SLIDERS, port_controls, ports_card

EXAMPLES: dict[str, tuple[float, Any]] = {
    "Short cells": (0.3, None),
    "Long cells": (3, None),
    "Tilted ellipses": (1, (Ellipse(0.4, 0.16, 45),)),
}


def _column(side: str) -> html.Div:
    def headline(name: Any, *value: Any) -> html.Div:
        return html.Div([html.H2(name), html.Div(list(value), className="value")], className="headline")

    headlines = [
        html.H2([SIDES[side], html.Span(id=f"{side}-kind", className="help")]),
        headline(["Outlet ", html.I(["C", html.Sub("out")])], live_number(f"{side}-C_out")),
        headline(
            ["Pressure drop ", html.I("ΔP")],
            live_number(f"{side}-pressure_drop"),
            html.Small(id=f"{side}-unit"),
        ),
        headline("Solute removed", *live_removal(f"{side}-percent_removed")),
    ]
    plots = (
        plot(f"{side}-plume", "Plume and streamlines", lead=side == "own"),
        plot(f"{side}-pressure", "Pressure"),
    )
    return html.Div([html.Div(headlines, className="headlines"), *plots], className="stack")


def layout() -> html.Div:
    """The design panel beside the two sheets and their ports."""
    examples = [html.Span(id="sheet-lead"), *(button(name, "sheet-example", name) for name in EXAMPLES)]
    notes = [
        html.Div(examples, id="sheet-examples", className="message"),
        html.Div(id="sheet-notes", role="status"),
        inlet_note(*inlet_words("a sheet's inlet, where C is always 1"), prefix="own-", offer_flux=False),
    ]
    shown = results(
        html.Div(notes, className="sheet-notes"),
        *map(_column, SIDES),
        ports_card(),
        className="sheet-results",
    )
    return html.Div(
        [html.H1("A sheet between two ports", className="unseen"), design_panel(), shown],
        className="with-panel",
        **attributes(data_script="sheet-python"),
    )


@action
def sheet_example(workspace: Workspace, name: str) -> Workspace:
    """Take the geometry of one of the examples."""
    choice("example", name, EXAMPLES)
    a, obstacles = EXAMPLES[name]
    profiles = {"phi": Linear(0.8), "a": Linear(a)}
    design = edits.with_profiles(
        unnamed(workspace).design, profiles, obstacles=obstacles, lattice=DEFAULT_LATTICE
    )
    return workspace.with_design(design)


def controls(workspace: Workspace) -> Props:
    """The state of the design panel and the ports."""
    return design_controls(workspace) | port_controls(workspace)


def _anisotropy(medium: Medium) -> str:
    cells = medium.properties(np.linspace(0, 1, 65))
    if not cells.K11.all():
        return "closed along x"
    low, high = (f"{pick(cells.K22 / cells.K11):.3g}" for pick in (min, max))
    tilted = ", tilted" if np.abs(cells.K12 / cells.K11).max() > 1e-3 else ""
    return f"K₂₂/K₁₁ = {low}{tilted}" if low == high else f"K₂₂/K₁₁ from {low} to {high}{tilted}"


def _notes(design: Design, width: float, given: Design) -> list[Any]:
    notes: list[Any] = [load_note(given, "That is under an even flow along x, whatever the ports.")]
    notes += [html.Div(NO_FAST_FLOW, id="sheet-model", className="message warning")] * bool(given.epsilon)
    with suppress(DesignError):  # A sheet may be open where the filter is blocked.
        notes.append(validity(SolvedDesign.of(design)))
    if design.inlet != "fixed":
        notes.append(
            html.P("A sheet's inlet always has C = 1: the fixed flux is not used.", className="help")
        )
    if not to_scale(width):
        notes.append(
            html.P("The sheet is too slender to draw to scale, so it is stretched.", className="help")
        )
    return notes


def view(workspace: Workspace) -> View:
    """Solve the sheet for this medium and for its isotropic counterpart."""
    comparison = Comparison.of(workspace)
    design, medium, twin, settings = comparison
    sheets, same = comparison.solved(solve_sheet), comparison.same
    least = least_of(sheets.values())
    props: Props = {
        "own-kind": {"children": _anisotropy(medium)},
        "twin-kind": {"children": f"{LATTICES[twin.lattice].label.lower()}, same φ(x)"},
        "sheet-lead": {
            "children": "This design is itself isotropic, so both sides agree. Try" if same else "Try"
        },
        "sheet-notes": {"children": _notes(design, settings["width"], workspace.design)},
    }
    frame: dict[str, Any] = dict(derived_quantity_frame(workspace.design))
    for side, sheet in sheets.items():
        props[f"{side}-plume"] = {"figure": plume_figure(sheet, least, f"{side}-plume")}
        props[f"{side}-pressure"] = {"figure": pressure_figure(sheet, design.scales, f"{side}-pressure")}
        props[f"{side}-unit"] = {"children": " Pa" if design.scales else ""}
        frame |= numbers(side, sheet, design)
    return View(props, frame)


PAGE = Page(
    "/sheet",
    "Sheet",
    40,
    layout,
    view,
    controls,
    (*DESIGN_SLIDERS, *SHEET_SLIDERS),
    frames.frames,
    frames.LOGARITHMIC,
    points=frames.points,
    steep=frames.STEEP,
    study="sheet",
)
