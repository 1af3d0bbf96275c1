"""K and D as ellipses: the mean flux for a unit drive, as that drive turns through every direction."""

import numpy as np

from homog_core.types import Array

from ...figures.style import MARGIN, Figure, axis, figure, line

_ANGLES = np.linspace(0, 2 * np.pi, 73)
CIRCLE = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


def ellipses(K: Array, D: Array) -> dict[str, Array]:
    """Lines of a frame, from full 2 × 2 tensors.

    K spans decades, so its longer semi-axis is drawn as 1. So is D's, once dispersion takes it past 1.
    """
    D = D / max(float(np.linalg.norm(D, 2)), 1)
    shapes = {"K_ellipse": K / (np.linalg.norm(K, 2) or 1) @ CIRCLE, "D_ellipse": D @ CIRCLE}
    return {key + part: points[i] for key, points in shapes.items() for i, part in enumerate((":x", ""))}


def tensor_figure(K: Array, D: Array, moving: bool = False) -> Figure:
    """Both ellipses, over the unit circle."""
    lines = ellipses(K, D)
    traces = [
        line(lines[f"{key}:x"], lines[key], name, colour, dash=dash, uid=key)
        for key, name, colour, dash in (
            ("K_ellipse", "K/K<sub>max</sub>", "flow", "solid"),
            ("D_ellipse", "D/max(D, 1)" if moving else "D", "diffusion", "dash"),
        )
    ]
    unit = line(
        CIRCLE[0], CIRCLE[1], "1", "neutral", dash="dot", width=1, meta="decoration", showlegend=False
    )
    square = {"range": [-1.08, 1.08], "constrain": "domain", "dtick": 0.5, "fixedrange": True}
    return figure(
        [unit, *traces],
        axis("Flux along (ratio)", **square),
        axis("Flux across (ratio)", scaleanchor="x", **square),
        margin=MARGIN | {"l": 52, "r": 10},
    )
