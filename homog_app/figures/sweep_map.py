"""A result of a sweep over two controls, with contours of ΔP and the impossible region hatched."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from contourpy import contour_generator

from homog_core.numerics import distance_transform_edt
from homog_core.types import Array, Mask

from .maps import KEY, colour_bar, listed, path, ramp
from .style import COLOURS, INK, MARGIN, Figure, Trace, axis, figure, line

HATCH_SPACING, MAX_CONTOURS = 3, 8
LABEL = {"showarrow": False, "bgcolor": "#FFFFFF", "borderpad": 0, "font": {"size": 11}}


class Axis(NamedTuple):
    """One swept control, with its values in rising order."""

    title: str
    values: Array
    logarithmic: bool

    def at(self, index: Array) -> Array:
        """Between and beyond the values too."""
        even = np.log(self.values) if self.logarithmic else self.values
        extended = np.r_[2 * even[0] - even[1], even, 2 * even[-1] - even[-2]]
        place = np.interp(index, np.arange(-1, len(even) + 1), extended)
        return np.exp(place) if self.logarithmic else place

    def drawn(self, values: Any) -> Any:
        """As Plotly wants ranges and annotations."""
        return (np.log10(values) if self.logarithmic else np.asarray(values)).tolist()

    def place(self, value: float) -> float:
        """Where a value is drawn. One that is far off the axis is brought nearer."""
        return float(self.drawn(np.clip(value, *self.at(np.array([-1, len(self.values)])))))

    def layout(self) -> dict[str, Any]:
        """Plotly's axis, which ends at the edges of the outer pixels."""
        ends = self.drawn(self.at(np.array([-0.5, len(self.values) - 0.5])))
        kind = {"type": "log"} if self.logarithmic else {"type": "linear"}
        return axis(self.title, range=ends, showgrid=False, fixedrange=True, **kind)


class Field(NamedTuple):
    """Rows follow y. NaN marks an impossible design."""

    title: str
    values: Array
    colours: str = "flow"


def sweep_map(x: Axis, y: Axis, result: Field, pressure: Field, dots: list[Trace]) -> Figure:
    """`result` in colour, under contours of `pressure` and then `dots`."""
    impossible = np.isnan(result.values)
    contours, labels = _contours(x, y, pressure)
    hatch = line(
        [], [], "Impossible", "neutral", width=1, hoverinfo="skip", meta="decoration", hovertemplate=None
    )
    hatch |= {"uid": "hatch"} | path(x.at(z.real) + 1j * y.at(z.imag) for z in _hatching(impossible))
    return figure(
        [_heatmap(x, y, result), *[hatch] * bool(impossible.any()), contours, *dots],
        x.layout(),
        y.layout(),
        annotations=labels,
        legend=KEY,
        margin=MARGIN | {"t": 30},
    )


class _Shading(NamedTuple):
    """What a field is coloured by, and the ends of its scale. If logarithmic, all are powers of ten."""

    values: Array
    low: float
    high: float
    logarithmic: bool


def _shading(result: Field, logarithmic: bool = False) -> _Shading:
    missing = np.isnan(result.values)
    known = result.values[~missing] if not missing.all() else np.zeros(1)
    values = np.where(missing, known[0], result.values)
    # The scale leaves out the extremes beside the impossible region, where ΔP has no bound.
    low, high = np.quantile(known, [0.002, 0.998])
    if logarithmic or (high > 100 * low and (result.colours == "flow" or np.median(known) < 0.02 * high)):
        high = max(high, 1e-290)
        floor = max(low, 1e-12 * high)
        return _Shading(np.log10(np.maximum(values, floor / 10)), np.log10(floor), np.log10(high), True)
    return _Shading(values, low, high, False)


def heatmap_frames(results: Sequence[Field]) -> list[dict[str, Any]]:
    """What repaints the map during a drag. Each is coloured on its own scale."""
    # A linear and a logarithmic scale cannot be blended, so all are logarithmic if one is.
    frames, logarithmic = [], any(_shading(result).logarithmic for result in results)
    for result in results:
        (values, low, high, _), missing = _shading(result, logarithmic), np.isnan(result.values)
        inside = np.where(missing, -1.0, 1.0) * len(missing)
        if missing.any() and not missing.all():
            # A blend of two distances from the edge moves that edge. A blend of two masks would fade it.
            outside, nearest = distance_transform_edt(missing, return_indices=True)
            values = values[tuple(nearest)]
            inside = np.where(missing, 0.5 - outside, distance_transform_edt(~missing) - 0.5)
        shares = ((values - low) / (high - low or 1)).clip(-0.1, 1.1)
        ends = 10 ** np.array([low, high]) if logarithmic else np.array([low, high])
        frames.append(
            {"map:z": shares, "map:scale": ends, "map:inside": inside, "map:logarithmic": float(logarithmic)}
        )
    return frames


def _heatmap(x: Axis, y: Axis, result: Field) -> Trace:
    (colours, low, high, logarithmic), missing = _shading(result), np.isnan(result.values)
    bar, values = colour_bar(result.title), np.where(missing, 0, result.values)
    if logarithmic:
        powers = np.arange(np.ceil(low), high, 1 + (high - low) // 8).astype(int).tolist()
        bar |= {"tickvals": powers, "ticktext": [f"10<sup>{p}</sup>".replace("-", "−") for p in powers]}
    return {
        "type": "heatmap",
        "name": result.title,
        "uid": "map",
        "x": x.values.tolist(),
        "y": y.values.tolist(),
        "z": listed(colours, missing),
        "customdata": listed(np.where(values < 1e-300, 0, values), missing),
        "zmin": float(low),
        "zmax": float(max(high, low + 1e-4 * abs(low) + 1e-9)),
        "colorscale": ramp(result.colours, 24, 0.85),
        "colorbar": bar,
        "hoverongaps": False,
        "hovertemplate": "%{customdata:.4~g} at (%{x:.3~g}, %{y:.3~g})<extra></extra>",
    }


def _hatching(impossible: Mask) -> list[Array]:
    """Diagonal strokes through each run of impossible cells, as column + i row."""
    strokes = []
    for offset in range(1 - len(impossible), impossible.shape[1], HATCH_SPACING):
        changes = np.flatnonzero(np.diff(np.r_[False, impossible.diagonal(offset), False]))
        corner = max(offset, 0) + 1j * max(-offset, 0)
        strokes += list(corner + (changes.reshape(-1, 2) - 0.5) * (1 + 1j))
    return strokes


def _levels(values: Array) -> Array:
    known = values[values > 0]
    if not known.size or np.ptp(known) < 1e-4 * known.max():
        return np.empty(0)
    low, high = np.quantile(known, [0.03, 0.95])
    levels = np.geomspace(low, high, MAX_CONTOURS)
    if levels[-1] > 30 * levels[0]:
        round_numbers = np.outer(10 ** np.unique(np.floor(np.log10(levels))), [1, 2, 5, 10]).ravel()
        return np.unique(round_numbers[np.abs(np.log(levels[:, None] / round_numbers)).argmin(axis=1)])
    digits = int(np.clip(1 - np.log10(levels[-1] / levels[0] - 1 + 1e-9) + 0.7, 1, 6))
    return np.unique([float(f"{level:.{digits}g}") for level in levels])


def _clearest(contour: Array, taken: list[tuple[float, float]]) -> Array:
    """The point of a contour, short of its ends, that is farthest from the labels so far."""
    inner = contour[len(contour) // 8 : len(contour) - len(contour) // 8]
    if not taken:
        return inner[0]
    # A label is about three times as wide as it is tall.
    gaps = (np.abs(inner[:, None] - np.array(taken)) / (3, 1)).max(axis=2)
    return inner[gaps.min(axis=1).argmax()]


def _contours(x: Axis, y: Axis, pressure: Field) -> tuple[Trace, list[dict[str, Any]]]:
    tracer = contour_generator(z=np.ma.log(np.ma.masked_invalid(pressure.values)))
    curves: list[Array] = []
    labels: list[dict[str, Any]] = []
    taken: list[tuple[float, float]] = []
    for level in _levels(pressure.values):
        pieces: list[Any] = tracer.lines(np.log(level))  # type: ignore[assignment]
        curves += [x.at(piece[:, 0]) + 1j * y.at(piece[:, 1]) for piece in pieces]
        if pieces and len(longest := max(pieces, key=len)) > len(x.values) / 8:
            column, row = _clearest(longest, taken)
            taken.append((column, row))
            place = {"x": x.drawn(x.at(column)), "y": y.drawn(y.at(row))}
            labels.append(place | LABEL | {"text": f"{level:g}"})
    more: Trace = {
        "hoverinfo": "skip",
        "meta": "decoration",
        "hovertemplate": None,
        "showlegend": bool(curves),
        "uid": "contours",
    }
    return line([], [], pressure.title, "#8A6000", width=1.2, **more) | path(curves), labels


def guides(x: Axis, y: Axis, across: float, up: float) -> Trace:
    """Dotted lines from a point to both axes."""
    left, bottom = (float(each.at(np.array(-1))) for each in (x, y))
    quiet: Trace = {"hoverinfo": "skip", "hovertemplate": None, "meta": "decoration", "showlegend": False}
    return line([left, across, across], [up, up, bottom], "", INK, dash="dot", width=1, uid="guides", **quiet)


def dot(x: float, y: float, name: str, letter: str = "", **more: Any) -> Trace:
    """The current design, or a pin if it has a letter."""
    edge = {"color": COLOURS["neutral"] if letter else "#FFFFFF", "width": 2}
    marker = {"color": "#FFFFFF" if letter else INK, "size": 19 if letter else 13, "line": edge}
    text: Trace = {"text": [f"<b>{letter}</b>"], "textfont": {"color": INK, "size": 11}}
    return line(
        [x], [y], name, INK, mode="markers+text", marker=marker, showlegend=not letter, **text, **more
    )
