"""The sliders that set the design."""

from dataclasses import replace

import numpy as np

from homog_core import Linear
from homog_core.design import edits
from homog_core.medium.advice import attainable

from ..framework.actions import unnamed
from ..framework.sliders import Interval, Scale, Slider
from ..framework.workspace import Workspace


def _geometry(quantity: str, part: str, name: str, symbol: str, help: str, scale: Scale) -> Slider:
    def read(workspace: Workspace) -> float | None:
        line = workspace.design.profiles.get(quantity)
        return getattr(line, part) if isinstance(line, Linear) else None

    def write(workspace: Workspace, value: float) -> Workspace:
        line = workspace.design.profiles.get(quantity)
        if not isinstance(line, Linear):  # The pair was switched while this slider was moving.
            return workspace
        return workspace.with_design(
            unnamed(workspace).design.changed(**{quantity: replace(line, **{part: value})})
        )

    def reach(workspace: Workspace) -> Interval | None:
        design = workspace.design
        return (
            None
            if read(workspace) is None
            else attainable(design.family.usual(), design.profiles, quantity, part)
        )

    return Slider(f"{quantity}-{part}", name, symbol, help, scale, read, write, reach, quantity)


def _rate(quantity: str, name: str, symbol: str, help: str) -> Slider:
    def write(workspace: Workspace, value: float) -> Workspace:
        return workspace.with_design(edits.with_rate(workspace.design, quantity, value))

    def reach(workspace: Workspace) -> Interval:
        return 0 if quantity == "Pe" and workspace.design.inlet == "flux" else -1, np.inf

    scale = Scale.decades(-2, 4, zero=True)
    return Slider(
        quantity, name, symbol, help, scale, lambda w: getattr(w.design, quantity), write, reach, quantity
    )


GEOMETRY = {
    "phi": (
        _geometry(
            "phi",
            "mid",
            "Porosity",
            "φ",
            "The fluid's volume fraction, at the mid-point",
            Scale.even(0.09, 1, 0.001),
        ),
        _geometry(
            "phi",
            "gradient",
            "Porosity gradient",
            "dφ/dx",
            "Change in φ from inlet to outlet",
            Scale.even(-0.8, 0.8, 0.002),
        ),
    ),
    "R": (
        _geometry(
            "R", "mid", "Obstacle radius", "R", "In cell heights, at the mid-point", Scale.even(0, 0.5, 0.001)
        ),
        _geometry(
            "R",
            "gradient",
            "Radius gradient",
            "dR/dx",
            "Change in R from inlet to outlet",
            Scale.even(-0.5, 0.5, 0.002),
        ),
    ),
    "scale": (
        _geometry(
            "scale",
            "mid",
            "Obstacle scale",
            "λ",
            "Relative to the drawn size, at the mid-point",
            Scale.through(10 ** (np.arange(-450, 301) / 300)),
        ),
        _geometry(
            "scale",
            "gradient",
            "Scale gradient",
            "dλ/dx",
            "Change in λ from inlet to outlet",
            Scale.through(np.sinh(np.arange(-400, 401) / 160).round(3)),
        ),
    ),
    "a": (
        _geometry(
            "a",
            "mid",
            "Spacing",
            "a",
            "Cell length over height, at the mid-point",
            Scale.through(10 ** (np.arange(-260, 301) / 200)),
        ),
        _geometry(
            "a",
            "gradient",
            "Spacing gradient",
            "da/dx",
            "Change in a from inlet to outlet",
            Scale.through(np.sinh(np.arange(-400, 401) / 100).round(2)),
        ),
    ),
}
RATES = (
    _rate("Pe", "Péclet number", "Pe", "Advection against diffusion. The left end is 0"),
    _rate("gamma", "Adsorption rate", "γ", "Adsorption against diffusion. The left end is 0"),
)
DESIGN_SLIDERS = (*(slider for pair in GEOMETRY.values() for slider in pair), *RATES)
