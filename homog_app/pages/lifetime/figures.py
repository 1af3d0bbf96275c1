"""The parts that the page's plots share. The browser moves each line that has a `uid`."""

from typing import Any

from homog_core.physical.units import unit_size
from homog_core.types import Array

from ...figures.style import COLOURS, MARGIN, Figure, Trace, axis, figure, following, line, plain
from .timeline import DISCHARGED, MOVING, OWN, REVERSED, UNIFORM, Entry, Timeline

CAPTURED = "#9670E0"
OUTLET = "C<sub>out</sub> (share of the feed)"
STYLES: dict[str, dict[str, Any]] = {
    OWN: {},
    REVERSED: {"dash": "dash", "width": 2},
    UNIFORM: {"dash": "dot", "width": 2},
    DISCHARGED: {"width": 1},
}
PIN_STYLE = {"width": 1.3, "opacity": 0.7, "showlegend": False}


def _colour(entry: Entry, colour: str) -> str:
    return "neutral" if entry.label in (REVERSED, UNIFORM) else colour


def entry_line(entry: Entry, x: Array, y: Array, colour: str, **more: Any) -> Trace:
    """Draw one entry's line, in the style that its label has on every plot."""
    return line(x, y, plain(entry.name), _colour(entry, colour), **STYLES.get(entry.label, PIN_STYLE), **more)


def moving(entry: Entry, name: str) -> dict[str, str]:
    """Return the `uid` of an entry's line, if a drag moves it."""
    return {"uid": f"{MOVING[entry.label]}-{name}"} if entry.label in MOVING else {}


def mark(entry: Entry, x: float | None, y: float, colour: str, name: str) -> Trace:
    """Draw a dot, with a pin's letter. It is absent where x is None."""
    colour = _colour(entry, colour)
    return moving(entry, name) | {
        "type": "scatter",
        "mode": "markers+text",
        "x": [None if x is None else float(x)],
        "y": [float(y)],
        "text": ["" if entry.label in MOVING else f"<b>{entry.label}</b>"],
        "textposition": "top left",
        "textfont": {"color": COLOURS["neutral"]},
        "marker": {"size": 8, "color": COLOURS.get(colour, colour)},
        "cliponaxis": False,
        "hovertemplate": "%{y:.4~g} at %{x:.4~g}<extra></extra>",
        "showlegend": False,
        "meta": "decoration",
    }


def guide(x: Any, y: Any, name: str = "", **more: Any) -> Trace:
    """Draw a thin line that is no result, and so is left out of an exported table."""
    style: dict[str, Any] = {"width": 1, "showlegend": bool(name), "hoverinfo": "skip", "meta": "decoration"}
    return line(x, y, name, "neutral", **style, **more) | {"hovertemplate": ""}


def chart(
    name: str, traces: list[Trace], xaxis: dict[str, Any], yaxis: dict[str, Any], **more: Any
) -> Figure:
    """Make a figure, which is exported under `name`."""
    layout = {"meta": {"name": name}, "uirevision": name, "margin": MARGIN | {"t": 44}}
    return figure(traces, xaxis, {"type": "linear"} | yaxis, **layout, **more)


def with_cursor(
    name: str, traces: list[Trace], xaxis: dict[str, Any], yaxis: dict[str, Any], uid: str, at: float
) -> Figure:
    """Make a figure with an upright line that follows the scrubber."""
    cursor = guide([at] * 2, [0, 1], uid=uid, yaxis="y2")
    hidden = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
    return following(chart(name, [*traces, cursor], xaxis, yaxis, yaxis2=hidden), "xy")


def in_time(timeline: Timeline, name: str, traces: list[Trace], yaxis: dict[str, Any]) -> Figure:
    """Make a figure against the timeline's clock."""
    unit = timeline.unit
    if not unit and not timeline.own.design.kind.can("cells"):
        unit = "bed volumes"
    elif not unit:
        unit = "h/kχ" if timeline.symbol == "τ" else "L²/𝒟"
    xaxis = axis(f"Time {timeline.symbol} ({unit})", range=[0, 1.03 * timeline.end])
    return with_cursor(name, traces, xaxis, yaxis, "now", timeline.now)


def depth_unit(timeline: Timeline) -> tuple[str, float]:
    """Return the unit in which the design's maker gives its depth, and that unit's size in m."""
    unit = timeline.own.design.kind.parameters["thickness"].unit
    return unit, unit_size(unit, "length")


def span(timeline: Timeline, entry: Entry) -> float:
    """Return where an entry ends on the axis of `along`."""
    if all(each.run.section for each in timeline.entries):
        return entry.design.kind.length_m / depth_unit(timeline)[1]
    return 1.0


def along(
    timeline: Timeline, name: str, traces: list[Trace], yaxis: dict[str, Any], follows: str = ""
) -> Figure:
    """Make a figure against depth, or against the share of the length if any filter is a lattice.

    `follows` is "y" if that axis may grow in a drag.
    """
    if not all(entry.run.section for entry in timeline.entries):
        return following(chart(name, traces, axis("x (filter lengths)", range=[0, 1]), yaxis), follows)
    deepest = max(span(timeline, entry) for entry in timeline.entries)
    xaxis = axis(f"Depth ({depth_unit(timeline)[0]})", range=[0, deepest])
    return following(chart(name, traces, xaxis, yaxis), f"x{follows}")


def profiles(timeline: Timeline, field: str, colour: str) -> list[Trace]:
    """Draw a field of each filmed entry that has it, at the scrubber's time."""
    return [
        entry_line(
            entry,
            entry.run.x * span(timeline, entry),
            timeline.field_now(entry, field),
            colour,
            uid=f"{field}{k}",
        )
        for k, entry in enumerate(timeline.filmed)
        if field in entry.run.fields
    ]
