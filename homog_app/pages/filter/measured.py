"""What `/` shows in place of the lattice and its controls, for a filter of measured profiles."""

from contextlib import suppress
from typing import Any
from urllib.parse import quote

import numpy as np
from dash import dcc, html

from homog_core import Design, DesignError
from homog_core.design.kinds.measured import Measured
from homog_core.io.documents import Document
from homog_core.pictures.thumbnail import thumbnail_pores
from homog_core.types import Array

from ...components.design_panel import INLETS
from ...components.real_rows import slider_with_unit
from ...components.real_sliders import REAL_SLIDERS
from ...components.widgets import attributes, button, card, labelled_switch, pressed
from ...figures.readings import SolvedDesign
from ...figures.style import COLOURS
from ...framework.page import Frame, Props
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from .frames import PLACES

NAMES = "velocity", "diffusivity", "adsorption", "thickness"
MEASURED_SLIDERS = [REAL_SLIDERS[f"{Measured.key}-{name}"] for name in NAMES]
SOLID, PORE = COLOURS["neutral"], "#F4FAF8"


def is_measured(design: Design) -> bool:
    """Whether the design's coefficients are measured profiles, and not a lattice's."""
    return "profiles" in design.kind.traits


def measured_panel() -> html.Section:
    """The flow and the solute. The profiles themselves are edited among the real filters."""
    rows = [
        slider_with_unit(slider, Measured.parameters[name].unit, {})
        for name, slider in zip(NAMES, MEASURED_SLIDERS, strict=True)
    ]
    children = [
        html.H2(id="measured-name"),
        html.P(
            ["Its profiles are measured. ", dcc.Link("Change them", href="real"), " as a real filter's."],
            className="help",
        ),
        *rows,
        labelled_switch(
            "measured-inlet", "Inlet", INLETS, "inlet", spoken="Inlet condition of the measured filter"
        ),
        button("Work on a lattice instead", "back-to-lattice", className="quiet"),
    ]
    return html.Section(
        children,
        id="measured-panel",
        className="panel",
        hidden=True,
        **attributes(aria_label="Measured filter"),
    )


def picture_card() -> html.Div:
    """The likeness of the picture that the profiles came from."""
    picture = html.Img(id="thumbnail", alt="The picture, with the flow from left to right")
    held = card("thumbnail", "Picture", html.Div(picture, className="lattice-body"), formats=())
    held.hidden = True  # type: ignore[attr-defined]
    return held


def measured_controls(design: Design) -> Props:
    """The state of `measured_panel`."""
    return pressed("measured-inlet", INLETS, design.inlet) | {
        "measured-name": {"children": design.name or "Measured filter"}
    }


def picture_props(design: Design) -> Props:
    """The properties of `picture_card`, which is hidden unless the design came from a picture."""
    thumbnail = getattr(design.kind, "thumbnail", None)
    if not thumbnail:
        return {"thumbnail-card": {"hidden": True}}
    pores = thumbnail_pores(thumbnail)
    height, width = pores.shape
    rows, ends = np.nonzero(np.diff(~pores, prepend=False, append=False))
    runs = "".join(
        f"M{start} {row}H{end}v1H{start}z"
        for row, start, end in zip(rows[::2], ends[::2], ends[1::2], strict=True)
    )
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        'shape-rendering="crispEdges">'
        f'<path d="M0 0H{width}V{height}H0z" fill="{PORE}"/><path d="{runs}" fill="{SOLID}"/></svg>'
    )
    source = f"data:image/svg+xml,{quote(svg)}"
    return {"thumbnail-card": {"hidden": False}, "thumbnail": {"src": source}}


def measured_warnings(reading: SolvedDesign) -> list[html.Div]:
    """The assumptions that it breaks, with a link to the packed bed that stands for it in fast flow."""
    kind: Any = reading.design.kind
    words: list[Any] = [" ".join(kind.warnings(reading.medium))]
    if not words[0]:
        return []
    with suppress(DesignError):
        bed = kind.counterpart("bed", name=reading.design.name)
        words += [" ", dcc.Link("Open it as a packed bed", href=f"real{Document(design=bed).to_link()}")]
    return [html.Div(words, className="message warning")]


def measured_numbers(reading: SolvedDesign) -> dict[str, Any]:
    """The headline numbers, and those of the uniform filter."""
    return reading.numbers() | {f"uniform-{key}": value for key, value in reading.uniform.numbers().items()}


def measured_frames(workspace: Workspace, slider: Slider, values: Array, keys: list[str]) -> Frame:
    """A solve for each frame of a drag. `keys` names the curves that are shown."""
    frames = []
    for value in values.tolist():
        reading = SolvedDesign.of(slider.write(workspace, value).design)
        curves, even = reading.curves(PLACES, physical=True), reading.uniform.solution
        lines = {key: curves[key] for key in keys if key in curves} | {
            "C_uniform": np.interp(PLACES, even.x, even.C)
        }
        frames.append(measured_numbers(reading) | lines | {f"{key}:x": PLACES for key in lines})
    return {key: np.array([np.ravel(frame[key]) for frame in frames]) for key in frames[0]}
