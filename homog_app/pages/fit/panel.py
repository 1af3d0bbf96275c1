"""The controls: how to read the file, the column that was measured, and the one to predict."""

from typing import Any, NamedTuple

from dash import dcc, html

from ...components.help import help_heading
from ...components.widgets import attributes, button, command, labelled_switch, message, pressed, sends
from ...framework.page import Props
from .analysis import SWITCHES, Analysis


class Box(NamedTuple):
    """A text box, which sets the option of the same key."""

    label: str
    symbol: str
    example: str
    help: str


BOXES = {
    "time_unit": Box("Unit of time", "", "min", "Or how long one unit lasts, such as 0.8 d"),
    "start": Box("Start", "", "14:50:00", "When the feed began: a note, or a time"),
    "baseline": Box("Baseline", "", "0", "The reading with no solute"),
    "feed": Box("Feed’s level", "", "50 mg/L", "Above the baseline"),
    "pulse": Box("Pulse’s duration", "", "5 min", "How long the feed lasted"),
    "length": Box("Length", "L", "20 cm", "Of the packing"),
    "flow_rate": Box("Flow rate", "Q", "30 mL/min", "Through the whole column"),
    "diameter": Box("Inner diameter", "", "25 mm", "Of the empty column"),
    "velocity": Box("Darcy velocity", "V", "1 mm/s", "The flow rate over the empty column’s section"),
    "delay": Box("Delay", "", "15 s", "Time spent in tubing, at both ends"),
    "phi": Box("Porosity", "φ", "0.4", "From a tracer’s fit"),
    "dispersion": Box("Dispersion", "D", "1e-6 m²/s", "From a tracer’s fit at this flow. 0 is plug flow"),
}
NEW = "length", "flow_rate", "diameter", "velocity"
BOXES |= {f"new_{key}": BOXES[key]._replace(help="") for key in NEW}
BOXES["threshold"] = Box("Threshold", "", "10 %", "")
LISTS = {"curve": "Curve", "date_order": "Dates", "scale": "The readings are"}
DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SCALES = {"linear": "C itself", "ln": "ln(C/C₀)", "log10": "log₁₀(C/C₀)", "-log10": "Log removal"}
SCALES["removal"] = "Share removed"
ENDS = {"first": "First reading", "last": "Last reading"}


def box(key: str) -> html.Div:
    """With its help, its ready answers, and the place for its question or mistake."""
    label, symbol, example, help = BOXES[key]
    hint = f"e.g. {example}" if help else ""
    return html.Div(
        [
            html.Label([label, " ", html.I(symbol)], htmlFor=f"fit-{key}"),
            dcc.Input(
                id=f"fit-{key}", type="text", debounce=True, value="", placeholder=hint, spellCheck=False
            ),
            html.P(help, className="help"),
            *_answers(key),
        ],
        id=f"fit-{key}-row",
        className="field",
        **sends("option", {"id": key}, f"fit-{key}"),
    )


def _answers(key: str) -> list[html.Div]:
    return [
        html.Div(id=f"fit-{key}-answers", className="fit-answers"),
        html.Div(id=f"fit-{key}-says", className="message"),
    ]


def _list(key: str) -> html.Div:
    spoken = attributes(aria_label=LISTS[key])
    return html.Div(
        [LISTS[key], *_answers(key)], id=f"fit-{key}-row", className="field", role="group", **spoken
    )


def panel() -> html.Section:
    """All that describes the measurement."""
    return html.Section(
        [
            help_heading("The run", "run"),
            labelled_switch("model", "Model", SWITCHES["model"]),
            labelled_switch("run", "Feed", SWITCHES["run"]),
            box("pulse"),
            html.Div(help_heading("The file", "curve"), className="heading"),
            *map(_list, LISTS),
            *map(box, ("time_unit", "start", "baseline", "feed")),
            html.H2("The column", className="heading"),
            box("length"),
            labelled_switch("flow", "Flow as", SWITCHES["flow"]),
            *map(box, ("flow_rate", "diameter", "velocity", "delay", "phi", "dispersion")),
        ],
        id="fit-panel",
        className="panel",
        **attributes(aria_label="The measurement"),
    )


def paste_dialog() -> html.Dialog:
    """For two columns from a spreadsheet."""
    hint = "Time (min)\tC/C0\n0\t0\n5\t0.12\n10\t0.58\n15\t0.93"
    return html.Dialog(
        [
            html.H2(html.Label("Paste times and readings", htmlFor="fit-text"), id="fit-paste-title"),
            html.P("Two columns from a spreadsheet or a logger, with or without headings.", className="help"),
            dcc.Textarea(id="fit-text", placeholder=hint, spellCheck=False),
            message("fit-text"),
            html.Div(
                [
                    command("Use these data", "fit-use-text", className="primary"),
                    command("Close", "close-dialog"),
                ],
                className="row",
            ),
        ],
        id="fit-paste",
        **attributes(aria_labelledby="fit-paste-title"),
    )


def _is_feed(curve: str) -> bool:
    return any(word in curve.lower() for word in ("influent", "inlet", "feed"))


def _ready_answers(found: Analysis) -> dict[str, dict[str, str]]:
    choices = found.choices
    offered = {
        "time_unit": {unit: unit for unit in ("s", "min", "h", "d")},
        "start": {note: f"“{note}”" for note in choices.remarks} | {"first": "First row"},
        "baseline": ENDS | {"0": "None"},
        "feed": ENDS | {name: f"Mean of {name}" for name in choices.curves if _is_feed(name)},
    }
    if found.is_against_volumes:
        del offered["time_unit"]
    if found.chosen("model") == "tracer":
        offered["feed"]["area"] = "From a pulse’s area"
    lists = {"curve": {name: name for name in choices.curves}, "date_order": DATE_ORDERS, "scale": SCALES}
    return lists | {
        key: answers for key, answers in offered.items() if key in found.asked or key in found.refused
    }


def _hidden(found: Analysis) -> dict[str, bool]:
    in_use = {*found.needed, *(f"new_{key}" for key in found.flow_keywords), *found.asked, *found.refused}
    optional = "pulse", "flow_rate", "diameter", "velocity", "phi", "dispersion"
    hidden = {key: key not in in_use for key in (*optional, "new_flow_rate", "new_diameter", "new_velocity")}
    hidden |= {key: key not in {*in_use, *found.settings} for key in ("time_unit", "date_order", "scale")}
    hidden["curve"] = len(found.choices.curves) < 2 and "curve" not in in_use
    return hidden


def panel_controls(found: Analysis) -> Props:
    """The state of every control."""
    hidden, answers, saturating = _hidden(found), _ready_answers(found), found.chosen("model") == "saturating"
    shown = (
        {f"new_{key}": found.settings.get(key, "") for key in NEW}
        | {"threshold": "10 %"}
        | {**found.settings}
    )
    props: Props = {f"fit-{key}": {"value": shown.get(key, "")} for key in BOXES}
    for key in (*BOXES, *LISTS):
        state = "failed" if key in found.refused else "asked"
        words = found.refused.get(key) or found.asked.get(key)
        chips = [_chip(found, key, *answer) for answer in answers.get(key, {}).items()]
        props[f"fit-{key}-row"] = {
            "hidden": hidden.get(key, False),
            "className": f"field {state * bool(words)}",
        }
        props[f"fit-{key}-says"] = {"children": found.refused.get(key), "className": "message failed"}
        props[f"fit-{key}-answers"] = {"children": chips}
    for switch, choices in SWITCHES.items():
        props |= pressed(switch, choices, found.chosen(switch))
    if found.fit and found.fit.column.washout:
        props |= pressed("run", SWITCHES["run"], "washout")
    elif saturating and found.chosen("run") == "washout":
        props |= pressed("run", SWITCHES["run"], "step")
    props["run-washout"]["hidden"] = saturating
    props["limit-row"] = {"hidden": not saturating}
    return props


def _chip(found: Analysis, key: str, value: str, label: str) -> Any:
    change = {key: value}
    if (key, value) == ("feed", "area"):
        change["run"] = "pulse"
    state = attributes(aria_pressed=str(found.settings.get(key) == value).lower())
    return button(label, "options", change, **state)
