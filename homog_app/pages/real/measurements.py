"""Matching a mat to what was measured: one pressure drop and one efficiency, or a curve against size."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from dash import dcc, html

import homog_core as hc
from homog_core import Design, DesignError
from homog_core.design.parameters import Parameter
from homog_core.errors import choice
from homog_core.io.efficiencies import Efficiencies, parse_efficiencies
from homog_core.studies.real.calibration import EFFICIENCY, FITTED

from ...components.real_design import edited, real_filter
from ...components.real_rows import box_row
from ...components.real_values import (
    box_text,
    listed,
    noun,
    number_text,
    value_words,
    with_labels,
    with_unit,
)
from ...components.table_preview import sent_table
from ...components.widgets import button, command, message, sends, upload_button
from ...framework.actions import ActionResult, action
from ...framework.page import Props
from ...framework.workspace import Workspace

FILE = "real-efficiencies"
# By the option that holds each as it was typed.
MEASURED = {
    "measured-drop": Parameter(
        "Pressure drop", "It gives the fibre diameter", "pressure", "Pa", name="pressure_drop"
    ),
    "measured-efficiency": replace(EFFICIENCY, help="Of these particles, by mass. It gives the charge"),
}


@action
def real_measured(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Hold a measurement as it was typed."""
    choice("measurement", value["id"], MEASURED)
    parameter = MEASURED[value["id"]]
    text = with_unit(parameter, value["to"])
    if text:
        parameter.read_one(text)
    return workspace.with_options(**{value["id"]: text or None})


def _taking(workspace: Workspace, found: Design, names: list[str]) -> Workspace:
    """Take these values from a mat that the core found. All else stays as it was typed."""
    arguments = real_filter(found).arguments()
    return edited(workspace, {name: arguments.get(name) for name in names})


@action
def real_calibrate(workspace: Workspace, _: object) -> ActionResult:
    """Set the fibre diameter from the measured pressure drop, and the charge from the efficiency."""
    kind = real_filter(workspace.design)
    drop, efficiency = map(workspace.options.get, MEASURED)
    try:
        found = hc.calibrate_mat(workspace.design, pressure_drop=drop, efficiency=efficiency)
    except DesignError as error:
        if not (drop or efficiency):
            raise DesignError("Type a measured pressure drop, a measured efficiency, or both.") from None
        raise DesignError(with_labels(kind, str(error)), error.quantity) from None
    names = [name for name, measured in zip(FITTED, (drop, efficiency), strict=True) if measured]
    values = real_filter(found).values
    parts = [
        f"the {noun(kind.parameters[name])} is {value_words(kind.parameters[name], values.get(name, 0.0), 3)}"
        for name in names
    ]
    return ActionResult(_taking(workspace, found, names), [f"Now {listed(parts)}."])


@action
def real_efficiencies(workspace: Workspace, value: dict[str, str] | None) -> ActionResult:
    """Hold a measured curve, pasted or uploaded. None removes it."""
    workspace = workspace.with_options(fitted=None).shelve("fitted", None)
    if value is None:
        return ActionResult(workspace.with_file(FILE, "", None), [])
    contents, name = sent_table(value)
    curve = parse_efficiencies(contents, name)
    data = contents.encode() if isinstance(contents, str) else contents
    return ActionResult(workspace.with_file(FILE, name, data), list(curve.understood))


def measured_curve(workspace: Workspace) -> Efficiencies | None:
    """Return the measured curve, if the design is one that it can be drawn over."""
    file = workspace.files.get(FILE)
    if file and file.contents and workspace.design.kind.can("calibrate"):
        with suppress(DesignError):
            return parse_efficiencies(file.contents)
    return None


@action
def real_fit(workspace: Workspace, value: list[str]) -> Workspace:
    """Fit these parameters to the measured curve. A measured pressure drop sets the fibre diameter."""
    kind, curve = real_filter(workspace.design), measured_curve(workspace)
    if curve is None:
        raise DesignError("Paste or upload a measured curve first.")
    drop = workspace.options.get("measured-drop") if "charge" in value else None
    try:
        fit = hc.fit_mat(workspace.design, *curve[:2], fit=["charge"] if drop else value, pressure_drop=drop)
    except DesignError as error:
        raise DesignError(with_labels(kind, str(error)), error.quantity) from None
    sentences = []
    for name, number in fit.values.items():
        parameter = kind.parameters[name]
        error_words = value_words(parameter, fit.errors[name], 2)
        sentences.append(f"{parameter.label}: {number_text(parameter, number, 4)} ± {error_words}.")
    if drop:
        sentences.append(f"The pressure drop of {drop} set the fibre diameter.")
    if fit.correlation is not None:
        sentences.append(f"Their correlation is {fit.correlation:.2f}.")
    sentences += ["The standard errors take the model to be right.", *fit.warnings]
    workspace = _taking(workspace, fit.design, list(FITTED) if drop else list(fit.values))
    return workspace.shelve("fitted", workspace.design).with_options(fitted=" ".join(sentences))


def measurements_card() -> html.Details:
    """Make the card, which starts closed."""
    boxes = [
        box_row(id, each.label, each.unit, each.help, sends("real-measured", {"id": id}, id))
        for id, each in MEASURED.items()
    ]
    one_point: list[Any] = [
        html.H3("One test, at this velocity"),
        *boxes,
        button("Calibrate", "real-calibrate", near="real-calibrate", className="primary"),
        message("real-calibrate"),
    ]
    near: dict[str, Any] = {"near": "real-efficiencies"}
    reading = [
        command("Draw this curve", "real-efficiencies"),
        upload_button("Upload a curve…", "real-efficiencies", **near),
        button("Remove the curve", "real-efficiencies", className="quiet", id="real-remove-curve", **near),
    ]
    fitting = [
        button("Fit the fibres and the charge", "real-fit", FITTED, className="primary", **near),
        button("Fit the fibres alone", "real-fit", FITTED[:1], **near),
    ]
    sample = "diameter (nm), efficiency (%)\nand then a row for each size"
    curve = [
        html.H3(html.Label("A curve against particle size", htmlFor="real-efficiencies")),
        dcc.Textarea(id="real-efficiencies", value="", spellCheck=False, wrap="off", placeholder=sample),
        html.Div(reading, className="row"),
        html.Div(fitting, id="real-fitting", className="row"),
        message("real-efficiencies"),
        html.P(id="real-fitted", role="status"),
    ]
    summary = html.Summary(
        [
            "Match it to measurements",
            html.Span("Find the effective fibre diameter and the charge", className="help"),
        ]
    )
    return html.Details(
        [summary, html.Div([html.Div(one_point), html.Div(curve)])],
        id="real-measurements",
        className="card",
        hidden=True,
    )


def measurement_controls(workspace: Workspace) -> Props:
    """Return the properties of the card. A fit's errors are shown while the mat is the fitted one."""
    if not workspace.design.kind.can("calibrate"):
        return {"real-measurements": {"hidden": True}}
    file = workspace.files.get(FILE)
    said = ""
    if file and file.contents is None:
        said = f"The link had no room for the curve. Open {file.name or 'it'} again."
    elif workspace.shelf.get("fitted") == workspace.design:
        said = workspace.options.get("fitted", "")
    pasted = file.contents.decode(errors="replace") if file and file.contents and not file.name else ""
    return {
        "real-measurements": {"hidden": False},
        **{
            f"{id}-box": {"value": box_text(each, workspace.options.get(id, ""))}
            for id, each in MEASURED.items()
        },
        "real-efficiencies": {"value": pasted},
        "real-remove-curve": {"hidden": file is None},
        "real-fitting": {"hidden": file is None},
        "real-fitted": {"children": said},
    }
