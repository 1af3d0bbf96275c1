"""A solved cell with its stream functions, cached on disk."""

import io
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from ..cache import recall, remember
from ..errors import DesignError
from ..geometry.shapes import Shape
from .cache_key import cache_key
from .fields import CellFields
from .solve import CellSolution, solve_cell
from .streams import Streams, stream_functions

# The mesh grows with a cell's length over its width, and so does the time to solve it.
MAX_ELONGATION = 40
NUMBERS = "phi", "F", "K", "D", "pockets", "elements", "cell_peclet"


class SolvedCell(NamedTuple):
    """A cell's solution, with the stream functions of its fields."""

    cell: CellSolution
    streams: Streams


def fields_key(a: float, obstacles: Sequence[Shape], resolution: float, cell_peclet: float = 0) -> str:
    """The cache's key for this cell."""
    return cache_key(
        "fields", [float(a), [shape.stored() for shape in obstacles], float(resolution), float(cell_peclet)]
    )


def cached_cell(
    a: float, obstacles: Sequence[Shape], resolution: float, cell_peclet: float = 0
) -> SolvedCell:
    """`solve_cell` and the stream functions, from the disk cache if they are there."""
    if not 1 / MAX_ELONGATION <= a <= MAX_ELONGATION:
        raise DesignError(
            f"A period of {a:g} × 1 is too slender to mesh while you wait. "
            f"Fields are drawn for lengths from {1 / MAX_ELONGATION:g} to {MAX_ELONGATION}.",
            "a",
        )
    key = fields_key(a, obstacles, resolution, cell_peclet)
    if stored := recall(key):
        # A damaged entry is solved again.
        with suppress(ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            return _loaded(stored, obstacles)
    cell, file = solve_cell(a, obstacles, resolution=resolution, cell_peclet=cell_peclet), io.BytesIO()
    streams = stream_functions(cell.fields)
    np.savez(file, **{name: getattr(cell, name) for name in NUMBERS}, **vars(cell.fields), **vars(streams))
    remember(key, file.getvalue())
    return SolvedCell(cell, streams)


def _loaded(stored: bytes, obstacles: Sequence[Shape]) -> SolvedCell:
    arrays = np.load(io.BytesIO(stored), allow_pickle=False)
    found: dict[str, Any] = {name: array if array.ndim else array.item() for name, array in arrays.items()}
    found["pockets"] = tuple(found["pockets"].tolist())
    nodal = CellFields(**{field.name: found[field.name] for field in fields(CellFields)})
    cell = CellSolution(**{name: found[name] for name in NUMBERS}, fields=nodal, obstacles=tuple(obstacles))
    return SolvedCell(cell, Streams(found["psi"], found["mean"]))
