"""The controls: how to read the file, the column that was measured, and the one to predict."""

from typing import Any, NamedTuple

from dash import dcc, html

from homog_core.physical.sorption.constants import FREUNDLICH_EXAMPLE

from ...components.help import help_heading
from ...components.widgets import attributes, button, command, labelled_switch, message, pressed, sends
from ...framework.page import Props
from . import bed_boxes
from .analysis import SWITCHES, Analysis
from .bed_readout import constant_labels
from .solves import BY_HEADING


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
# The boxes of the other models. Those that follow are only for a bed of porous grains.
COLUMN_BOXES = tuple(BOXES)
BED_EXAMPLES = {
    "contact_time": "10 min",
    "grain_density": "0.8 g/mL",
    "grain_porosity": "0.64",
    "diffusivity": "5e-10 m²/s",
    "molar_mass": "131.4 g/mol",
    "Henry_K": "90 L/g",
    "Langmuir_capacity": "100 mg/g",
    "Langmuir_affinity": "3 L/mg",
    "Freundlich_K": FREUNDLICH_EXAMPLE,
    "Freundlich_exponent": "0.43",
}
BOXES |= {
    key: Box(each.label, "", BED_EXAMPLES.get(key, ""), each.help)
    for key, each in bed_boxes.PARAMETERS.items()
    if key not in BOXES
}
BOXES |= {
    "unit": Box("Unit of concentration", "", "ng/L", "Of the influent and the effluent"),
    "grains": Box("Grain size", "", "12x40", "A US mesh, or a diameter such as 1 mm"),
    "new_contact_time": BOXES["contact_time"]._replace(help=""),
    "new_grains": Box("Grain size", "", "", ""),
    "new_feed": Box("Feed concentration", "", "", ""),
}
BOXES["Freundlich_K"] = BOXES["Freundlich_K"]._replace(help=f"Such as {FREUNDLICH_EXAMPLE}")
CONSTANT_BOXES = [key for key in bed_boxes.PARAMETERS if key.partition("_")[0] in SWITCHES["isotherm"]]
# The help of the boxes that a bed shares with a column, where it differs.
BED_HELP = {
    "phi": bed_boxes.PARAMETERS["phi"].help,
    "dispersion": "In place of the correlation. 0 is plug flow",
}
FILE_LISTS = {"solute": "Solute", "influent": "Influent", "effluent": "Effluent"}
FILE_LISTS |= {"curve": "Curve", "date_order": "Dates", "scale": "The readings are"}
LISTS = FILE_LISTS | {"constants": "Constants to fit"}
DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SCALES = {"linear": "C itself", "ln": "ln(C/C₀)", "log10": "log₁₀(C/C₀)", "-log10": "Log removal"}
SCALES["removal"] = "Share removed"
ENDS = {"first": "First reading", "last": "Last reading"}


def box(key: str) -> html.Div:
    """With its help, its ready answers, and the place for its question or mistake."""
    label, symbol, _, help = BOXES[key]
    hint = _hint(key)
    return html.Div(
        [
            html.Label([label, " ", html.I(symbol)], htmlFor=f"fit-{key}"),
            dcc.Input(
                id=f"fit-{key}", type="text", debounce=True, value="", placeholder=hint, spellCheck=False
            ),
            html.P(help, id=f"fit-{key}-help", className="help"),
            *_answers(key),
        ],
        id=f"fit-{key}-row",
        className="field",
        **sends("option", {"id": key}, f"fit-{key}"),
    )


def _hint(key: str) -> str:
    """What an empty box shows."""
    return f"e.g. {BOXES[key].example}" if BOXES[key].help else ""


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
    solute = [
        html.H2("The solute", className="heading"),
        labelled_switch("isotherm", "Isotherm", SWITCHES["isotherm"]),
        _list("constants"),
        html.P(
            "A fitted constant needs no value. One that you give is where the search starts.",
            className="help",
        ),
        *map(box, (*CONSTANT_BOXES, "molar_mass", *bed_boxes.RATES)),
    ]
    return html.Section(
        [
            help_heading("The run", "run"),
            labelled_switch("model", "Model", SWITCHES["model"]),
            labelled_switch("run", "Feed", SWITCHES["run"]),
            box("pulse"),
            html.Div(help_heading("The file", "curve"), className="heading"),
            *map(_list, FILE_LISTS),
            *map(box, ("unit", "time_unit", "start", "baseline", "feed")),
            html.H2("The column", className="heading"),
            box("length"),
            labelled_switch("flow", "Flow as", SWITCHES["flow"]),
            *map(box, ("flow_rate", "diameter", "velocity", "contact_time", "delay", *bed_boxes.PACKING)),
            box("dispersion"),
            html.Div(solute, id="fit-sorption", hidden=True),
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
    offered["unit"] = {unit: unit for unit in ("ng/L", "µg/L", "mg/L")}
    if found.is_against_volumes:
        del offered["time_unit"]
    if found.chosen("model") == "tracer":
        offered["feed"]["area"] = "From a pulse’s area"
    lists = {"curve": {name: name for name in choices.curves}, "date_order": DATE_ORDERS, "scale": SCALES}
    lists |= {"influent": lists["curve"], "effluent": lists["curve"]}
    if found.bed:
        lists["solute"] = {name: name or "As headed" for name in found.bed.solutes}
        lists["solute"][BY_HEADING] = "Choose the curves…"
    return lists | {
        key: answers for key, answers in offered.items() if key in found.asked or key in found.refused
    }


def _hidden_for_bed(found: Analysis) -> dict[str, bool]:
    settings, solutes = found.with_switches, found.bed.solutes if found.bed else []
    shown = {*bed_boxes.used_keys(settings), *bed_boxes.plant_keys(settings), "constants", "threshold"}
    shown |= {*found.asked, *found.refused, *found.given("unit", "time_unit", "date_order", "start")}
    if solutes:
        shown.add("solute")
    if len(found.choices.curves) > 1 and (not solutes or settings.get("solute") == BY_HEADING):
        shown |= {"influent", "effluent"}
    return {key: key not in shown for key in (*BOXES, *LISTS)}


def _hidden(found: Analysis) -> dict[str, bool]:
    if found.is_bed:
        return _hidden_for_bed(found)
    in_use = {*found.needed, *(f"new_{key}" for key in found.flow_keywords), *found.asked, *found.refused}
    optional = "pulse", "flow_rate", "diameter", "velocity", "phi", "dispersion"
    hidden = {key: key not in in_use for key in (*optional, "new_flow_rate", "new_diameter", "new_velocity")}
    hidden |= {key: key not in {*in_use, *found.settings} for key in ("time_unit", "date_order", "scale")}
    hidden["curve"] = len(found.choices.curves) < 2 and "curve" not in in_use
    of_column = *COLUMN_BOXES, "curve", "date_order", "scale"
    return hidden | {key: True for key in (*BOXES, *LISTS) if key not in of_column}


def _bed_controls(found: Analysis) -> Props:
    """The buttons that choose the constants, and what each empty box stands for."""
    settings = found.with_switches
    fitted = bed_boxes.fitted_names(settings)
    chips = [
        button(
            label,
            "options",
            {"constants": bed_boxes.toggled(settings, name)},
            **attributes(aria_pressed=str(name in fitted).lower()),
        )
        for name, label in constant_labels(settings).items()
    ]
    hints = dict.fromkeys((*bed_boxes.RATES[1:], "dispersion"), "assumed")
    hints |= {bed_boxes.isotherm_keys(settings).get(name, name): "fitted" for name in fitted}
    hints |= dict.fromkeys(bed_boxes.plant_keys(settings), "as tested")
    hints |= dict.fromkeys(("new_contact_time", "new_flow_rate"), "same velocity")
    hints["new_feed"] = "mean influent"
    return {
        "fit-constants-answers": {"children": chips},
        **{f"fit-{key}": {"placeholder": hint} for key, hint in hints.items()},
        **{f"fit-{key}-help": {"children": help} for key, help in BED_HELP.items()},
    }


def panel_controls(found: Analysis) -> Props:
    """The state of every control."""
    hidden, answers, saturating = _hidden(found), _ready_answers(found), found.chosen("model") == "saturating"
    shown = {"threshold": "10 %", **found.settings}
    if not found.is_bed:
        shown = {f"new_{key}": found.settings.get(key, "") for key in NEW} | shown
    props: Props = {f"fit-{key}": {"value": shown.get(key, ""), "placeholder": _hint(key)} for key in BOXES}
    props |= {f"fit-{key}-help": {"children": BOXES[key].help} for key in BED_HELP}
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
    props["flow-contact_time"]["hidden"] = not found.is_bed
    props |= {id: {"hidden": not found.is_bed} for id in ("fit-sorption", "new_flow-row", "scaling-row")}
    props["run-row"] = {"hidden": found.is_bed}
    if found.is_bed:
        for id, changed in _bed_controls(found).items():
            props[id] |= changed
    return props


def _chip(found: Analysis, key: str, value: str, label: str) -> Any:
    change = {key: value}
    if (key, value) == ("feed", "area"):
        change["run"] = "pulse"
    chosen = found.settings.get(key)
    if key == "solute" and found.bed and len(found.bed.solutes) == 1 and chosen != BY_HEADING:
        chosen = found.bed.solutes[0]
    state = attributes(aria_pressed=str(chosen == value).lower())
    return button(label, "options", change, **state)
