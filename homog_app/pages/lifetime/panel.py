"""The lifetime page's own controls, and the settings that they stand for."""

from dataclasses import replace

import numpy as np
from dash import dcc, html

from homog_core import DesignError, Scales
from homog_core.errors import choice, number_between
from homog_core.io.reader import parse_feed
from homog_core.transport.transient.feed import make_feed

from ...components.design_panel import design_panel
from ...components.help import help_link
from ...components.widgets import labelled_switch, message, pressed, sends, slider_row
from ...framework.actions import action
from ...framework.page import Props
from ...framework.sliders import Scale, option_slider
from ...framework.workspace import Workspace
from .runs import Clogging, StartUp

# The first of each is the default.
SWITCHES = {
    "model": ("Model", {"clogging": "Clogging", "breakthrough": "Breakthrough"}),
    "hold": ("Hold", {"flow": "Flow", "pressure": "Pressure"}),
    "walls": ("Walls", {"saturate": "Fill up", "fresh": "Never fill"}),
    "feed": ("Feed", {"step": "Step", "pulse": "Pulse", "table": "Table"}),
}
MODEL_HELP = {
    "clogging": "Obstacles grow with what they capture, until the filter chokes",
    "breakthrough": "A clean filter is fed, and solute reaches its outlet",
}
EXAMPLE_TABLE, MAX_FEED_ROWS = "0 0; 1 1; 2 1; 2 0.3", 50

RATIO = replace(
    option_slider(
        "pressure-ratio",
        "Choking ratio",
        "",
        "Life ends when the resistance has grown this many times",
        Scale(np.unique((1 + np.logspace(-1, np.log10(99), 700)).round(2))),
        3,
    ),
    quantity="pressure_ratio",
)
DEPOSIT = option_slider(
    "deposit",
    "Deposit in the feed",
    "χ",
    "The volume of deposit in a unit volume of feed",
    Scale.decades(-8, -2),
    1e-4,
)
CAPACITY = option_slider(
    "capacity",
    "Capacity",
    "",
    "What a full wall holds, as a depth of feed in cell heights",
    Scale.decades(-2, 4),
    2,
)
PULSE = option_slider("pulse", "Pulse length", "", "In units of L²/𝒟", Scale.decades(-4, 2), 1)
THRESHOLD = option_slider(
    "threshold",
    "Threshold",
    "",
    "The outlet concentration that counts as breakthrough",
    Scale.even(0.001, 0.999, 0.001),
    0.5,
)
LIFETIME_SLIDERS = RATIO, DEPOSIT, CAPACITY, PULSE, THRESHOLD


def _switch(name: str, help: html.A | None = None) -> html.Div:
    return labelled_switch(name, *SWITCHES[name], help=help)


def lifetime_panel() -> html.Section:
    """The page's own controls, above the design's."""
    sliders = {slider.id: html.Div(slider_row(slider), id=f"{slider.id}-row") for slider in LIFETIME_SLIDERS}
    table = html.Div(
        [
            html.Label("Rows", htmlFor="feed-rows"),
            dcc.Input(id="feed-rows", type="text", debounce=True, value="", maxLength=1500),
            html.P("Time and C; time and C; … A time given twice is a jump", className="help"),
            html.P(id="feed-understood", className="help"),
            message("feed-rows"),
        ],
        id="table-row",
        className="field wide",
        **sends("feed-rows", near="feed-rows"),
    )
    panel = design_panel()
    panel.children = [
        _switch("model"),
        html.P(id="model-help", className="help"),
        _switch("hold", help_link("clogging")),
        sliders["pressure-ratio"],
        sliders["deposit"],
        _switch("walls", help_link("breakthrough")),
        sliders["capacity"],
        _switch("feed"),
        sliders["pulse"],
        table,
        sliders["threshold"],
        html.Div(html.H2("Design"), className="heading"),
        *panel.children,
    ]
    return panel


def _chosen(workspace: Workspace) -> dict[str, str]:
    """Only circles can clog, so other shapes open on the breakthrough. A perfect sink never fills."""
    defaults = {name: next(iter(choices)) for name, (_, choices) in SWITCHES.items()}
    if workspace.design.obstacles:
        defaults["model"] = "breakthrough"
    if workspace.design.gamma == np.inf:
        defaults["walls"] = "fresh"
    return {name: workspace.options.get(name, default) for name, default in defaults.items()}


def lifetime_controls(workspace: Workspace) -> Props:
    """Only the controls of the chosen model and feed are shown."""
    chosen = _chosen(workspace)
    clogging = chosen["model"] != "breakthrough"
    shown = dict.fromkeys(("hold", "pressure-ratio"), clogging)
    shown |= dict.fromkeys(("walls", "feed", "threshold"), not clogging)
    shown |= {name: not clogging and chosen["feed"] == name for name in ("pulse", "table")}
    shown["deposit"] = clogging and bool(workspace.design.scales)
    shown["capacity"] = not clogging and chosen["walls"] == "saturate"
    props: Props = {f"{name}-row": {"hidden": not visible} for name, visible in shown.items()}
    props |= {"clogging-headlines": {"hidden": not clogging}, "breakthrough-headlines": {"hidden": clogging}}
    for name, (_, choices) in SWITCHES.items():
        props |= pressed(name, choices, chosen[name])
    return props | {
        "model-help": {"children": MODEL_HELP.get(chosen["model"], "")},
        "feed-understood": {"children": _understood(workspace) if shown["table"] else ""},
        "feed-rows": {"value": workspace.options.get("feed-rows", EXAMPLE_TABLE)},
    }


def _understood(workspace: Workspace) -> str:
    """The rows as they were read. A fault in them is shown by the view."""
    try:
        times, values = _table(
            workspace.options.get("feed-rows", EXAMPLE_TABLE), workspace.design.loaded().scales
        )
    except DesignError:
        return ""
    rows = [f"C = {value:g} at t = {time:g}" for time, value in zip(times, values, strict=True)]
    return f"Read as {'; '.join(rows if len(rows) <= 6 else [*rows[:4], '…', rows[-1]])}"


def settings_of(workspace: Workspace) -> Clogging | StartUp:
    """The checked settings of the chosen model."""
    chosen = _chosen(workspace)
    for name, (_, choices) in SWITCHES.items():
        choice(name, chosen[name], choices)
    ratio, deposit, capacity, pulse, threshold = (float(s.read(workspace) or 0) for s in LIFETIME_SLIDERS)
    if chosen["model"] == "clogging":
        return Clogging(ratio, chosen["hold"], deposit)
    return StartUp(
        capacity if chosen["walls"] == "saturate" else None,
        _table(workspace.options.get("feed-rows", EXAMPLE_TABLE), workspace.design.loaded().scales)
        if chosen["feed"] == "table"
        else 1,
        pulse if chosen["feed"] == "pulse" else None,
        threshold,
    )


def share_of(workspace: Workspace, settings: Clogging | StartUp) -> float:
    """Where the scrubber stands. It opens where there is most to see."""
    return number_between(
        "time", workspace.number("time", 0.9 if isinstance(settings, Clogging) else 0.2), 0, 1
    )


@action
def feed_rows(workspace: Workspace, value: str) -> Workspace:
    """Checked here, so that a fault shows beside the box."""
    make_feed(_table(value, workspace.design.scales), None)
    return workspace.with_options(**{"feed-rows": value})


def _table(text: str, scales: Scales | None) -> tuple[tuple[float, ...], ...]:
    table = parse_feed(text, scales=scales)
    columns = table.times.tolist(), table.values.tolist()
    if len(columns[0]) > MAX_FEED_ROWS:
        raise DesignError(
            f"The feed has {len(columns[0])} rows, and the most on this page is {MAX_FEED_ROWS}. "
            "“homog transient --feed” takes more.",
            "feed",
        )
    return tuple(map(tuple, columns))
