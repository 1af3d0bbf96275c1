"""The lifetime page's controls: its own, above those of a lattice or of a real filter."""

from dash import html

from homog_core import Design
from homog_core.design.kind import real_kinds

from ...components.design_panel import design_controls, design_panel
from ...components.help import help_link
from ...components.real_design import has_maker
from ...components.real_panel import real_controls, real_panel
from ...components.widgets import attributes, button, labelled_switch, message, pressed, slider_row
from ...framework.actions import action
from ...framework.page import Props
from ...framework.workspace import Workspace
from .feed import PULSE, PULSE_TIME, table_controls, table_row
from .loading_run import BOXES, box_controls, box_row
from .models import MODELS, chosen_model, model_option
from .models.start_up import StartUpModel
from .numbers import refusal_words
from .settings import CAPACITY, DEPOSIT, RATIO, SWITCHES, THRESHOLD, position

LIFETIME_SLIDERS = RATIO, DEPOSIT, CAPACITY, PULSE, PULSE_TIME, THRESHOLD
ROWS = *SWITCHES, "table", *(each.id for each in (*LIFETIME_SLIDERS, *BOXES))
REAL_CAPACITY_HELP = "What the full filter holds, in bed volumes of feed"


@action
def lifetime_model(workspace: Workspace, key: str) -> Workspace:
    """Choose the model."""
    return workspace.with_options(**{model_option(workspace.design): key})


def _switch(name: str, help: html.A | None = None) -> html.Div:
    return labelled_switch(name, *SWITCHES[name], help=help)


def _filters() -> html.Div:
    """Return the way from a lattice to each kind of real filter."""
    buttons = [
        button(kind.label, "real-kind-chosen", key, near="filters") for key, kind in real_kinds().items()
    ]
    group = html.Div(buttons, className="switch", role="group", **attributes(aria_label="Real filters"))
    words = html.P("This is a lattice. Or follow a real filter:", className="help")
    return html.Div([words, group, message("filters")], id="filters-row")


def lifetime_panel() -> html.Div:
    """Return all the controls. The style sheet puts a real filter's chooser first."""
    sliders = {slider.id: html.Div(slider_row(slider), id=f"{slider.id}-row") for slider in LIFETIME_SLIDERS}
    labels = {key: model.label for key, model in MODELS.items()}
    own = [
        _filters(),
        labelled_switch("model", "Model", labels, "lifetime-model"),
        html.P(id="model-help", className="help"),
        _switch("hold", help_link("clogging")),
        sliders["pressure-ratio"],
        sliders["deposit"],
        _switch("walls", help_link("breakthrough")),
        sliders["capacity"],
        _switch("feed"),
        sliders["pulse"],
        sliders["pulse-time"],
        table_row(),
        sliders["threshold"],
        *map(box_row, BOXES),
        _switch("against"),
        html.Div([html.H2("Design"), _back_to_lattice()], className="heading"),
    ]
    run = html.Section(own, id="run-controls", className="panel", **attributes(aria_label="The run"))
    lattice, real = html.Div(design_panel(), id="lattice-controls"), real_panel()
    real.hidden = True  # type: ignore[attr-defined]
    return html.Div([run, lattice, real], id="lifetime-controls")


def _back_to_lattice() -> html.Button:
    return button("Use a lattice", "back-to-lattice", id="use-lattice", className="quiet", hidden=True)


def controls(workspace: Workspace) -> Props:
    """Return the state of every control. Only those of the design's kind and the chosen model are shown."""
    design, model = workspace.design, chosen_model(workspace)
    is_real, shown = has_maker(design), model.rows(workspace)
    props = real_controls(workspace) if is_real else design_controls(workspace)
    props |= {id: {"hidden": is_real} for id in ("lattice-controls", "filters-row")}
    props |= {id: {"hidden": not is_real} for id in ("real-controls", "use-lattice", "example-place")}
    props |= {f"{name}-row": {"hidden": name not in shown} for name in ROWS}
    for name, (_, choices) in SWITCHES.items():
        props |= pressed(name, choices, position(workspace, name))
    if shown & {box.id for box in BOXES}:
        props |= box_controls(workspace)
    props["capacity-help"] = {"children": CAPACITY.help if design.kind.can("cells") else REAL_CAPACITY_HELP}
    return props | _model_controls(workspace) | table_controls(workspace, "table" in shown)


def _model_controls(workspace: Workspace) -> Props:
    design, chosen = workspace.design, chosen_model(workspace)
    props = pressed("model", MODELS, chosen.key)
    for key, model in MODELS.items():
        props[f"model-{key}"] |= {"hidden": not model.suits(design), "children": model.label_for(design)}
        props[f"{key}-headlines"] = {"hidden": model is not chosen}
    props["model-row"] = {"hidden": sum(model.suits(design) for model in MODELS.values()) == 1}
    return props | {"model-help": {"children": f"{chosen.help}. {_lacking(workspace, design)}".strip()}}


def _lacking(workspace: Workspace, design: Design) -> str:
    """Say why the design lacks the model that was asked for. If it has only a start-up, say why that is."""
    wanted = MODELS.get(workspace.options.get(model_option(design), ""))
    if wanted is None and chosen_model(workspace) is StartUpModel:
        wanted = MODELS["clogging" if design.kind.can("cells") else "loading"]
    reason = design.kind.reason(wanted.study) if wanted else None
    return refusal_words(reason or "")
