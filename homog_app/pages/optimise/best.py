"""The best filter: its figures beside the best uniform one's, its layers, and the limits that bind."""

from contextlib import suppress
from typing import Any

import numpy as np
from dash import html

from homog_core import DesignError
from homog_core.studies.real.rating import MAX_CREDIBLE_LOGS

from ...components.job_panel import job_panel, job_result
from ...components.widgets import attributes, command, plot
from ...figures.style import Figure, axis, figure, following, from_zero, line
from ...framework.in_browser import NotInBrowser
from ...framework.jobs.job import Job, Outcome
from ...framework.page import Frame, Props
from .real_limits import COLUMNS
from .real_subject import cautions
from .results import BEST, UNIFORM, Found, find_best, verdict
from .subject import Curves, Subject
from .subjects import own_outcome, search_inputs, subject_of
from .tables import opener, results_table, shown, table
from .wording import binding_words

JOB = Job("optimum", "Find the best filter", lambda workspace: search_inputs(workspace, "best"), find_best)
CURRENT = "this design"
DRAG_PLACES = np.linspace(0, 1, 61) ** 1.5
PLOTS = {"best-geometry": "Geometry", "best-concentration": "Concentration"}
BEYOND_BELIEF = (
    f"A removal of over {MAX_CREDIBLE_LOGS} log is the model's alone: leaks and flaws limit a real filter "
    "before that."
)


def best_layout() -> list[html.Div]:
    """The search's job, its summary and its plots."""
    summary = html.Div(id="best-summary", className="card summary")
    loading = html.Div(plot("best-loading", "Over its life"), id="best-loading-row", hidden=True)
    charts = html.Div([*(plot(id, title) for id, title in PLOTS.items()), loading], id="best-plots")
    return [job_panel(JOB), job_result(JOB, summary, charts, className="stack")]


def _scrolling(held: html.Table, label: str) -> html.Div:
    return html.Div(held, className="scrolls", tabIndex=0, role="region", **attributes(aria_label=label))


def _layers_table(filters: dict[str, Subject]) -> html.Div | None:
    layers = filters["best"].layers()
    if not layers:
        return None
    rows = [(str(number), cells) for number, cells in enumerate(layers, 1)]
    if "uniform" in filters and filters["uniform"].layers() != layers:
        rows += [("Best uniform", cells) for cells in filters["uniform"].layers()]
    if len(layers) > 1:
        rows[0] = "1, at the inlet", layers[0]
    return _scrolling(table("best-layers", "Layer", rows), "Layers of the best filter")


def _summary(subject: Subject, outcome: Outcome, filters: dict[str, Subject]) -> list[Any]:
    best, arguments = outcome.value["best"], outcome.inputs["arguments"]
    labels = {"best": BEST, "uniform": UNIFORM}
    rows = [(labels[key], shown(each, outcome.value[key])) for key, each in filters.items()]
    headline = verdict(arguments["objective"], outcome.value["gain"])
    if arguments.get(subject.places, 1) == 1:
        rows = rows[:1]
        headline = "This is the best filter found. Grading was not tried."
    if not outcome.stale:
        with suppress(DesignError, NotInBrowser):
            rows.append(("This design", subject.measured(subject.design, list(rows[0][1]), arguments)))
    binding = ", ".join(binding_words(name, filters["best"].design) for name in best["binding"]) or "none"
    warnings = list(best.get("warnings", ()))
    if "penetration" in best and best["log_reduction"] > MAX_CREDIBLE_LOGS:
        warnings.append(BEYOND_BELIEF)
    notes = [f"Limits that bind: {binding}."]
    if "min_class" in arguments:
        notes.append("A class is an estimate, and not a certificate.")
    if "loading" in best:
        notes.append("The model of loading is ours, and has not been compared with experiment.")
    buttons = [
        opener(f"Open on the {subject.page_name} page", "best", className="primary"),
        command("Save as a design file", "download", **attributes(data_kind="optimum-file")),
    ]
    return [
        html.P("The best so far." if outcome.partial else headline, id="verdict"),
        _scrolling(results_table("best-table", filters["best"], rows), "Results of the best filter"),
        _layers_table(filters),
        html.P(" ".join(notes), id="binding", className="help"),
        cautions("the best filter", warnings),
        html.Div(buttons, className="row"),
    ]


def _look(label: str, colour: str) -> dict[str, Any]:
    """The best uniform filter is a thin grey line behind the others."""
    return {"colour": "neutral", "width": 1} if label == "uniform" else {"colour": colour, "width": 3}


def _figure(filters: dict[str, Curves]) -> Figure:
    if not filters:
        return figure([], {"visible": False}, {"visible": False})
    traces, first = [], next(iter(filters.values()))
    for label, curves in filters.items():
        for key, dash in curves.dashes.items():
            name = f"{key}, {label}" if len(curves.dashes) > 1 else label.capitalize()
            own: dict[str, Any] = {"uid": f"current-{key}"} if label == CURRENT else {}
            traces.append(
                line(curves.x, curves.values[key], name, dash=dash, **_look(label, curves.colour), **own)
            )
    length = max(float(curves.x[-1]) for curves in filters.values())
    is_share = "C" in first.dashes
    extent = {"range": [0, 1.02]} if is_share else from_zero(trace["y"] for trace in traces)
    chart = figure(traces, axis(first.x_title, range=[0, length]), axis(first.y_title, **extent))
    return following(chart, "x" if is_share else "xy")


def _loading_figure(filters: dict[str, Found]) -> Figure:
    held, drop = COLUMNS["held_kg_m2"], COLUMNS["pressure_drop_Pa"]
    traces = []
    for label, found in filters.items():
        masses, drops = found["loading"]
        traces.append(
            line(np.divide(masses, held.size), drops, label.capitalize(), **_look(label, drop.colour))
        )
    across, up = (axis(each.title, rangemode="tozero", exponentformat="none") for each in (held, drop))
    return figure(traces, across, up)


def best_frame(subject: Subject) -> Frame:
    """The design's own curves, which show until a search has a result."""
    frame: dict[str, Any] = {}
    for curves in subject.curves(DRAG_PLACES):
        for key in curves.dashes:
            frame |= {f"current-{key}": curves.values[key], f"current-{key}:x": curves.x}
    return frame


def best_view(subject: Subject, is_possible: bool) -> Props:
    """The search's result, or the current design until there is one."""
    summary: Any = html.P(
        "No search yet. Until there is one, the plots show the current design.", className="help"
    )
    filters, loaded = {CURRENT: subject} if is_possible else {}, {}
    outcome = own_outcome(JOB, subject)
    if outcome:
        found = {key: outcome.value[key] for key in ("best", "uniform") if outcome.value[key]}
        filters = {key: subject_of(subject.workspace, each["design"]) for key, each in found.items()}
        loaded = {key: each for key, each in found.items() if "loading" in each}
        summary = _summary(subject, outcome, filters)
    curves = {label: each.curves() for label, each in filters.items()}
    props: Props = {"best-summary": {"children": summary}, "best-loading-row": {"hidden": not loaded}}
    for index, id in enumerate(PLOTS):
        props[id] = {"figure": _figure({label: pair[index] for label, pair in curves.items()})}
    if loaded:
        props["best-loading"] = {"figure": _loading_figure(loaded)}
    return props
