"""A real filter's layers, in a table that can be edited row by row, pasted or uploaded."""

from contextlib import suppress
from typing import Any

import numpy as np
from dash import dcc, html

from homog_core import Design, DesignError, Linear, Piecewise
from homog_core.design.real import RealFilter
from homog_core.errors import choice
from homog_core.io.layers import parse_layers
from homog_core.io.measured import parse_measured
from homog_core.medium.measured import RANGES

from ..framework.actions import ActionResult, action
from ..framework.page import Props
from ..framework.workspace import Workspace
from .real_design import edited, example_numbers, real_filter
from .real_values import box_text, current_value, listed, noun, number_text, with_unit
from .table_preview import (
    advising_the_preview,
    sent_decisions,
    sent_table,
    table_preview,
    upload_table_button,
    use_table_button,
)
from .widgets import attributes, button, message, sends, upload_button

MAX_ROWS = 30


def _step_edges(profile: Piecewise) -> np.ndarray | None:
    """Return the faces of the layers of a profile that is uniform between its steps."""
    is_sloped = (np.diff(profile.x) > 0) & (np.diff(profile.values) != 0)
    return None if is_sloped.any() else np.unique(profile.x)


def _with_steps_as_layers(kind: RealFilter) -> dict[str, Any]:
    """Return the given values, with lists in place of profiles that are only steps, as a table's are."""
    given = dict(kind.given)
    tables = {name: value for name, value in given.items() if isinstance(value, Piecewise)}
    faces = [edges for edges in map(_step_edges, tables.values()) if edges is not None]
    if not tables or len(faces) < len(tables):
        return given
    edges = np.unique(np.concatenate(faces).round(12))
    own = given.get("thickness")
    if isinstance(own, tuple):
        ends = np.cumsum([0, *kind.parameters["thickness"].read(own)]) / kind.length_m
        if np.abs(edges[:, None] - ends).min(axis=1).max() > 1e-9:
            return given
        edges = ends
    else:
        given["thickness"] = tuple(float(f"{each:.12g}") for each in np.diff(edges) * kind.length_m)
    middles = (edges[1:] + edges[:-1]) / 2
    return given | {name: tuple(profile(middles).tolist()) for name, profile in tables.items()}


def layers_of(kind: RealFilter) -> dict[str, Any]:
    """Return the given value of each parameter that may differ by layer. A tuple has one for each layer."""
    given: dict[str, Any] = {"thickness": kind.length_m} | _with_steps_as_layers(kind)
    layers = {name: value for name, value in given.items() if kind.parameters[name].varies != "never"}
    if not isinstance(layers["thickness"], tuple):
        layers["thickness"] = (layers["thickness"],)
    count = len(layers["thickness"])
    for name, value in list(layers.items()):
        if count > 1 and kind.parameters[name].varies == "by layer" and not isinstance(value, tuple):
            # One basis weight is that of all the layers together, so it belongs to no row.
            with suppress(DesignError):
                if kind.edited(**{name: (value,) * count}) != kind:
                    del layers[name]
    return layers


def _cells(value: Any, count: int) -> list[Any]:
    if isinstance(value, tuple) and len(value) == count:
        return list(value)
    return [value] * count


def _with_layers(workspace: Workspace, layers: dict[str, Any]) -> Workspace:
    """Only what has changed is entered, so that nothing else gives way. One layer needs no list."""
    given = real_filter(workspace.design).given
    plain = {name: v[0] if isinstance(v, tuple) and len(v) == 1 else v for name, v in layers.items()}
    return edited(workspace, {name: value for name, value in plain.items() if value != given.get(name)})


def _row_number(value: Any, count: int) -> int:
    if value not in range(count):
        raise DesignError("That layer is no longer there.")
    return value


@action
def real_layer_typed(workspace: Workspace, value: dict[str, Any]) -> Workspace:
    """Set one layer's value of one parameter."""
    kind, name = real_filter(workspace.design), value["id"]
    layers = layers_of(kind)
    choice("column", name, layers)
    parameter, count = kind.parameters[name], len(layers["thickness"])
    if not value["to"].strip():
        raise DesignError(f"Each layer needs its {noun(parameter)}.")
    cells = _cells(layers[name], count)
    if isinstance(layers[name], Linear | Piecewise):
        raise DesignError(f"The {noun(parameter)} is graded. Make it uniform before you set it by layer.")
    cells[_row_number(value["row"], count)] = with_unit(parameter, value["to"])
    return _with_layers(workspace, layers | {name: tuple(cells)})


@action
def real_layer_added(workspace: Workspace, _: object) -> Workspace:
    """Add a copy of the last layer, at the outlet."""
    kind = real_filter(workspace.design)
    layers = layers_of(kind)
    count = len(layers["thickness"])
    if count >= MAX_ROWS:
        raise DesignError(f"The page edits up to {MAX_ROWS} layers. Upload a table for more.")
    for name, value in layers.items():
        if isinstance(value, tuple) or kind.parameters[name].varies == "by layer":
            cells = _cells(value, count)
            layers[name] = (*cells, cells[-1])
    return _with_layers(workspace, layers)


@action
def real_layer_removed(workspace: Workspace, value: dict[str, int]) -> Workspace:
    """Remove one layer. The button says how many there were, so that a double click removes only one."""
    layers = layers_of(real_filter(workspace.design))
    count = len(layers["thickness"])
    if count != value["of"] or count == 1:
        return workspace
    row = _row_number(value["row"], count)
    for name, cells in layers.items():
        if isinstance(cells, tuple) and len(cells) == count:
            layers[name] = cells[:row] + cells[row + 1 :]
    return _with_layers(workspace, layers)


def _uniform(kind: RealFilter) -> dict[str, Any]:
    """Return the changes that put its mean in place of each quantity that a table or a list gives."""
    changes: dict[str, Any] = {}
    for name, value in kind.values.items():
        if isinstance(value, Piecewise):
            changes[name] = float(f"{np.trapezoid(value.values, value.x):.12g}")
    if isinstance(kind.given.get("thickness"), tuple):
        changes["thickness"] = kind.length_m
    return changes


@action
def real_uniform(workspace: Workspace, _: object) -> Workspace:
    """Make one uniform layer, with the mean of each quantity."""
    return edited(workspace, _uniform(real_filter(workspace.design)))


@action
def real_layers(workspace: Workspace, value: dict[str, str]) -> ActionResult:
    """Take the layers of a table, pasted or uploaded. An example's numbers never fill its gaps."""
    kind = real_filter(workspace.design)
    with advising_the_preview():
        table = parse_layers(*sent_table(value), **sent_decisions(value))
    if table.phi and "phi" not in kind.parameters:
        raise DesignError(
            f"The porosity of {kind.words} follows from its sizes. Set that column to “Not used”."
        )
    borrowed = {kind.parameters[name].instead_of or name for name in example_numbers(workspace)}
    names = "thickness", "phi", kind.diameter_name
    try:
        arguments = table.require(kind.diameter_name, [name for name in names if name not in borrowed])
    except DesignError as error:
        raise DesignError(str(error).replace("or give it", "or type your own in its box first")) from None
    lines = list(table.understood)
    for name in names:
        if name in kind.values and name not in arguments:
            lines.append(f"The table gives no {noun(kind.parameters[name])}, so yours stays.")
    # What was set for the old layers would not fit the new ones.
    for name, old in kind.given.items():
        target = kind.parameters[name].instead_of or name
        if isinstance(old, tuple) and kind.parameters[name].varies != "never" and target not in arguments:
            if target == "thickness":
                arguments[target] = kind.length_m
            else:
                raise DesignError(
                    f"The {noun(kind.parameters[name])} differs between the old layers, and the table "
                    "does not give it. Press “Make uniform” first."
                )
    return ActionResult(edited(workspace, arguments), lines)


@action
def real_profiles(workspace: Workspace, value: dict[str, str]) -> ActionResult:
    """Take an uploaded table of measured profiles. An example's numbers never fill its gaps."""
    kind = real_filter(workspace.design)
    table = parse_measured(*sent_table(value))
    arguments = table.require(list(kind.given.keys() - example_numbers(workspace).keys()))
    return ActionResult(edited(workspace, arguments), list(table.understood))


def layer_controls() -> html.Div:
    """Make the table of layers, and the ways to fill it."""
    pasted = [
        html.Label("Layers, or values with depth", htmlFor="real-table"),
        dcc.Textarea(id="real-table", value="", spellCheck=False, wrap="off"),
        html.Div(
            [
                use_table_button("Use this table", "real-preview", "real-table"),
                upload_table_button("Upload a file…", "real-preview"),
            ],
            className="row",
        ),
        message("real-layers"),
        table_preview("real-preview", "layers", "real-layers", near="real-layers"),
    ]
    buttons = [
        button("Add a layer", "real-layer-added", near="real-layer", id="real-add-layer", className="quiet"),
        button("Make uniform", "real-uniform", near="real-layer", id="real-uniform", className="quiet"),
        upload_button(
            "Upload profiles…", "real-profiles", near="real-layer", id="real-profiles", className="quiet"
        ),
    ]
    return html.Div(
        [
            html.Div(id="real-layer-table", className="scrolls"),
            html.P(id="real-tabled", className="help"),
            message("real-layer"),
            html.Div(buttons, className="row"),
            html.Details([html.Summary("Paste or upload layers"), *pasted], id="real-pasted"),
        ],
        id="real-layer-controls",
    )


def _sample(kind: RealFilter) -> str:
    """Show the form of a table, in this kind's units."""
    names = [name for name in ("thickness", "phi", kind.diameter_name) if name in kind.parameters]
    words = {"thickness": "thickness", "phi": "porosity", kind.diameter_name: "diameter"}
    headings = [f"{words[name]} ({kind.parameters[name].unit})" for name in names]
    return f"{', '.join(headings)}\nand then a row for each layer"


def _table(design: Design, layers: dict[str, Any], examples: dict[str, str]) -> tuple[html.Table, Props]:
    kind, count = real_filter(design), len(layers["thickness"])
    heads: list[Any] = [html.Td()]
    rows = []
    boxes: Props = {}
    # A value that is the same in every layer needs a column only if it shapes the filter, or may do so.
    set_by_others = {each.instead_of for each in kind.parameters.values()}
    by_weight = any(kind.parameters[name].instead_of for name, v in layers.items() if isinstance(v, tuple))
    layers = {
        name: value
        for name, value in layers.items()
        if by_weight
        or isinstance(value, tuple)
        or name in set_by_others
        or kind.parameters[name].slider
        or kind.parameters[name].instead_of
    }
    for name in layers:
        parameter = kind.parameters[name]
        tag = html.Span("example", className="tag") if name in examples else None
        heads.append(html.Th([parameter.label, html.Small(parameter.unit), tag], scope="col"))
    for row in range(count):
        cells: list[Any] = [html.Th(row + 1, scope="row")]
        for name, value in layers.items():
            parameter, id = kind.parameters[name], f"layer-{row + 1}-{name.replace('_', '-')}"
            if isinstance(value, Linear | Piecewise):
                cells.append(
                    html.Td(number_text(parameter, current_value(kind, name), 3) if row == 0 else "")
                )
                continue
            boxes[id] = {"value": box_text(parameter, _cells(value, count)[row])}
            label = html.Label(f"{parameter.label} of layer {row + 1}", htmlFor=id, className="unseen")
            box = dcc.Input(
                id=id, type="text", debounce=True, spellCheck=False, className="number-box", **boxes[id]
            )
            cells.append(
                html.Td([label, box], **sends("real-layer-typed", {"id": name, "row": row}, "real-layer"))
            )
        spoken = attributes(aria_label=f"Remove layer {row + 1}")
        remove = button("×", "real-layer-removed", {"row": row, "of": count}, near="real-layer", **spoken)
        rows.append(html.Tr([*cells, html.Td(remove)]))
    caption = html.Caption("Layers, from the inlet on")
    return html.Table([caption, html.Thead(html.Tr([*heads, html.Td()])), html.Tbody(rows)]), boxes


def layer_props(workspace: Workspace) -> Props:
    """Return the properties that show the design's own layers."""
    kind = real_filter(workspace.design)
    if kind.parameters["thickness"].varies == "never":
        return {"real-layer-controls": {"hidden": True}}
    layers = layers_of(kind)
    count = len(layers["thickness"])
    table = None
    boxes: Props = {}
    if 1 < count <= MAX_ROWS:
        table, boxes = _table(workspace.design, layers, example_numbers(workspace))
    tabled = [noun(kind.parameters[name]) for name, value in layers.items() if isinstance(value, Piecewise)]
    note = ""
    if count > MAX_ROWS:
        note = f"The filter has {count:,} layers, which are too many to edit here."
    elif tabled:
        note = f"A table of values with depth gives the {listed(tabled)}."
    return {
        "real-layer-controls": {"hidden": False},
        "real-layer-table": {"children": table},
        "real-tabled": {"children": note},
        "real-uniform": {"hidden": not _uniform(kind)},
        "real-profiles": {"hidden": not kind.parameters.keys() >= RANGES.keys()},
        "real-pasted": {"hidden": not kind.diameter_name},
        "real-table": {"placeholder": _sample(kind)},
        **boxes,
    }
