"""A sheet's plume and pressure."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from contourpy import contour_generator
from scipy.interpolate import make_interp_spline

from homog_core import Port, Scales, SheetSolution
from homog_core.transport.sheet.ports import is_far, normal_axis
from homog_core.types import Array

from .maps import colour_bar, listed, ramp, shades, strokes
from .style import COLOURS, MARGIN, Figure, Trace, axis, figure, following

TUBES, BANDS = 12, 20
# Along a side of a field, and along a streamline.
PIXELS, POINTS = 111, 200
DRAG_PIXELS, DRAG_POINTS = 31, 40
SOLUTE = ["#F4FAF8", "#8FD5BE", COLOURS["solute"]]
# A sheet more slender than this is drawn stretched.
MAX_ASPECT = 4


def to_scale(width: float) -> bool:
    """Whether a sheet of this width is drawn with equal axes."""
    return 1 / MAX_ASPECT <= width <= MAX_ASPECT


def least_of(sheets: Iterable[SheetSolution]) -> float:
    """Where a scale of C starts that these sheets share."""
    return float(np.clip(min(sheet.C.min() for sheet in sheets), 0, 0.999))


def plume_figure(sheet: SheetSolution, least: float = 0, uid: str = "plume") -> Figure:
    """C from `least` to 1, under streamlines. Each carries the middle of an equal share of the flow."""
    bands = shades(SOLUTE, np.linspace(0, 1, BANDS))
    colours = [[(i + end) / BANDS, shade] for i, shade in enumerate(bands) for end in (0, 1)]
    plume = _heatmap(sheet, sheet.C.clip(0, 1), "C (share of the feed)", colours)
    lines, heads = _streamlines(sheet, POINTS)
    traces = [
        plume | {"zmin": least, "zmax": 1, "uid": uid},
        strokes(lines, "Streamlines", opacity=0.75, uid=f"{uid}-lines"),
        strokes(heads, "Flow", meta="decoration", uid=f"{uid}-heads"),
    ]
    return _framed(sheet, traces)


def pressure_figure(sheet: SheetSolution, scales: Scales | None = None, uid: str = "pressure") -> Figure:
    """The pressure field, in Pa if there are scales."""
    name = f"P ({'Pa' if scales else 'μVL/h²'})"
    field = _heatmap(sheet, _pressure(sheet, scales), name, ramp("flow", BANDS, 0.7))
    return _framed(sheet, [field | {"zmin": 0, "uid": uid}])


def plume_frame(sheet: SheetSolution, least: float, uid: str) -> dict[str, Any]:
    """What repaints `plume_figure` during a drag."""
    frame = _field_frame(sheet, sheet.C.clip(0, 1), (least, 1), uid)
    for name, group in zip(("lines", "heads"), _streamlines(sheet, DRAG_POINTS), strict=True):
        points = np.column_stack([group, np.full(TUBES, complex(np.nan, np.nan))])
        frame |= {f"{uid}-{name}:x": points.real, f"{uid}-{name}": points.imag}
    return frame


def pressure_frame(sheet: SheetSolution, scales: Scales | None, uid: str) -> dict[str, Any]:
    """What repaints `pressure_figure` during a drag."""
    values = _pressure(sheet, scales)
    return _field_frame(sheet, values, (0, values.max()), uid)


def ports_frame(sheet: SheetSolution) -> dict[str, Any]:
    """x and y at the start and at the end of the inlet, and then of the outlet."""
    ends = []
    for port in sheet.inlet, sheet.outlet:
        normal, wall = normal_axis(port.side), _wall(port, sheet.y[-1])
        ends += [(end, wall) if normal else (wall, end) for end in (port.start, port.end)]
    return {"ports": np.ravel(ends)}


def _wall(port: Port, width: float) -> float:
    """The x of a port on the left or right, or the y of one on the bottom or top."""
    return (1, width)[normal_axis(port.side)] * is_far(port.side)


def _pressure(sheet: SheetSolution, scales: Scales | None) -> Array:
    return scales.pressure_Pa(sheet.pressure) if scales else sheet.pressure


def _even(sheet: SheetSolution, values: Array, count: int) -> tuple[Array, Array, Array]:
    x, y = np.linspace(0, 1, count), np.linspace(0, sheet.y[-1], count)
    return x, y, make_interp_spline(sheet.x, make_interp_spline(sheet.y, values, k=1)(y), k=1, axis=1)(x)


def _field_frame(sheet: SheetSolution, values: Array, scale: tuple[float, float], uid: str) -> dict[str, Any]:
    z = (_even(sheet, values, DRAG_PIXELS)[2] - scale[0]) / (scale[1] - scale[0])
    return {f"{uid}:z": z, f"{uid}:scale": scale, f"{uid}:height": sheet.y[-1]}


def _heatmap(sheet: SheetSolution, values: Array, name: str, colours: list[list[object]]) -> Trace:
    x, y, even = _even(sheet, values, PIXELS)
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


def _streamlines(sheet: SheetSolution, count: int) -> tuple[Array, Array]:
    """A row of `count` complex points for each line, from inlet to outlet, and a row for its arrowhead."""
    width = sheet.y[-1]
    # Traced as they are drawn, so that arrowheads keep their shape.
    stretch = 1 if to_scale(width) else width
    size = max(1, width / stretch)
    tubes = TUBES * (sheet.stream - sheet.stream.min()) / np.ptp(sheet.stream)
    tracer = contour_generator(sheet.x, sheet.y / stretch, tubes)
    lines, heads = [], []
    for level in np.arange(TUBES) + 0.5:
        pieces: list[Any] = tracer.lines(level)  # type: ignore[assignment]
        points = max(pieces, key=len) @ [1, 1j]
        travelled = np.r_[0, np.cumsum(np.abs(np.diff(points)))]
        lines.append(np.interp(np.linspace(0, travelled[-1], count), travelled, points))
        behind, tip = np.interp(travelled[-1] * np.array([0.48, 0.5]), travelled, points)
        reach = 0.018 * size * (travelled[-1] > size / 10)
        heads.append(tip + reach * np.sign(tip - behind) * np.array([-1 + 0.55j, 0, -1 - 0.55j]))
    return tuple(z.real + 1j * stretch * z.imag for z in map(np.array, (lines, heads)))


def _port(port: Port, width: float, name: str) -> tuple[dict[str, object], dict[str, object]]:
    """A bar just outside the sheet, and a label just inside."""
    normal, far = normal_axis(port.side), is_far(port.side)
    across, along = ("x", "y") if normal == 0 else ("y", "x")
    wall, inward = _wall(port, width), -1 if far else 1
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
    chart = figure(
        traces,
        axis("x (filter lengths)", range=[-0.02, 1.02], **bare),
        axis("y (filter lengths)", range=[-0.02 * width, 1.02 * width], **bare, **square),
        shapes=bars,
        annotations=labels,
        margin=MARGIN | {"l": 50, "t": 8},
        showlegend=False,
        uirevision=width,
    )
    return following(chart, "y")
