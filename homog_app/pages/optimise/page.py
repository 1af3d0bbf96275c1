"""`/optimise`: a map of designs, the best design under limits, and the trade-off between two objectives."""

from typing import Any

import numpy as np
from dash import html

from homog_core import Design, DesignError
from homog_core.design.controls import with_controls
from homog_core.errors import choice, number
from homog_core.io.documents import MAX_PINS, Document

from ...components.derived_quantity import DERIVED_QUANTITY_KEYS, derived_quantity_frame
from ...components.design_panel import design_controls, design_panel
from ...components.design_sliders import DESIGN_SLIDERS
from ...components.validity import validity
from ...components.widgets import attributes, button, pressed, results, switch
from ...figures.readings import SolvedDesign
from ...framework.actions import action, unnamed
from ...framework.exports import File, export
from ...framework.page import Page, Props, View
from ...framework.workspace import Workspace
from . import best, curve, frames
from .heat_map import CONTROLS, axes_of, map_controls, map_layout, map_view
from .limits import limits_controls, limits_form
from .script import optimise_script
from .tabs import TABS, tab_of

RIGID_ONLY = "The map and the searches cannot take a compressible filter. "


def layout() -> html.Div:
    """The design panel beside the three tabs."""
    searches = [
        limits_form(),
        html.Div(best.best_layout(), id="best-tab", className="stack", hidden=True),
        html.Div(curve.curve_layout(), id="curve-tab", className="stack", hidden=True),
    ]
    body = results(
        switch("tab", "What to show", TABS),
        html.Div(id="validity", role="status"),
        html.Div(map_layout(), id="map-tab", className="stack"),
        html.Div(searches, id="search-tabs", hidden=True),
        className="optimise-results stack",
    )
    children = [html.H1("Find the best filter", className="unseen"), design_panel(), body]
    return html.Div(children, className="with-panel", **attributes(data_script="optimise-python"))


def controls(workspace: Workspace) -> Props:
    """The state of the design panel and of the open tab."""
    tab, soft = tab_of(workspace), bool(workspace.design.stiffness)
    shown = {f"{name}-tab": {"hidden": soft or name != tab} for name in TABS} | {
        "search-tabs": {"hidden": soft or tab == "map"}
    }
    own = map_controls(workspace) if tab == "map" else limits_controls(workspace, tab == "curve")
    return design_controls(workspace) | pressed("tab", TABS, tab) | shown | own


def view(workspace: Workspace) -> View:
    """An impossible design leaves the map and the searches in use: they are how to find a possible one."""
    if workspace.design.stiffness:
        refusal = html.Div(
            [RIGID_ONLY, button("Make it rigid", "compression", "rigid")], className="message warning"
        )
        return View({"validity": {"children": refusal}}, derived_quantity_frame(workspace.design))
    current, warning = None, None
    try:
        current = SolvedDesign.of(workspace.design)
        warning = validity(current)
    except DesignError as error:
        warning = html.Div(f"The current design: {error}", className="message warning")
    match tab_of(workspace):
        case "map":
            props = map_view(workspace)
        case "best":
            props = best.best_view(workspace, current)
        case _:
            props = curve.curve_view(workspace)
    return View(
        props | {"validity": {"children": warning}},
        derived_quantity_frame(workspace.design) if current else dict.fromkeys(DERIVED_QUANTITY_KEYS, np.nan),
    )


def _with_axis(workspace: Workspace, side: str, name: str) -> Workspace:
    """Choosing the other axis's control swaps the two."""
    choice("axis", name, CONTROLS)
    axes, other = axes_of(workspace), "y" if side == "x" else "x"
    changes: dict[str, Any] = {side: name, other: axes[side] if axes[other] == name else axes[other]}
    for moved in changes.keys() - {each for each in axes if axes[each] == changes[each]}:
        changes |= dict.fromkeys([f"{moved}_from", f"{moved}_to"])
    return workspace.with_options(**changes)


@action
def map_axis_x(workspace: Workspace, name: str) -> Workspace:
    """Choose the control across the map."""
    return _with_axis(workspace, "x", name)


@action
def map_axis_y(workspace: Workspace, name: str) -> Workspace:
    """Choose the control up the map."""
    return _with_axis(workspace, "y", name)


def _found(workspace: Workspace, which: str) -> Document:
    """`which` is "best", "graded,3", "uniform,3" or "held,3". The best uniform filter comes as a pin."""
    kind, _, index = which.partition(",")
    if kind == "held":
        return Document(design=(workspace.design, *workspace.pins)[int(index)], pins=workspace.pins)
    if not (outcome := (best.JOB if kind == "best" else curve.JOB).outcome(workspace)):
        raise DesignError("That result is no longer held. Run the search again.")
    if kind != "best":
        return Document(design=Design(**outcome.value[kind][int(index)]["design"]), pins=workspace.pins)
    uniform = [Design(**each["design"]) for each in [outcome.value["uniform"]] if each]
    new = [design for design in uniform if design.model_dump() not in map(Design.model_dump, workspace.pins)]
    return Document(design=Design(**outcome.value["best"]["design"]), pins=(*workspace.pins, *new)[:MAX_PINS])


@export
def found_address(workspace: Workspace, value: str | dict[str, float]) -> File:
    """The link to a found filter, or to a clicked point of the map."""
    if isinstance(value, str):
        document = _found(workspace, value)
    else:
        clicked = {
            name: float(f"{number(side, value[side]):.6g}") for side, name in axes_of(workspace).items()
        }
        document = Document(design=with_controls(unnamed(workspace).design, clicked), pins=workspace.pins)
    if not (link := document.to_link()):
        raise DesignError(
            "This design and its pins are too long for a link. Remove a pin, or set it by the sliders."
        )
    return "address", link


@export
def optimum_file(workspace: Workspace, _: object) -> File:
    """The best filter as a design file."""
    return "best-filter.homog.json", _found(workspace, "best").to_json()


@export
def optimise_python(workspace: Workspace, _: object) -> File:
    """The script for "Copy as Python"."""
    return "optimise.py", optimise_script(workspace, tab_of(workspace))


PAGE = Page(
    "/optimise",
    "Optimise",
    60,
    layout,
    view,
    controls,
    DESIGN_SLIDERS,
    frames.frames,
    frames.LOGARITHMIC,
    group="design",
    points=frames.points,
)
