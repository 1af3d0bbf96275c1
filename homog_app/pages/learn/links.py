"""Addresses, relative to the dashboard's root, that open a case on another page."""

from collections.abc import Mapping
from urllib.parse import urlencode

from homog_core.io.documents import MAX_PINS, Document

from .exercises.working import Working
from .paper.panel import Case, Cell

DRAWING = "cell-shapes", "cell-scale", "cell-spacing"


def _filter_link(wanted: Document, bare: Document) -> str:
    # Pins too long for a link stay behind, in the history entry that Back returns to.
    return f"./{wanted.to_link() or bare.to_link()}"


def case_link(case: Case, current: Document, on_cell: Mapping[str, str] | None = None) -> str:
    """The user's pins go along. So do their design and any drawing among `on_cell`, to the cell page."""
    if not isinstance(case, Cell):
        return _filter_link(Document(design=case, pins=current.pins), Document(design=case))
    R, a = (float(f"{value:.6g}") for value in case)
    # Rounding must not make touching obstacles overlap, nor part them.
    a = 2 * R if case.a <= 2 * case.R * (1 + 1e-12) else max(a, 2 * R)
    query = {"cell-R": f"{R:.10g}", "cell-a": f"{a:.10g}"}
    drawing = {name: text for name, text in (on_cell or {}).items() if name in DRAWING}
    if drawing:
        query |= drawing | {"cell-lattice": "rectangular"}
    return f"cell?{urlencode(query)}{current.to_link() or ''}"


def exercise_link(exercise: Working, current: Document) -> str:
    """The exercise's pin, if it has one, is A. The user's own follow it, as far as there is room."""
    own = (exercise.pin,) if exercise.pin else ()
    pins = (*own, *(pin for pin in current.pins if pin not in own))[:MAX_PINS]
    link = _filter_link(
        Document(design=exercise.design, pins=pins), Document(design=exercise.design, pins=own)
    )
    if exercise.design.kind.key == "lattice":
        return link
    return link.replace("./", "./real", 1)
