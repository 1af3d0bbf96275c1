"""`/lifetime`: any filter in time, as a film. `models/` holds each way of following it."""

from typing import Any

from dash import html

from homog_core import Design, DesignError

from ...components.design_sliders import DESIGN_SLIDERS
from ...components.real_panel import example_note
from ...components.real_sliders import REAL_SLIDERS
from ...components.validity import load_note, validity
from ...components.widgets import attributes, message, plot, results
from ...figures.readings import SolvedDesign
from ...framework.exports import File, export
from ...framework.jobs.job import Job
from ...framework.page import Page, View
from ...framework.workspace import Workspace
from . import background
from .film import film, film_card, film_props
from .frames import LOGARITHMIC, STEEP, frames, panel_frame, points
from .loading_run import LABELS
from .models import chosen_model, model_of
from .models.base import Model
from .models.clogging import CloggingModel
from .models.start_up import StartUpModel
from .numbers import comparison, headline_view, headlines
from .panel import LIFETIME_SLIDERS, controls, lifetime_panel
from .script import whole_script
from .timeline import Timeline

PLOTS = "history", "along", "solute"
NO_FEEDBACK = "The deposit would squeeze it further, which is not modelled."


def _job_inputs(workspace: Workspace) -> dict[str, Any] | None:
    if chosen_model(workspace) is not StartUpModel:
        return None
    return background.job_inputs([workspace.design, *workspace.pins], StartUpModel(workspace).settings)


JOB = Job(
    "breakthrough",
    "Following the feed",
    _job_inputs,
    background.run_job,
    automatic=["/lifetime"],
    adopt=background.adopt,
)


def layout() -> html.Div:
    """The panel, the headlines, the film, three plots and the table of pins."""
    plots = [
        plot(name, html.Span(name.capitalize(), id=f"{name}-title"), lead=name == "history") for name in PLOTS
    ]
    table = html.Div(
        id="comparison", className="scrolls", tabIndex=0, role="region", **attributes(aria_label="Comparison")
    )
    shown = results(
        html.Div(id="validity", role="status"),
        headlines(),
        message("pin"),
        film_card(),
        html.Div(plots, className="lifetime-plots"),
        table,
        html.Div(example_note(), id="example-place"),
        className="stack lifetime-results",
    )
    return html.Div(
        [html.H1("Lifetime", className="unseen"), lifetime_panel(), shown],
        className="with-panel",
        **attributes(data_script="lifetime-python"),
    )


def _solved(workspace: Workspace) -> tuple[Model, Timeline, dict[str, tuple[Design, DesignError]]]:
    """Return the model, the runs of the design, its companions and its pins, and the pins that have none."""
    model = model_of(workspace)
    entries = model.entries()
    pins, failed = model.pinned()
    return model, Timeline([*entries, *pins], model.symbol, model.share), failed


def _doubts(model: Model, timeline: Timeline) -> list[Any]:
    """Return the notices of what the design or its run does that the model cannot vouch for."""
    design, notices = model.design, []
    warnings = list(timeline.own.run.warnings)
    if design.kind.can("cells"):
        more = NO_FEEDBACK if isinstance(model, CloggingModel) else ""
        notices = [load_note(design, more), validity(SolvedDesign.of(design))]
    elif isinstance(model, StartUpModel):
        warnings += design.kind.warnings(design.kind.source())
    if warnings:
        text = " ".join(dict.fromkeys(warnings)).replace("`", "")
        notices.append(html.P(text, id="run-warnings", className="message warning"))
    return notices


def view(workspace: Workspace) -> View:
    """The runs of the design, of the filters that it is compared with, and of its pins."""
    model, timeline, failed = _solved(workspace)
    props, numbers = headline_view(timeline, model)
    for name, (title, figure) in zip(PLOTS, model.figures(timeline).items(), strict=True):
        props |= {name: {"figure": figure}, f"{name}-title": {"children": title}}
    props |= film_props(timeline, model) | {
        "comparison": {"children": comparison(timeline, model, failed)},
        "validity": {"children": _doubts(model, timeline)},
    }
    return View(props, {**numbers, **panel_frame(workspace.design), "film": film(timeline, model)})


@export
def lifetime_python(workspace: Workspace, _: object) -> File:
    """The script of “Copy as Python”."""
    model, timeline, failed = _solved(workspace)
    parts = [model.script(timeline, entry) for entry in timeline.entries]
    return "lifetime.py", whole_script(timeline, model.headlines(timeline), parts, failed)


PAGE = Page(
    "/lifetime",
    "Lifetime",
    3,
    layout,
    view,
    controls,
    (*DESIGN_SLIDERS, *REAL_SLIDERS.values(), *LIFETIME_SLIDERS),
    frames,
    LOGARITHMIC,
    needs_lattice=False,
    group="design",
    points=points,
    steep=STEEP,
    labels=LABELS,
)
