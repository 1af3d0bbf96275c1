"""Figure 4: which cells can exist."""

from typing import Any

import numpy as np

from homog_core import properties

from ....figures.style import COLOURS, axis
from .families import at_porosity, at_radius, touching
from .panel import POROSITY, RADIUS, SPACING, Curve, Panel, cell_curve, dots, guide, panel, shades

RADII = 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5
POROSITIES = 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.925, 0.975, 0.995, 0.999
SHADED: dict[str, Any] = {"fill": "toself", "fillcolor": "#7B849422", "width": 0}
PICTURE_HEIGHT = 26  # pixels


def _picture(phi: float, R: float, a: float) -> list[dict[str, Any]]:
    """The cell to scale, above its point."""

    def shape(kind: str, width: float, height: float, fill: str) -> dict[str, Any]:
        x, y, middle = PICTURE_HEIGHT * width / 2, PICTURE_HEIGHT * height / 2, PICTURE_HEIGHT / 2 + 9
        place = {"xsizemode": "pixel", "ysizemode": "pixel", "xanchor": phi, "yanchor": a}
        edges = {"x0": -x, "x1": x, "y0": middle - y, "y1": middle + y}
        return (
            {"type": kind, "fillcolor": fill, "line": {"color": COLOURS["neutral"], "width": 1}}
            | place
            | edges
        )

    return [shape("rect", a, 1, "#F4FAF8"), shape("circle", 2 * R, 2 * R, "#2B3442")]


def attainable_cells() -> list[Panel]:
    """Figure 4."""
    edge, widest = touching(), at_radius(0.5)
    by_radius: list[Curve] = [
        guide(np.r_[edge.phi, widest.phi, 1, 1], np.r_[edge.a, widest.a, widest.a[-1], 0], **SHADED)
    ]
    by_porosity = [guide(np.r_[edge.R, 0.5, 0], np.r_[edge.a, 1e3, 1e3], **SHADED)]
    for R, phi, colour in zip(RADII, POROSITIES, shades("neutral", len(RADII)), strict=True):
        one, other = at_radius(R), at_porosity(phi)
        by_radius.append(cell_curve(one, one.phi, one.a, f"R = {R:g}", colour))
        by_porosity.append(cell_curve(other, other.R, other.a, f"φ = {phi:g}", colour))
    shown = properties(R=0.25, a=[0.6, 2])
    by_radius += [
        cell_curve(edge, edge.phi, edge.a, "a = 2R", "neutral", dash="dashdot"),
        cell_curve(shown, shown.phi, shown.a, "Pictured", "neutral", showlegend=False, **dots()),
    ]
    by_porosity.append(cell_curve(edge, edge.R, edge.a, "a = 2R", "neutral", dash="dashdot"))
    pictures = [
        shape
        for cell in zip(shown.phi, shown.R, shown.a, strict=True)
        for shape in _picture(*map(float, cell))
    ]
    spacing = axis(SPACING, range=[0, 4])
    return [
        panel("Spacing at fixed radius", by_radius, axis(POROSITY, range=[0.2, 1]), spacing, shapes=pictures),
        panel("Spacing at fixed porosity", by_porosity, axis(RADIUS, range=[0, 0.5]), spacing),
    ]
