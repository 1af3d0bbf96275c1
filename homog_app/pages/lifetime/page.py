"""`/lifetime`: start-up, breakthrough and clogging, as a film."""

from contextlib import suppress
from typing import Any

from dash import html

from homog_core import Design, DesignError
from homog_core.design import edits

from ...components.derived_quantity import derived_quantity_frame
from ...components.design_panel import design_controls
from ...components.design_sliders import DESIGN_SLIDERS
from ...components.validity import load_note, validity
from ...components.widgets import attributes, message, plot, results
from ...figures.filter import PIN_LETTERS
from ...figures.readings import SolvedDesign
from ...framework.exports import File, export
from ...framework.jobs.job import Job
from ...framework.page import Page, Props, View
from ...framework.scripts import design_lines
from ...framework.workspace import Workspace
from . import background
from .background import cached_run
from .figures import OWN, REVERSED, Entry, Timeline, clogging_figures, start_up_figures
from .film import film, film_card, film_note
from .frames import LOGARITHMIC, STEEP, frames, points
from .numbers import comparison, headline_view, headlines
from .panel import LIFETIME_SLIDERS, lifetime_controls, lifetime_panel, settings_of, share_of
from .runs import Clogging, StartUp

PLOTS = "history", "along", "solute"
NO_FEEDBACK = "The deposit would squeeze it further, which is not modelled."


def _job_inputs(workspace: Workspace) -> dict[str, Any] | None:
    settings = settings_of(workspace)
    if isinstance(settings, Clogging):
        return None
    return background.job_inputs([workspace.design, *workspace.pins], settings)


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
        className="stack lifetime-results",
    )
    return html.Div(
        [html.H1("Lifetime", className="unseen"), lifetime_panel(), shown],
        className="with-panel",
        **attributes(data_script="lifetime-python"),
    )


def controls(workspace: Workspace) -> Props:
    """The state of the design's controls, and of the page's own."""
    return design_controls(workspace) | lifetime_controls(workspace)


def _entries(
    workspace: Workspace, settings: Clogging | StartUp
) -> tuple[list[Entry], dict[str, tuple[Design, DesignError]]]:
    """The runs, and the pins that have none."""
    design, failed = workspace.design, {}
    entries = [Entry(OWN, design, cached_run(design, settings))]
    turned = edits.reverse(design)
    if isinstance(settings, Clogging) and turned.profiles != design.profiles:
        with suppress(DesignError):
            entries.append(Entry(REVERSED, turned, cached_run(turned, settings)))
    for letter, pin in zip(PIN_LETTERS, workspace.pins, strict=False):
        try:
            entries.append(Entry(letter, pin, cached_run(pin, settings)))
        except DesignError as error:
            failed[letter] = pin, error
    return entries, failed


def view(workspace: Workspace) -> View:
    """The runs of the design, its reverse and its pins."""
    settings = settings_of(workspace)
    share, (entries, failed) = share_of(workspace, settings), _entries(workspace, settings)
    if isinstance(settings, Clogging):
        model, timeline, held = "clogging", Timeline(entries, "τ", share), settings.hold == "pressure"
        figures, layer = clogging_figures(timeline, settings), "Deposit"
        titles = "Flow" if held else "Pressure drop", "Room left for the flow", "Outlet concentration"
    else:
        model, timeline, held = "breakthrough", Timeline(entries, "t", share), False
        figures, layer = start_up_figures(timeline, settings), "Share of capacity used"
        titles = "Breakthrough", "Along the filter", "Where the solute goes"
    props, numbers = headline_view(timeline, model)
    for name, title, figure in zip(PLOTS, titles, figures, strict=True):
        props |= {name: {"figure": figure}, f"{name}-title": {"children": title}}
    props |= {
        "comparison": {"children": comparison(timeline, model, failed)},
        "validity": {
            "children": [
                load_note(workspace.design, NO_FEEDBACK * (model == "clogging")),
                validity(SolvedDesign.of(workspace.design)),
            ]
        },
        "film-layer": {"children": layer},
        "film-note": {"children": film_note(timeline)},
    }
    return View(
        props,
        numbers
        | derived_quantity_frame(workspace.design)
        | {"film": film(timeline, model == "clogging", held)},
    )


@export
def lifetime_python(workspace: Workspace, _: object) -> File:
    """The script of “Copy as Python”."""
    settings, (text, rates) = settings_of(workspace), design_lines(workspace.design)
    options = "".join(
        f", {name}={value!r}" for name, value in settings._asdict().items() if name != "deposit"
    )
    solver, shown = (
        ("solve_clogging", "result.lifetime, result.solute_captured, result.volume_filtered, result.message")
        if isinstance(settings, Clogging)
        else ("solve_transient", "result.breakthrough_time, result.C_out.max(), result.adsorbed[-1]")
    )
    call = f"result = hc.{solver}(medium, {rates}{options})"
    return "lifetime.py", f"import homog_core as hc\n\n{text}{call}\nprint({shown})  # dimensionless\n"


PAGE = Page(
    "/lifetime",
    "Lifetime",
    3,
    layout,
    view,
    controls,
    (*DESIGN_SLIDERS, *LIFETIME_SLIDERS),
    frames,
    LOGARITHMIC,
    group="design",
    points=points,
    steep=STEEP,
)
