"""The form of objectives, limits and ranges. It has a row for every kind's, and shows the subject's own."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash import dcc, html

from homog_core import DesignError
from homog_core.design.kind import real_kinds
from homog_core.studies.real.standards import STANDARDS

from ...components.help import help_heading
from ...components.widgets import attributes, button, labelled, message, pressed, sends
from ...framework.page import Props
from . import lattice_subject, real_limits
from .real_subject import searchable
from .subject import Box, Subject
from .wording import worded

ACTION = "optimise-setting"
OBJECTIVES = {
    name: each.label
    for name, each in sorted(
        (lattice_subject.OBJECTIVES | real_limits.OBJECTIVES).items(),
        key=lambda item: item[0] not in ("C_out", "breakthrough_time", "penetration"),
    )
}
RESULT_LIMITS = list(
    dict.fromkeys([*real_limits.LIMITS, "max_C_out", "max_unevenness", "max_surface", "min_lifetime"])
)
GEOMETRY_LIMITS = "layers", "min_gap", "fixed_phi", "knots"
CLOGGING = "pressure_ratio", "deposit"
FIELDS = *RESULT_LIMITS, "area", *GEOMETRY_LIMITS, *CLOGGING, *real_limits.RUN
SWITCHES = {
    "at": ("Judged at", {"given": "The feed's size", "most_penetrating": "The worst size"}),
    "radii": ("Radii", {"any": "Any", "growing": "Only grow with depth"}),
    "hold": ("Held", {"flow": "Flow", "pressure": "Pressure"}),
}


def rich(label: str) -> Any:
    """The label, with the subscript of any C_out."""
    before, symbol, after = label.partition("C_out")
    return [f"{before}C", html.Sub("out"), after] if symbol else label


def setting_switch(name: str, label: str, choices: Mapping[str, str]) -> html.Div:
    """Buttons of which one is pressed, for the setting `name`."""
    buttons = [
        button(rich(text), ACTION, {"id": name, "to": key}, id=f"{name}-{key}")
        for key, text in choices.items()
    ]
    return html.Div(buttons, className="switch", role="group", **attributes(aria_label=label))


def switch_props(name: str, choices: Mapping[str, str], offered: Iterable[str], chosen: str) -> Props:
    """The properties that show which buttons of a switch are offered, and which is pressed."""
    shown = {f"{name}-{key}" for key in offered}
    return {id: state | {"hidden": id not in shown} for id, state in pressed(name, choices, chosen).items()}


def _box(name: str) -> dcc.Input:
    return dcc.Input(id=f"option-{name}", type="text", debounce=True, value="", spellCheck=False)


def _label(name: str, **props: Any) -> html.Label:
    return html.Label(id=f"option-{name}-label", htmlFor=f"option-{name}", **props)


def _read_line(name: str) -> html.P:
    return html.P(id=f"option-{name}-read", className="help read-as", role="status")


def _field(name: str) -> html.Div:
    """A box that holds the setting `name`, with a line under it for how its text was read."""
    id = f"option-{name}"
    children = [_label(name), _box(name), _read_line(name), message(id)]
    return html.Div(
        children, id=f"{id}-row", className="field", hidden=True, **sends(ACTION, {"id": name}, id)
    )


def _variable_names() -> list[str]:
    declared = [name for kind in real_kinds().values() for name in searchable(kind)]
    return list(dict.fromkeys([*lattice_subject.VARIABLES, *declared]))


def _variable(name: str) -> html.Div:
    """A quantity that is held, or varies between two boxes."""
    first, last = (
        html.Div([_label(end, className="unseen"), _box(end)], **sends(ACTION, {"id": end}, f"range-{name}"))
        for end in (f"{name}_from", f"{name}_to")
    )
    children = [
        html.Span(id=f"range-{name}-label"),
        button("Vary", "optimise-vary", name, id=f"vary-{name}"),
        html.Div([first, "to", last], id=f"range-{name}-ends", className="range-ends"),
        html.Span(id=f"range-{name}-held", className="help"),
        _read_line(f"{name}_from"),
        _read_line(f"{name}_to"),
        message(f"range-{name}"),
    ]
    return html.Div(children, id=f"range-{name}-row", className="range-row", hidden=True)


def _switch_row(name: str) -> html.Div:
    label, choices = SWITCHES[name]
    return labelled(label, setting_switch(name, label, choices), id=f"{name}-row", hidden=True)


def run_form() -> html.Div:
    """The feed and the end of a loading run, which the map and the searches share."""
    fields = [_field(name) for name in real_limits.RUN]
    named = attributes(role="group", aria_label="The run that loads the filter")
    return html.Div(fields, id="run-form", className="card form", hidden=True, **named)


def limits_form() -> html.Div:
    """The objectives, the limits on results, and what may vary."""
    against = [html.H2("Against"), setting_switch("against", "Second objective", OBJECTIVES)]
    menu = html.Select(id="option-min_class", **sends(ACTION, {"id": "min_class"}))
    least_class = [html.Label("Class at least", htmlFor="option-min_class"), menu]
    return html.Div(
        [
            help_heading("Objective", "best-filter"),
            setting_switch("objective", "Objective", OBJECTIVES),
            html.P(id="objective-help", className="help"),
            html.Div([*against, html.P(id="against-help", className="help")], id="against-row"),
            html.Div(html.H2("Limits on results"), className="heading"),
            *map(_field, RESULT_LIMITS),
            html.Div(least_class, id="min_class-row", className="field", hidden=True),
            _field("area"),
            _switch_row("at"),
            html.Div(html.H2("What may vary"), className="heading"),
            *map(_variable, _variable_names()),
            *map(_field, GEOMETRY_LIMITS),
            _switch_row("radii"),
            *map(_field, CLOGGING),
            _switch_row("hold"),
            html.P(id="limits-help", className="help"),
        ],
        id="limits-form",
        className="card form",
    )


def _read_as(subject: Subject, name: str, box: Box) -> dict[str, str]:
    """The line under a box: what was understood or where it is from, or else why nothing was understood."""
    text, line = subject.text(name, box), ""
    try:
        understood = subject.read_as(name, text) if text else text
    except DesignError as error:
        return {"children": worded(error, subject.design), "className": "message failed"}
    if text and box.origin and subject.prefix + name not in subject.workspace.options:
        line = box.origin
    elif understood != text:
        line = f"= {understood}"
    return {"children": line, "className": "help read-as"}


def _box_props(subject: Subject, boxes: Mapping[str, Box]) -> Props:
    props: Props = {f"option-{name}-row": {"hidden": name not in boxes} for name in FIELDS}
    for name, box in boxes.items():
        props[f"option-{name}"] = {"value": subject.text(name, box), "placeholder": box.hint}
        props[f"option-{name}-label"] = {"children": rich(box.label)}
        props[f"option-{name}-read"] = _read_as(subject, name, box)
    return props


def _variable_props(subject: Subject) -> Props:
    variables = subject.variables()
    props: Props = {f"range-{name}-row": {"hidden": name not in variables} for name in _variable_names()}
    for name, (label, varies, held) in variables.items():
        props[f"range-{name}-label"] = {"children": label}
        props[f"range-{name}-ends"] = {"hidden": not varies}
        props[f"range-{name}-held"] = {"children": held, "hidden": varies}
        props[f"vary-{name}"] = {"hidden": not held} | attributes(
            aria_pressed=str(varies).lower(), aria_label=f"Vary the {label.lower()}"
        )
        props |= {f"option-{name}_{end}-read": {"children": ""} for end in ("from", "to")}
    return props


def _class_options(chosen: str) -> list[Any]:
    groups = [
        html.Optgroup(
            [html.Option(each, value=each, selected=each == chosen) for each in held.classes], label=name
        )
        for name, held in STANDARDS.items()
    ]
    return [html.Option("No class", value="", selected=not chosen), *groups]


def limits_controls(subject: Subject, tab: str) -> Props:
    """The properties of the form and of the run."""
    boxes = subject.boxes(tab)
    props: Props = {"run-form": {"hidden": "feed" not in boxes}}
    if tab == "map":
        return props | _box_props(subject, boxes)
    props |= _variable_props(subject) | _box_props(subject, boxes)
    objectives, switches = subject.objectives(), subject.switches(tab)
    for name, aim in zip(("objective", "against"), subject.aims(True), strict=True):
        props |= switch_props(name, OBJECTIVES, objectives, aim)
        props[f"{name}-help"] = {"children": objectives[aim].aim}
    for name in *SWITCHES, "min_class":
        props[f"{name}-row"] = {"hidden": name not in switches}
    for name, choices in switches.items():
        if name == "min_class":
            props["option-min_class"] = {"children": _class_options(subject.chosen(name, choices))}
        else:
            props |= pressed(name, SWITCHES[name][1], subject.chosen(name, choices))
    return props | {
        "against-row": {"hidden": tab != "curve"},
        "limits-help": {"children": subject.form_help()},
    }
