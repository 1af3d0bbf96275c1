"""What a solver's process does for the cell page. Plain data go in and out, and Dash is not imported."""

from typing import Any

from homog_core.cell.cached import SolvedCell, cached_cell
from homog_core.cell.picture import picture
from homog_core.geometry.shapes import Shape, shape_from_stored
from homog_core.io.vtu import vtu

from ...figures.cell_fields import field_figures

NUMBERS = "phi", "F", "K", "D", "pockets", "blocked", "K_principal", "D_principal", "K_angle", "D_angle"


def ready(_: None) -> None:
    """Calling it imports all that the other calls need."""


def _solved(arguments: dict[str, Any]) -> tuple[SolvedCell, list[Shape]]:
    shapes = [shape_from_stored(stored) for stored in arguments["obstacles"]]
    return cached_cell(arguments["a"], shapes, arguments["resolution"], arguments["cell_peclet"]), shapes


def drawn(arguments: dict[str, Any]) -> dict[str, Any]:
    """The cell's numbers, and its figures unless all its fluid is sealed."""
    solved, shapes = _solved(arguments)
    numbers = {name: getattr(solved.cell, name) for name in NUMBERS}
    if not solved.cell.elements:
        return numbers
    seen = picture(solved, shapes, arguments["drive"], arguments["columns"])
    return numbers | {
        "figures": field_figures(seen, wakes=solved.cell.cell_peclet > 0),
        "still": seen.blocked,
        "reach": seen.reach,
    }


def saved(arguments: dict[str, Any]) -> bytes:
    """The cell's fields as a VTU file."""
    return vtu(_solved(arguments)[0])
