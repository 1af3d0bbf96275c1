"""The controls of `/real`, and the properties that make them show a filter."""

from typing import Any

from dash import dcc, html

from homog_core import Piecewise
from homog_core.design.design import MAX_NAME

from ...components.help import help_heading
from ...components.widgets import (
    attributes,
    button,
    command,
    labelled_switch,
    message,
    pressed,
    sends,
    slider_row,
    switch,
)
from ...framework.page import Props
from ...framework.workspace import Workspace
from . import data_sheet
from .shown import EXAMPLES, KINDS, arguments_of, real_kind, shown, variety
from .sliders import SETTINGS, SLIDERS, Setting

FLUIDS = {"air": "Air", "water": "Water"}
FEEDS = {"sorbent": "A dissolved solute", "sand": "Particles"}
LATTICES = {"rectangular": "In line", "staggered": "Staggered"}
UNLIMITED = {
    "bed-adsorption": "No limit but the film round each grain",
    "chip-adsorption": "Walls bind all that touches them",
    "chip-depth": "No floor or lid",
}
TABLES = {
    "mat": "thickness (mm),porosity,diameter (µm)\n0.3,0.9,20\n0.2,0.92,3",
    "bed": "thickness (m),porosity,diameter (mm)\n0.5,0.45,1.2\n0.3,0.4,0.6",
    "chip": "thickness (mm),diameter (µm)\n2,15\n3,25",
}


def _row(setting: Setting) -> html.Div:
    """The box sends its text by an action of this page, which reads units."""
    row: Any = slider_row(SLIDERS[setting.id])
    unit = html.Span(setting.unit, className="unit")
    row.children[1] = html.Div(
        [row.children[1], unit], className="with-unit", **sends("real-typed", {"id": setting.id}, setting.id)
    )
    row.children[0].children.append(html.Span(f"in {setting.unit}", className="unseen"))
    return html.Div(row, id=f"{setting.id}-row", hidden=True)


def _rows(group: str) -> list[html.Div]:
    return [_row(setting) for setting in SETTINGS if setting.group == group]


def _box(id: str, label: str, action: dict[str, Any], **props: Any) -> html.Div:
    box = dcc.Input(id=id, type="text", debounce=True, value="", spellCheck=False, **props)
    return html.Div(
        [html.Label(label, htmlFor=id), box, message(id)], id=f"{id}-row", className="field", **action
    )


def _more(title: str, *children: Any, **props: Any) -> html.Details:
    return html.Details([html.Summary(title), html.Div(children)], className="more", **props)


def _unlimited(id: str) -> html.Button:
    return button(UNLIMITED[id], "real-unlimited", id.partition("-")[2], id=f"{id}-unlimited", hidden=True)


def chooser() -> html.Div:
    """The kind of filter, and its examples."""
    examples = [
        button(each.design.name, "real-example", key, id=f"example-{key}") for key, each in EXAMPLES.items()
    ]
    return html.Div(
        [
            switch("real-kind", "Kind of filter", KINDS, "real-kind-chosen"),
            html.Div(examples, className="row", role="group", **attributes(aria_label="Examples")),
        ],
        id="real-chooser",
    )


def panel() -> html.Div:
    """Sliders for the filter and for what it is fed, and folds for the rest."""
    sheet = [
        _box(f"sheet-{name}", box.label, sends("real-sheet", {"id": name}, f"sheet-{name}"))
        for name, box in data_sheet.BOXES.items()
    ]
    layers = [
        html.Label("Layers, or values with depth", htmlFor="real-table"),
        dcc.Textarea(id="real-table", value="", spellCheck=False, wrap="off"),
        html.Div(
            [command("Use this table", "real-table"), command("Upload a file…", "real-upload")],
            className="row",
        ),
        message("real-layers"),
    ]
    tabled = html.Div(
        [html.Span(id="real-tabled"), button("Make uniform", "real-uniform", className="quiet")],
        id="real-tabled-row",
        className="message",
        hidden=True,
    )
    return html.Div(
        [
            html.P("Drag, or type with any unit, as in 100 nm", className="help"),
            *_rows("main"),
            tabled,
            _unlimited("chip-depth"),
            labelled_switch("real-lattice", "Pillars", LATTICES, "real-lattice"),
            html.Div(help_heading("What it is fed", "real"), className="heading"),
            labelled_switch("real-feed", "Removes", FEEDS, "real-feed"),
            *_rows("feed"),
            _unlimited("chip-adsorption"),
            labelled_switch("real-fluid", "Fluid", FLUIDS, "real-fluid"),
            _more("Grains and rates", *_rows("rates"), _unlimited("bed-adsorption"), id="real-rates"),
            _more("From a data sheet", *sheet, html.P(id="sheet-help", className="help"), id="real-sheet"),
            _more("Grading and layers", *_rows("grading"), *layers, id="real-grading"),
            _box("real-name", "Name", sends("real-name", near="real-name"), maxLength=MAX_NAME),
        ],
        className="panel",
    )


def controls(workspace: Workspace) -> Props:
    """Only the controls that this filter has are shown."""
    design = shown(workspace)
    kind, own = real_kind(design), arguments_of(design)
    example = next((key for key, each in EXAMPLES.items() if each.design == design), None)
    props: Props = {f"{setting.id}-row": {"hidden": setting.read(workspace) is None} for setting in SETTINGS}
    for key, each in EXAMPLES.items():
        props[f"example-{key}"] = {
            "hidden": real_kind(each.design) != kind,
            "aria-pressed": str(key == example).lower(),
        }
    for name, text in data_sheet.texts(workspace).items():
        props |= {
            f"sheet-{name}": {"value": text},
            f"sheet-{name}-row": {"hidden": kind not in data_sheet.BOXES[name].kinds},
        }
    for id in UNLIMITED:
        whose, _, argument = id.partition("-")
        props[f"{id}-unlimited"] = {"hidden": kind != whose, "aria-pressed": str(argument not in own).lower()}
    tables = [
        name.replace("phi", "porosity").replace("_", " ")
        for name, v in own.items()
        if isinstance(v, Piecewise)
    ]
    return props | {
        **pressed("real-kind", KINDS, kind),
        **pressed("real-fluid", FLUIDS, own["fluid"]),
        **pressed("real-feed", FEEDS, variety(design)),
        **pressed("real-lattice", LATTICES, design.lattice),
        "real-source": {"children": EXAMPLES[example].source if example else ""},
        "real-feed-row": {"hidden": kind != "bed"},
        "real-lattice-row": {"hidden": kind != "chip"},
        "real-rates": {"hidden": variety(design) != "sorbent"},
        "real-tabled-row": {"hidden": not tables},
        "real-tabled": {"children": f"A table gives the {' and the '.join(tables)}. "},
        "sheet-help": {
            "children": "A measured pressure drop sets the effective fibre diameter." * (kind == "mat")
        },
        # The browser sets a property only when it changes, so the user's own table stays.
        "real-table": {"value": TABLES[kind or "mat"]},
        "real-name": {"value": design.name},
    }
