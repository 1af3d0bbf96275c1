"""`/optimise`: a map of designs, the best design under limits, and the trade-off between two objectives."""

import numpy as np
from dash import html

from homog_core import Design, DesignError
from homog_core.design.kind import real_kinds
from homog_core.design.presets import OPENING
from homog_core.design.real import examples
from homog_core.errors import number
from homog_core.io.documents import MAX_PINS, Document

from ...components.derived_quantity import DERIVED_QUANTITY_KEYS
from ...components.design_panel import design_controls, design_panel
from ...components.design_sliders import DESIGN_SLIDERS
from ...components.real_design import has_maker, origins, taking_from, with_filter
from ...components.real_panel import example_note, real_controls, real_panel
from ...components.real_sliders import REAL_SLIDERS
from ...components.widgets import attributes, button, pressed, results, switch
from ...framework.actions import action
from ...framework.exports import File, export
from ...framework.page import Page, Props, View
from ...framework.sharing import link_to
from ...framework.workspace import Workspace
from . import best, curve, frames
from .heat_map import axes_of, colour_of, map_axes, map_controls, map_layout, map_view
from .limits import limits_controls, limits_form, run_form
from .script import map_script, search_script
from .subjects import subject_of
from .tabs import TABS, study_of, tab_of
from .wording import page_words, worded

FAMILIES = {"lattice": "Lattice", "real": "Real filter"}
# The button that mends a design which a study refuses, by the quantity that the refusal names.
MENDS = {
    "stiffness": ("Make it rigid", "compression", "rigid"),
    "obstacles": ("Use circles", "lattice", "rectangular"),
}


def layout() -> html.Div:
    """The design's panel beside the three tabs."""
    searches = [
        limits_form(),
        html.Div(best.best_layout(), id="best-tab", className="stack", hidden=True),
        html.Div(curve.curve_layout(), id="curve-tab", className="stack", hidden=True),
    ]
    switches = [
        switch("tab", "What to show", TABS),
        switch("family", "What to optimise", FAMILIES, "optimise-family"),
    ]
    body = results(
        html.Div(switches, id="optimise-switches"),
        html.Div(id="validity", role="status"),
        run_form(),
        html.Div(map_layout(), id="map-tab", className="stack"),
        html.Div(searches, id="search-tabs", hidden=True),
        example_note(),
        className="optimise-results stack",
    )
    lattice, real = design_panel(), real_panel()
    lattice.id, real.hidden = "lattice-controls", True  # type: ignore[attr-defined]
    children = [html.H1("Find the best filter", className="unseen"), lattice, real, body]
    return html.Div(children, className="with-panel", **attributes(data_script="optimise-python"))


def _panel_controls(workspace: Workspace) -> Props:
    is_real = has_maker(workspace.design)
    props = real_controls(workspace) if is_real else design_controls(workspace)
    props |= {"lattice-controls": {"hidden": is_real}, "real-controls": {"hidden": not is_real}}
    # The page's own switch leads back to the lattice.
    props["real-to-lattice"] = {"hidden": True}
    props["real-source"] = props.get("real-source", {"children": ""})
    return props | pressed("family", FAMILIES, "real" if is_real else "lattice")


def controls(workspace: Workspace) -> Props:
    """The state of the design's panel and of the open tab."""
    subject, tab = subject_of(workspace), tab_of(workspace)
    refused = not workspace.design.kind.can(study_of(workspace))
    props: Props = {f"{name}-tab": {"hidden": refused or name != tab} for name in TABS}
    props["search-tabs"] = {"hidden": refused or tab == "map"}
    props |= _panel_controls(workspace) | pressed("tab", TABS, tab) | limits_controls(subject, tab)
    return props | map_controls(subject) if tab == "map" else props


def view(workspace: Workspace) -> View:
    """An impossible design leaves the map and the searches in use: they are how to find a possible one."""
    subject, kind, tab = subject_of(workspace), workspace.design.kind, tab_of(workspace)
    refusal = kind.refusal(study_of(workspace))
    if refusal:
        mend = button(*MENDS[refusal.quantity]) if refusal.quantity in MENDS else None
        notice = html.Div([f"{kind.reason(study_of(workspace))} ", mend], className="message warning")
        return View({"validity": {"children": notice}}, subject.panel_frame())
    try:
        notice, frame, is_possible = subject.notice(), subject.panel_frame(), True
    except DesignError as error:
        fault = worded(error, workspace.design)
        notice = html.Div(f"The current design: {fault}", className="message warning")
        frame, is_possible = dict.fromkeys(DERIVED_QUANTITY_KEYS, np.nan), False
    with page_words(workspace.design):
        if tab == "map":
            props = map_view(subject)
        elif tab == "best":
            props = best.best_view(subject, is_possible)
        else:
            props = curve.curve_view(subject)
    return View(props | {"validity": {"children": notice}}, frame)


@action
def optimise_family(workspace: Workspace, value: str) -> Workspace:
    """Turn to the lattice or to the latest real filter, each as it was left."""
    if has_maker(workspace.design) == (value == "real"):
        return workspace
    if value != "real":
        return with_filter(workspace, workspace.shelf.get("lattice", OPENING))
    earlier = [each for key, each in workspace.shelf.items() if key in real_kinds() and has_maker(each)]
    design = earlier[-1] if earlier else next(iter(examples().values())).design
    return with_filter(workspace, design).shelve("lattice", workspace.design)


def _found(workspace: Workspace, which: str) -> Document:
    """`which` is "best", "graded,3", "uniform,3" or "held,3". The best uniform filter comes as a pin."""
    kind, _, index = which.partition(",")
    if kind == "held":
        return Document(design=(workspace.design, *workspace.pins)[int(index)], pins=workspace.pins)
    outcome = (best.JOB if kind == "best" else curve.JOB).outcome(workspace)
    if not outcome:
        raise DesignError("That result is no longer held. Run the search again.")
    if kind != "best":
        return Document(design=Design(**outcome.value[kind][int(index)]["design"]), pins=workspace.pins)
    uniform = [Design(**each["design"]) for each in [outcome.value["uniform"]] if each]
    new = [design for design in uniform if design.model_dump() not in map(Design.model_dump, workspace.pins)]
    return Document(design=Design(**outcome.value["best"]["design"]), pins=(*workspace.pins, *new)[:MAX_PINS])


@export
def found_address(workspace: Workspace, value: str | dict[str, float]) -> File:
    """The link to a found filter, or to a clicked point of the map, on the page that shows its kind."""
    if isinstance(value, str):
        document = _found(workspace, value)
    else:
        subject = subject_of(workspace)
        clicked = {name: float(f"{number(side, value[side]):.6g}") for side, name in axes_of(subject).items()}
        document = Document(design=subject.with_controls(clicked), pins=workspace.pins)
    if has_maker(workspace.design):
        # An example's caveat applies to a filter that was found from it too.
        for key in origins(workspace):
            workspace = taking_from(workspace, key)
        link = link_to(workspace.changed(design=document.design, pins=document.pins)).fragment
    else:
        link = document.to_link()
    if not link:
        raise DesignError(
            "This design and its pins are too long for a link. Remove a pin, or set it by the sliders."
        )
    return "address", subject_of(workspace.changed(design=document.design)).address + link


@export
def optimum_file(workspace: Workspace, _: object) -> File:
    """The best filter as a design file."""
    return "best-filter.homog.json", _found(workspace, "best").to_json()


@export
def optimise_python(workspace: Workspace, _: object) -> File:
    """The script of the open tab, for "Copy as Python"."""
    subject, tab = subject_of(workspace), tab_of(workspace)
    reason = workspace.design.kind.reason(study_of(workspace))
    if reason:
        raise DesignError(reason)
    with page_words(workspace.design):
        if tab != "map":
            return "optimise.py", search_script(subject, tab)
        colour = colour_of(subject)
        return "optimise.py", map_script(subject, map_axes(subject, colour), colour)


PAGE = Page(
    "/optimise",
    "Optimise",
    60,
    layout,
    view,
    controls,
    [*DESIGN_SLIDERS, *REAL_SLIDERS.values()],
    frames.frames,
    frames.LOGARITHMIC,
    needs_lattice=False,
    group="design",
    points=frames.points,
)
