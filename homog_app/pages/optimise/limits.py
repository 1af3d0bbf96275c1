"""The form of objectives and limits, and the optimiser's arguments that it holds."""

from typing import Any, NamedTuple

from dash import dcc, html

from homog_core import DesignError
from homog_core.design.typed_limits import describe_limit, read_limit
from homog_core.errors import choice
from homog_core.studies.measures import MEASURES
from homog_core.studies.optimisation.lattice_problem import lattice_problem
from homog_core.studies.optimisation.optimise import defaults

from ...components.help import help_heading
from ...components.widgets import labelled_switch, message, pressed, sends, switch
from ...framework.page import Props
from ...framework.workspace import Workspace


class Field(NamedTuple):
    """A box of the form."""

    label: Any
    default: str = ""
    argument: str | None = None  # of `optimise`, if it is not the field's own name


OBJECTIVES: dict[str, Any] = {
    "C_out": ["C", html.Sub("out")],
    "pressure_drop": "ΔP",
    "unevenness": "Evenness",
    "surface": "Surface",
    "lifetime": "Life",
}
AIMS = {
    "C_out": "The least solute at the outlet",
    "pressure_drop": "The lowest pressure drop",
    "unevenness": "The most even uptake: its standard deviation along x, over its mean",
    "surface": "The least obstacle surface ∫φF dx, which is the cost of a coating",
    "lifetime": "The longest slow time τ until the filter clogs",
}
RESULT_LIMITS = {
    "max_pressure_drop": Field("Pressure drop ΔP at most", "60"),
    "max_C_out": Field(["Outlet C", html.Sub("out"), " at most"]),
    "max_unevenness": Field("Unevenness at most"),
    "max_surface": Field("Surface at most"),
    "min_lifetime": Field("Clogging life at least"),
}
GEOMETRY_LIMITS = {
    "R_from": Field("Radius R at least", "0.1", "R"),
    "R_to": Field("Radius R at most", "0.45", "R"),
    "a_from": Field("Spacing a at least", "0.5", "a"),
    "a_to": Field("Spacing a at most", "3", "a"),
    "min_gap": Field("Narrowest gap at least", "0.1"),
    "fixed_phi": Field("Porosity φ fixed at", "", "phi"),
    "knots": Field("Knots, from 1 to 20", "6"),
}
LIFE = {
    "pressure_ratio": Field("Clogged at resistance ×", "3"),
    "deposit": Field("Deposit, by volume of feed"),
}
FIELDS = RESULT_LIMITS | GEOMETRY_LIMITS | LIFE
NEEDED = "R_from", "R_to", "a_from", "a_to", "knots", "pressure_ratio"
SWITCHES: dict[str, dict[str, Any]] = {
    "objective": OBJECTIVES,
    "against": OBJECTIVES,
    "radii": {"any": "Any", "growing": "Only grow with depth"},
    "hold": {"flow": "Flow", "pressure": "Pressure"},
}


def text_field(name: str, label: Any, placeholder: str = "") -> html.Div:
    """A box that sets the option `name`, with a line under it for how its text was read."""
    id = f"option-{name}"
    box = dcc.Input(id=id, type="text", debounce=True, value="", placeholder=placeholder)
    read_as = html.P(id=f"{id}-read", className="help read-as", role="status")
    children = [html.Label(label, htmlFor=id), box, read_as, message(id)]
    return html.Div(children, id=f"{id}-row", className="field", **sends("option", {"id": name}, id))


def _fields(fields: dict[str, Field]) -> list[html.Div]:
    hints = dict.fromkeys(NEEDED, "") | {"deposit": "e.g. 1e-5"}
    return [text_field(name, field.label, hints.get(name, "no limit")) for name, field in fields.items()]


def limits_form() -> html.Div:
    """The objectives, and the limits on results and on geometry."""
    against = [html.H2("Against"), switch("against", "Second objective", OBJECTIVES)]
    return html.Div(
        [
            help_heading("Objective", "best-filter"),
            switch("objective", "Objective", OBJECTIVES),
            html.P(id="objective-help", className="help"),
            html.Div([*against, html.P(id="against-help", className="help")], id="against-row"),
            html.Div(html.H2("Limits on results"), className="heading"),
            *_fields(RESULT_LIMITS),
            html.Div(html.H2("Limits on geometry"), className="heading"),
            *_fields(GEOMETRY_LIMITS),
            labelled_switch("radii", "Radii", SWITCHES["radii"]),
            html.Div([*_fields(LIFE), labelled_switch("hold", "Held", SWITCHES["hold"])], id="life-row"),
            html.P(id="limits-help", className="help"),
        ],
        id="limits-form",
        className="card form",
    )


def chosen(workspace: Workspace, name: str) -> str:
    """By default the first choice, but a trade-off needs two that differ."""
    default = next(iter(SWITCHES[name]))
    if name == "against":
        default = "C_out" if workspace.options.get("objective") == "pressure_drop" else "pressure_drop"
    return workspace.options.get(name, default)


def _text(workspace: Workspace, name: str, trading: bool) -> str:
    # A limit on either objective would only cut the curve short.
    traded = [
        MEASURES[key].limit
        for side in ("objective", "against")
        if (key := chosen(workspace, side)) in MEASURES
    ]
    return workspace.options.get(name, "" if trading and name in traded else FIELDS[name].default).strip()


def _deposit(workspace: Workspace) -> float | None:
    text = _text(workspace, "deposit", False)
    return read_limit("deposit", text, None) if text and workspace.design.scales else None


def _read_as(workspace: Workspace, name: str, text: str) -> dict[str, str]:
    """The line under a box: what was understood, unless that is plain, or why nothing was."""
    argument, scales = FIELDS[name].argument or name, workspace.design.scales
    try:
        deposit = _deposit(workspace) if name == "min_lifetime" else None
        shown = describe_limit(argument, read_limit(argument, text, scales, deposit), scales, deposit)
    except DesignError as error:
        return {"children": str(error) if text else "", "className": "message failed"}
    return {"children": "" if shown == text else f"= {shown}", "className": "help read-as"}


def limits_controls(workspace: Workspace, trading: bool) -> Props:
    """The form's properties, from the page's options."""
    picks = {name: chosen(workspace, name) for name in SWITCHES}
    texts = {name: _text(workspace, name, trading) for name in FIELDS}
    lifelong = texts["min_lifetime"] or "lifetime" in (picks["objective"], trading and picks["against"])
    units = (
        "Limits take units, such as 2 Pa, 5 µm, 3e4 m²/m³ or 30 days. Bare numbers are dimensionless."
        if workspace.design.scales
        else "Lengths are in cell heights. For Pa and µm, set the design's units to Physical."
    )
    props: Props = {f"option-{name}": {"value": text} for name, text in texts.items()}
    props |= {f"option-{name}-read": _read_as(workspace, name, texts[name]) for name in texts}
    for name, choices in SWITCHES.items():
        props |= pressed(name, choices, picks[name])
    return props | {
        "objective-help": {"children": AIMS.get(picks["objective"])},
        "against-help": {"children": AIMS.get(picks["against"])},
        "against-row": {"hidden": not trading},
        "option-deposit-row": {"hidden": not workspace.design.scales},
        "life-row": {"hidden": not lifelong},
        "limits-help": {
            "children": f"{units} The design gives Pe, γ, the inlet, the model, the lattice and any depth."
        },
    }


def job_inputs(workspace: Workspace, trading: bool) -> dict[str, Any]:
    """Checked here, so that a slip shows at once and costs no job."""
    design, values = workspace.design, {}
    design.check_rigid("The optimiser")
    for name, field in FIELDS.items():
        if name != "deposit" and (text := _text(workspace, name, trading)):
            deposit = _deposit(workspace) if name == "min_lifetime" else None
            values[name] = read_limit(field.argument or name, text, design.scales, deposit)
        elif name in NEEDED:
            raise DesignError(f'"{field.label}" needs a number, such as {field.default}.')
    for name, choices in SWITCHES.items():
        choice(name, chosen(workspace, name), choices)
    knots = values.pop("knots")
    arguments = {
        name: [values.pop(f"{name}_from"), values.pop(f"{name}_to")] for name in "Ra"
    } | design.conditions
    arguments |= {FIELDS[name].argument or name: value for name, value in values.items()}
    arguments |= {name: chosen(workspace, name) for name in ("objective", "hold")}
    arguments |= {"knots": int(knots) if knots.is_integer() else knots, "lattice": design.lattice}
    arguments |= {"depth": design.depth} if design.depth else {}
    arguments["growing"] = chosen(workspace, "radii") == "growing"
    against = chosen(workspace, "against") if trading else None
    lattice_problem(defaults() | arguments, against)
    setting = design.model_dump(
        mode="json", include={"Pe", "gamma", "inlet", "epsilon", "cells", "scales", "depth"}
    )
    return {"arguments": arguments | ({"against": against} if against else {}), "setting": setting}
