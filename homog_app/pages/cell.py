"""`/cell`: one cell of the lattice, its numbers and its fields."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from dash import html

from homog_core import DesignError, Medium, Properties

from ..components import cell_script  # noqa: F401  It offers an export.
from ..components.cell_fields import DRIVES, fields_key, fields_section
from ..components.cell_numbers import blocked_note, headlines, numbers, numbers_card
from ..components.cell_panel import CELL_SLIDERS, COLOURINGS, cell_controls, cell_panel, chosen, picked, plane
from ..components.widgets import attributes, message, plot, pressed, results
from ..figures.cell_map import cell_map
from ..figures.cell_tensors import ellipses, tensor_figure
from ..loop.page import Frame, Page, Props, View
from ..loop.workspace import Workspace


def layout() -> html.Div:
    chart = plot("cell-map", "Attainable cells", note="Click to pick one")
    chart.children.append(message("cell-map"))
    return html.Div(
        [
            html.H1("One cell", className="unseen"),
            cell_panel(),
            results(
                headlines(),
                chart,
                plot("cell-tensors", "K and D"),
                numbers_card(),
                fields_section(),
                className="cell-results",
            ),
        ],
        className="with-panel",
        **attributes(data_script="cell-python"),
    )


def controls(workspace: Workspace) -> Props:
    return cell_controls(workspace) | pressed("drive", DRIVES, chosen(workspace, "drive", DRIVES))


def _tensors(cell: Properties) -> tuple:
    return np.diag([cell.K11, cell.K22]), np.diag([cell.D11, cell.D22])


def _frame(workspace: Workspace, cell: Properties) -> dict:
    return numbers(cell) | ellipses(*_tensors(cell)) | {"picked-x": getattr(cell, plane(workspace))}


def _filter(workspace: Workspace) -> Medium | None:
    with suppress(DesignError):
        return workspace.design.medium()
    return None


def view(workspace: Workspace) -> View:
    cell, colour = picked(workspace), chosen(workspace, "colour", COLOURINGS)
    props = {
        "cell-map": {"figure": cell_map(cell, plane(workspace), colour, _filter(workspace))},
        "cell-tensors": {"figure": tensor_figure(*_tensors(cell))},
        "cell-blocked": {"children": blocked_note(cell)},
    }
    return View(props, _frame(workspace, cell) | {"fields-key": fields_key(workspace)})


def frames(current: Workspace, workspaces: Sequence[Workspace]) -> list[Frame]:
    return [_frame(workspace, picked(workspace)) for workspace in workspaces]


LOGARITHMIC = frozenset(
    ["K11", "K22", "F", "a", "kozeny_carman", "tortuosity11", "tortuosity22", "formation11", "formation22"]
)
PAGE = Page("/cell", "Cell", 1, layout, view, controls, CELL_SLIDERS, frames, LOGARITHMIC)
