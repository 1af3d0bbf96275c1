"""`/`: the steady filter, live."""

from typing import Any

from dash import html

from homog_core import Design, DesignError
from homog_core.design.edits import cell_size
from homog_core.types import Array

from ...components.derived_quantity import DERIVED_QUANTITY_KEYS
from ...components.design_panel import design_controls, design_panel
from ...components.design_sliders import DESIGN_SLIDERS
from ...components.inlet_note import inlet_note, inlet_words
from ...components.lattice import cells_drawn, lattice_frame, lattice_pattern
from ...components.real_pointer import real_pointer
from ...components.validity import validity
from ...components.widgets import (
    attributes,
    button,
    card,
    live_number,
    live_removal,
    message,
    number_box,
    plot,
    pressed,
    readout,
    results,
    sends,
    switch,
)
from ...figures.filter import PIN_LETTERS, PLOTS, filter_figures
from ...figures.load import TITLES, load_figures
from ...figures.readings import SolvedDesign
from ...framework.page import Frame, Page, Props, View
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from .comparison import comparison
from .frames import filter_frames
from .loaded_frames import loaded_frames, reading_frame
from .measured import (
    MEASURED_SLIDERS,
    is_measured,
    measured_controls,
    measured_frames,
    measured_numbers,
    measured_panel,
    measured_warnings,
    picture_card,
    picture_props,
)
from .other_model import add_other_model
from .trust import trust_note

SIDES = {
    "tensors": ("permeability", "diffusivity", "anisotropy"),
    "profiles": ("geometry", "pressure", "uptake"),
    "load": tuple(TITLES),
}
SIDE_LABELS = {"tensors": "K, D, anisotropy", "profiles": "Geometry, pressure, uptake", "load": "Load"}
SIDE_TITLES = {name: each.title for name, each in PLOTS.items()} | TITLES


def _headline(name: Any, key: str, unit: Any = None, **more: Any) -> html.Div:
    id = key.replace("_", "-")
    value, even = [live_number(key, id=id), unit], [live_number(f"uniform-{key}")]
    if key == "percent_removed":
        value, even = live_removal(key, id=id), live_removal(f"uniform-{key}")
    lines = (
        html.P(id=f"{id}-trust", className="help trust"),
        html.P(["uniform filter: ", *even], className="help"),
    )
    return html.Div([html.H2(name), html.Div(value, className="value"), *lines], className="headline", **more)


def _lattice_card() -> html.Div:
    count = html.Span(
        [number_box("cells"), html.Label("cells long", htmlFor="cells")],
        id="cells-field",
        **sends("cells", near="cells"),
    )
    key = html.Span([html.I("C"), " 0", html.Span(className="ramp"), "1"], className="key")
    picture = html.Div(
        id="lattice", role="img", **attributes(aria_label="The lattice to scale, tinted by concentration")
    )
    note = [count, html.Span(id="cells-note"), key]
    return card(
        "lattice",
        "Lattice",
        html.Div([message("cells"), picture], className="lattice-body"),
        note=note,
        formats=("SVG", "PNG"),
    )


def layout() -> html.Div:
    """The design panel beside the headline numbers, the lattice and the plots."""
    permeability = html.Div(
        [
            html.H2("Permeability"),
            html.Div([live_number("permeability_m2", digits=3), html.Small(" m²")], className="value"),
            html.P(id="permeability-trust", className="help trust"),
            html.P([live_number("permeability_darcy"), " darcy"], className="help"),
        ],
        id="permeability-headline",
        className="headline",
        hidden=True,
    )
    removed = "The share of all the solute that enters, by flow and by diffusion"
    headlines = [
        _headline(["Outlet concentration ", html.I(["C", html.Sub("out")])], "C_out"),
        _headline(["Pressure drop ", html.I("ΔP")], "pressure_drop", html.Small(id="pressure-unit")),
        _headline("Solute removed", "percent_removed", title=removed),
        permeability,
        button(
            "Pin",
            "pin",
            near="pin",
            id="pin",
            className="primary",
            title="Keep this design on the plots, to compare",
        ),
    ]
    brief = readout(
        [html.I(["C", html.Sub("out")]), " ", live_number("C_out")],
        [html.I("ΔP"), " ", live_number("pressure_drop"), html.Span(id="readout-unit")],
    )
    main = [
        html.Div([*headlines, inlet_note(*inlet_words()), trust_note()], className="headlines"),
        message("pin"),
        _lattice_card(),
        picture_card(),
        plot("concentration", "Concentration", note=brief, lead=True),
    ]
    sides = [
        html.Div(
            [plot(name, SIDE_TITLES[name], note=html.Span(id=f"{name}-note")) for name in names],
            id=f"{side}-plots",
            className="stack",
            hidden=side != "tensors",
        )
        for side, names in SIDES.items()
    ]
    return html.Div(
        [
            html.H1("Graded filter", className="unseen"),
            design_panel(),
            measured_panel(),
            results(
                html.Div(id="validity", role="status"),
                html.Div(main, className="stack main-stack"),
                html.Div(
                    [switch("side", "Plots to show", SIDE_LABELS), *sides], className="stack side-stack"
                ),
                html.Div(
                    id="comparison",
                    className="scrolls",
                    tabIndex=0,
                    role="region",
                    **attributes(aria_label="Comparison"),
                ),
                className="filter-results",
            ),
        ],
        id="filter-page",
        className="with-panel",
    )


def _side(workspace: Workspace) -> str:
    """A compressible filter opens on the plots of its load, which a rigid one lacks."""
    along = [name for name in SIDES if name != "load"]
    return workspace.chosen("side", ["load", *along] if workspace.design.stiffness else along)


def _along(workspace: Workspace) -> list[str]:
    names = [name for name in ("concentration", *SIDES[_side(workspace)]) if name in PLOTS]
    return [name for name in names if name != "anisotropy" or not is_measured(workspace.design)]


def controls(workspace: Workspace) -> Props:
    """The state of the design panel, and which plots are at the side."""
    side = _side(workspace)
    shown = {f"{name}-plots": {"hidden": name != side} for name in SIDES}
    measured = is_measured(workspace.design)
    props = measured_controls(workspace.design) if measured else design_controls(workspace)
    props |= pressed("side", SIDES, side) | shown
    props["filter-page"] = {"className": "with-panel measured" if measured else "with-panel"}
    props["measured-panel"] = {"hidden": not measured}
    props["cells"] = {"value": str(workspace.design.cells)}
    props["side-load"]["hidden"] = not workspace.design.stiffness
    return props


def _attempt(design: Design) -> SolvedDesign | DesignError:
    try:
        return SolvedDesign.of(design)
    except DesignError as error:
        return error


def view(workspace: Workspace) -> View:
    """The exact solution of the design and its pins."""
    reading = SolvedDesign.of(workspace.design)
    pins = {letter: (pin, _attempt(pin)) for letter, pin in zip(PIN_LETTERS, workspace.pins, strict=False)}
    drawn = {letter: pin for letter, (_, pin) in pins.items() if isinstance(pin, SolvedDesign)}
    figures = filter_figures(reading, drawn, _along(workspace))
    design = workspace.design
    figures |= load_figures(design) if _side(workspace) == "load" else {}
    props = {name: {"figure": figure} for name, figure in figures.items()} | picture_props(design)
    props |= {
        "comparison": {"children": comparison(reading, pins)},
        **{
            f"{id}-unit": {"children": " Pa" if reading.is_physical else ""} for id in ("pressure", "readout")
        },
        "inlet-note": {"hidden": design.inlet != "fixed"},
        "permeability-headline": {"hidden": not reading.is_physical},
        "trust-damkohler": {"hidden": design.gamma == float("inf")},
        **{
            f"{name}-note": {"children": "at rest" if design.epsilon else ""}
            for name in ("diffusivity", "anisotropy")
        },
    }
    if is_measured(design):
        props["validity"] = {"children": measured_warnings(reading)}
        return View(props, measured_numbers(reading))
    differ = add_other_model(figures["concentration"], reading, cell_size(reading.design))
    cells, caption = cells_drawn(reading.design, reading.medium)
    props |= caption | {
        "validity": {"children": [real_pointer(design), validity(reading, with_errors=False)]}
    }
    drawing = {**lattice_frame(reading, cells), **lattice_pattern(design)}
    return View(props, reading_frame(reading) | drawing | {"models-differ": differ})


def batch(workspace: Workspace, slider: Slider, values: Array) -> Frame:
    """Every frame along one slider's track."""
    keys = [curve.key for name in _along(workspace) for curve in PLOTS[name].curves]
    if is_measured(workspace.design):
        return measured_frames(workspace, slider, values, keys)
    return (loaded_frames if workspace.design.stiffness else filter_frames)(workspace, slider, values, keys)


LOGARITHMIC = frozenset(
    ["K11", "K22", "K_ratio", "D_ratio", "a", "pressure", "uptake", "lattice-epsilon"]
    + ["trust-Pe", "trust-Da", "trust-epsilon", "attenuation-error", "pressure-error", "logs-error"]
    + [*DERIVED_QUANTITY_KEYS]
    + [
        prefix + key
        for prefix in ("", "uniform-")
        for key in ("C_out", "pressure_drop", "permeability_m2", "permeability_darcy")
    ]
    + [f"{prefix}{key}:logs" for prefix in ("", "uniform-") for key in ("C_out", "percent_removed")]
)
PAGE = Page(
    "/",
    "Filter",
    0,
    layout,
    view,
    controls,
    [*DESIGN_SLIDERS, *MEASURED_SLIDERS],
    logarithmic=LOGARITHMIC,
    batch=batch,
    also_shows="profiles",
)
