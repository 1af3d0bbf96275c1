"""A sheet's plume and pressure."""

import numpy as np
from plotly.colors import make_colorscale, sample_colorscale
from scipy.interpolate import make_interp_spline

from homog_core import Port, Scales, SheetSolution
from homog_core.cell.contours import chain, segments
from homog_core.transport.sheet.ports import is_far, normal_axis
from homog_core.types import Array

from .maps import colour_bar, listed, ramp, strokes
from .style import COLOURS, MARGIN, Figure, Trace, axis, figure

PIXELS, TUBES, BANDS = 111, 12, 20
SOLUTE = make_colorscale(["#F4FAF8", "#8FD5BE", COLOURS["solute"]])
# A sheet more slender than this is drawn stretched.
MAX_ASPECT = 4


def to_scale(width: float) -> bool:
    """Whether a sheet of this width is drawn with equal axes."""
    return 1 / MAX_ASPECT <= width <= MAX_ASPECT


def plume_figure(sheet: SheetSolution, least: float = 0) -> Figure:
    """C from `least` to 1, under streamlines. Each carries the middle of an equal share of the flow."""
    shades = sample_colorscale(SOLUTE, np.linspace(0, 1, BANDS).tolist())
    colours = [[(i + end) / BANDS, shade] for i, shade in enumerate(shades) for end in (0, 1)]
    plume = _heatmap(sheet, sheet.C.clip(0, 1), "C (share of the feed)", colours) | {"zmin": least, "zmax": 1}
    return _framed(sheet, [plume, *_streamlines(sheet)])


def pressure_figure(sheet: SheetSolution, scales: Scales | None = None) -> Figure:
    """The pressure field, in Pa if there are scales."""
    values = scales.pressure_Pa(sheet.pressure) if scales else sheet.pressure
    name = f"P ({'Pa' if scales else 'μVL/h²'})"
    return _framed(sheet, [_heatmap(sheet, values, name, ramp("flow", BANDS, 0.7)) | {"zmin": 0}])


def _heatmap(sheet: SheetSolution, values: Array, name: str, colours: list[list[object]]) -> Trace:
    x, y = np.linspace(0, 1, PIXELS), np.linspace(0, sheet.y[-1], PIXELS)
    even = make_interp_spline(sheet.x, make_interp_spline(sheet.y, values, k=1)(y), k=1, axis=1)(x)
    return {
        "type": "heatmap",
        "name": name,
        "x": listed(x),
        "y": listed(y),
        "z": listed(np.where(even > 1e-12 * values.max(), even, 0)),
        "zmax": float(values.max()),
        "zsmooth": "best",
        "colorscale": colours,
        "colorbar": colour_bar(name),
        "hovertemplate": "%{z:.4~g} at (%{x:.3~g}, %{y:.3~g})<extra></extra>",
    }


def _streamlines(sheet: SheetSolution) -> list[Trace]:
    width = sheet.y[-1]
    # Traced as they are drawn, so that arrowheads keep their shape.
    stretch = 1 if to_scale(width) else width
    size = max(1, width / stretch)

    def triangles(grid: Array) -> Array:
        halves = (grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:]), (grid[:-1, :-1], grid[1:, 1:], grid[1:, :-1])
        return np.concatenate([np.stack(half, axis=-1).reshape(-1, 3) for half in halves])

    tubes = TUBES * (sheet.stream - sheet.stream.min()) / np.ptp(sheet.stream)
    lines = chain(
        segments(triangles(sheet.x + 1j * sheet.y[:, None] / stretch), triangles(tubes)), size / 150
    )
    heads = []
    for points in lines:
        travelled = np.r_[0, np.cumsum(np.abs(np.diff(points)))]
        if travelled[-1] > size / 10:
            behind, tip = np.interp(travelled[-1] * np.array([0.48, 0.5]), travelled, points)
            heads.append(tip + 0.018 * size * np.sign(tip - behind) * np.array([-1 + 0.55j, 0, -1 - 0.55j]))
    lines, heads = ([z.real + 1j * stretch * z.imag for z in group] for group in (lines, heads))
    return [strokes(lines, "Streamlines", opacity=0.75), strokes(heads, "Flow", meta="decoration")]


def _port(port: Port, width: float, name: str) -> tuple[dict[str, object], dict[str, object]]:
    """A bar just outside the sheet, and a label just inside."""
    normal, far = normal_axis(port.side), is_far(port.side)
    across, along = ("x", "y") if normal == 0 else ("y", "x")
    wall, inward = (1, width)[normal] * far, -1 if far else 1
    bar: dict[str, object] = {
        "type": "rect",
        "fillcolor": COLOURS["solute" if name == "Inlet" else "neutral"],
        "line": {"width": 0},
        f"{across}sizemode": "pixel",
        f"{across}anchor": wall,
        f"{across}0": 2 * inward,
        f"{across}1": -4 * inward,
        f"{along}0": port.start,
        f"{along}1": port.end,
    }
    label = {
        "text": name,
        "showarrow": False,
        "bgcolor": "white",
        "opacity": 0.85,
        "font": {"size": 11},
        across: wall,
        along: (port.start + port.end) / 2,
        f"{across}anchor": port.side,
        f"{across}shift": 4 * inward,
    }
    return bar, label


def _framed(sheet: SheetSolution, traces: list[Trace]) -> Figure:
    width = float(sheet.y[-1])
    bars, labels = zip(_port(sheet.inlet, width, "Inlet"), _port(sheet.outlet, width, "Outlet"), strict=True)
    bare = {"constrain": "domain", "showgrid": False, "showline": False}
    square = {"scaleanchor": "x"} if to_scale(width) else {}
    return figure(
        traces,
        axis("x (filter lengths)", range=[-0.02, 1.02], **bare),
        axis("y (filter lengths)", range=[-0.02 * width, 1.02 * width], **bare, **square),
        shapes=bars,
        annotations=labels,
        margin=MARGIN | {"l": 50, "t": 8},
        showlegend=False,
        uirevision=width,
    )
