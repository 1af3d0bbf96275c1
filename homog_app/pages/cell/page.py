"""`/cell`: one cell of the lattice, its numbers and its fields."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from dash import html

from homog_core import DesignError, Medium, Properties
from homog_core.types import Array

from ...components.widgets import attributes, message, plot, pressed, results
from ...framework.page import Frame, Page, Props, View
from ...framework.workspace import Workspace
from . import script  # noqa: F401  It offers an export.
from .choice import PECLET, depth, dimensions, lattice, picked, plane
from .drawing import drawing
from .editor import editor_card, editor_controls
from .fields import DRIVES, TITLES, fields_key, fields_section
from .map_figure import cell_map
from .numbers import (
    PERMEABILITIES,
    blocked_note,
    headlines,
    number_names,
    numbers,
    numbers_card,
    physical_numbers,
    plates_note,
    principal_table,
)
from .panel import CELL_SLIDERS, COLOURINGS, cell_controls, cell_panel
from .tensor_figure import ellipses, tensor_figure


def layout() -> html.Div:
    """The panel beside the map or the editor, the numbers and the fields."""
    chart, tensors = (
        plot("cell-map", "Attainable cells", note=html.Span(id="cell-map-note"), lead=True),
        plot("cell-tensors", "K and D"),
    )
    chart.children.append(message("cell-map"))
    tensors.children.append(principal_table())
    cards = headlines(), chart, editor_card(), tensors, numbers_card(), fields_section()
    return html.Div(
        [html.H1("One cell", className="unseen"), cell_panel(), results(*cards, className="cell-results")],
        id="cell-page",
        className="with-panel",
        **attributes(data_script="cell-python"),
    )


def controls(workspace: Workspace) -> Props:
    """The state of the panel and the editor."""
    own = lattice(workspace) == "own"
    return {
        **cell_controls(workspace),
        **pressed("drive", DRIVES, workspace.chosen("drive", DRIVES)),
        **(editor_controls(workspace) if own else {}),
        **{f"{key}-units": {"hidden": not workspace.design.scales} for key in PERMEABILITIES},
        "cell-page": {"className": "with-panel own" if own else "with-panel"},
    }


def _tensors(cell: Properties) -> tuple[Array, Array]:
    return np.diag([cell.K11, cell.K22]), np.diag([cell.D11, cell.D22])


def _frame(workspace: Workspace) -> dict:
    """Own shapes have no table, so their numbers come with their fields."""
    if lattice(workspace) == "own":
        _, scale, a = drawing(workspace)
        return {"drawn-scale": scale, "drawn-a": a}
    at_rest, cell_peclet = picked(workspace), PECLET.checked(workspace)
    cell = picked(workspace, cell_peclet) if cell_peclet else at_rest
    shown = numbers(at_rest, cell)
    shown |= physical_numbers(shown, workspace.design.scales)
    return shown | ellipses(*_tensors(cell)) | {"picked-x": getattr(cell, plane(workspace))}


def _filter(workspace: Workspace) -> Medium | None:
    with suppress(DesignError):
        return None if workspace.design.obstacles else workspace.design.loaded().medium()
    return None


def view(workspace: Workspace) -> View:
    """The picked cell's numbers. Its fields follow in a request of their own."""
    frame = _frame(workspace) | {"fields-key": fields_key(workspace)}
    moving = bool(cell_peclet := PECLET.checked(workspace))
    props = number_names(moving, dimensions(workspace)) | {
        "cell-diffusion-title": {"children": "Wakes" if moving else TITLES["cell-diffusion"]},
        "cell-map-note": {"children": "At rest. Click to pick one" if moving else "Click to pick one"},
    }
    if lattice(workspace) == "own":
        return View(props | {"cell-blocked": {"children": ""}}, frame)
    cell, colour = picked(workspace, cell_peclet), workspace.chosen("colour", COLOURINGS)
    chart = cell_map(cell, plane(workspace), colour, _filter(workspace), lattice(workspace), depth(workspace))
    props |= {
        "cell-map": {"figure": chart},
        "cell-tensors": {"figure": tensor_figure(*_tensors(cell), moving=moving)},
        "cell-blocked": {"children": blocked_note(cell) or plates_note(depth(workspace))},
    }
    return View(props, frame)


def frames(current: Workspace, workspaces: Sequence[Workspace]) -> list[Frame]:
    """The numbers at each step of a drag."""
    return [_frame(workspace) for workspace in workspaces]


LOGARITHMIC = frozenset(
    ["K11", "K22", "F", "a", "kozeny_carman", "tortuosity11", "tortuosity22", "formation11", "formation22"]
    + ["D11", "D22", "phiD11", "phiD22"]
    + [f"{key}_{unit}" for key in PERMEABILITIES for unit in ("m2", "darcy")]
)
PAGE = Page("/cell", "Cell", 1, layout, view, controls, CELL_SLIDERS, frames, LOGARITHMIC)
