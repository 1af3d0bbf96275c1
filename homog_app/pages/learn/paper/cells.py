"""Figures 5, 6, 7 and 10: one property of a cell a row, at fixed radius and then at fixed porosity."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from homog_core import Properties
from homog_core.types import Array

from ....figures.style import axis
from .families import POROSITIES, RADII, at_porosity, at_radius, least_D11, square, touching
from .panel import POROSITY, RADIUS, SPACING, Curve, Panel, cell_curve, dots, guide, panel, shades

UP_TO_ONE = {"range": [0, 1.02]}
K_UNIT, D_UNIT = "cell heights²", "open fluid = 1"


class Row(NamedTuple):
    """A coefficient that a figure draws, and how it is labelled."""

    title: str
    axis: str
    colour: str
    value: Callable[[Properties], Array]
    extent: dict[str, Any]
    # What happens where obstacles touch along the flow: the value is finite, or it vanishes.
    vanishes: bool = False


def _decades(low: int, high: int) -> dict[str, Any]:
    return {"type": "log", "range": [low, high], "dtick": 1 + (high - low) // 7}


def _pair(row: Row, *marks: Curve) -> list[Panel]:
    """`marks` holds nothing, or one more curve for each panel."""
    logarithmic = row.extent.get("type") == "log"

    def curve(cells: Properties, along: str, name: str, colour: str, **style: Any) -> Curve:
        with np.errstate(divide="ignore", invalid="ignore"):
            y = row.value(cells)
        y = np.where(y > 0, y, np.nan) if logarithmic else y
        return cell_curve(cells, getattr(cells, along), y, name, colour, **style)

    def side(along: str, families: dict[str, Properties]) -> list[Curve]:
        curves = []
        for (name, cells), colour in zip(families.items(), shades(row.colour, len(families)), strict=True):
            curves.append(curve(cells, along, name, colour))
            if row.vanishes and logarithmic:
                ends = [10.0**power for power in row.extent["range"]]
                curves.append(guide([getattr(cells, along)[0]] * 2, ends, colour=colour, dash="dot"))
        curves.append(curve(square(), along, "a = 1", "neutral"))
        if not row.vanishes:
            curves.append(curve(touching(), along, "a = 2R", "neutral", dash="dashdot", width=1.5))
        return curves

    left = [*side("phi", {f"R = {R:g}": at_radius(R) for R in RADII}), *marks[:1]]
    right = [*side("R", {f"φ = {phi:g}": at_porosity(phi) for phi in POROSITIES}), *marks[1:]]
    up = axis(row.axis, **row.extent)
    return [
        panel(f"{row.title} at fixed radius", left, axis(POROSITY, range=[0.2, 1]), up),
        panel(f"{row.title} at fixed porosity", right, axis(RADIUS, range=[0, 0.5]), up),
    ]


def permeability() -> list[Panel]:
    """Figure 5."""
    along = Row("K₁₁", f"K<sub>11</sub> ({K_UNIT})", "along", lambda c: c.K11, _decades(-6, 1))
    across = Row("K₂₂", f"K<sub>22</sub> ({K_UNIT})", "across", lambda c: c.K22, _decades(-6, 2), True)
    ratio = Row(
        "K₂₂/K₁₁",
        "K<sub>22</sub>/K<sub>11</sub> (ratio)",
        "flow",
        lambda c: c.K22 / c.K11,
        _decades(-4, 6),
        True,
    )
    channels = [guide([x], [1 / 12], "1/12", **dots("diamond")) for x in (1, 0)]
    return [*_pair(along, *channels), *_pair(across), *_pair(ratio)]


def net_diffusivity() -> list[Panel]:
    """Figure 6."""
    along = Row("φD₁₁", f"φD<sub>11</sub> ({D_UNIT})", "along", lambda c: c.phi * c.D11, UP_TO_ONE)
    across = Row("φD₂₂", f"φD<sub>22</sub> ({D_UNIT})", "across", lambda c: c.phi * c.D22, UP_TO_ONE, True)
    name = "D<sub>22</sub>/D<sub>11</sub> (ratio)"
    ratio = Row("D₂₂/D₁₁", name, "diffusion", lambda c: c.D22 / c.D11, {"range": [0, 5]}, True)
    return [*_pair(along), *_pair(across), *_pair(ratio)]


def surface() -> list[Panel]:
    """Figure 7."""
    return _pair(Row("F", "F (per cell height)", "solute", lambda c: c.F, {"range": [0, 15]}))


def diffusivity() -> list[Panel]:
    """Figure 10."""
    along = Row("D₁₁", f"D<sub>11</sub> ({D_UNIT})", "along", lambda c: c.D11, UP_TO_ONE)
    across = Row("D₂₂", f"D<sub>22</sub> ({D_UNIT})", "across", lambda c: c.D22, UP_TO_ONE, True)
    every, five = (
        least_D11(np.r_[np.arange(2, 98) / 200, np.arange(490, 500) / 1000]),
        least_D11(np.array(RADII)),
    )

    def least(x: str, y: str) -> list[Curve]:
        return [
            cell_curve(cells, getattr(cells, x), getattr(cells, y), name, "along", **style)
            for cells, name, style in ((every, "Every radius", {}), (five, "The radii of (a)", dots()))
        ]

    rule = guide([0, 0.5], [0, np.sqrt(np.pi)], "a = 2R√π", dash="dashdot", width=1.5)
    return [
        *_pair(along),
        *_pair(across),
        panel(
            "The least D₁₁",
            least("phi", "D11"),
            axis(POROSITY, range=[0.2, 1]),
            axis(along.axis, **UP_TO_ONE),
        ),
        panel(
            "The spacing of least D₁₁",
            [*least("R", "a"), rule],
            axis(RADIUS, range=[0, 0.5]),
            axis(SPACING, range=[0, 2]),
        ),
    ]
