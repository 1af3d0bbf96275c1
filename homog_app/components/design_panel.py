"""The panel of controls that set the design, and the properties that make it show one."""

from typing import Any

import numpy as np
from dash import dcc, html

from homog_core import Design, Linear
from homog_core.design.design import MAX_NAME
from homog_core.medium.lattices import LATTICES
from homog_core.medium.quantities import ALL_SYMBOLS as SYMBOLS
from homog_core.physical.scales import EXAMPLES, FIELDS, FLUIDS
from homog_core.physical.units import format_quantity
from homog_core.tables.on_demand import adopt

from ..figures.models import MODELS
from ..framework.actions import PAIRS, PREPARED
from ..framework.jobs.job import Job
from ..framework.page import Props
from ..framework.workspace import Workspace
from . import model_actions, tabulating  # noqa: F401  The first declares actions.
from .compression import compression_controls, compression_group, depth_row
from .design_sliders import EPSILON, GAMMA, GEOMETRY, PE
from .help import help_heading, help_link
from .profile_dialog import profile_dialog
from .switches import SCALES
from .widgets import (
    attributes,
    button,
    command,
    labelled,
    labelled_switch,
    live_number,
    message,
    pressed,
    sends,
    slider_row,
    switch,
)

NAMES = {"phi": "Porosity", "R": "Radius", "scale": "Scale", "a": "Spacing"}
PAIR_LABELS = {key: " and ".join(SYMBOLS[name] for name in pair) for key, pair in PAIRS.items()}
LATTICE_LABELS = {name: lattice.label for name, lattice in LATTICES.items()} | {"own": "Own"}
INLETS = {"fixed": "Fixed C", "flux": "Fixed flux"}
INLET_HELP = {
    "fixed": "C = 1 at the inlet, as in the paper",
    "flux": "Solute enters only with the flow (Danckwerts)",
}
UNITS = {"none": "Dimensionless", "physical": "Physical"}
MAX_EDITABLE_ROWS = 5000
TABLE = Job(
    "table",
    "Tabulating these obstacles",
    tabulating.inputs,
    tabulating.run,
    automatic=["/", "/lifetime", "/sheet", "/check", "/optimise"],
    adopt=lambda _, tables: adopt(tables),
)


def _presets() -> html.Div:
    groups = [
        html.Optgroup([html.Option(design.name, value=design.name) for design in designs], label=title)
        for title, designs in PREPARED.items()
    ]
    options = [html.Option("Presets…", value=""), *groups]
    select = html.Select(options, id="preset", **sends("preset"), **attributes(aria_label="Preset"))
    return html.Div(
        [
            select,
            button("Reverse", "reverse", title="Swap the inlet and the outlet"),
            button("Reset", "reset", title="Back to the opening design. Pins stay"),
        ],
        className="row",
    )


def _follower() -> html.Div:
    values = [
        html.Span([live_number(f"follower-{place}", digits=3), html.Small(place)])
        for place in ("inlet", "middle", "outlet")
    ]
    return html.Div([html.Span(id="follower-name"), *values], id="follower", className="outcome")


def _scales() -> html.Div:
    rows = [
        html.Div(
            [
                html.Div(
                    [
                        html.Label([name, " ", html.I(symbol)], htmlFor=f"scale-{field}"),
                        html.Small("example", id=f"scale-{field}-example", className="example", hidden=True),
                    ]
                ),
                dcc.Input(id=f"scale-{field}", type="text", debounce=True, value=""),
                message(f"scale-{field}"),
            ],
            className="field",
            **sends("scale", {"id": field}, f"scale-{field}"),
        )
        for field, (name, symbol) in SCALES.items()
    ]
    fluids = html.Div([button(name.capitalize(), "fluid", name) for name in FLUIDS], className="row")
    help = html.P("Type a number and a unit, such as 20 µm or 0,5 mm/s", className="help")
    return html.Div([help, *rows, labelled("Fluid at 20 °C", fluids)], id="scales", hidden=True)


def _flow() -> list[Any]:
    sink = button(
        "Perfect sink",
        "perfect-sink",
        near="perfect-sink",
        id="perfect-sink",
        title="Walls that keep all that touches them: γ = ∞. It needs fast flow",
    )
    return [
        html.Div([help_heading("Flow and uptake", "flow"), sink], className="heading"),
        message("perfect-sink"),
        switch("flow-model", "Model", MODELS, "flow-model"),
        html.Div(slider_row(EPSILON), id="epsilon-row", hidden=True),
        slider_row(PE),
        html.Div(slider_row(GAMMA), id="gamma-row"),
        html.P("γ = ∞: the walls keep all that touches them", id="sink-help", className="help", hidden=True),
    ]


def design_panel() -> html.Section:
    """The controls of the design. A page that has them lists `DESIGN_SLIDERS` among its sliders."""
    name = html.Div(
        [
            html.Label("Name", htmlFor="name"),
            dcc.Input(
                id="name", type="text", debounce=True, value="", maxLength=MAX_NAME, placeholder="Untitled"
            ),
            message("name"),
        ],
        className="field wide",
        **sends("rename", near="name"),
    )
    return html.Section(
        [
            _presets(),
            name,
            html.Div(
                [
                    help_heading("Geometry", "geometry"),
                    command("Shapes…", "edit-obstacles", className="quiet", title="Draw your own obstacles"),
                    command("Own profile…", "edit-profile", className="quiet"),
                ],
                className="heading",
            ),
            labelled_switch("lattice", "Lattice", LATTICE_LABELS, "lattice"),
            labelled_switch("pair", "Set", PAIR_LABELS, "pair", spoken="The two quantities to set"),
            html.P(id="table-note", className="help"),
            message("geometry"),
            *(
                html.Div([slider_row(s) for s in pair], id=f"{name}-sliders", hidden=name not in ("phi", "a"))
                for name, pair in GEOMETRY.items()
            ),
            _follower(),
            depth_row(),
            *_flow(),
            labelled_switch(
                "inlet", "Inlet", INLETS, "inlet", spoken="Inlet condition", help=help_link("inlet")
            ),
            html.P(id="inlet-help", className="help"),
            *compression_group(),
            labelled_switch("units", "Units", UNITS, "units", help=help_link("units")),
            _scales(),
            profile_dialog(),
        ],
        className="panel",
        **attributes(aria_label="Design"),
    )


def _as_table(design: Design) -> str:
    """The geometry as text that `read_profile` reads back."""
    profiles = design.profiles
    if design.scale:
        return "# A table cannot give the scale. Give x, phi and a, or choose that pair first.\n"
    knots = np.unique(np.concatenate([getattr(profile, "x", [0.0, 1.0]) for profile in profiles.values()]))
    if len(knots) > MAX_EDITABLE_ROWS:
        return f"# The current table has {len(knots):,} rows: too many to edit here.\n"
    after = np.column_stack([knots, *(profile(knots) for profile in profiles.values())])
    before = np.column_stack([knots, *(getattr(p, "before", p)(knots) for p in profiles.values())])
    rows = (
        "\t".join(f"{value:.12g}" for value in row)
        for pair in zip(before, after, strict=True)
        for row in pair
    )
    return "\n".join(["\t".join(["x", *profiles]), *dict.fromkeys(rows)]) + "\n"


def design_controls(workspace: Workspace) -> Props:
    """The properties that make `design_panel` show the workspace's design."""
    design = workspace.design
    profiles = design.profiles
    tabulated = not all(isinstance(profile, Linear) for profile in profiles.values())
    follower = next(name for name in design.names if name not in profiles)
    note = "Your own table sets the geometry. Choose a pair to fit sliders to it." if tabulated else ""
    perfect = design.gamma == np.inf
    props: Props = {
        **pressed("pair", PAIRS, None if tabulated else ",".join(profiles).replace("scale", "R")),
        **pressed("lattice", LATTICE_LABELS, "own" if design.obstacles else design.lattice),
        **pressed("inlet", INLETS, design.inlet),
        **pressed("units", UNITS, "physical" if design.scales else "none"),
        **{f"{name}-sliders": {"hidden": not isinstance(profiles.get(name), Linear)} for name in SYMBOLS},
        "follower-name": {"children": [NAMES[follower], " ", html.I(SYMBOLS[follower]), " follows"]},
        "table-note": {"children": note},
        "inlet-help": {"children": INLET_HELP[design.inlet]},
        "name": {"value": design.name},
        "profile-text": {"value": _as_table(design)},
        **compression_controls(design),
        "scales": {"hidden": not design.scales},
        **pressed("flow-model", MODELS, "fast" if design.epsilon else "paper"),
        "epsilon-row": {"hidden": EPSILON.read(workspace) is None},
        "gamma-row": {"hidden": perfect},
        "sink-help": {"hidden": not perfect},
        "perfect-sink": {"aria-pressed": str(perfect).lower()},
    }
    props["lattice-own"]["hidden"] = not (design.obstacles or "obstacles" in workspace.shelf)
    for key, label in PAIR_LABELS.items():
        props[f"pair-{key}"]["children"] = label.replace("R", SYMBOLS[design.names[1]])
    for field, kind in FIELDS.items() if design.scales else ():
        value = getattr(design.scales, field)
        text = "" if value is None else "perfect sink" if value == np.inf else format_quantity(value, kind, 6)
        props[f"scale-{field}"] = {"value": text}
        is_example = value is not None and any(value == getattr(each.scales, field) for each in EXAMPLES)
        props[f"scale-{field}-example"] = {"hidden": not is_example or f"scale-{field}" in workspace.typed}
    for slider, size in (PE, "V"), (GAMMA, "k"):
        follows = f"Follows from the sizes. A change sets {size}"
        props[f"{slider.id}-help"] = {"children": follows if design.scales else slider.help}
    return props
