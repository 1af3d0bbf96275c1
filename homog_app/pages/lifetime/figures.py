"""Plots of a filter's life. The browser moves the lines that have a `uid` as the film plays, or in a drag."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from homog_core import Design
from homog_core.physical.units import KINDS
from homog_core.types import Array

from ...figures.style import (
    COLOURS,
    MARGIN,
    Figure,
    Trace,
    axis,
    decades,
    figure,
    following,
    from_zero,
    line,
    plain,
)
from .runs import Clogging, Run, StartUp, sampled

CAPTURED = "#9670E0"
OWN, REVERSED = "This filter", "Reversed"
# By label, the runs that a drag changes. The keys of their frames and the `uid` of their lines start so.
MOVING = {OWN: "own", REVERSED: "reversed"}
BALANCE = {
    "fed": ("neutral", "dot"),
    "passed": ("solute", "solid"),
    "adsorbed": (CAPTURED, "dash"),
    "held": ("along", "dashdot"),
}
OUTLET = "C<sub>out</sub> (share of the feed)"


class Entry(NamedTuple):
    """One design on the plots, with its run."""

    label: str  # OWN, REVERSED or a pin's letter
    design: Design
    run: Run

    @property
    def name(self) -> str:
        """As the legend shows it."""
        return self.label if self.label in (OWN, REVERSED) else f"{self.label} {self.design.name}".strip()


class Timeline:
    """Runs on one clock, the design's own first. Units are SI only if every design has scales."""

    def __init__(self, entries: Sequence[Entry], symbol: str, share: float) -> None:
        self.entries, self.own, self.symbol = entries, entries[0], symbol
        self.physical = all(entry.run.physical for entry in entries)
        self.unit, self.unit_s = "", 1.0
        if self.physical:
            longest, units = max(self.times(entry)[-1] for entry in entries), KINDS["time"].shown_in
            self.unit = next((name for name in reversed(units) if longest >= 2 * units[name]), "µs")
            self.symbol, self.unit_s = "t", units[self.unit]
        self.end = float(max(self.times(entry)[-1] for entry in entries)) or 1.0
        self.now = share * self.end

    def factor(self, entry: Entry, quantity: str) -> float:
        """From a run's dimensionless quantity to the unit shown."""
        size = entry.run.physical.get(quantity, 1.0) if self.physical else 1.0
        return size / self.unit_s if quantity == "time" else size

    def times(self, entry: Entry) -> Array:
        """In the unit shown."""
        return entry.run.times * self.factor(entry, "time")

    def field_now(self, entry: Entry, name: str) -> Array:
        """A field along the filter, at the scrubber's time."""
        return sampled(np.array([self.now]), self.times(entry), entry.run.fields[name].T)[:, 0]


def _line(entry: Entry, x: Array, y: Array, colour: str, **more: Any) -> Trace:
    style: dict[str, Any] = {"width": 1.3, "opacity": 0.7, "showlegend": False}
    if entry.label in (OWN, REVERSED):
        style = {"dash": "dash", "width": 2} if entry.label == REVERSED else {}
    return line(x, y, plain(entry.name), "neutral" if entry.label == REVERSED else colour, **style, **more)


def _uid(entry: Entry, name: str) -> dict[str, str]:
    return {"uid": f"{MOVING[entry.label]}-{name}"} if entry.label in MOVING else {}


def _mark(entry: Entry, x: float, y: float, colour: str, name: str) -> Trace:
    """A dot, with a pin's letter."""
    return _uid(entry, name) | {
        "type": "scatter",
        "mode": "markers+text",
        "x": [float(x)],
        "y": [float(y)],
        "text": [f"<b>{entry.label}</b>" if len(entry.label) == 1 else ""],
        "textposition": "top left",
        "textfont": {"color": COLOURS["neutral"]},
        "marker": {"size": 8, "color": COLOURS["neutral" if entry.label == REVERSED else colour]},
        "cliponaxis": False,
        "hovertemplate": "%{y:.4~g} at %{x:.4~g}<extra></extra>",
        "showlegend": False,
        "meta": "decoration",
    }


def _guide(x: Any, y: Any, **more: Any) -> Trace:
    return line(
        x, y, "", "neutral", width=1, showlegend=False, hoverinfo="skip", meta="decoration", **more
    ) | {"hovertemplate": ""}


def _figure(
    name: str, traces: list[Trace], xaxis: dict[str, Any], yaxis: dict[str, Any], **more: Any
) -> Figure:
    return figure(
        traces,
        xaxis,
        {"type": "linear"} | yaxis,
        meta={"name": name},
        uirevision=name,
        margin=MARGIN | {"t": 44},
        **more,
    )


def _in_time(timeline: Timeline, name: str, traces: list[Trace], yaxis: dict[str, Any]) -> Figure:
    unit = timeline.unit or ("h/kχ" if timeline.symbol == "τ" else "L²/𝒟")
    cursor = _guide([timeline.now] * 2, [0, 1], uid="now", yaxis="y2")
    xaxis = axis(f"Time {timeline.symbol} ({unit})", range=[0, 1.03 * timeline.end])
    hidden = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
    chart = _figure(name, [*traces, cursor], xaxis, yaxis, yaxis2=hidden)
    return following(chart, "xy")


def _along(name: str, traces: list[Trace], yaxis: dict[str, Any]) -> Figure:
    return _figure(name, traces, axis("x (filter lengths)", range=[0, 1]), yaxis)


def _curves(timeline: Timeline, key: str, colour: str, uid: str) -> tuple[list[Trace], list[Array]]:
    values = [entry.run.curves[key] * timeline.factor(entry, key) for entry in timeline.entries]
    return [
        _line(e, timeline.times(e), y, colour, **_uid(e, uid))
        for e, y in zip(timeline.entries, values, strict=True)
    ], values


def _to_the_end(timeline: Timeline, name: str, key: str, colour: str, title: str) -> Figure:
    traces, values = _curves(timeline, key, colour, key)
    ends = [
        _mark(entry, timeline.times(entry)[-1], y[-1], colour, f"{key}-end")
        for entry, y in zip(timeline.entries, values, strict=True)
    ]
    low, high = min(y.min() for y in values), max(y.max() for y in values)
    extent = decades(values) if high > 50 * low > 1e-20 * high else from_zero(values)
    return _in_time(timeline, name, [*traces, *ends], axis(title, **extent))


def clogging_figures(timeline: Timeline, settings: Clogging) -> tuple[Figure, Figure, Figure]:
    """The pressure drop or the flow, the throats, and the outlet concentration."""
    if settings.hold == "flow":
        title = "ΔP (Pa)" if timeline.physical else "ΔP (μVL/h²)"
        main = _to_the_end(timeline, "pressure-drop", "pressure_drop", "flow", title)
    elif timeline.physical:
        main = _to_the_end(timeline, "flow", "Pe", "flow", "Flow velocity (m/s)")
    else:
        main = _to_the_end(timeline, "flow", "Pe", "flow", "Flow Pe (𝒟/L)")
    clean = timeline.own.run.fields["throat"][0]
    throats = [
        _line(entry, entry.run.x, timeline.field_now(entry, "throat"), "along", uid=f"throat{k}")
        for k, entry in enumerate(timeline.entries)
    ]
    throats.append(line(timeline.own.run.x, clean, "Clean", "along", dash="dot", width=1.3, uid="clean"))
    return (
        main,
        _along("throat", throats, axis("Throat (cell heights)", range=[0, 1.02])),
        _to_the_end(timeline, "outlet", "C_out", "solute", OUTLET),
    )


def feed_line(timeline: Timeline, settings: StartUp) -> tuple[Array, Array] | None:
    """The times and the values of a feed that changes."""
    if settings.feed == 1 and not settings.pulse:
        return None
    times, values = ([0, settings.pulse, settings.pulse], [1, 1, 0]) if settings.pulse else settings.feed
    own = timeline.own
    return np.r_[times, own.run.times[-1]] * timeline.factor(own, "time"), np.r_[values, values[-1]]


def start_up_figures(timeline: Timeline, settings: StartUp) -> tuple[Figure, Figure, Figure]:
    """The breakthrough curve, the profiles along the filter, and the solute balance."""
    own, times = timeline.own, timeline.times(timeline.own)
    traces, _ = _curves(timeline, "C_out", "solute", "outlet")
    crossings = [
        _mark(entry, time * timeline.factor(entry, "time"), settings.threshold, "solute", "crossing")
        for entry in timeline.entries
        if (time := entry.run.numbers["breakthrough_time"]) is not None
    ]
    traces.append(_guide([0, 1.03 * timeline.end], [settings.threshold] * 2, dash="dash", uid="threshold"))
    traces[-1] |= {"name": "Threshold", "showlegend": True}
    if feed := feed_line(timeline, settings):
        traces.append(line(*feed, "Feed", "neutral", dash="dot", width=1.5, uid="feed"))
    top = 1.04 * max(settings.threshold, *(entry.run.fields["C"].max() for entry in timeline.entries))
    outlet = _in_time(timeline, "breakthrough", [*traces, *crossings], axis(OUTLET, range=[0, top]))

    profiles = [
        _line(entry, entry.run.x, timeline.field_now(entry, "C"), "solute", uid=f"C{k}")
        for k, entry in enumerate(timeline.entries)
    ]
    profiles[0]["name"] = "C"
    if settings.capacity:
        profiles.append(
            line(own.run.x, timeline.field_now(own, "layer"), "θ", CAPTURED, dash="dash", uid="layer0")
        )
    title = "C (share of the feed)" + ("; θ" if settings.capacity else "")
    along = _along("profiles", profiles, axis(title, range=[0, max(top, 1.04 if settings.capacity else 0)]))

    totals = {key: own.run.curves[key] * timeline.factor(own, "solute") for key in BALANCE}
    traces = [
        line(times, totals[key], key.capitalize(), colour, dash=dash, width=2, **_uid(own, key))
        for key, (colour, dash) in BALANCE.items()
    ]
    title = f"Solute (feed × {'m' if timeline.physical else 'L'})"
    balance = _in_time(timeline, "balance", traces, axis(title, **from_zero(totals.values())))
    return outlet, following(along, "y"), balance
