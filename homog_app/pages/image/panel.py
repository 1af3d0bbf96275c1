"""The controls of `/image`, and their actions."""

from contextlib import suppress
from typing import Any

import numpy as np
from dash import html

from homog_core import DesignError
from homog_core.physical.units import format_quantity
from homog_core.pictures.image import pixel_size
from homog_core.pictures.limits import size_in_words
from homog_core.pictures.typed import parse_pores

from ...components.help import help_link
from ...components.job_panel import job_panel
from ...components.widgets import (
    attributes,
    button,
    labelled_switch,
    message,
    number_box,
    pressed,
    sends,
    slider_row,
    upload_button,
)
from ...framework.actions import action
from ...framework.jobs.job import Job
from ...framework.page import Props
from ...framework.sliders import Scale, Slider
from ...framework.uploads import decoded
from ...framework.workspace import Workspace
from . import solving
from .picture import BINNINGS, LEVELS, SLOT, along_of, greys_of, pores_of, threshold_of

JOB = Job("image", "Solve the picture", solving.inputs, solving.run)
PHASES = {"dark": "Dark", "light": "Light"}
DIRECTIONS = {"x": "x →", "y": "y ↓", "z": "z, the slices"}
# These describe one picture, and would be a silent guess for the next.
OWN_OPTIONS = "pixel", "pores", "threshold", "crop", "binning", "slice"
SLICE_STEPS = 200


def _threshold_range(workspace: Workspace) -> tuple[float, float]:
    greys = greys_of(workspace)
    return greys.histogram[0][0] - (greys.levels[1] - greys.levels[0]) / 2, greys.histogram[0][-1]


def slice_share(workspace: Workspace) -> float:
    """How far through the stack the slice on show lies, from 0 to 1."""
    return float(np.clip(workspace.number("image-slice", 50, "Slice") / 100, 0, 1))


def _slice_percent(workspace: Workspace) -> float | None:
    return 100 * slice_share(workspace) if greys_of(workspace).picture.grey.ndim == 3 else None


THRESHOLD = Slider(
    "image-threshold",
    "Threshold",
    "",
    "The lightest grey that counts as dark",
    Scale(np.arange(LEVELS, dtype=float)),
    read=threshold_of,
    write=lambda workspace, value: workspace.with_options(**{"image-threshold": f"{value:.12g}"}),
    attainable=_threshold_range,
    quantity="threshold",
    rescale=lambda workspace: Scale(greys_of(workspace).levels),
)
SLICE = Slider(
    "image-slice",
    "Slice (%)",
    "",
    "How far through the stack to look",
    Scale.even(0, 100, 100 / SLICE_STEPS),
    read=_slice_percent,
    write=lambda workspace, value: workspace.with_options(**{"image-slice": f"{np.clip(value, 0, 100):g}"}),
    quantity="image-slice",
)


def _field(name: str, label: str, help: str) -> html.Div:
    id = f"image-{name}"
    children = [html.Label(label, htmlFor=id), number_box(id), html.P(help, className="help"), message(id)]
    return html.Div(children, className="field", **sends(id, near=id))


def panel() -> html.Aside:
    """The file, how to read it, and how to solve it."""
    files = [
        upload_button("Open a picture…", "image-open", near=SLOT, className="primary"),
        button("Example", "image-open", near=SLOT, id="image-example"),
    ]
    automatic = button(
        "Use Otsu's threshold", "options", {"image-threshold": None}, id="image-otsu", className="quiet"
    )
    children = [
        html.Div(files, className="row"),
        html.P(id="image-file", className="help"),
        message(SLOT),
        labelled_switch(
            "image-pores", "Pores", PHASES, spoken="Which phase is pore", help=help_link("pictures")
        ),
        _field("label", "or their value", "For a picture whose phases are labelled"),
        html.Div([slider_row(THRESHOLD), automatic], id="image-threshold-row"),
        _field("pixel", "Size of a pixel", "With its unit, such as 2 µm"),
        _field("crop", "Crop", "The pixels to keep, such as y=0:480, to lose a scale bar"),
        labelled_switch("image-binning", "Binning", BINNINGS),
        html.Div(slider_row(SLICE), id="image-slice-row", hidden=True),
        labelled_switch("image-along", "Flow along", DIRECTIONS),
        labelled_switch("image-solve", "Solve", solving.SOLVES),
        job_panel(JOB),
        html.P(
            ["Do you have a table of measured profiles instead? ", help_link("measured")], className="help"
        ),
    ]
    return html.Aside(children, className="panel", **attributes(aria_label="The picture"))


def controls(workspace: Workspace) -> Props:
    """The state of the panel, which must show a picture that cannot be read too."""
    options, pores, file = workspace.options, pores_of(workspace), workspace.files.get(SLOT)
    words, pixel, ndim, along = "", options.get("image-pixel", ""), 2, "x"
    with suppress(DesignError):
        picture = greys_of(workspace).picture
        ndim, along = picture.grey.ndim, along_of(workspace)
        words = f"{size_in_words(picture.grey.shape)} pixels."
        if not pixel and picture.spacing_m and picture.spacing_m[0]:
            pixel = format_quantity(picture.spacing_m[0], "length")
    if file:
        words = f"{file.name}: {words}"
    else:
        words = f"A made-up example of {words} Drop a PNG, JPEG, TIFF, .npy or zip of slices here."
    props = (
        pressed("image-pores", PHASES, str(pores))
        | pressed("image-binning", BINNINGS, workspace.chosen("image-binning", BINNINGS))
        | pressed("image-along", DIRECTIONS, along)
        | pressed("image-solve", solving.SOLVES, workspace.chosen("image-solve", solving.SOLVES))
    )
    props["image-along-z"]["hidden"] = ndim == 2
    return props | {
        "image-file": {"children": words},
        "image-example": {"hidden": file is None},
        "image-label": {"value": str(pores) if isinstance(pores, int) else ""},
        "image-pixel": {"value": pixel},
        "image-crop": {"value": options.get("image-crop", "")},
        "image-threshold-row": {"hidden": isinstance(pores, int)},
        "image-otsu": {"hidden": "image-threshold" not in options},
        "image-slice-row": {"hidden": ndim == 2},
    }


@action
def image_open(workspace: Workspace, file: dict[str, Any] | None) -> Workspace:
    """Take a picture, or go back to the example. The settings stay only for a file that a link left out."""
    held = workspace.files.get(SLOT)
    if not (file and held and held.contents is None and held.name == file["name"]):
        workspace = workspace.with_options(**{f"image-{name}": None for name in OWN_OPTIONS})
    if file is None:
        return workspace.with_file(SLOT, "", None)
    workspace = workspace.with_file(SLOT, file["name"], decoded(file["data"]))
    try:
        greys_of(workspace)
    except DesignError as error:
        raise DesignError(f"{file['name'][:100]}: {error}") from None
    return workspace


@action
def image_pixel(workspace: Workspace, text: str) -> Workspace:
    """Set the size of a pixel. Blank text leaves it to the file."""
    if text.strip():
        pixel_size(text)
    return workspace.with_options(**{"image-pixel": text.strip() or None})


@action
def image_crop(workspace: Workspace, text: str) -> Workspace:
    """Crop the picture. Blank text keeps all of it."""
    workspace = workspace.with_options(**{"image-crop": text.strip() or None})
    greys_of(workspace)
    return workspace


@action
def image_label(workspace: Workspace, text: str) -> Workspace:
    """Give the pores by their value. Blank text asks for the phase again."""
    value = parse_pores(text)
    if isinstance(value, str):
        raise DesignError("The pores' value must be a whole number, such as 0 or 255.")
    if value is not None:
        greys_of(workspace).picture.segmented(pores=value, pixel=1)
    return workspace.with_options(**{"image-pores": value})
