"""The sliders that set the design."""

import math
from dataclasses import replace

import numpy as np

from homog_core import DesignError, Linear
from homog_core.design import edits
from homog_core.design.lattice import LatticeFilter
from homog_core.medium.advice import attainable
from homog_core.tables.fast_flow import MAX_CELL_PECLET

from ..figures.models import fast_flow_lacks
from ..framework.actions import unnamed
from ..framework.sliders import Interval, Scale, Slider
from ..framework.workspace import Workspace
from .compression import LOAD_SLIDERS
from .switches import replaced_sizes

# A reach is an open interval, and the ends of the fast-flow tables are themselves attainable.
SLACK = 2e-9
PARAMETERS = LatticeFilter.parameters


def _geometry(quantity: str, part: str, scale: Scale) -> Slider:
    parameter = PARAMETERS[quantity]
    name, symbol, help = parameter.label, parameter.symbol, f"{parameter.help}, at the mid-point"
    if part == "gradient":
        name = f"{name.split()[-1].capitalize()} gradient"
        symbol, help = f"d{symbol}/dx", f"Change in {symbol} from inlet to outlet"

    def read(workspace: Workspace) -> float | None:
        line = workspace.design.profiles.get(quantity)
        is_shown = isinstance(line, Linear) and workspace.design.kind.can("cells")
        return getattr(line, part) if is_shown else None

    def write(workspace: Workspace, value: float) -> Workspace:
        line = workspace.design.profiles.get(quantity)
        if not isinstance(line, Linear):  # The pair was switched while this slider was moving.
            return workspace
        return workspace.with_design(
            unnamed(workspace).design.changed(**{quantity: replace(line, **{part: value})})
        )

    def reach(workspace: Workspace) -> Interval | None:
        design = workspace.design
        if read(workspace) is None:
            return None
        fast_flow = bool(design.epsilon) and not fast_flow_lacks(design)
        ends = attainable(design.family.usual(), design.profiles, quantity, part, fast_flow=fast_flow)
        return (ends[0] - SLACK, ends[1] + SLACK) if ends and fast_flow else ends

    return Slider(f"{quantity}-{part}", name, symbol, help, scale, read, write, reach, quantity)


def _rate(quantity: str, power: int) -> Slider:
    """ε to this `power` turns the rate into its value on one cell."""

    def read(workspace: Workspace) -> float | None:
        value: float = getattr(workspace.design, quantity)
        if value == np.inf or not workspace.design.kind.can("cells"):
            return None
        # A value that follows from the scales has more digits than its box has room for.
        return float(f"{value:.7g}") if workspace.design.scales else value

    def write(workspace: Workspace, value: float) -> Workspace:
        return workspace.with_design(edits.with_rate(workspace.design, quantity, value))

    def reach(workspace: Workspace) -> Interval:
        design = workspace.design
        if quantity != "Pe":
            return -1, np.inf
        fastest = MAX_CELL_PECLET / design.epsilon + SLACK if design.epsilon else np.inf
        return 0 if design.inlet == "flux" else -1, fastest

    def rescale(workspace: Workspace) -> Scale:
        """Once a cell has a size, the track runs on to 1e4 on that cell, which is where real filters are."""
        design = workspace.design
        epsilon = design.scales.epsilon if design.scales else design.epsilon
        if not 1e-12 < epsilon < 1:
            return scale
        high = math.ceil(4 - power * math.log10(epsilon) - 1e-9)
        return Scale.decades(max(-2, high - 6 - 2 * power), high, zero=True)

    def replaced(before: Workspace, after: Workspace) -> list[str]:
        return replaced_sizes(before.design.scales, after.design.scales)

    scale = Scale.decades(-2, 4, zero=True)
    parameter = PARAMETERS[quantity]
    words = parameter.label, parameter.symbol, f"{parameter.help}. The left end is 0"
    return Slider(quantity, *words, scale, read, write, reach, quantity, rescale, replaced=replaced)


def _read_epsilon(workspace: Workspace) -> float | None:
    design = workspace.design
    return design.epsilon if design.epsilon and not design.scales else None


def _write_epsilon(workspace: Workspace, value: float) -> Workspace:
    if value <= 0:
        raise DesignError(f"ε must be above 0, not {value:g}. For ε → 0, choose the paper's model.")
    return workspace.with_design(edits.with_rate(workspace.design, "epsilon", value))


# The steps of each quantity's sliders: for its mid-point, and for its gradient.
STEPS = {
    "phi": (Scale.even(0.09, 1, 0.001), Scale.even(-0.8, 0.8, 0.002)),
    "R": (Scale.even(0, 0.5, 0.001), Scale.even(-0.5, 0.5, 0.002)),
    "scale": (
        Scale.through(10 ** (np.arange(-450, 301) / 300)),
        Scale.through(np.sinh(np.arange(-400, 401) / 160).round(3)),
    ),
    "a": (
        Scale.through(10 ** (np.arange(-260, 301) / 200)),
        Scale.through(np.sinh(np.arange(-400, 401) / 100).round(2)),
    ),
}
GEOMETRY = {
    quantity: (_geometry(quantity, "mid", mid), _geometry(quantity, "gradient", gradient))
    for quantity, (mid, gradient) in STEPS.items()
}
PE, GAMMA = _rate("Pe", 1), _rate("gamma", 2)
EPSILON = Slider(
    "epsilon",
    PARAMETERS["epsilon"].label,
    PARAMETERS["epsilon"].symbol,
    PARAMETERS["epsilon"].help,
    Scale.decades(-4, 0),
    _read_epsilon,
    _write_epsilon,
    lambda workspace: (0, MAX_CELL_PECLET / max(workspace.design.Pe, 1) + SLACK),
    "epsilon",
)
DESIGN_SLIDERS = (
    *(slider for pair in GEOMETRY.values() for slider in pair),
    EPSILON,
    PE,
    GAMMA,
    *LOAD_SLIDERS,
)
