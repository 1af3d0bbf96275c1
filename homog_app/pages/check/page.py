"""`/check`: the filter with every obstacle resolved, against the homogenised answer."""

from collections.abc import Container, Sequence
from typing import Any

import numpy as np
from dash import html

from homog_core import Design, DesignError, check_assumptions
from homog_core.design.edits import cell_size
from homog_core.io.documents import Document
from homog_core.medium.lattices import LATTICES
from homog_core.medium.placement import place_obstacles

from ...components.derived_quantity import derived_quantity_frame
from ...components.design_panel import design_controls, design_panel
from ...components.design_sliders import DESIGN_SLIDERS
from ...components.help import help_link
from ...components.job_panel import job_panel, job_result
from ...components.validity import assumptions_notice, load_note
from ...components.widgets import attributes, live_number, plot, pressed, results, slider_row, switch
from ...figures.models import STAND_IN_DAMKOHLER
from ...figures.pore_scale import field_figure, picture_grid, window
from ...figures.style import figure
from ...framework.exports import File, export
from ...framework.jobs.job import Job
from ...framework.page import Frame, Page, Props, View
from ...framework.scripts import literal, python_script
from ...framework.sliders import Scale, Slider, option_slider
from ...framework.wording import in_page_words
from ...framework.workspace import Workspace
from . import checking
from .figures import averages_figure, averages_frame, errors_figure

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
    "log_reduction": "Log reduction",
    "pressure_drop": ["Pressure drop ", html.I("ΔP")],
    "removal_rate": "Removal rate",
}
LOGARITHMIC = frozenset(f"check-{key}_{model}" for key in HEADLINES for model in ("homogenised", "fast"))


def _headline(key: str) -> html.Div:
    resolved = [live_number(f"check-{key}", digits=5), html.Small(id=f"check-{key}-unit")]
    rows = [
        html.Tr(
            [
                html.Th(label, scope="row"),
                html.Td(live_number(f"check-{key}_{value}", digits=4)),
                html.Td([live_number(f"check-{key}_{error}", digits=2), " %"]),
            ]
        )
        for label, value, error in (("paper", "homogenised", "error"), ("fast flow", "fast", "fast_error"))
    ]
    table = html.Table(
        html.Tbody(rows), className="help", **attributes(aria_label="Each model, and its error")
    )
    return html.Div(
        [html.H2(HEADLINES[key]), html.Div(resolved, className="value"), table], className="headline"
    )


def _legend() -> html.P:
    mixed: list[Any] = [
        " The plain mean at the outlet is shown; weighted by flow, as fast flow predicts it, C is "
    ]
    words: list[Any] = [
        "Large: with every obstacle resolved. Beneath: each model, and its error.",
        html.Span([*mixed, live_number("check-C_out_mixed", digits=5), "."], id="check-mixed", hidden=True),
        html.Span(id="check-legend"),
        help_link("pore-scale"),
    ]
    return html.P(words, className="help check-legend")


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
        html.Div([*map(_headline, HEADLINES), _legend()], className="headlines"),
        plot("check-picture", "Every obstacle", note=[chooser, html.Span(id="check-note")]),
        html.Div(slider_row(PLACE), id="check-place-row", className="card", hidden=True),
        html.Div(
            [
                plot("check-averages", "Resolved points on each model", lead=True),
                plot("check-errors", "Error against ε"),
            ],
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
        | {"check-keep-row": {"hidden": not (workspace.design.scales or workspace.design.epsilon)}}
    )


def _own_model(design: Design, solved: Container[str]) -> str:
    return "fast" if design.epsilon and "fast" in solved else "paper"


def _caveats(design: Design, solved: Container[str]) -> str:
    """Sentences on how the models were compared."""
    caveats = {
        " The outlet's mean is weighted by flow.": design.epsilon,
        f" The paper's model takes the perfect sink as ε²γ = {STAND_IN_DAMKOHLER:,}.": design.gamma == np.inf,
        " The fast-flow tables do not cover this filter, so only the paper's model is shown.": "fast"
        not in solved,
    }
    return "".join(text for text, applies in caveats.items() if applies)


def _unresolved(design: Design, cells: int | None) -> dict[str, Any]:
    """What a run would give, as far as the homogenised model knows it."""
    size = place_obstacles(design.medium(), cells).epsilon if cells else cell_size(design)
    models = checking.homogenised(design, size)
    model = models[_own_model(design, models)]
    value: dict[str, Any] = {"rows": [], "models": checking.curves(models), "averages": None}
    value["numbers"] = {
        f"{key}_{'fast' if name == 'fast' else 'homogenised'}": getattr(each, key)
        for name, each in models.items()
        for key in HEADLINES
    }
    if not cells:
        return value
    epsilon, centres, R = place_obstacles(design.medium(), cells)
    x, y = picture_grid(centres, epsilon)
    heights = epsilon * (np.arange(cells) * LATTICES[design.lattice].shift % 1)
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
    found = check_assumptions(
        medium,
        epsilon=epsilon,
        Pe=conditions["Pe"],
        gamma=conditions["gamma"],
        fast_flow=bool(design.epsilon),
    )
    notes = [assumptions_notice(found, f"At {cells} cells the filter")]
    if (real := workspace.design.real_cells(medium)) and abs(real - cells) > 0.05:
        kept = "the same cells and flow" if checking.keeps_real_cells(workspace) else "the same Pe and γ"
        notes.append(
            html.P(
                f"The real filter is {round(real, 1):,g} cells long. This one has {cells}, with {kept}.",
                className="help",
            )
        )
    return notes


def _asked(workspace: Workspace) -> tuple[Design, int | None, list[Any]]:
    """The design that a run would resolve, its cells if it can be resolved, and notes on it."""
    (loaded := workspace.design.loaded()).medium()
    try:
        asked = checking.inputs(workspace)
        design, cells = Design(**asked["design"]), asked["cells"]
        return design, cells, _assumption_notes(workspace, design, cells)
    except DesignError as error:
        return loaded, None, [html.Div(in_page_words(str(error)), className="message warning")]


def frames(current: Workspace, along: Sequence[Workspace]) -> list[Frame | None]:
    """The homogenised models follow the design until a run takes their place. A run needs its button."""
    if along[0].design == along[-1].design:  # The page's own sliders change the picture.
        return [None] * len(along)
    resolved = JOB.outcome(current)
    found: list[Frame | None] = []
    for workspace in along:
        frame: dict[str, Any] = dict(derived_quantity_frame(workspace.design))
        if not resolved:
            design, cells, _ = _asked(workspace)
            value = _unresolved(design, cells)
            frame |= _frame(value["numbers"], design) | averages_frame(value["models"])
        found.append(frame)
    return found


def view(workspace: Workspace) -> View:
    """The resolved filter if the job has run, and otherwise the homogenised one alone."""
    design, cells, notes = _asked(workspace)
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
        model = value["models"][_own_model(design, value["models"])]
        picture = field_figure(value | {"model": model}, _field(workspace) if outcome else "C", epsilon, span)
    props: Props = {
        "check-picture": {"figure": picture},
        "check-picture-card": {"hidden": "circles" not in value},
        "check-averages": {"figure": averages_figure(value["models"], value["averages"], value.get("mixed"))},
        "check-errors": {"figure": errors_figure(value["rows"])},
        "check-note": {"children": note},
        "check-field-row": {"hidden": not outcome},
        "check-place-row": {"hidden": span == (0, 1)},
        "check-validity": {"children": [load_note(workspace.design), *notes]},
        "check-pressure_drop-unit": {"children": " Pa" if design.scales else ""},
        "check-legend": {"children": _caveats(design, value["models"])},
        "check-mixed": {"hidden": bool(design.epsilon) or not outcome},
    }
    return View(props, {**derived_quantity_frame(workspace.design), **_frame(numbers, design)})


def _frame(numbers: dict[str, Any], design: Design) -> dict[str, float]:
    frame = {"check-C_out_mixed": numbers.get("C_out_mixed", np.nan)}
    for key in HEADLINES:
        unit = design.scales.pressure_Pa(1) if design.scales and key == "pressure_drop" else 1
        for part, scale in {
            "": unit,
            "_homogenised": unit,
            "_fast": unit,
            "_error": 100,
            "_fast_error": 100,
        }.items():
            name = key + part
            frame[f"check-{name}"] = np.nan if numbers.get(name) is None else scale * numbers[name]
    return frame


@export
def check_python(workspace: Workspace, _: object) -> File:
    """The script for "Copy as Python"."""
    asked = checking.inputs(workspace)
    design = Design(**asked["design"])
    rates = ", ".join(f"{name}={literal(getattr(design, name))}" for name in ("Pe", "gamma", "inlet"))
    outlet = "C_out_mixed" if design.epsilon else "C_out"
    return "check.py", (
        f"{python_script(Document(design=design))}\n"
        f"resolved = hc.solve_pore_scale(medium, cells={asked['cells']}, {rates})\n"
        f'print(f"With every obstacle resolved, C_out = {{resolved.{outlet}:.6g}}")\n'
    )


PAGE = Page(
    "/check",
    "Check",
    50,
    layout,
    view,
    controls,
    [*DESIGN_SLIDERS, CELLS, PLACE],
    frames,
    LOGARITHMIC,
    group="learn",
    points=lambda workspace, slider: (13, 41),
    study="pore_scale",
)
