"""`/real`: any kind of real filter, in its maker's own quantities."""

from collections.abc import Sequence
from typing import Any

from dash import html

from homog_core import Design, DesignError
from homog_core.studies.real.rating import MAX_CREDIBLE_LOGS

from ...components.help import help_heading
from ...components.real_design import adopt, is_real, real_filter
from ...components.real_panel import example_note, real_controls, real_panel
from ...components.real_sliders import REAL_SLIDERS
from ...components.widgets import (
    attributes,
    button,
    card,
    live_number,
    live_removal,
    message,
    plot,
    pressed,
    readout,
    results,
    switch,
)
from ...figures.filter import PIN_LETTERS
from ...framework.page import Frame, Page, Props, View
from ...framework.workspace import Workspace
from . import classes, figures, life, measurements, notes, script  # noqa: F401  The last declares an export.
from .reading import CLOCKS, LOGARITHMIC, RealReading, has_head_loss, needed_parameters, read

MEASURES = {"efficiency": "Removed", "penetration": "Gets through"}
# By what the main curve is drawn against.
TITLES = {
    "size": "Efficiency curve",
    "time": "Breakthrough curve",
    "velocity": "Capture against flow",
    "depth": "Profile with depth",
}
HEADLINES = {
    "size": ("removed", "passes", "drop", "quality", "worst-size"),
    "time": ("days", "volumes", "use", "drop"),
    "velocity": ("removed", "passes", "drop"),
    "depth": ("removed", "passes", "drop"),
}


def _headline(key: str, name: Any, unit: Any, *below: Any, **props: Any) -> html.Div:
    value = html.Div([live_number(key, digits=3, **props), html.Small(unit)], className="value")
    return html.Div(
        [html.H2(name), value, html.P(below, className="help")],
        id=f"{key}-headline",
        className="headline",
        hidden=True,
    )


def _headlines() -> html.Div:
    return html.Div(
        [
            classes.class_headline(),
            _headline("days", html.Span(id="days-words"), " days", live_number("hours", digits=3), " hours"),
            _headline(
                "volumes",
                "Bed volumes treated",
                "",
                html.Span(["full at ", live_number("full", digits=3)], id="full-words"),
            ),
            _headline("use", "Sorbent use rate", " mg/L", "the same as g per m³ treated"),
            _headline(
                "removed",
                "Removed when clean",
                " %",
                "log reduction ",
                live_number("logs", digits=3),
                className="removal",
            ),
            _headline("passes", "Gets through", " %", "the penetration"),
            _headline("drop", "Pressure drop", " Pa", "across the clean filter"),
            _headline("head", "Head loss", " m", live_number("drop", digits=3), " Pa when clean"),
            _headline("quality", "Quality factor", " /Pa", "higher is better"),
            _headline(
                "worst-size",
                "Most penetrating size",
                html.Span(id="worst-unit"),
                live_number("worst-passes", digits=3),
                " % gets through",
            ),
            button(
                "Pin",
                "pin",
                near="pin",
                id="pin",
                className="primary",
                title="Keep this filter, to compare",
            ),
        ],
        className="headlines",
        **attributes(data_most_logs=MAX_CREDIBLE_LOGS),
    )


def layout() -> html.Div:
    """The controls beside the headline, the curves and the drawing."""
    switches = [
        html.Div(switch("measure", "What the curve shows", MEASURES), id="measure-row", hidden=True),
        html.Div(switch("clock", "Unit of time", CLOCKS), id="clock-row", hidden=True),
    ]
    brief = readout(
        [
            html.Span(["Removed ", *live_removal("removed")], id="brief-removed"),
            html.Span(["Lasts ", live_number("days", digits=3), " days"], id="brief-days", hidden=True),
        ],
        [html.I("ΔP"), " ", live_number("drop", digits=3), " Pa"],
    )
    picture = html.Div(
        id="medium", role="img", **attributes(aria_label="The medium to scale, tinted by concentration")
    )
    return html.Div(
        [
            html.H1("Real filters", className="unseen"),
            real_panel(),
            results(
                _headlines(),
                message("pin"),
                classes.class_card(),
                life.run_line(),
                example_note(),
                html.Div(id="real-cautions", role="status"),
                plot("real-curve", html.Span(id="real-title"), note=[*switches, brief], lead=True),
                html.Div(
                    [
                        plot("real-depth", "Profile with depth"),
                        plot("real-mechanisms", "How particles are caught"),
                    ],
                    id="real-side",
                ),
                html.Div(id="real-solutes", className="card settled"),
                measurements.measurements_card(),
                html.Div(
                    id="comparison",
                    className="scrolls",
                    tabIndex=0,
                    role="region",
                    **attributes(aria_label="Comparison"),
                ),
                card("medium", "To scale", picture, note=html.Span(id="medium-note"), formats=("SVG", "PNG")),
                html.Div(
                    [help_heading("Whose formulas these are", "correlations"), html.Div(id="real-credit")],
                    id="real-notes",
                    className="card",
                ),
                className="real-results",
            ),
        ],
        id="real",
        className="with-panel",
        **attributes(data_script="real-python"),
    )


def _attempt(pin: Design) -> RealReading | DesignError:
    try:
        return read(pin) if is_real(pin) else DesignError("A lattice, which the page Filter shows.")
    except DesignError as error:
        return error


def controls(workspace: Workspace) -> Props:
    """The state of the panel, and of the controls among the results."""
    needed = needed_parameters(real_filter(workspace.design))
    return (
        real_controls(workspace, needed)
        | classes.class_controls(workspace)
        | measurements.measurement_controls(workspace)
    )


def _plots(workspace: Workspace, reading: RealReading, pins: dict[str, Frame]) -> Props:
    kind, frame = real_filter(workspace.design), reading.frame
    curve = reading.curve
    # A curve that hugs 100 % shows nothing, so a good filter opens on its penetration.
    measure = workspace.chosen("measure", sorted(MEASURES, reverse=frame.get("worst-passes", 100) < 3))
    clock = workspace.chosen("clock", CLOCKS)
    depth = figures.with_depth(frame, kind.parameters["thickness"].unit)
    shown = {"real-curve": depth} if curve == "depth" else {"real-depth": depth}
    if curve == "size":
        shown["real-curve"] = figures.by_size(frame, pins, measure, measurements.measured_curve(workspace))
        shown["real-mechanisms"] = figures.mechanisms(frame)
    elif curve == "velocity":
        shown["real-curve"] = figures.by_velocity(frame, pins)
    elif reading.life:
        shown["real-curve"] = figures.in_time(frame, pins, clock, list(reading.life.solutes) or ["This bed"])
    return {
        **pressed("measure", MEASURES, measure),
        **pressed("clock", CLOCKS, clock),
        "measure-row": {"hidden": curve != "size"},
        "clock-row": {"hidden": curve != "time"},
        "brief-removed": {"hidden": curve == "time"},
        "brief-days": {"hidden": curve != "time"},
        "real-side": {"hidden": curve == "depth"},
        "real-mechanisms-card": {"hidden": curve != "size"},
        "real-title": {"children": TITLES[curve]},
        **{id: {"figure": figure} for id, figure in shown.items()},
    }


def view(workspace: Workspace) -> View:
    """The exact results of the filter and its pins."""
    design, kind = workspace.design, real_filter(workspace.design)
    reading = read(design)
    curve, frame = reading.curve, dict(reading.frame)
    if life.example_run(workspace):
        frame["run-hours"] = life.run_hours(workspace)
    found = classes.classification(workspace)
    pins = {letter: (pin, _attempt(pin)) for letter, pin in zip(PIN_LETTERS, workspace.pins, strict=False)}
    alike: dict[str, Frame] = {
        letter: result.frame
        for letter, (_, result) in pins.items()
        if isinstance(result, RealReading) and result.curve == curve
    }
    headlines = set(HEADLINES[curve])
    if has_head_loss(kind):
        headlines = headlines - {"drop", "quality"} | {"head"}
    if found:
        headlines -= {"passes"}
    view_words = "Seen from above." if kind.can("cells") else "A sketch of a cross-section."
    props: Props = {
        **{
            f"{key}-headline": {"hidden": key not in headlines} for key in {"head"}.union(*HEADLINES.values())
        },
        **_plots(workspace, reading, alike),
        **classes.class_props(workspace, found),
        **life.run_props(workspace, frame.get("run-hours")),
        "real-solutes": {"children": life.solute_details(workspace, reading.life)},
        "medium-card": {"hidden": "medium-thickness" not in reading.frame},
        "medium-note": {"children": f"Flow is from left to right. {view_words}"},
        "real-cautions": {
            "children": notes.cautions(kind, reading.warnings + (found.warnings if found else ()))
        },
        "real-credit": {"children": notes.credit(kind)},
        "comparison": {"children": notes.comparison(design, reading, pins)},
    }
    if curve == "size":
        props["worst-unit"] = {"children": f" {kind.parameters['particle_diameter'].unit}"}
    if reading.life:
        props["days-words"] = {"children": life.breakthrough_words(reading.life)}
        props["full-words"] = {"hidden": len(reading.life.solutes) > 1}
    return View(props, frame | classes.class_frame(found))


def _preview(workspace: Workspace) -> Frame | None:
    try:
        frame = read(workspace.design, preview=True).frame
        return frame | classes.class_frame(classes.classification(workspace))
    except DesignError:
        return None


def frames(_: Workspace, along: Sequence[Workspace]) -> list[Frame | None]:
    """One for each value of a slider. There is none where the filter cannot be solved, or not quickly."""
    return [_preview(workspace) for workspace in along]


PAGE = Page(
    "/real",
    "Real filters",
    0,
    layout,
    view,
    controls,
    list(REAL_SLIDERS.values()),
    frames,
    LOGARITHMIC | classes.LOGARITHMIC,
    needs_lattice=False,
    group="design",
    adopt=adopt,
)
