"""The frames of a drag on `/lifetime`: its lines, and the film's still at the scrubber's time.

A curve is sampled evenly along its length. So a blend of two frames has one front, between theirs, and not
two half fronts. Keys that end in ":s" hold times, which `assets/lifetime/view.js` puts in the unit shown.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from homog_core.design import edits
from homog_core.medium.placement import place_obstacles
from homog_core.types import Array

from ...components.derived_quantity import derived_quantity_frame
from ...framework.page import Frame
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from .figures import BALANCE, MOVING, OWN, REVERSED, Entry, Timeline, feed_line
from .film import cells_filmed
from .numbers import HEADLINES
from .panel import settings_of, share_of
from .runs import PLACES, Clogging, StartUp
from .sketches import sketches

LIFE_TIMES, FRONT_TIMES = 25, 80
LIFE_CURVES = "pressure_drop", "Pe", "C_out"
LINES = *LIFE_CURVES, *(f"{name}-end" for name in LIFE_CURVES), *BALANCE
LOGARITHMIC = frozenset(
    [
        *("solute_captured", "volume_filtered", "adsorbed", "peak"),
        *(f"{name}:s" for name in ("lifetime", "breakthrough_time", "end", "now:x", "feed:x", "threshold:x")),
        *(f"{run}:end:s" for run in MOVING.values()),
        *(f"{run}-{name}" for run in MOVING.values() for name in LINES),
        *(f"{run}-{name}:x:s" for run in MOVING.values() for name in (*LINES, "outlet", "crossing")),
    ]
)
STEEP = frozenset(["lifetime:s", "solute_captured", "breakthrough_time:s", "adsorbed"])


def points(workspace: Workspace, slider: Slider) -> tuple[int, int]:
    """Lives are solved together. Breakthroughs cost more, so only a track that spans decades gets as many."""
    quick = isinstance(settings_of(workspace), Clogging) and not workspace.design.stiffness
    count = 21 if quick or slider.scale.logarithmic else 13
    return count, count


def frames(current: Workspace, along: Sequence[Workspace]) -> list[Frame | None]:
    """One for each workspace, or None where a run cannot be sketched."""
    settings, designs = [settings_of(each) for each in along], [each.design for each in along]
    chosen, groups = settings_of(current), {OWN: designs}
    if isinstance(chosen, Clogging):
        turned = [edits.reverse(design) for design in designs]
        if any(one.profiles != other.profiles for one, other in zip(turned, designs, strict=True)):
            groups[REVERSED] = turned
    flat = [(label, design) for label, group in groups.items() for design in group]
    runs = sketches([design for _, design in flat], settings * len(groups))
    entries = [run and Entry(*each, run) for each, run in zip(flat, runs, strict=True)]
    # Pins count for the clock only. Their lines wait for the release.
    pins = [Entry("", pin, run) for pin in current.pins if (run := sketches([pin], [chosen])[0])]
    found: list[Frame | None] = []
    for k, each in enumerate(settings):
        moving = [entry for entry in entries[k :: len(along)] if entry]
        if len(moving) < len(groups):
            found.append(None)
        else:
            timeline = Timeline([*moving, *pins], "", share_of(current, each))
            found.append(_frame(timeline, each, cells_filmed(current.design)))
    return found


def _frame(timeline: Timeline, settings: Clogging | StartUp, cells: int) -> Frame:
    own, grows = timeline.own, isinstance(settings, Clogging)
    frame: dict[str, Any] = {
        "now:x": [timeline.now] * 2,
        "places": PLACES,
        **derived_quantity_frame(own.design),
    }
    times = {"now:x"}
    for headline in HEADLINES["clogging" if grows else "breakthrough"]:
        value = own.run.numbers[headline.key]
        frame[headline.key] = np.nan if value is None else value * timeline.factor(own, headline.quantity)
        times |= {headline.key} if headline.quantity == "time" else set()
    lines = _start_up_lines(timeline, settings) if isinstance(settings, StartUp) else _life_lines(timeline)
    for uid, (x, y) in lines.items():
        frame |= {f"{uid}:x": x, uid: y}
        times.add(f"{uid}:x")
    for entry in timeline.entries:
        if run := MOVING.get(entry.label):
            frame |= {f"{run}:{name}": part for name, part in _still(timeline, entry, grows, cells).items()}
            times.add(f"{run}:end")
    if grows:
        frame |= {"clean": np.interp(PLACES, own.run.x, own.run.fields["throat"][0]), "clean:x": PLACES}
        frame["choke_x:nearest"] = frame.pop("choke_x")  # It jumps from one end to the other.
    in_seconds = {f"{key}:s": np.multiply(frame.pop(key), timeline.unit_s) for key in sorted(times)}
    return frame | in_seconds


def _spaced(times: Array, values: Array, count: int) -> Array:
    """Times at equal distances along a curve that fills its plot."""
    steps = np.hypot(np.diff(times) / (times[-1] or 1), np.diff(values) / (np.ptp(values) + 1e-4))
    travelled = np.r_[0, np.cumsum(steps)]
    return np.interp(np.linspace(0, travelled[-1], count), travelled, times)


def _life_lines(timeline: Timeline) -> dict[str, tuple[Any, Any]]:
    lines: dict[str, tuple[Any, Any]] = {}
    for entry in timeline.entries:
        if run := MOVING.get(entry.label):
            times, curves = timeline.times(entry), entry.run.curves
            x = _spaced(times, np.log(curves["ratio"]), LIFE_TIMES)
            for name in filter(curves.__contains__, LIFE_CURVES):
                logs = np.log(np.maximum(curves[name] * timeline.factor(entry, name), 1e-300))
                y = np.exp(np.interp(x, times, logs))
                lines |= {f"{run}-{name}": (x, y), f"{run}-{name}-end": (x[-1], y[-1])}
    return lines


def _start_up_lines(timeline: Timeline, settings: StartUp) -> dict[str, tuple[Any, Any]]:
    own = timeline.own
    times, curves, reached = timeline.times(own), own.run.curves, own.run.numbers["breakthrough_time"]
    x = _spaced(times, curves["C_out"], FRONT_TIMES)
    lines: dict[str, tuple[Any, Any]] = {
        "own-outlet": (x, np.interp(x, times, curves["C_out"])),
        "own-crossing": (
            np.nan if reached is None else reached * timeline.factor(own, "time"),
            settings.threshold,
        ),
        "threshold": ([0, 100 * timeline.end], [settings.threshold] * 2),
    }
    for name in BALANCE:
        lines[f"own-{name}"] = x, np.interp(x, times, curves[name]) * timeline.factor(own, "solute")
    return lines | ({"feed": feed} if (feed := feed_line(timeline, settings)) else {})


def _still(timeline: Timeline, entry: Entry, grows: bool, cells: int) -> dict[str, Any]:
    run, times = entry.run, timeline.times(entry)
    epsilon, x, R = place_obstacles(entry.design.loaded().medium(), cells)
    still = {
        **{name: np.interp(PLACES, run.x, timeline.field_now(entry, name)) for name in run.fields},
        **{"lattice-epsilon": epsilon, "lattice-x": x, "lattice-R": R},
        "reading": np.interp(timeline.now, times, run.curves["ratio" if grows else "C_out"]),
        "end": times[-1],
    }
    ending = {"chokes:nearest": run.numbers.get("chokes"), "tightest:nearest": run.numbers.get("choke_x")}
    return still | ending if grows else still
