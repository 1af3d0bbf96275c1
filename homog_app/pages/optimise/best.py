"""The best filter: its figures beside the best uniform one's, its profile, and the limits that bind."""

from typing import Any

import numpy as np
from dash import html

from homog_core import Design
from homog_core.studies.measures import MEASURES

from ...components.job_panel import job_panel, job_result
from ...components.widgets import attributes, command, plot
from ...figures.readings import SolvedDesign
from ...figures.style import Figure, axis, figure, following, from_zero, line
from ...framework.jobs.job import Job
from ...framework.page import Frame, Props
from ...framework.workspace import Workspace
from .limits import job_inputs
from .results import BEST, UNIFORM, Found, find_best, verdict

JOB = Job("optimum", "Find the best filter", lambda workspace: job_inputs(workspace, False), find_best)
HEADINGS: dict[str, Any] = {
    "C_out": ["C", html.Sub("out")],
    "pressure_drop": "ΔP",
    "unevenness": "Unevenness",
    "surface": "Surface",
    "lifetime": "Life τ",
}
BINDING = {measure.limit: f"the limit on {measure.words}" for measure in MEASURES.values()} | {
    "R": "the range of R",
    "a": "the range of a",
    "min_gap": "the narrowest gap",
    "growing": "radii that only grow",
}
CURRENT = "this design"
DRAG_PLACES = np.linspace(0, 1, 61) ** 1.5
PLOTS = {
    "best-geometry": ("Geometry", "R, a (cell heights)", "neutral", {"R": "dash", "a": "solid"}),
    "best-concentration": ("Concentration", "C (share of the feed)", "solute", {"C": "solid"}),
}


def best_layout() -> list[html.Div]:
    """The search's job, its summary and its plots."""
    summary = html.Div(id="best-summary", className="card summary scrolls")
    charts = [plot(id, title) for id, (title, *_) in PLOTS.items()]
    return [job_panel(JOB), job_result(JOB, summary, *charts, className="stack")]


def opener(label: str, *which: object, **props: Any) -> html.Button:
    """A button that opens a found filter on `/`."""
    return command(label, "open-found", **attributes(data_which=",".join(map(str, which))), **props)


def shown(found: Found, name: str) -> float:
    """A pressure drop is in Pa if the filter has scales."""
    scales = Design(**found["design"]).scales if name == "pressure_drop" else None
    return scales.pressure_Pa(found[name]) if scales else found[name]


def found_table(rows: list[tuple[Any, Found]], id: str) -> html.Table:
    """The measures of each found filter, a row each."""
    names = [name for name in HEADINGS if rows[0][1][name] is not None]
    unit = {"pressure_drop": " (Pa)"} if "scales" in rows[0][1]["design"] else {}
    heads = [html.Th([html.Span(HEADINGS[name]), unit.get(name)], scope="col") for name in names]
    body = [
        html.Tr([html.Th(label, scope="row"), *(html.Td(f"{shown(found, name):.5g}") for name in names)])
        for label, found in rows
    ]
    return html.Table(
        [html.Thead(html.Tr([html.Th("Filter", scope="col"), *heads])), html.Tbody(body)], id=id
    )


def _summary(value: dict[str, Any], objective: str, partial: bool) -> list[Any]:
    rows = [(label, value[key]) for key, label in (("best", BEST), ("uniform", UNIFORM)) if value[key]]
    binding = ", ".join(BINDING[name] for name in value["best"]["binding"]) or "none"
    buttons = [
        opener("Open on the Filter page", "best", className="primary"),
        command("Save as a design file", "download", **attributes(data_kind="optimum-file")),
    ]
    return [
        html.P("The best so far." if partial else verdict(objective, value["gain"]), id="verdict"),
        found_table(rows, "best-table"),
        html.P(f"Limits that bind: {binding}.", id="binding", className="help"),
        html.Div(buttons, className="row"),
    ]


def _figure(title: str, colour: str, curves: dict[str, str], filters: dict[str, SolvedDesign]) -> Figure:
    traces = []
    for label, reading in filters.items():
        x = np.union1d(np.linspace(0, 1, 101), reading.medium.mesh_edges(np.geomspace(1e-4, 0.01, 9))[:200])
        values = reading.curves(x)
        for key, dash in curves.items():
            look: dict[str, Any] = {"dash": dash, "width": 1 if label == "uniform" else 3}
            look |= {"uid": f"current-{key}"} if label == CURRENT else {}
            traces.append(
                line(x, values[key], f"{key}, {label}", "neutral" if label == "uniform" else colour, **look)
            )
    extent = {"range": [0, 1.02]} if "C" in curves else from_zero([trace["y"] for trace in traces] or [1])
    chart = figure(traces, axis("x (filter lengths)", range=[0, 1]), axis(title, **extent))
    return chart if "C" in curves else following(chart, "y")


def best_frame(design: Design) -> Frame:
    """The design's own curves, which show until a search has a result."""
    values = SolvedDesign.of(design).curves(DRAG_PLACES)
    frame: dict[str, Any] = {}
    for *_, curves in PLOTS.values():
        for key in curves:
            frame |= {f"current-{key}": values[key], f"current-{key}:x": DRAG_PLACES}
    return frame


def best_view(workspace: Workspace, current: SolvedDesign | None) -> Props:
    """The search's result, or the current design until there is one."""
    summary: Any = html.P(
        "No search yet. Until there is one, the plots show the current design.", className="help"
    )
    filters = {CURRENT: current} if current else {}
    if outcome := JOB.outcome(workspace):
        found = {key: outcome.value[key] for key in ("best", "uniform") if outcome.value[key]}
        filters = {key: SolvedDesign.of(Design(**each["design"])) for key, each in found.items()}
        summary = _summary(outcome.value, outcome.inputs["arguments"]["objective"], outcome.partial)
    figures = {id: {"figure": _figure(*look[1:], filters)} for id, look in PLOTS.items()}
    return figures | {"best-summary": {"children": summary}}
