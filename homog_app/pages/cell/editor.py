"""The editor's card. `assets/cell/editor.js` works it."""

from contextlib import suppress
from typing import Any

from dash import Input, clientside_callback, dcc, html

from homog_core import DesignError

from ...components.widgets import attributes, card, command, message
from ...framework.page import Props
from ...framework.workspace import Workspace
from .drawing import MAX_OBSTACLES, MAX_POINTS, drawing

KINDS = {"circle": "Circle", "ellipse": "Ellipse", "polygon": "Polygon", "spline": "Curve"}
HINTS = {
    "editing": "Drag an obstacle or one of its handles. Arrow keys move, [ and ] turn, + and − resize.",
    "sketching": "Trace an outline, or click points and then the first. Keys: arrows, Space, Enter, Escape.",
}


def _tools(verb: str, name: str, kinds: list[str]) -> html.Div:
    buttons = [
        command(KINDS[kind], name, **attributes(data_kind=kind, aria_label=f"{verb} {KINDS[kind].lower()}"))
        for kind in kinds
    ]
    return html.Div([html.Small(verb), *buttons])


def editor_card() -> html.Div:
    """The tools, the canvas and their messages."""
    history = [command(name, f"cell-{name.lower()}") for name in ("Undo", "Redo", "Delete")]
    tools = [
        _tools("Add", "cell-add", list(KINDS)),
        _tools("Draw", "cell-sketch", ["polygon", "spline"]),
        html.Div([html.Small("Edit"), *history]),
    ]
    canvas = html.Div(
        id="cell-canvas",
        role="application",
        tabIndex=0,
        **attributes(aria_label="The cell's obstacles", aria_describedby="cell-hints"),
    )
    body = [
        html.Div(tools, id="cell-tools"),
        canvas,
        html.Div([html.P(text, className=f"help {mode}") for mode, text in HINTS.items()], id="cell-hints"),
        html.Div([message("cell-editor"), message("cell-report")], className="cell-editor-messages"),
        dcc.Store(id="cell-drawing"),
    ]
    return card("cell-editor", "Obstacles", html.Div(body, className="cell-editor"), formats=())


def editor_controls(workspace: Workspace) -> Props:
    """The drawing and its limits, for the editor's script."""
    with suppress(DesignError):  # The view reports it.
        limits: dict[str, Any] = {"limits": {"obstacles": MAX_OBSTACLES, "points": MAX_POINTS}}
        return {"cell-drawing": {"data": drawing(workspace)._asdict() | limits}}
    return {}


clientside_callback(
    "data => homog.editor.show(data)", Input("cell-drawing", "data"), prevent_initial_call=True
)
