"""The map of one result over two of the design's controls."""

import threading
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from cachetools import LRUCache
from dash import html

from homog_core import DesignError
from homog_core.errors import choice, number_between
from homog_core.studies.real.measures import LOADED
from homog_core.types import Array

from ...components.job_panel import job_panel
from ...components.widgets import attributes, message, number_box, plot, sends, switch
from ...figures.sweep_map import Axis, Field, dot, guides, heatmap_frames, sweep_map
from ...framework.actions import action
from ...framework.jobs.job import Job
from ...framework.page import Frame, Props
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from . import lattice_subject, real_limits
from .limits import setting_switch, switch_props
from .results import draw_map
from .subject import Control, Subject
from .subjects import subject_of

# During a drag, a map has this share of its points a side, but no fewer than it takes to show its shape.
DRAG_SHARE, FEWEST_IN_DRAG = 0.25, 6
SIDES = {"x": "Across", "y": "Up"}
ENDS = "from", "to"
SYMBOLS = {name: control[0] for name, control in lattice_subject.CONTROLS.items()}
COLOURS = {"penetration": ""} | {
    name: column.label for name, column in (lattice_subject.COLUMNS | real_limits.COLUMNS).items()
}

# Moving either of the map's own two controls moves only its dot, so the latest maps are kept.
_kept: LRUCache[Hashable, tuple[Array, Array]] = LRUCache(8)
_keeping = threading.Lock()


def colour_of(subject: Subject) -> str:
    """The column that the map is to be coloured by."""
    return subject.chosen("colour", subject.colours())


def _job_inputs(workspace: Workspace) -> dict[str, Any]:
    subject = subject_of(workspace)
    colour = colour_of(subject)
    if not subject.is_slow([colour]):
        raise DesignError("This map needs no job.")
    return subject.map_inputs(map_axes(subject, colour), colour)


JOB = Job("slow-map", "Draw this map", _job_inputs, draw_map)


def _end_field(side: str, end: str) -> html.Div:
    id = f"option-{side}_{end}"
    label = html.Label([html.Span(SIDES[side], className="unseen"), f" {end}"], htmlFor=id)
    sent = sends("map-end", {"id": f"{side}_{end}"}, id)
    return html.Div([label, number_box(id), message(id)], className="field", **sent)


@action
def map_end(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Set one end of an axis to what was typed. An empty box brings back the usual end."""
    subject, (side, _, end), text = subject_of(workspace), value["id"].partition("_"), value["to"].strip()
    name = axes_of(subject)[side]
    kept = subject.read_end(name, text)[1] if text else None
    return subject.with_options(**{subject.end_option(side, name, end): kept})


def _with_axis(workspace: Workspace, side: str, name: str) -> Workspace:
    """Choosing a control that sets what the other axis does swaps the two."""
    subject = subject_of(workspace)
    controls, axes, other = subject.controls(), axes_of(subject), "y" if side == "x" else "x"
    choice("The axis", name, controls)
    is_taken = controls[axes[other]].sets == controls[name].sets
    changes: dict[str, Any] = {side: name, other: axes[side] if is_taken else axes[other]}
    for moved in [each for each in SIDES if axes[each] != changes[each]]:
        changes |= dict.fromkeys([f"{moved}_from", f"{moved}_to"])
    return subject.with_options(**changes)


@action
def map_axis_x(workspace: Workspace, name: str) -> Workspace:
    """Choose the control across the map."""
    return _with_axis(workspace, "x", name)


@action
def map_axis_y(workspace: Workspace, name: str) -> Workspace:
    """Choose the control up the map."""
    return _with_axis(workspace, "y", name)


def map_layout() -> list[html.Div]:
    """The choice of colour and axes, and the map. Symbols fit on buttons, and longer names take a menu."""
    colours = setting_switch("colour", "Result to colour by", COLOURS)
    rows = [html.Div([html.Span("Colour"), colours], className="map-row")]
    for side, label in SIDES.items():
        spoken, sent = f"Control {label.lower()} the map", f"map-axis-{side}"
        symbols = html.Div(switch(side, spoken, SYMBOLS, sent), id=f"{side}-symbols")
        menu = html.Select(id=f"{side}-menu", hidden=True, **sends(sent), **attributes(aria_label=spoken))
        ends = [_end_field(side, end) for end in ENDS]
        rows.append(html.Div([html.Span(label), symbols, menu, *ends], className="map-row"))
    job = html.Div(job_panel(JOB), id="slow-map-row", hidden=True)
    chart = plot("sweep-map", "Map", note=html.Span(id="map-note"), lead=True)
    return [html.Div([*rows, job, message("map")], className="card form"), chart]


def axes_of(subject: Subject) -> dict[str, str]:
    """The control on each side. A choice that this design lacks gives way to one that it has."""
    free, names = subject.controls(), {}
    # A side whose choice stands goes first, so that the other does not take its control.
    for side in sorted(SIDES, key=lambda side: subject.option(side) not in free):
        if not free:
            raise DesignError(
                "This design has only one number to vary. Choose a pair to fit sliders to its table.", "map"
            )
        names[side] = subject.chosen(side, free)
        taken = free[names[side]].sets
        free = {name: control for name, control in free.items() if control.sets != taken}
    return {side: names[side] for side in SIDES}


def _axis(subject: Subject, side: str, name: str, control: Control, points: int) -> Axis:
    ends = []
    for end, usual in zip(ENDS, control.ends, strict=True):
        text = subject.option(subject.end_option(side, name, end))
        value = subject.read_end(name, text)[0] if text else usual
        ends.append(number_between(f"The map's {SIDES[side].lower()} axis", value, -1e100, 1e100))
    low, high = ends
    if high - low <= 1e-6 * abs(high):
        raise DesignError(f"The map runs from {low:g} to {high:g}. Make the second the larger.", "map")
    logarithmic = control.spans_decades and low > 1e-100 and high > 9 * low
    return Axis(control.title, (np.geomspace if logarithmic else np.linspace)(low, high, points), logarithmic)


def map_axes(subject: Subject, colour: str, in_drag: bool = False) -> dict[str, Axis]:
    """The two axes of the map of this column, by control."""
    points, controls = max(subject.map_points(colour), 2), subject.controls()
    if in_drag:
        points = max(int(DRAG_SHARE * points), min(points, FEWEST_IN_DRAG))
    return {
        name: _axis(subject, side, name, controls[name], points) for side, name in axes_of(subject).items()
    }


def map_controls(subject: Subject) -> Props:
    """The state of the map's switches, menus and boxes."""
    controls, colour = subject.controls(), colour_of(subject)
    has_symbols = all(SYMBOLS.get(name) == control.label for name, control in controls.items())
    props = switch_props("colour", COLOURS, subject.colours(), colour)
    props["slow-map-row"] = {"hidden": not subject.is_slow([colour])}
    for side, name in axes_of(subject).items():
        props |= {f"{side}-symbols": {"hidden": not has_symbols}, f"{side}-menu": {"hidden": has_symbols}}
        if has_symbols:
            props |= switch_props(side, SYMBOLS, controls, name)
        else:
            props[f"{side}-menu"]["children"] = [
                html.Option(control.label, value=key, selected=key == name)
                for key, control in controls.items()
            ]
        for end, usual in zip(ENDS, controls[name].ends, strict=True):
            typed = subject.option(subject.end_option(side, name, end))
            props[f"option-{side}_{end}"] = {"value": typed or f"{usual:g} {controls[name].unit}".strip()}
    return props


def _kept_values(subject: Subject, axes: dict[str, Axis], colour: str) -> tuple[Array, Array]:
    key = subject.map_key(axes), colour, *((name, axis.values.tobytes()) for name, axis in axes.items())
    with _keeping:
        values = _kept.get(key)
    if values is None:
        values = subject.map_values(axes, colour)
        with _keeping:
            _kept[key] = values
    return values


def _fields(subject: Subject, colour: str, values: Array, drops: Array) -> tuple[Field, Field]:
    """The result to colour by, and the pressure drop."""
    column, pressure = (subject.columns()[name] for name in (colour, subject.pressure_column))
    return Field(column.title, values, column.colour), Field(pressure.title, drops)


def _quick_colour(subject: Subject) -> str:
    """The pressure drop stands in for a result that needs a job."""
    colour = colour_of(subject)
    return subject.pressure_column if subject.is_slow([colour]) else colour


def _ticks(axis: Axis) -> dict[str, Any]:
    """Over a few decades Plotly labels 0.2, 2 and 20 all as "2", so those axes get their ticks in full."""
    low, high = axis.values[[0, -1]]
    if not axis.logarithmic or high > 1000 * low:
        return {}
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
    values = np.outer(decades, [1, 2, 5]).ravel().tolist()
    return {"tickvals": values, "ticktext": [f"{value:g}" for value in values]}


def map_view(subject: Subject) -> Props:
    """The sweep over the two chosen controls, with a dot for the design."""
    wanted, colour = colour_of(subject), _quick_colour(subject)
    outcome = JOB.outcome(subject.workspace) if wanted != colour else None
    if outcome and not outcome.stale:
        colour, axes = wanted, map_axes(subject, wanted)
        values, drops = outcome.value[0] / subject.columns()[colour].size, outcome.value[1]
    else:
        axes = map_axes(subject, colour)
        values, drops = _kept_values(subject, axes, colour)
    x, y = axes.values()
    points, possible = len(x.values), np.count_nonzero(~np.isnan(drops))
    note = f"{points} × {points} designs, of which {possible:,} are possible. Click one to open it."
    if colour != wanted:
        words = subject.columns()[wanted].words
        note = f'This is the pressure drop. The {words} needs a run for each design: press "{JOB.label}".'
    elif np.isinf(values).any():
        note += " Those that never get there have the darkest colour."
        values = np.minimum(values, np.max(values, where=np.isfinite(values), initial=0))
    elif colour in LOADED and possible < points**2:
        note += " Hatching includes runs that end at once, or never."
    here = [subject.controls()[name].value for name in axes]
    current = dot(here[0], here[1], "This design", hoverinfo="skip", hovertemplate=None, uid="current")
    chart = sweep_map(x, y, *_fields(subject, colour, values, drops), [guides(x, y, *here), current])
    chart["layout"]["xaxis"] |= _ticks(x)
    chart["layout"]["yaxis"] |= _ticks(y)
    return {"sweep-map": {"figure": chart}, "map-note": {"children": note}}


def _share_a_map(axes: dict[str, Axis], subjects: Sequence[Subject]) -> bool:
    first = subjects[0].map_key(axes)
    return all(each.map_key(axes) == first for each in subjects[1:])


def moves_only_the_dot(subject: Subject, slider: Slider) -> bool:
    """Say whether the slider leaves the map as it is, as each of the map's own two controls does."""
    workspace = subject.workspace
    ends = [float(slider.scale_in(workspace).values[step]) for step in slider.reach(workspace) or (0, 0)]
    try:
        moved = [subject_of(slider.write(workspace, value)) for value in ends]
    except DesignError:
        return False
    return _share_a_map(map_axes(subject, _quick_colour(subject)), moved)


def map_frames(current: Subject, along: Sequence[Subject]) -> list[Frame | None]:
    """The dot for each subject, or else a coarse map. All are on the current axes."""
    colour = _quick_colour(current)
    axes = map_axes(current, colour)
    if _share_a_map(axes, along):
        return [
            {"place": [axis.place(each.controls()[name].value) for name, axis in axes.items()]}
            for each in along
        ]
    if colour != colour_of(current):  # A preview would be of another result than the one on the page.
        return [None] * len(along)
    coarse, maps = map_axes(current, colour, in_drag=True), {}
    for index, each in enumerate(along):
        try:
            maps[index] = _fields(each, colour, *each.map_values(coarse, colour))
        except DesignError:
            continue
    drops = [pressure.values for _, pressure in maps.values()]
    same = all(np.allclose(each, drops[0], rtol=1e-3, equal_nan=True) for each in drops)
    frames = dict(zip(maps, heatmap_frames([result for result, _ in maps.values()]), strict=True))
    mark = {} if same else {"map:outdated": 1}
    return [frames[index] | mark if index in frames else None for index in range(len(along))]
