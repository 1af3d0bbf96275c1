"""The design panel's controls of a filter under load, and of the plates that pillars stand between."""

import math
from typing import Any

import numpy as np
from dash import html

from homog_core import Design, DesignError
from homog_core.design import edits, load
from homog_core.errors import choice
from homog_core.physical.units import as_si, format_quantity

from ..framework.actions import action, typed_number, unnamed
from ..framework.page import Props
from ..framework.sliders import Scale, Slider
from ..framework.workspace import Workspace
from .help import help_link
from .switches import scales_of, switch_off
from .widgets import button, labelled_switch, message, number_box, pressed, sends, slider_row

STATES = {"rigid": "Rigid", "soft": "Compressible"}
PRELOADS = Scale.even(0, 1, 0.002)
UNITS = {"stiffness": "In units of μ𝒟/h², so that β = Pe/E", "preload": "The stress at the inlet, over E"}
IN_PASCALS = {"stiffness": "In Pa, or type a unit: 2 kPa", "preload": "The stress at the inlet, in Pa"}


def _stress(name: str, symbol: str, scale: Scale, rescale: Any) -> Slider:
    def read(workspace: Workspace) -> float | None:
        design = workspace.design
        if not design.stiffness:
            return None
        return float(f"{getattr(design, name) * load.stress_unit(design, name):.7g}")

    def write(workspace: Workspace, value: float) -> Workspace:
        return workspace.with_design(load.with_stress(unnamed(workspace).design, name, value))

    def parse(workspace: Workspace, typed: object) -> float:
        if workspace.design.scales and isinstance(typed, str) and typed.strip()[-1:].isalpha():
            return as_si(name, typed, "pressure")
        return typed_number(name.capitalize(), typed)

    words = name.capitalize(), symbol, UNITS[name]
    return Slider(name, *words, scale, read, write, quantity=name, rescale=rescale, parse=parse)


def _stiffnesses(workspace: Workspace) -> Scale:
    """The track follows the flow, from a compliance of about 1 to one of 1e-6."""
    design = workspace.design
    stress = np.clip(design.Pe or 1, 1e-30, 1e30) * load.stress_unit(design, "stiffness")
    low = math.floor(math.log10(stress))
    return Scale.decades(low, low + 6)


def _preloads(workspace: Workspace) -> Scale:
    if not (workspace.design.scales and workspace.design.stiffness):
        return PRELOADS
    pascals = PRELOADS.values * load.stress_unit(workspace.design, "preload")
    return PRELOADS._replace(values=np.array([float(f"{value:.4g}") for value in pascals]))


STIFFNESS = _stress("stiffness", "E", Scale.decades(0, 6), _stiffnesses)
PRELOAD = _stress("preload", "σ₀", PRELOADS, _preloads)
LOAD_SLIDERS = STIFFNESS, PRELOAD


@action
def compression(workspace: Workspace, value: str) -> Workspace:
    """Make the filter rigid, or compressible: as it last was."""
    choice("compression", value, STATES)
    design = unnamed(workspace).design
    if (value == "soft") == bool(design.stiffness):
        return workspace
    if design.stiffness:
        return switch_off(workspace, "load", "stiffness", "preload").with_design(design.rigid())
    last, sizes = workspace.shelf.get("load"), scales_of(workspace)
    if not last or design.obstacles:
        return workspace.with_design(load.with_usual_stiffness(design))
    if last.scales and sizes:
        last = edits.with_scales(last, sizes)  # Its stresses keep their values in Pa.
    soft = design.changed(stiffness=last.stiffness, preload=last.preload)
    return workspace.shelve("load", None).with_design(soft)


@action
def depth(workspace: Workspace, value: str | None) -> Workspace:
    """Set the distance between the plates from the text of its box. None, or no text, removes them."""
    design = unnamed(workspace).design
    if value is None or not value.strip():
        return workspace.with_design(design.changed(depth=None))
    if not design.scales:
        return workspace.with_design(design.changed(depth=typed_number("The depth", value)))
    if (metres := as_si("depth", value, "length")) <= 0:
        raise DesignError("The depth must be above 0.", "depth")
    return workspace.with_design(design.changed(depth=metres / design.scales.cell_height))


def depth_row() -> html.Div:
    """Shown for a design that has plates."""
    box = html.Div(
        [html.Label(id="depth-label", htmlFor="depth"), number_box("depth")],
        className="field",
        **sends("depth", near="depth"),
    )
    remove = button("Remove the plates", "depth", near="depth", className="quiet")
    help = html.P(["The plates add drag. ", remove], className="help")
    return html.Div([box, help, message("depth")], id="depth-row", hidden=True)


def compression_group() -> list[html.Div]:
    """The switch, and the sliders that it opens."""
    return [
        labelled_switch("compression", "Compression", STATES, "compression", help=help_link("compression")),
        html.Div([slider_row(slider) for slider in LOAD_SLIDERS], id="load-sliders", hidden=True),
    ]


def compression_controls(design: Design) -> Props:
    """The properties that make `compression_group` and `depth_row` show the design."""
    props: Props = {
        **pressed("compression", STATES, "soft" if design.stiffness else "rigid"),
        "load-sliders": {"hidden": not design.stiffness},
        "depth-row": {"hidden": design.depth is None},
    }
    unit = html.Span(" (Pa)" if design.scales else "", className="unit")
    for slider in LOAD_SLIDERS:
        props[f"{slider.id}-label"] = {"children": [slider.name, " ", html.I(slider.symbol), unit]}
        props[f"{slider.id}-help"] = {"children": (IN_PASCALS if design.scales else UNITS)[slider.id]}
    if design.depth:
        metres = design.scales and format_quantity(design.scales.size_m(design.depth), "length", 6)
        props["depth"] = {"value": metres or f"{design.depth:.6g}"}
        props["depth-label"] = {"children": ["Depth ", html.I("H"), "" if metres else " (cell heights)"]}
    return props
