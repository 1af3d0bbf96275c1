"""`/fit`: a measured column curve, the fitted model and its residuals, and another column's breakthrough."""

import re
from typing import Any

from dash import html

from ...components.help import help_heading, help_link
from ...components.table_preview import DECISIONS, preview_props, table_preview
from ...components.widgets import attributes, button, command, labelled_switch, message, plot, results
from ...figures import fitting
from ...framework.page import Page, Props, View
from ...framework.workspace import Workspace
from . import actions, bed_readout, readout, script  # noqa: F401  They declare the actions and the exports.
from .analysis import SWITCHES, Analysis, analyse
from .bed import BedAnalysis
from .files import KEY_LENGTH, held_file
from .panel import NEW, box, panel, panel_controls, paste_dialog
from .solves import cached_preview


def _source() -> html.Div:
    buttons = [
        command("Open a file…", "fit-choose-file", className="primary"),
        command("Paste…", "fit-paste"),
        command("Example", "fit-example", id="fit-back"),
    ]
    title = [html.H2(id="fit-name"), html.P(id="fit-about", className="help")]
    preview = table_preview("fit-table", "curve", "fit-decide", near="fit-data")
    parts = [html.Summary(id="fit-taken"), preview, html.Ul(id="fit-read")]
    table = html.Details(parts, id="fit-table-row", hidden=True)
    return html.Div(
        [html.Div(title), html.Div(buttons, className="row"), message("fit-data"), table], id="fit-source"
    )


def _parameters() -> html.Div:
    tools = [
        html.Span(["± is one standard error.", help_link("doubts")], className="help"),
        button(
            "Keep φ and D for a saturating run", "fit-keep", near="fit-keep", id="fit-keep", className="quiet"
        ),
        _download("Save the parameters", "fit-parameters"),
        _download("Save the curve", "fit-curve"),
    ]
    return html.Div(
        [html.Div(id="fit-parameters"), html.Div(tools, className="row"), message("fit-keep")],
        id="fit-numbers",
        className="headlines",
        hidden=True,
    )


def _download(label: str, kind: str) -> html.Button:
    return command(label, "download", className="quiet", **attributes(data_kind=kind))


def _prediction() -> html.Div:
    changes = {"longer": "Twice as long", "faster": "Twice as fast", "same": "Reset"}
    buttons = [button(label, "fit-scale", key, near="fit-scale") for key, label in changes.items()]
    controls = [
        help_heading("Predict another column", "prediction"),
        html.Div(buttons, id="fit-changes", className="row"),
        message("fit-scale"),
        box("new_length"),
        labelled_switch("new_flow", "Flow as", SWITCHES["new_flow"], spoken="The plant’s flow as"),
        *(box(f"new_{key}") for key in (*NEW[1:], "contact_time", "grains")),
        labelled_switch(
            "scaling",
            "Scaling",
            SWITCHES["scaling"],
            spoken="Scaling of the diffusivity with the grains’ size",
        ),
        box("new_feed"),
        box("threshold"),
        labelled_switch("limit", "Uptake limited by", SWITCHES["limit"]),
        html.Div(id="fit-breakthrough"),
        command("Open this bed in Real filters", "fit-use-bed", id="fit-use-bed", hidden=True),
        message("fit-use-bed"),
    ]
    chart = plot("fit-prediction", "Predicted breakthrough")
    chart.children.append(html.P(id="fit-assumptions", className="help"))
    return html.Div([html.Div(controls, className="card"), chart], id="fit-predict")


def layout() -> html.Div:
    """The measurement's description, beside the fit and the prediction."""
    plots = [plot("fit-curve", "Data and fit"), plot("fit-residuals", "Residuals")]
    verdict = html.Div(id="fit-verdict", role="status")
    shown = results(_source(), _parameters(), verdict, html.Div(plots, id="fit-plots"), className="stack")
    shown.children.append(_prediction())
    return html.Div(
        [html.H1("Fit a measured column", className="unseen"), panel(), shown, paste_dialog()],
        id="fit-page",
        className="with-panel",
        **attributes(data_script="fit-python"),
    )


def _about(found: Analysis, workspace: Workspace) -> tuple[str, Any]:
    if found.is_example:
        file = _download("its file", "fit-example-file")
        run = "pilot of TCE on carbon" if found.is_bed else f"{found.chosen('model')} run"
        return f"Simulated example: a {run}", [
            "Not a measurement: see ",
            file,
            ". Drop yours here.",
        ]
    held = held_file(workspace)
    name = (held.name or "Pasted data") if held else "Your data"
    if not found.file:
        return name, "Drop a CSV, text or xlsx file anywhere on this page."
    return name, "Save keeps these data with the fit. Drop another file to replace them."


def _table(found: Analysis) -> Props:
    """The preview opens by itself when only it can settle a doubt, or when there is no curve to see."""
    if not found.file:
        return {"fit-table-row": {"hidden": True}, **preview_props("fit-table", None)}
    notes = found.curve.notes if found.curve else ()
    keywords, is_drawn = found.reading, bool(found.curve or found.as_logged)
    opening = "The time is"
    if found.bed:
        opening = "The influent is"
        notes = found.bed.pilot.notes if found.bed.pilot else ()
        keywords, is_drawn = found.bed.preview_keywords, bool(found.choices.curves)
    taken = next((note.partition(". ")[0] for note in notes if note.startswith(opening)), "")
    is_needed = {*DECISIONS, "data"} & {*found.asked, *found.refused} or found.given(*DECISIONS)
    row: dict[str, Any] = {"hidden": False}
    if is_needed or not is_drawn:
        row["open"] = True
    return {
        "fit-table-row": row,
        "fit-read": {"children": [html.Li(note) for note in notes]},
        "fit-taken": {"children": f"See or change how the table is read. {taken}".strip()},
        **preview_props("fit-table", cached_preview(found.file.contents, keywords)),
    }


def _data_figure(found: Analysis) -> Any:
    if found.bed and found.bed.pilot:
        pilot, model = found.bed.pilot, found.bed.model
        name = "Simulated effluent" if found.is_example else "Measured effluent"
        return fitting.pilot_figure(pilot.influent, pilot.effluent, model.curve if model else None, name)
    if found.fit:
        return fitting.fit_figure(found.fit, "Simulated" if found.is_example else "Measured")
    if found.curve:
        return fitting.curve_figure(found.curve)
    if found.as_logged:
        return fitting.logged_figure(*found.as_logged)
    return fitting.blank_figure(
        "Answer the question to see the curve." if found.asked else "No data to show."
    )


def _bed_results(bed: BedAnalysis) -> Props:
    """The fit of a bed of porous grains and its plant, in the places of a column's."""
    fit, plant = bed.fit, bed.plant
    if not fit:
        return {}
    props: Props = {
        "fit-parameters": {"children": bed_readout.parameters(fit, bed.settings)},
        "fit-residuals": {"figure": fitting.bed_residuals_figure(fit)},
        **{id: {"hidden": False} for id in ("fit-numbers", "fit-residuals-card", "fit-predict")},
    }
    if not plant:
        return props | {
            "fit-prediction": {"figure": fitting.blank_figure("Mend the column to see its breakthrough.")},
            "fit-breakthrough": {"children": html.Div(bed.refused.get("plant"), className="message failed")},
        }
    return props | {
        "fit-prediction": {"figure": fitting.plant_figure(plant.life)},
        "fit-breakthrough": {"children": bed_readout.life(plant, fit)},
        "fit-assumptions": {"children": bed_readout.assumptions(plant, fit)},
        "fit-use-bed": {"hidden": False},
    }


def view(workspace: Workspace) -> View:
    """As much as the data and the answers so far allow."""
    found = analyse(workspace)
    fit, prediction, (name, about) = found.fit, found.prediction, _about(found, workspace)
    props: Props = {
        "fit-name": {"children": name},
        "fit-about": {"children": about},
        "fit-back": {"hidden": found.is_example},
        "fit-verdict": {"children": readout.verdict(found)},
        "fit-curve": {"figure": _data_figure(found)},
        "fit-keep": {"hidden": not fit or fit.model != "tracer"},
        "fit-breakthrough": {"children": readout.breakthrough(prediction) if prediction else None},
        "fit-assumptions": {"children": " ".join(prediction.assumptions) if prediction else None},
        **{id: {"hidden": not fit} for id in ("fit-numbers", "fit-residuals-card", "fit-predict")},
        "fit-changes": {"hidden": found.is_bed},
        "fit-use-bed": {"hidden": True},
        **_table(found),
    }
    if found.bed:
        props |= _bed_results(found.bed)
    if fit:
        props["fit-parameters"] = {"children": readout.parameters(fit)}
        props["fit-residuals"] = {"figure": fitting.residuals_figure(fit)}
        none = fitting.blank_figure("Mend the column to see its breakthrough.")
        props["fit-prediction"] = {
            "figure": fitting.prediction_figure(prediction, found.unchanged) if prediction else none
        }
    is_key = re.fullmatch(f"[0-9a-f]{{{KEY_LENGTH}}}", workspace.options.get("data", ""))
    is_key_only = bool(is_key) and not held_file(workspace)
    return View(props, {"fit-has-file": int(found.file is not None), "fit-key-only": int(is_key_only)})


def controls(workspace: Workspace) -> Props:
    """The state of the boxes and switches."""
    return panel_controls(analyse(workspace))


PAGE = Page("/fit", "Fit", 90, layout, view, controls, needs_lattice=False, group="design")
