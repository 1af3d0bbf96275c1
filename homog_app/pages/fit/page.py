"""`/fit`: a measured column curve, the fitted model and its residuals, and another column's breakthrough."""

from typing import Any

from dash import html

from ...components.help import help_heading, help_link
from ...components.widgets import attributes, button, command, labelled_switch, message, plot, results
from ...figures import fitting
from ...framework.page import Page, Props, View
from ...framework.workspace import Workspace
from . import actions, readout, script  # noqa: F401  They declare the actions and the exports.
from .analysis import SWITCHES, Analysis, analyse
from .panel import NEW, box, panel, panel_controls, paste_dialog


def _source() -> html.Div:
    buttons = [
        command("Open a file…", "fit-choose-file", className="primary"),
        command("Paste…", "fit-paste"),
        command("Example", "fit-example", id="fit-back"),
    ]
    title = [html.H2(id="fit-name"), html.P(id="fit-about", className="help")]
    return html.Div(
        [html.Div(title), html.Div(buttons, className="row"), message("fit-data")], id="fit-source"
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
        html.Div(buttons, className="row"),
        message("fit-scale"),
        *(box(f"new_{key}") for key in NEW),
        box("threshold"),
        labelled_switch("limit", "Uptake limited by", SWITCHES["limit"]),
        html.Div(id="fit-breakthrough"),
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


def _about(found: Analysis) -> tuple[str, Any]:
    if found.is_example:
        file = _download("its file", "fit-example-file")
        return f"Simulated example: a {found.chosen('model')} run", [
            "Not a measurement: see ",
            file,
            ". Drop yours here.",
        ]
    if not found.file:
        return "Your data", "Drop a CSV, text or xlsx file anywhere on this page."
    return found.file.name or "Pasted data", "Kept in this browser. Drop another file to replace it."


def _data_figure(found: Analysis) -> Any:
    if found.fit:
        return fitting.fit_figure(found.fit, "Simulated" if found.is_example else "Measured")
    if found.curve:
        return fitting.curve_figure(found.curve)
    if found.as_logged:
        return fitting.logged_figure(*found.as_logged)
    return fitting.blank_figure("Choose a curve to see it." if found.asked else "No data to show.")


def view(workspace: Workspace) -> View:
    """As much as the data and the answers so far allow."""
    found = analyse(workspace.options)
    fit, prediction, (name, about) = found.fit, found.prediction, _about(found)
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
    }
    if fit:
        props["fit-parameters"] = {"children": readout.parameters(fit)}
        props["fit-residuals"] = {"figure": fitting.residuals_figure(fit)}
        none = fitting.blank_figure("Mend the column to see its breakthrough.")
        props["fit-prediction"] = {
            "figure": fitting.prediction_figure(prediction, found.unchanged) if prediction else none
        }
    return View(props, {"fit-has-file": int(found.file is not None)})


def controls(workspace: Workspace) -> Props:
    """The state of the boxes and switches."""
    return panel_controls(analyse(workspace.options))


PAGE = Page("/fit", "Fit", 90, layout, view, controls, needs_lattice=False, group="design")
