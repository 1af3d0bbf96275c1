"""The page's own switches and sliders."""

from dataclasses import replace

import numpy as np

from homog_core.errors import choice

from ...framework.sliders import Scale, Slider, option_slider
from ...framework.workspace import Workspace

# The first of each is the default.
SWITCHES = {
    "hold": ("Hold", {"flow": "Flow", "pressure": "Pressure"}),
    "walls": ("Walls", {"saturate": "Fill up", "fresh": "Never fill"}),
    "feed": ("Feed", {"step": "Step", "pulse": "Pulse", "table": "Table"}),
    "against": ("Plot against", {"time": "Time", "mass": "Mass held"}),
}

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
THRESHOLD = option_slider(
    "threshold",
    "Threshold",
    "",
    "The outlet concentration that counts as breakthrough",
    Scale.even(0.001, 0.999, 0.001),
    0.5,
)


def position(workspace: Workspace, switch: str) -> str:
    """Return where a switch stands. A perfect sink never fills, and a real filter does only when asked."""
    design, default = workspace.design, next(iter(SWITCHES[switch][1]))
    if switch == "walls" and (design.gamma == np.inf or not design.kind.can("cells")):
        default = "fresh"
    return workspace.options.get(switch, default)


def switched(workspace: Workspace, switch: str) -> str:
    """Return where a switch stands, and refuse a position that it does not have."""
    chosen = position(workspace, switch)
    choice(switch, chosen, SWITCHES[switch][1])
    return chosen


def value_of(slider: Slider, workspace: Workspace) -> float:
    """Return the number of one of the page's own sliders."""
    return float(slider.read(workspace) or 0)
