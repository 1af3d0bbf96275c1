"""The film of the obstacles growing or filling up. `assets/lifetime/view.js` plays it."""

import json
from typing import Any

import numpy as np
from dash import html

from homog_core import Design
from homog_core.medium.placement import place_obstacles

from ...components.comparison import describe
from ...components.lattice import cells_drawn, lattice_pattern
from ...components.widgets import attributes, card, command
from .figures import CAPTURED, MOVING, Entry, Timeline

# Past this, an obstacle is too small on the screen for its growth to show.
MAX_CELLS = 60


def film_card() -> html.Div:
    """The picture, with Play, the scrubber and a key."""
    key = html.Span(
        [
            html.Span(className="swatch", style={"background": CAPTURED}),
            html.Span(id="film-layer"),
            html.I("C"),
            " 0",
            html.Span(className="ramp"),
            html.Span(id="film-most"),
        ],
        className="key",
    )
    controls = [command("Play", "play", id="play", className="primary"), html.Div(id="scrubber-place")]
    picture = html.Div(
        id="film", role="img", **attributes(aria_label="Each filter's obstacles at the scrubber's time")
    )
    body = [html.Div([*controls, html.Span(id="film-time")], className="scrubber"), picture]
    note = [html.Span(id="film-note"), key]
    return card("film", "Obstacles", html.Div(body, className="film-body"), note=note, formats=("SVG", "PNG"))


def cells_filmed(design: Design) -> int:
    """How many cells long a design is drawn."""
    cells = cells_drawn(design)[0]
    return cells if cells <= MAX_CELLS else min(design.cells, MAX_CELLS)


def film_note(timeline: Timeline) -> str:
    """The caption under the picture."""
    note = f"Flow from the left, drawn {cells_filmed(timeline.own.design)} cells long"
    return (
        f"{note}. Dimensionless, as a pin has no scales"
        if timeline.own.run.physical and not timeline.physical
        else note
    )


def film(timeline: Timeline, grows: bool, pressure_held: bool) -> str:
    """As JSON. Each strip's fields have a row for each of its times."""
    most = 1.0 if grows else float(timeline.own.run.curves["feed"].max(initial=0))
    most = max(most, *(entry.run.fields["C"].max() for entry in timeline.entries)) or 1.0
    facts = {
        "end": timeline.end,
        "share": timeline.now / timeline.end,
        "symbol": timeline.symbol,
        "unit": timeline.unit,
        "seconds": timeline.unit_s,
    }
    looks = {"grows": grows, "pressureHeld": pressure_held, "most": most, "colour": CAPTURED}
    strips = [_strip(timeline, entry, grows, most) for entry in timeline.entries]
    return json.dumps(facts | looks | {"strips": strips}, separators=(",", ":"))


def _strip(timeline: Timeline, entry: Entry, grows: bool, most: float) -> dict[str, Any]:
    run = entry.run
    epsilon, x, R = place_obstacles(entry.design.loaded().medium(), cells_filmed(entry.design))
    lattice = {"lattice-epsilon": epsilon, "lattice-x": x, "lattice-R": R, **lattice_pattern(entry.design)}
    # Only the design's own fields are plotted in full.
    rows = np.r_[0 : len(run.times) - 1 : 1 if grows or entry is timeline.own else 2, -1]
    digits = 5 - int(np.ceil(np.log10(most)))
    strip = {
        "key": MOVING.get(entry.label),
        "name": entry.name if len(entry.name) > 1 else f"{entry.name} {describe(entry.design)}",
        "lattice": {key: np.ravel(value).tolist() for key, value in lattice.items()},
        "times": timeline.times(entry)[rows].tolist(),
        "x": run.x.tolist(),
        "fields": {
            name: f[rows].round(digits if name == "C" else 5).tolist() for name, f in run.fields.items()
        },
        "reading": run.curves["ratio" if grows else "C_out"][rows].tolist(),
    }
    if grows:
        verb = {"contact": "met", "table": "left the tables"}.get(run.numbers["event"])
        strip["ending"] = {
            "verb": verb or "choked",
            "x": run.numbers["contact_x" if verb else "choke_x"],
        }
    return strip
