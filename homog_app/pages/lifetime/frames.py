"""The frames of a drag on `/lifetime`: its lines, and the film's still at the scrubber's time.

A curve is sampled evenly along its length. So a blend of two frames has one front, between theirs, and not
two half fronts. Keys that end in ":s" hold times, which `assets/lifetime/view.js` puts in the unit shown.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from homog_core import Design

from ...components.derived_quantity import derived_quantity_frame
from ...components.real_design import has_maker
from ...framework.page import Frame
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from .film import cells_filmed, changing_parts, fixed_parts
from .models import clogging, model_of, sorption, start_up
from .models.base import Model
from .runs import PLACES
from .timeline import MOVING, Entry, Timeline

# A section's own places crowd at the face of each layer, so its still keeps their spacing.
SECTION_PLACES = 121
_ENDING = *clogging.CURVES, "drop", "head", "drop-by-mass", "head-by-mass"
_RISING = *_ENDING, *(f"{name}-end" for name in _ENDING), *start_up.BALANCE
_BOUNDED = (
    *("outlet", "crossing"),
    *(f"efficiency{axis}{end}" for axis in ("", "-by-mass") for end in ("", "-end")),
    *(f"{name}{index}" for name in ("outlet", "crossing") for index in range(sorption.MAX_SOLUTES)),
)
_TIMES = (
    "lifetime",
    "breakthrough_time",
    "end",
    "life",
    "cake_time",
    "bed_life",
    "now:x",
    "feed:x",
    "threshold:x",
)
LOGARITHMIC = frozenset(
    [
        *("solute_captured", "volume_filtered", "adsorbed", "peak"),
        *("mass_held", "gain", "energy", "bed_volumes", "carbon_use"),
        *(f"{name}:s" for name in _TIMES),
        *(
            f"{run}:{name}"
            for run in MOVING.values()
            for name in ("end:s", "span", "depth", "sizes", "gauges")
        ),
        *(f"{run}-{name}" for run in MOVING.values() for name in _RISING),
        *(
            f"{run}-{name}:{x}"
            for run in MOVING.values()
            for name in (*_RISING, *_BOUNDED)
            for x in ("x", "x:s")
        ),
    ]
)
STEEP = frozenset(
    ["lifetime:s", "solute_captured", "breakthrough_time:s", "adsorbed", "life:s", "bed_life:s"]
)


def points(workspace: Workspace, slider: Slider) -> tuple[int, int]:
    """Return the fewest and the most frames of a track."""
    return model_of(workspace).points(slider)


def frames(current: Workspace, along: Sequence[Workspace]) -> list[Frame | None]:
    """Return one for each workspace, or None where a run cannot be sketched."""
    model, design = model_of(current), current.design
    models = [type(model)(each) for each in along]
    cells = cells_filmed(design) if design.kind.can("cells") else None
    # Pins count for the clock only. Their lines wait for the release.
    pins = model.pinned()[0]
    return [
        _frame(each, Timeline([*entries, *pins], "", each.share), cells) if entries else None
        for each, entries in zip(models, type(model).sketches(models), strict=True)
    ]


def panel_frame(design: Design) -> Frame:
    """Return the numbers that the design's own panel shows."""
    return {} if has_maker(design) else derived_quantity_frame(design)


def _frame(model: Model, timeline: Timeline, cells: int | None) -> Frame:
    frame: dict[str, Any] = {"now:x": [timeline.now] * 2, **panel_frame(model.design)}
    times = {"now:x"}
    for headline in model.headlines(timeline):
        value = headline.value(timeline, timeline.own)
        frame[headline.key] = np.nan if value is None else value
        if headline.quantity == "time":
            times.add(headline.key)
    for uid, (x, y, in_time) in model.lines(timeline).items():
        frame |= {f"{uid}:x": x, uid: y}
        if in_time:
            times.add(f"{uid}:x")
    for entry in timeline.filmed:
        if entry.label in MOVING:
            run = MOVING[entry.label]
            frame |= {f"{run}:{name}": part for name, part in _still(timeline, model, entry, cells).items()}
            times.add(f"{run}:end")
    if "choke_x" in frame:
        frame["choke_x:nearest"] = frame.pop("choke_x")  # It jumps from one end to the other.
    in_seconds = {f"{key}:s": np.multiply(frame.pop(key), timeline.unit_s) for key in sorted(times)}
    return frame | in_seconds


def _still(timeline: Timeline, model: Model, entry: Entry, cells: int | None) -> dict[str, Any]:
    run, times = entry.run, timeline.times(entry)
    places, still = PLACES, fixed_parts(timeline, entry, cells)
    if run.section:
        places = np.interp(np.linspace(0, len(run.x) - 1, SECTION_PLACES), np.arange(len(run.x)), run.x)
        still["sizes"] = np.interp(places, run.x, still["sizes"])
    still |= {name: np.interp(places, run.x, timeline.field_now(entry, name)) for name in run.fields}
    still |= {
        name: timeline.row_now(entry, rows) for name, rows in changing_parts(timeline, model, entry).items()
    }
    still |= {
        "places": places,
        "reading": np.interp(timeline.now, times, model.reading(entry)),
        "end": times[-1],
    }
    if "chokes" in run.numbers:
        still |= {"chokes:nearest": run.numbers["chokes"], "tightest:nearest": run.numbers["choke_x"]}
    return still
