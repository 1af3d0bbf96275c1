"""`/check`: the filter with every obstacle resolved, against the homogenised answer."""

from typing import Any

import numpy as np
from dash import html

from homog_core import Design, DesignError, check_assumptions, solve_filter
from homog_core.io.documents import Document
from homog_core.medium.placement import count_cells, place_obstacles

from ...components.derived_quantity import follower_frame
from ...components.design_panel import design_controls, design_panel
from ...components.design_sliders import DESIGN_SLIDERS
from ...components.job_panel import job_panel, job_result
from ...components.validity import assumptions_notice
from ...components.widgets import attributes, live_number, plot, pressed, results, slider_row, switch
from ...figures.pore_scale import field_figure, picture_grid, window
from ...figures.style import figure
from ...framework.exports import File, export
from ...framework.jobs.job import Job
from ...framework.page import Page, Props, View
from ...framework.scripts import python_script
from ...framework.sliders import Scale, Slider, option_slider
from ...framework.workspace import Workspace
from . import checking
from .figures import averages_figure, errors_figure

JOB = Job("check", "Resolve every obstacle", checking.inputs, checking.run)
CELLS = Slider(
    "check-cells",
    "Cells",
    "n",
    "Obstacles along the filter. Ten take about a second",
    Scale.even(1, 500, 1),
    read=checking.cells_wanted,
    write=lambda workspace, value: workspace.with_options(**{"check-cells": f"{value:g}"}),
    quantity="cells",
)
PLACE = option_slider(
    "check-place", "Look at", "x", "The part of the filter to draw", Scale.even(0, 1, 0.002), 0
)
FIELDS = {"C": "Concentration", "departure": "Departure", "speed": "Speed"}
KEPT = {"real": "Keep the real cell size", "groups": "Keep Pe and γ"}
HEADLINES: dict[str, Any] = {
    "C_out": ["Outlet concentration ", html.I(["C", html.Sub("out")])],
    "pressure_drop": ["Pressure drop ", html.I("ΔP")],
    "removal_rate": "Removal rate",
}


def _headline(key: str) -> html.Div:
    resolved = [live_number(f"check-{key}", digits=5), html.Small(id=f"check-{key}-unit")]
    model: list[Any] = ["homogenised: ", live_number(f"check-{key}_homogenised", digits=5)]
    model.append(html.Span(id=f"check-{key}-model-unit"))
    error: list[Any] = ["its error: ", live_number(f"check-{key}_error", digits=2), " %"]
    lines = [html.P(words, className="help") for words in (model, error)]
    title = html.H2([html.Span(HEADLINES[key]), ", resolved"])
    return html.Div([title, html.Div(resolved, className="value"), *lines], className="headline")


def layout() -> html.Div:
    """The design panel beside the job and its results."""
    kept = html.Div(
        switch("check-keep", "What to keep as the cells change", KEPT), id="check-keep-row", hidden=True
    )
    form = html.Div(
        [slider_row(CELLS), html.Div([kept, job_panel(JOB)], className="stack")], className="card check-form"
    )
    chooser = html.Div(switch("check-field", "Field to show", FIELDS), id="check-field-row", hidden=True)
    shown = job_result(
        JOB,
        html.Div([_headline(key) for key in HEADLINES], className="headlines"),
        plot("check-picture", "Every obstacle", note=[chooser, html.Span(id="check-note")]),
        html.Div(slider_row(PLACE), id="check-place-row", className="card", hidden=True),
        html.Div(
            [plot("check-averages", "Cell averages"), plot("check-errors", "Error against ε")],
            className="check-plots",
        ),
        className="stack",
    )
    body = results(form, html.Div(id="check-validity", role="status"), shown, className="check-results stack")
    children = [html.H1("Check against every obstacle", className="unseen"), design_panel(), body]
    return html.Div(children, className="with-panel", **attributes(data_script="check-python"))


def _field(workspace: Workspace) -> str:
    return workspace.chosen("check-field", FIELDS)


def controls(workspace: Workspace) -> Props:
    """The state of the switches."""
    return (
        design_controls(workspace)
        | pressed("check-field", FIELDS, _field(workspace))
        | pressed("check-keep", KEPT, "real" if checking.keeps_real_cells(workspace) else "groups")
        | {"check-keep-row": {"hidden": not workspace.design.scales}}
    )


def _unresolved(design: Design, cells: int | None) -> dict[str, Any]:
    """What a run would give, as far as the homogenised model knows it."""
    model = solve_filter(design.medium(), **design.conditions)
    value = {"rows": [], "model": np.array([model.x, model.C]), "averages": None}
    value["numbers"] = {f"{key}_homogenised": getattr(model, key) for key in HEADLINES}
    if not cells:
        return value
    epsilon, centres, R = place_obstacles(design.medium(), cells)
    x, y = picture_grid(centres, epsilon)
    heights = epsilon / 2 * (np.arange(cells) % 2) * (design.lattice == "staggered")
    circles = np.column_stack([centres, heights, epsilon * R])
    return value | {
        "x": x,
        "y": y[::4],
        "C": np.tile(np.interp(x, model.x, model.C), (5, 1)),
        "circles": circles,
    }


def _assumption_notes(workspace: Workspace, design: Design, cells: int) -> list[Any]:
    medium, conditions = design.medium(), design.conditions
    epsilon = place_obstacles(medium, cells).epsilon
    found = check_assumptions(medium, epsilon=epsilon, Pe=conditions["Pe"], gamma=conditions["gamma"])
    notes = [assumptions_notice(found, f"At {cells} cells the filter")]
    if (scales := workspace.design.scales) and abs(
        (real := count_cells(medium, scales.epsilon)) - cells
    ) > 1e-3:
        kept = "the same cells and flow" if checking.keeps_real_cells(workspace) else "the same Pe and γ"
        notes.append(
            html.P(
                f"The real filter is {round(real, 1):,g} cells long. This one has {cells}, with {kept}.",
                className="help",
            )
        )
    return notes


def view(workspace: Workspace) -> View:
    """The resolved filter if the job has run, and otherwise the homogenised one alone."""
    workspace.design.medium()
    try:
        asked = checking.inputs(workspace)
        design, cells = Design(**asked["design"]), asked["cells"]
        notes = _assumption_notes(workspace, design, cells)
    except DesignError as error:
        design, cells, notes = workspace.design, None, [html.Div(str(error), className="message warning")]
    if outcome := JOB.outcome(workspace):
        design, value = Design(**outcome.inputs["design"]), outcome.value
        numbers, note = dict(value["rows"][-1]), f"{value['rows'][-1]['cells']} cells"
    else:
        value = _unresolved(design, cells)
        numbers, note = (
            value["numbers"],
            "Not resolved yet: tinted by the homogenised answer" if cells else "",
        )

    picture, span = figure([], {"visible": False}, {"visible": False}), (0.0, 1.0)
    if "circles" in value:
        epsilon = 2 * value["y"][-1]
        span = window(value["circles"][:, 0], epsilon, PLACE.read(workspace) or 0)
        picture = field_figure(value, _field(workspace) if outcome else "C", epsilon, span)
    props: Props = {
        "check-picture": {"figure": picture},
        "check-picture-card": {"hidden": "circles" not in value},
        "check-averages": {"figure": averages_figure(value["model"], value["averages"])},
        "check-errors": {"figure": errors_figure(value["rows"])},
        "check-note": {"children": note},
        "check-field-row": {"hidden": not outcome},
        "check-place-row": {"hidden": span == (0, 1)},
        "check-validity": {"children": notes},
        "check-pressure_drop-unit": {"children": " Pa" if design.scales else ""},
        "check-pressure_drop-model-unit": {"children": " Pa" if design.scales else ""},
    }
    return View(props, {**follower_frame(workspace.design), **_frame(numbers, design)})


def _frame(numbers: dict[str, Any], design: Design) -> dict[str, float]:
    frame = {}
    for key in HEADLINES:
        unit = design.scales.pressure_Pa(1) if design.scales and key == "pressure_drop" else 1
        for name, scale in (key, unit), (f"{key}_homogenised", unit), (f"{key}_error", 100):
            frame[f"check-{name}"] = np.nan if numbers.get(name) is None else scale * numbers[name]
    return frame


@export
def check_python(workspace: Workspace, _: object) -> File:
    """The script for "Copy as Python"."""
    asked = checking.inputs(workspace)
    design = Design(**asked["design"])
    rates = ", ".join(f"{name}={value!r}" for name, value in design.conditions.items())
    return "check.py", (
        f"{python_script(Document(design=design))}\n"
        f"resolved = hc.solve_pore_scale(medium, cells={asked['cells']}, {rates})\n"
        'print(f"With every obstacle resolved, C_out = {resolved.C_out:.6g}")\n'
    )


PAGE = Page("/check", "Check", 50, layout, view, controls, [*DESIGN_SLIDERS, CELLS, PLACE])
