"""The film of each filter filling up. `assets/lifetime/view.js` plays it.

A lattice is drawn to scale. A filter with no cells is a section, which `assets/lifetime/section.js` sketches.
"""

import json
from typing import Any

import numpy as np
from dash import html

from homog_core import Design
from homog_core.medium.placement import place_obstacles
from homog_core.types import Array

from ...components.comparison import describe
from ...components.lattice import cells_drawn, lattice_pattern
from ...components.widgets import attributes, card, command
from ...framework.page import Props
from .figures import CAPTURED, span
from .models.base import Model
from .real_runs import thinned
from .timeline import MOVING, Entry, Timeline

# Past this, an obstacle is too small on the screen for its growth to show.
MAX_CELLS = 60
# Only the design's own fields are plotted in full.
MAX_OWN_TIMES, MAX_OTHER_TIMES = 400, 101


def film_card() -> html.Div:
    """The picture, with Play, the scrubber and a key."""
    controls = [command("Play", "play", id="play", className="primary"), html.Div(id="scrubber-place")]
    picture = html.Div(id="film", role="img", **attributes(aria_label="Each filter at the scrubber's time"))
    body = [html.Div([*controls, html.Span(id="film-time")], className="scrubber"), picture]
    note = [html.Span(id="film-note"), html.Span(id="film-key", className="key")]
    title = html.Span("Obstacles", id="film-title")
    return card("film", title, html.Div(body, className="film-body"), note=note, formats=("SVG", "PNG"))


def cells_filmed(design: Design) -> int:
    """How many cells long a design is drawn."""
    cells = cells_drawn(design)[0]
    return cells if cells <= MAX_CELLS else min(design.cells, MAX_CELLS)


def film_props(timeline: Timeline, model: Model) -> Props:
    """Return the title, the caption and the key of the picture."""
    own = timeline.own
    if own.run.section:
        title, note = "Section", "Flow from the left. A sketch: only the depths are to scale"
    else:
        title, note = "Obstacles", f"Flow from the left, drawn {cells_filmed(own.design)} cells long"
    if own.run.physical and not timeline.physical:
        note += ". Dimensionless, as a pin has no scales"
    parts = {"film-title": title, "film-note": note, "film-key": model.film_key(timeline)}
    return {id: {"children": children} for id, children in parts.items()}


def film(timeline: Timeline, model: Model) -> str:
    """Return the film as JSON. Each strip's fields have a row for each of its times."""
    facts: dict[str, Any] = model.film(timeline) | {
        "end": timeline.end,
        "share": timeline.now / timeline.end,
        "symbol": timeline.symbol,
        "unit": timeline.unit,
        "seconds": timeline.unit_s,
        "colour": CAPTURED,
        "gauges": [{"curve": gauge.curve, "words": gauge.words} for gauge in model.gauges(timeline)],
    }
    strips = [_strip(timeline, model, entry, facts["most"]) for entry in timeline.filmed]
    return json.dumps(facts | {"strips": strips}, separators=(",", ":"))


def changing_parts(timeline: Timeline, model: Model, entry: Entry) -> dict[str, Array]:
    """Return what a section shows beside its fields, with a row for each of their times."""
    run, parts = entry.run, {}
    if run.section and model.gauges(timeline):
        times, known = timeline.field_times(entry), timeline.times(entry)
        columns = [
            np.interp(times, known, run.curves[each.curve]) / each.size for each in model.gauges(timeline)
        ]
        parts["gauges"] = np.column_stack(columns)
    if run.cakes is not None:
        parts["cakes"] = run.cakes
    return parts


def fixed_parts(timeline: Timeline, entry: Entry, cells: int | None = None) -> dict[str, Any]:
    """Return what a strip shows at every time: its section, or else its obstacles in this many `cells`."""
    if entry.run.section:
        parts = entry.run.section | {"span": span(timeline, entry)}
        return {name: values for name, values in parts.items() if np.size(values)}
    epsilon, x, R = place_obstacles(entry.design.loaded().medium(), cells or cells_filmed(entry.design))
    return {"lattice-epsilon": epsilon, "lattice-x": x, "lattice-R": R}


def _strip(timeline: Timeline, model: Model, entry: Entry, most: float) -> dict[str, Any]:
    run, times = entry.run, timeline.field_times(entry)
    rows = thinned(len(times), MAX_OWN_TIMES if entry.label in MOVING else MAX_OTHER_TIMES)
    fields = {}
    for name, values in run.fields.items():
        digits = 5 - int(np.ceil(np.log10(most))) if name == "C" else 5
        fields[name] = values[rows].round(digits).tolist()
    fields |= {name: values[rows].tolist() for name, values in changing_parts(timeline, model, entry).items()}
    fixed = fixed_parts(timeline, entry)
    if not run.section:
        fixed.update(lattice_pattern(entry.design))
    return {
        "key": MOVING.get(entry.label),
        "name": entry.name if len(entry.name) > 1 else f"{entry.name} {describe(entry.design)}",
        "section" if run.section else "lattice": {
            key: np.ravel(value).tolist() for key, value in fixed.items()
        },
        "lanes": model.lane_looks(timeline, entry),
        "times": times[rows].tolist(),
        "x": run.x.tolist(),
        "fields": fields,
        "reading": np.interp(times[rows], timeline.times(entry), model.reading(entry)).tolist(),
        "ending": model.film_ending(entry),
    }
