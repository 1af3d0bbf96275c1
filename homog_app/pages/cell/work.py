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


def _solved(order: dict[str, Any]) -> tuple[SolvedCell, list[Shape]]:
    shapes = [shape_from_stored(stored) for stored in order["obstacles"]]
    return cached_cell(order["a"], shapes, order["resolution"]), shapes


def drawn(order: dict[str, Any]) -> dict[str, Any]:
    """The cell's numbers, and its figures unless all its fluid is sealed."""
    solved, shapes = _solved(order)
    numbers = {name: getattr(solved.cell, name) for name in NUMBERS}
    if not solved.cell.elements:
        return numbers
    seen = picture(solved, shapes, order["drive"], order["columns"])
    return numbers | {"figures": field_figures(seen), "still": seen.blocked, "reach": seen.reach}


def saved(order: dict[str, Any]) -> bytes:
    return vtu(_solved(order)[0])
