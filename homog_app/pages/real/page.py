"""`/real`: a fibre mat, a packed bed or a pillar chip, in its maker's own quantities."""

from collections.abc import Sequence
from typing import Any

from dash import html

from homog_core import Design, DesignError

from ...components.help import help_heading
from ...components.widgets import (
    attributes,
    button,
    card,
    live_number,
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
from . import actions, figures, notes  # noqa: F401  The first declares actions.
from .panel import chooser, controls, panel
from .reading import LOGARITHMIC, RealReading, read
from .shown import real_kind, shown, variety
from .sliders import SLIDERS

MEASURES = {"efficiency": "Removed", "penetration": "Gets through"}
CLOCKS = {"days": "Days", "volumes": "Bed volumes"}
TITLES = {
    "mat": "Efficiency curve",
    "sand": "Efficiency curve",
    "sorbent": "Breakthrough curve",
    "chip": "Capture against flow",
}
HEADLINES = {
    "mat": ("removed", "passes", "drop", "quality", "worst-size"),
    "sand": ("removed", "passes", "drop", "quality", "worst-size"),
    "sorbent": ("days", "volumes", "drop", "removed"),
    "chip": ("removed", "passes", "drop", "quality"),
}


def _headline(key: str, name: str, unit: Any, *below: Any, **props: Any) -> html.Div:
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
            _headline("days", "Breaks through after", " days", live_number("hours", digits=3), " hours"),
            _headline("volumes", "Bed volumes treated", "", "full at ", live_number("full", digits=3)),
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
                "real-pin",
                near="pin",
                id="pin",
                className="primary",
                title="Keep this filter, to compare",
            ),
        ],
        className="headlines",
    )


def layout() -> html.Div:
    """The controls beside the headline, the curves and the drawing."""
    switches = [
        html.Div(switch("measure", "What the curve shows", MEASURES), id="measure-row", hidden=True),
        html.Div(switch("clock", "Unit of time", CLOCKS), id="clock-row", hidden=True),
    ]
    brief = readout(
        ["Removed ", live_number("removed", digits=3, className="removal"), html.Small(" %")],
        [html.I("ΔP"), " ", live_number("drop", digits=3), " Pa"],
    )
    picture = html.Div(
        id="medium", role="img", **attributes(aria_label="The medium to scale, tinted by concentration")
    )
    return html.Div(
        [
            html.H1("Real filters", className="unseen"),
            html.Div([chooser(), panel()], id="real-controls"),
            results(
                _headlines(),
                message("pin"),
                html.P(id="real-source", className="help"),
                html.Div(id="real-cautions", role="status"),
                plot("real-curve", html.Span(id="real-title"), note=[*switches, brief], lead=True),
                html.Div(
                    [
                        plot("real-depth", "Profile with depth"),
                        plot("real-mechanisms", "How particles are caught"),
                    ],
                    id="real-side",
                ),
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
                html.P(id="real-kept", className="help"),
                className="real-results",
            ),
        ],
        id="real",
        className="with-panel",
        **attributes(data_script="real-python"),
    )


def _attempt(pin: Design) -> RealReading | DesignError:
    try:
        return read(pin) if real_kind(pin) else DesignError("A lattice, which the page Filter shows.")
    except DesignError as error:
        return error


def view(workspace: Workspace) -> View:
    """The exact results of the filter and its pins."""
    design = shown(workspace)
    reading, kind = read(design), variety(design)
    frame, by_size = reading.frame, kind in ("mat", "sand")
    pins = {letter: (pin, _attempt(pin)) for letter, pin in zip(PIN_LETTERS, workspace.pins, strict=False)}
    alike = {
        letter: found.frame
        for letter, (pin, found) in pins.items()
        if isinstance(found, RealReading) and variety(pin) == kind
    }
    # A curve that hugs 100 % shows nothing, so a good filter opens on its penetration.
    measure = workspace.chosen("measure", sorted(MEASURES, reverse=frame.get("worst-passes", 100) < 3))
    clock = workspace.chosen("clock", CLOCKS)
    if by_size:
        curve = figures.by_size(frame, alike, measure)
    else:
        curve = figures.by_velocity(frame, alike) if kind == "chip" else figures.in_time(frame, alike, clock)
    kept = "This is an example. Your lattice stays the design until you change something here."
    props: Props = {
        **{
            f"{key}-headline": {"hidden": key not in HEADLINES[kind]}
            for keys in HEADLINES.values()
            for key in keys
        },
        **pressed("measure", MEASURES, measure),
        **pressed("clock", CLOCKS, clock),
        "measure-row": {"hidden": not by_size},
        "clock-row": {"hidden": kind != "sorbent"},
        "real-mechanisms-card": {"hidden": not by_size},
        "worst-unit": {"children": " nm" if design.mat else " µm"},
        "real-title": {"children": TITLES[kind]},
        "real-curve": {"figure": curve},
        "real-depth": {"figure": figures.with_depth(design, frame)},
        **({"real-mechanisms": {"figure": figures.mechanisms(frame)}} if by_size else {}),
        "medium-note": {
            "children": "Flow is from left to right. "
            + ("Seen from above." if kind == "chip" else "A sketch of a cross-section.")
        },
        "real-cautions": {"children": notes.cautions(design, reading.warnings)},
        "real-credit": {"children": notes.credit(kind)},
        "real-kept": {"children": "" if real_kind(workspace.design) else kept},
        "comparison": {"children": notes.comparison(design, reading, pins)},
    }
    return View(props, frame)


def frames(_: Workspace, along: Sequence[Workspace]) -> list[Frame]:
    """One for each value of a slider."""
    return [read(workspace.design).frame for workspace in along]


PAGE = Page(
    "/real",
    "Real filters",
    0,
    layout,
    view,
    controls,
    list(SLIDERS.values()),
    frames,
    LOGARITHMIC,
    needs_lattice=False,
    group="design",
)
