"""A cell's fields, tiled."""

import numpy as np

from homog_core.cell.picture import Picture
from homog_core.types import Array

from .maps import OBSTACLE, POCKET, colour_bar, listed, ramp, strokes
from .style import INK, MARGIN, Figure, Trace, axis, figure


def field_figures(picture: Picture, wakes: bool = False) -> list[Figure]:
    """Speed, pressure and diffusion. G is the mean gradient that drives each, and h the cell's height.

    With `wakes`, for a cell in a flow, the last shows the concentration's departure from that gradient.
    """
    j = f"<sub>{picture.drive + 1}</sub>"
    speed = _heatmap(picture, picture.speed, "Speed |w| (Gh²/μ)", ramp("flow", 24, 0.8))
    speed |= {"zmin": 0, "zmax": float(picture.speed.max()) or 1}
    pressure = _heatmap(picture, picture.pressure, f"Pressure π{j} − x{j} (Gh)", ramp("flow", 18, 0.8))
    solute = _heatmap(
        picture, picture.concentration, f"Concentration Γ{j} − x{j} (Gh)", ramp("diffusion", 18, 0.75)
    )
    lines = _lines(picture, picture.flux_lines, "Flux lines")
    if wakes:
        size = float(np.abs(picture.wake).max()) or 1
        solute = _heatmap(picture, picture.wake, f"Departure Γ{j} (Gh)", ramp("ratio", 21))
        solute |= {"zmin": -size, "zmax": size}
        # The flow that carries the solute is along x1, whichever way the gradient is.
        lines = [] if picture.drive else _lines(picture, picture.streamlines, "Streamlines")
    traces = (
        [speed, *_lines(picture, picture.streamlines, "Streamlines")],
        [pressure],
        [solute, *lines],
    )
    return [_tiled(picture, own) for own in traces]


def _heatmap(picture: Picture, values: Array, name: str, colours: list[list[object]]) -> Trace:
    return {
        "type": "heatmap",
        "name": name,
        "x": picture.x.round(9).tolist(),
        "y": picture.y.round(9).tolist(),
        "z": listed(values),
        # What is read or exported has no values in the solid.
        "customdata": listed(values, picture.solid),
        "zsmooth": "best",
        "colorscale": colours,
        "colorbar": colour_bar(name),
        "hovertemplate": "%{customdata:.4~g} at (%{x:.3~f}, %{y:.3~f})<extra></extra>",
    }


def _lines(picture: Picture, lines: list[Array], name: str) -> list[Trace]:
    """With an arrowhead where each line leaves the cell at the origin."""
    edge, heads = min(picture.a / 2 if picture.drive == 0 else 0.5, 0.6 * picture.reach), []
    for points in lines:
        past = (points.imag if picture.drive else points.real) > edge
        for i in np.flatnonzero(~past[:-1] & past[1:])[:1]:
            barb = 0.035 * picture.reach * np.exp(1j * np.angle(points[i + 1] - points[i]))
            heads.append(points[i + 1] + barb * np.array([-1 + 0.55j, 0, -1 - 0.55j]))
    return [strokes(lines, name, INK, opacity=0.75), strokes(heads, "Direction", INK, meta="decoration")]


def _tiled(picture: Picture, traces: list[Trace]) -> Figure:
    filled = [
        strokes(loops, name, colour, fill="toself", fillcolor=colour, meta="decoration")
        for loops, name, colour in (
            (picture.pockets, "Pockets", POCKET),
            (picture.outlines, "Obstacles", OBSTACLE),
        )
    ]
    corners = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j]) / 2
    cell = strokes([picture.a * corners.real + 1j * corners.imag], "One cell", INK, meta="decoration")
    cell["line"] |= {"dash": "dot", "width": 1.3}
    square = {"range": [-picture.reach, picture.reach], "constrain": "domain", "showgrid": False}
    return figure(
        [*traces, *filled, cell],
        axis("x<sub>1</sub> along (cell heights)", **square),
        axis("x<sub>2</sub> across (cell heights)", scaleanchor="x", **square),
        margin=MARGIN | {"l": 50, "t": 8},
        showlegend=False,
        uirevision=picture.a,
    )
