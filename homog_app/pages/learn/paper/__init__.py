"""Figures 4 to 10 of Auton, Pramanik, Dalwadi, MacMinn and Griffiths, computed from the core."""

from collections.abc import Callable
from functools import cache

from . import cells, filters, geometry
from .panel import Panel

FIGURES: dict[int, Callable[[], list[Panel]]] = {
    4: geometry.attainable_cells,
    5: cells.permeability,
    6: cells.net_diffusivity,
    7: cells.surface,
    8: filters.graded_porosity,
    9: filters.uniform_porosity,
    10: cells.diffusivity,
}
LETTERS = "abcdef"


@cache
def paper_figure(number: int) -> dict[str, Panel]:
    """Panels by the paper's letters. They are shared between callers, so copy one before changing it."""
    return dict(zip(LETTERS, FIGURES[number](), strict=False))
