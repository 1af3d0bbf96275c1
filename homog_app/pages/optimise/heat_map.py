"""The map of one result over two of the design's controls."""

import json
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from dash import html

import homog_core as hc
from homog_core.design.controls import (
    RATES,
    controls_of,
    sweep_arguments,
    with_controls,
)
from homog_core.errors import choice, number_between
from homog_core.physical.rescaling import pascals_per_unit
from homog_core.studies.filter_batch import cost_of
from homog_core.studies.lattice_grid import LatticeGrid
from homog_core.tables.fast_flow import MAX_CELL_PECLET

from ...components.widgets import message, number_box, plot, pressed, sends, switch
from ...figures.quantities import CONTROL_TITLES, QUANTITIES
from ...figures.sweep_map import Axis, Field, dot, guides, heatmap_frames, sweep_map
from ...framework.actions import action, typed_number
from ...framework.page import Frame, Props
from ...framework.sliders import Slider
from ...framework.workspace import Workspace

# Points a side, and the work that a map may take, in solves of a smooth filter in a batch.
POINTS, WORK = 100, 60_000
DRAG_SHARE = 0.25  # of those points a side, during a drag
# A fast-flow filter costs about this many of those, at worst: when each has its own Péclet number.
FAST_FLOW_COST = 16
# Each control's symbol, and the usual ends of its axis.
CONTROLS = {
    "phi": ("φ", 0.3, 1.0),
    "phi_gradient": ("dφ/dx", -0.6, 0.6),
    "R": ("R", 0.0, 0.5),
    "R_gradient": ("dR/dx", -0.5, 0.5),
    "scale": ("λ", 0.2, 2.0),
    "scale_gradient": ("dλ/dx", -1.0, 1.0),
    "a": ("a", 0.2, 5.0),
    "a_gradient": ("da/dx", -2.0, 2.0),
    "Pe": ("Pe", 0.01, 100.0),
    "gamma": ("γ", 0.01, 100.0),
    "epsilon": ("ε", 0.003, 0.1),
}
RESULTS: dict[str, Any] = {
    "C_out": ["C", html.Sub("out")],
    "log_reduction": "Log reduction",
    "pressure_drop": "ΔP",
    "fraction_removed": "Solute removed",
    "removal_rate": "Removal rate",
    "unevenness": "Unevenness",
    "surface": "Surface",
}
SIDES = {"x": "Across", "y": "Up"}


def _end_field(name: str, label: Any) -> html.Div:
    id = f"option-{name}"
    children = [html.Label(label, htmlFor=id), number_box(id), message(id)]
    return html.Div(children, className="field", **sends("map-end", {"id": name}, id))


@action
def map_end(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Set one end of an axis to what was typed. An empty box brings back the usual end."""
    end = f"{typed_number('An end of the map', value['to']):.12g}" if value["to"].strip() else None
    return workspace.with_options(**{value["id"]: end})


def map_layout() -> list[html.Div]:
    """The choice of colour and axes, and the map."""
    symbols = {name: control[0] for name, control in CONTROLS.items()}
    colours = switch("colour", "Result to colour by", RESULTS)
    rows = [html.Div([html.Span("Colour"), colours], className="map-row")]
    for side, label in SIDES.items():
        ends = [
            _end_field(f"{side}_{end}", [html.Span(label, className="unseen"), f" {end}"])
            for end in ("from", "to")
        ]
        choices = switch(side, f"Control {label.lower()} the map", symbols, "map-axis-" + side)
        rows.append(html.Div([html.Span(label), choices, *ends], className="map-row"))
    chart = plot("sweep-map", "Map", note=html.Span(id="map-note"), lead=True)
    return [html.Div([*rows, message("map")], className="card form"), chart]


def _offered(design: hc.Design) -> list[str]:
    """A perfect sink has no γ to vary, and physical scales tie ε to the other rates."""
    tied = "epsilon" if design.scales else None
    return [name for name, value in controls_of(design).items() if np.isfinite(value) and name != tied]


def axes_of(workspace: Workspace) -> dict[str, str]:
    """A choice that this design lacks gives way to one that it has."""
    offered, names = _offered(workspace.design), {}
    for side in SIDES:
        wanted = workspace.options.get(side)
        names[side] = offered.pop(offered.index(wanted)) if wanted in offered else ""
    if len(offered) < list(names.values()).count(""):
        raise hc.DesignError(
            "This design has only Pe to vary. Choose a pair to fit sliders to its table.", "map"
        )
    return {side: name or offered.pop(0) for side, name in names.items()}


def _usual_ends(workspace: Workspace, name: str) -> tuple[float, float]:
    value, (low, high) = controls_of(workspace.design)[name], CONTROLS[name][1:]
    if name in ("Pe", "gamma") and (epsilon := workspace.design.epsilon) > 1e-12:
        # From where diffusion wins on a cell to well past where it loses.
        low, high = (float(f"{end / epsilon ** (1 + (name == 'gamma')):.1g}") for end in (0.01, 1000))
        if name == "Pe":
            return min(low, value), max(float(f"{MAX_CELL_PECLET / epsilon:.3g}"), value)
    if name in ("a", *RATES) and value > 0:
        return min(low, float(f"{value / 3:.1g}")), max(high, float(f"{min(value, 1e99) * 3:.1g}"))
    return min(low, value), max(high, value)


def _axis(workspace: Workspace, side: str, name: str, points: int) -> Axis:
    low, high = (
        number_between(
            f"The map's {SIDES[side].lower()} axis", _end(workspace, side, end, usual), -1e100, 1e100
        )
        for end, usual in zip(("from", "to"), _usual_ends(workspace, name), strict=True)
    )
    if high - low <= 1e-6 * abs(high):
        raise hc.DesignError(f"The map runs from {low:g} to {high:g}. Make the second the larger.", "map")
    logarithmic = name in ("a", *RATES) and low > 1e-100 and high > 9 * low
    return Axis(
        CONTROL_TITLES[name], (np.geomspace if logarithmic else np.linspace)(low, high, points), logarithmic
    )


def _end(workspace: Workspace, side: str, end: str, usual: float) -> float:
    text = workspace.options.get(f"{side}_{end}", "").strip()
    return typed_number("An end of the map", text) if text else usual


def map_axes(workspace: Workspace, share: float = 1) -> dict[str, Axis]:
    """By control, with this share of the usual points. A long table and fast flow are slow, and get fewer."""
    cost = cost_of(workspace.design.profiles) * (FAST_FLOW_COST if workspace.design.epsilon else 1)
    points = max(int(share * min(np.sqrt(WORK / cost), POINTS)), 2)
    return {name: _axis(workspace, side, name, points) for side, name in axes_of(workspace).items()}


def map_controls(workspace: Workspace) -> Props:
    """The state of the map's switches and boxes."""
    offered, props = (
        _offered(workspace.design),
        pressed("colour", RESULTS, workspace.options.get("colour", "C_out")),
    )
    for side, name in axes_of(workspace).items():
        for id, state in pressed(side, CONTROLS, name).items():
            props[id] = state | {"hidden": id[2:] not in offered}
        for end, usual in zip(("from", "to"), _usual_ends(workspace, name), strict=True):
            props[f"option-{side}_{end}"] = {"value": workspace.options.get(f"{side}_{end}") or f"{usual:g}"}
    return props


def _rest(design: hc.Design, names: Sequence[str]) -> str:
    """All of the design that a map over these two controls depends on."""
    rest = with_controls(design.changed(name="", scales=None), dict.fromkeys(names, 1))
    return rest.model_dump_json(exclude_none=True)


def _sweep(stored: str, names: tuple[str, str], x: bytes, y: bytes) -> hc.Sweep:
    values = dict(zip(names, (np.frombuffer(x), np.frombuffer(y)[:, None]), strict=True))
    arguments = sweep_arguments(hc.Design(**json.loads(stored)), values)
    if isinstance(phi := arguments.get("phi"), hc.Linear):
        # Where only rounding parts φ from 1, the solver would spend most of the map's time on that noise.
        room = 1 - (phi.mid + np.abs(phi.gradient) / 2)
        arguments["phi"] = hc.Linear(phi.mid - 1e-10 * ((room > 0) & (room < 1e-12)), phi.gradient)
    return LatticeGrid(**arguments).usual().solve(workers=1)


# Moving either of the map's own two controls moves only its dot.
_kept_sweep = lru_cache(8)(_sweep)


def _fields(
    workspace: Workspace, axes: dict[str, Axis], sweep: Callable[..., hc.Sweep] = _kept_sweep
) -> tuple[Field, Field]:
    """The result to colour by, and ΔP."""
    design, colour = workspace.design, workspace.options.get("colour", "C_out")
    choice("colour", colour, RESULTS)
    (across, x), (up, y) = axes.items()
    found = sweep(_rest(design, list(axes)), (across, up), x.values.tobytes(), y.values.tobytes())
    pressure = Field(QUANTITIES["pressure_drop"].title, found.pressure_drop)
    if design.scales:
        Pe = {across: x.values, up: y.values[:, None]}.get("Pe", design.Pe)
        pressure = Field("ΔP (Pa)", found.pressure_drop * pascals_per_unit(design.scales, Pe))
    if colour == "pressure_drop":
        return pressure, pressure
    return Field(QUANTITIES[colour].title, getattr(found, colour), QUANTITIES[colour].colour), pressure


def map_view(workspace: Workspace) -> Props:
    """The sweep over the two chosen controls, with a dot for the design."""
    axes = map_axes(workspace)
    (x, y), (result, pressure) = axes.values(), _fields(workspace, axes)
    points, possible = len(x.values), np.count_nonzero(~np.isnan(pressure.values))
    note = f"{points} × {points} designs, of which {possible:,} are possible. Click one to open it."
    here = [controls_of(workspace.design)[name] for name in axes]
    current = dot(here[0], here[1], "This design", hoverinfo="skip", hovertemplate=None, uid="current")
    return {
        "sweep-map": {"figure": sweep_map(x, y, result, pressure, [guides(x, y, *here), current])},
        "map-note": {"children": note},
    }


def _share_a_map(workspaces: Sequence[Workspace]) -> bool:
    names = list(axes_of(workspaces[0]).values())
    return len({_rest(each.design, names) for each in workspaces}) == 1


def moves_only_the_dot(workspace: Workspace, slider: Slider) -> bool:
    """As each of the map's own two controls does."""
    reach = slider.reach(workspace) or (0, 0)
    return _share_a_map([slider.write(workspace, float(slider.scale_in(workspace).values[k])) for k in reach])


def map_frames(current: Workspace, along: Sequence[Workspace]) -> list[Frame]:
    """The dot for each workspace, or else a coarse map. All are on the current axes."""
    if _share_a_map(along):
        axes = map_axes(current)
        places = [
            [axis.place(controls_of(each.design)[name]) for name, axis in axes.items()] for each in along
        ]
        return [{"place": place} for place in places]
    coarse = map_axes(current, DRAG_SHARE)
    results, pressures = zip(*(_fields(each, coarse, _sweep) for each in along), strict=True)
    same = all(np.allclose(each.values, pressures[0].values, rtol=1e-3, equal_nan=True) for each in pressures)
    return [frame | ({} if same else {"map:outdated": 1}) for frame in heatmap_frames(results)]
