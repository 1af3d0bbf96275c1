"""The panel of a real filter. Each control follows from a parameter that a kind declares."""

from collections.abc import Collection, Mapping
from typing import Any

from dash import dcc, html

from homog_core import Piecewise
from homog_core.design.design import MAX_NAME
from homog_core.design.kind import real_kinds
from homog_core.design.kinds.bed import Solutes
from homog_core.design.parameters import Choice, Parameter, Switch
from homog_core.design.real import RealFilter, examples

from ..framework.page import Props
from ..framework.workspace import Workspace
from .help import help_heading
from .real_actions import subtype_key
from .real_design import (
    example_numbers,
    filter_subtype,
    real_filter,
    replacements,
    subtypes,
    unedited_example,
)
from .real_layers import layer_controls, layer_props
from .real_rows import box_row, choice_row, fold, slider_with_unit
from .real_sliders import REAL_SLIDERS
from .real_solutes import solute_props, solute_rows
from .real_values import box_text, control_id, current_value, has_unit, listed, noun, number_text, value_words
from .widgets import attributes, button, command, labelled_switch, message, pressed, sends, switch

# The sections that start folded. Any other is in sight, under its own name if it has no title here.
FOLDED = {"sheet": "From a data sheet", "fluid": "The fluid and its properties"}
TITLES = {"rates": "Grains and rates"}
FEEDS = {
    "sorbent": "A solute",
    "solutes": "Solutes with isotherms",
    "fixed capacity": "A solute of fixed capacity",
    "particles": "Particles",
}
ON_OFF = {True: "On", False: "Off"}


def _options(parameter: Parameter) -> Mapping[Any, str]:
    if isinstance(parameter, Choice):
        return {None: "None", **parameter.options} if parameter.absent else parameter.options
    return ON_OFF if isinstance(parameter, Switch) else {}


def _has_box(parameter: Parameter) -> bool:
    return not _options(parameter) and (parameter.is_number or parameter.type_name.startswith("str"))


def _row(kind: type[RealFilter], parameter: Parameter) -> html.Div:
    id, name = control_id(kind, parameter.name), parameter.name
    if _options(parameter):
        return choice_row(id, parameter, _options(parameter))
    if isinstance(parameter, Solutes):
        return solute_rows(f"{id}-row")
    if not _has_box(parameter):
        return html.Div(id=f"{id}-row", className="help")
    typed = sends("real-typed", {"id": name}, id)
    if parameter.slider:
        row = slider_with_unit(REAL_SLIDERS[id], parameter.unit, typed)
    else:
        row = box_row(id, parameter.label, parameter.unit, parameter.help, typed)
    if parameter.absent:
        row.children.append(button(parameter.absent, "real-absent", name, near=id, id=f"{id}-absent"))
    return row


def _section(kind: type[RealFilter], section: str) -> list[html.Div]:
    return [_row(kind, each) for each in kind.parameters.values() if each.section == section]


def _sections(kind: type[RealFilter] | RealFilter) -> list[str]:
    """List those that follow "main", with the folded ones last."""
    own = dict.fromkeys(
        each.section for each in kind.parameters.values() if each.section not in ("main", "hidden")
    )
    return sorted(own, key=lambda section: (section in FOLDED, section == "fluid", section != "feed"))


def _feeds(kind: type[RealFilter]) -> dict[str, str]:
    """Label each subtype by the trait that the fewest others share."""
    found = subtypes(kind)
    labels = {}
    for subtype in found:
        rarest = min(sorted(subtype), key=lambda trait: sum(trait in other for other in found), default="")
        labels[subtype_key(subtype)] = FEEDS.get(rarest, rarest.capitalize())
    return labels if len(labels) > 1 else {}


def _ratio_sliders(kind: type[RealFilter] | RealFilter) -> list[str]:
    ids = (f"{control_id(kind, name)}-ratio" for name in kind.parameters)
    return [id for id in ids if id in REAL_SLIDERS]


def _rest(kind: type[RealFilter]) -> html.Div:
    parts: list[Any] = []
    for section in _sections(kind):
        id, rows = f"{kind.key}-{section}-section", _section(kind, section)
        if section in FOLDED:
            parts.append(fold(id, FOLDED[section], rows))
            continue
        heading: Any = html.H2(TITLES.get(section, section.capitalize()))
        if section == "feed":
            heading = help_heading("What it is fed", "real")
            if _feeds(kind):
                rows.insert(
                    0, labelled_switch(f"{kind.key}-subtype", "Removes", _feeds(kind), "real-subtype")
                )
        parts.append(html.Div([html.Div(heading, className="heading"), *rows], id=id, className="rows"))
    ratios = [slider_with_unit(REAL_SLIDERS[id], "×", {}) for id in _ratio_sliders(kind)]
    if ratios:
        parts.append(fold(f"{kind.key}-grading-section", "Grading", ratios))
    return html.Div(parts, id=f"{kind.key}-rest", className="rows", hidden=True)


def _chooser() -> html.Div:
    kinds = {key: kind.label for key, kind in real_kinds().items()}
    buttons = [
        button(each.design.name, "real-example", key, id=f"example-{key}", hidden=True)
        for key, each in examples().items()
    ]
    return html.Div(
        [
            switch("real-kind", "Kind of filter", kinds, "real-kind-chosen"),
            html.Div(buttons, className="row", role="group", **attributes(aria_label="Examples")),
        ],
        id="real-chooser",
    )


def real_panel(*extra: Any) -> html.Div:
    """Make the controls of every kind of real filter. A page's own rows, `extra`, come first."""
    kinds = real_kinds().values()
    name_box = dcc.Input(id="real-name", type="text", debounce=True, value="", maxLength=MAX_NAME)
    rows = [
        *extra,
        html.P("Drag, or type with any unit, as in 100 nm", className="help"),
        *(
            html.Div(_section(each, "main"), id=f"{each.key}-main", className="rows", hidden=True)
            for each in kinds
        ),
        layer_controls(),
        *map(_rest, kinds),
        html.Div(
            [html.Label("Name", htmlFor="real-name"), name_box, message("real-name")],
            id="real-name-row",
            className="field",
            **sends("rename", near="real-name"),
        ),
        command("Go back to a lattice", "real-lattice", id="real-to-lattice", className="quiet"),
    ]
    return html.Div([_chooser(), html.Div(rows, className="panel")], id="real-controls")


def example_note() -> html.P:
    """Make the place that says which numbers are an example's, with that example's caveat."""
    return html.P(id="real-source", className="help")


def _caveats(workspace: Workspace, borrowed: Mapping[str, str]) -> str:
    kind = real_filter(workspace.design)
    unedited = unedited_example(workspace.design)
    if unedited:
        return kind.examples[unedited].source
    sentences = []
    for key in dict.fromkeys(borrowed.values()):
        example = kind.examples[key]
        names = [noun(kind.parameters[name]) for name in example.arguments if borrowed.get(name) == key]
        if names:
            sentences.append(
                f"Still from the example “{example.name}”: the {listed(names)}. {example.source}"
            )
    return " ".join(sentences)


def _tag(kind: RealFilter, name: str, borrowed: Collection[str], needed: Collection[str]) -> str:
    """Say in a word where a value comes from."""
    parameter = kind.parameters[name]
    target = parameter.instead_of or name
    rivals = [other for other, each in kind.parameters.items() if (each.instead_of or other) == target]
    if name in borrowed:
        return "example"
    if name in kind.given:
        return "given" if len(rivals) > 1 else ""
    if name in needed:
        return "needed"
    if current_value(kind, name) is None:
        return ""
    return "usual" if parameter.usual is not None else "follows"


def _row_props(workspace: Workspace, parameter: Parameter, tag: str, replaced: Mapping[str, Any]) -> Props:
    kind, name = real_filter(workspace.design), parameter.name
    id, given, value = control_id(kind, name), kind.given.get(name), current_value(kind, name)
    slider = REAL_SLIDERS.get(id)
    number = slider.read(workspace) if slider else None
    in_table = isinstance(given, tuple | Piecewise) or (slider and isinstance(value, Piecewise))
    box = {"value": "", "placeholder": ""}
    if number is not None:
        box["value"] = f"{number:.12g}"
    elif given is not None:
        box["value"] = box_text(parameter, given)
    elif value is not None:
        box["placeholder"] = number_text(parameter, value, 4)
    notes = [
        f"{noun(kind.parameters[each])}, {value_words(kind.parameters[each], old)}"
        for each, old in replaced.items()
    ]
    props: Props = {
        f"{id}-row": {
            "hidden": bool(in_table) or not kind.applies(name),
            "data-state": tag,
            "data-own-unit": str(has_unit(box["value"])).lower(),
            "data-slides": str(number is not None).lower(),
        },
        f"{id}-box": box,
        f"{id}-tag": {"children": tag},
        f"{id}-replaced": {"children": f"This replaced the {' and the '.join(notes)}." if notes else ""},
    }
    if parameter.absent:
        props[f"{id}-absent"] = {"aria-pressed": str(given is None).lower()}
    return props


def _parameter_props(workspace: Workspace, borrowed: Collection[str], needed: Collection[str]) -> Props:
    kind, replaced = real_filter(workspace.design), replacements(workspace)
    props: Props = {}
    for name, parameter in kind.parameters.items():
        id = control_id(kind, name)
        if parameter.section == "hidden":
            continue
        if _has_box(parameter):
            props |= _row_props(
                workspace, parameter, _tag(kind, name, borrowed, needed), replaced.get(name, {})
            )
        elif isinstance(parameter, Solutes):
            props[f"{id}-row"] = {"hidden": name not in kind.given}
            if name in kind.given:
                props |= solute_props(workspace)
        elif _options(parameter):
            labels = {str(key).lower(): label for key, label in _options(parameter).items()}
            props |= pressed(id, labels, str(kind.value(name)).lower())
            props[f"{id}-row"] = {"hidden": not kind.applies(name)}
        else:
            props[f"{id}-row"] = {
                "hidden": name not in kind.given,
                "children": f"{parameter.label}: {parameter.help}.",
            }
    return props


def _section_props(workspace: Workspace, borrowed: Collection[str]) -> Props:
    """A fold's title lists the values that are given in it, so that none is out of sight."""
    kind = real_filter(workspace.design)
    props: Props = {}
    for section in _sections(kind):
        own = [
            each for each in kind.parameters.values() if each.section == section and kind.applies(each.name)
        ]
        props[f"{kind.key}-{section}-section"] = {"hidden": not own}
        if section in FOLDED:
            given = [
                f"{noun(each)} {value_words(each, kind.given[each.name])}"
                + " (example)" * (each.name in borrowed)
                for each in own
                if _has_box(each) and isinstance(kind.given.get(each.name), str | float)
            ]
            props[f"{kind.key}-{section}-section-given"] = {"children": "; ".join(given)}
    ratios = {id: REAL_SLIDERS[id].read(workspace) for id in _ratio_sliders(kind)}
    if ratios:
        graded = [
            f"{REAL_SLIDERS[id].name.lower()} {ratio:g}"
            for id, ratio in ratios.items()
            if ratio not in (None, 1)
        ]
        props |= {f"{id}-row": {"hidden": ratio is None} for id, ratio in ratios.items()}
        props[f"{kind.key}-grading-section"] = {"hidden": all(ratio is None for ratio in ratios.values())}
        props[f"{kind.key}-grading-section-given"] = {"children": "; ".join(graded)}
    return props


def real_controls(workspace: Workspace, needed: Collection[str] = ()) -> Props:
    """Return the properties that make the panel show the design. It asks for the parameters in `needed`."""
    kind, borrowed = real_filter(workspace.design), example_numbers(workspace)
    unedited = unedited_example(workspace.design)
    props: Props = {}
    for key in real_kinds():
        props[f"{key}-main"] = props[f"{key}-rest"] = {"hidden": key != kind.key}
    for key in examples():
        props[f"example-{key}"] = {
            "hidden": key not in kind.examples,
            "aria-pressed": str(key == unedited).lower(),
        }
    return props | {
        **pressed("real-kind", real_kinds(), kind.key),
        **pressed(f"{kind.key}-subtype", _feeds(type(kind)), subtype_key(filter_subtype(kind))),
        **_parameter_props(workspace, borrowed, needed),
        **_section_props(workspace, borrowed),
        **layer_props(workspace),
        "real-source": {"children": _caveats(workspace, borrowed)},
        "real-name": {"value": workspace.design.name},
    }
