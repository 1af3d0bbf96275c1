"""Figures 8 and 9: graded filters, with the fixed inlet and γ = 1."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from homog_core import Design, Linear
from homog_core.medium.quantities import SYMBOLS

from ....figures.readings import SolvedDesign
from ....figures.style import axis, line
from .families import limits
from .panel import POROSITY, Curve, Panel, dots, guide, panel, shades

TRENDS = {1: ("rising", "solid"), 0: ("uniform", "dot"), -1: ("falling", "dash")}
PLACES = np.linspace(0, 1, 101)
Family = Callable[[int, float], Design]
"""The filter with this sign of gradient, at this Pe or φ."""


def _profiles(title: str, family: Family, graded: str, varied: str, values: Sequence[float]) -> Panel:
    colours = shades("solute", len(values))
    curves = []
    for value, colour in zip(values, colours, strict=True):
        for sign, (trend, dash) in TRENDS.items():
            design = family(sign, value)
            solution = SolvedDesign.of(design).solution
            C, name = np.interp(PLACES, solution.x, solution.C), f"{varied} = {value:g}, {graded} {trend}"
            trace = line(PLACES, C, name, colour, dash=dash, width=2, showlegend=False)
            curves.append(Curve(trace, [design] * len(PLACES)))
    # Nine curves need only six entries: three shades and three dashes.
    curves += [
        guide([0], [1], f"{varied} = {value:g}", colour, width=2)
        for value, colour in zip(values, colours, strict=True)
    ]
    curves += [guide([0], [1], f"{graded} {trend}", dash=dash, width=2) for trend, dash in TRENDS.values()]
    along, up = axis("x (filter lengths)", range=[0, 1]), axis("C (share of the feed)", range=[0, 1.02])
    return panel(f"Concentration, {title}", curves, along, up)


def _outlets(
    title: str, family: Family, graded: str, values: Sequence[float], along: dict[str, Any], top: float
) -> tuple[str, list[Curve], dict[str, Any], dict[str, Any]]:
    """The arguments of `panel`."""
    curves = []
    for sign, (trend, dash) in TRENDS.items():
        designs = [family(sign, value) for value in values]
        C_out = [SolvedDesign.of(design).solution.C_out for design in designs]
        curves.append(Curve(line(values, C_out, f"{graded} {trend}", "solute", dash=dash, width=2), designs))
    return f"Outlet, {title}", curves, along, axis("C<sub>out</sub> (share of the feed)", range=[0, top])


def _porosity_row(held: str, value: float) -> list[Panel]:
    fixed: dict[str, Any] = {held: Linear(value)}

    def family(sign: int, Pe: float) -> Design:
        return Design(phi=Linear(0.8, 0.3 * sign), Pe=Pe, **fixed)

    title, speeds = f"{held} = {value:g}", [step / 4 for step in range(41)]
    return [
        _profiles(title, family, "φ", "Pe", (0, 1, 5)),
        panel(*_outlets(title, family, "φ", speeds, axis("Pe (flow/diffusion)", range=[0, 10]), 1.02)),
    ]


def _microstructure_row(graded: str, mid: float, steepness: float) -> list[Panel]:
    def family(sign: int, phi: float) -> Design:
        profile: dict[str, Any] = {graded: Linear(mid, steepness * sign)}
        return Design(phi=Linear(phi), **profile)

    # Rounded up, so that a link to the first point opens a filter that can exist.
    least = max(limits("phi", graded, mid + end * steepness / 2)[0] for end in (-1, 1))
    least = float(np.ceil(least * 1e4) / 1e4)
    porosities = [least, *(step / 100 for step in range(int(100 * least) + 1, 100)), 0.995, 0.999]
    title, symbol = f"graded {'radius' if graded == 'R' else 'spacing'}", SYMBOLS[graded]
    name, curves, along, up = _outlets(
        title, family, symbol, porosities, axis(POROSITY, range=[0.5, 1]), 1.02
    )
    ends = guide([least] * 2, [curve.trace["y"][0] for curve in curves[::2]], "Least φ", **dots())
    return [_profiles(title, family, symbol, "φ", (0.7, 0.8, 0.9)), panel(name, [*curves, ends], along, up)]


def graded_porosity() -> list[Panel]:
    """Figure 8."""
    return [*_porosity_row("a", 1), *_porosity_row("R", 0.4)]


def uniform_porosity() -> list[Panel]:
    """Figure 9."""
    return [*_microstructure_row("R", 0.36, 0.14), *_microstructure_row("a", 1.34, 1.8)]
