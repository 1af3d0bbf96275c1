"""A solved cell with all that drawing it needs, kept on disk."""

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

# The mesh grows with a cell's length over its width, and with it the wait.
MAX_ELONGATION = 40
NUMBERS = "phi", "F", "K", "D", "pockets", "elements"


class SolvedCell(NamedTuple):
    cell: CellSolution
    streams: Streams


def fields_key(a: float, obstacles: Sequence[Shape], resolution: float) -> str:
    """The cache's key for this cell."""
    return cache_key("fields", [float(a), [shape.stored() for shape in obstacles], float(resolution)])


def cached_cell(a: float, obstacles: Sequence[Shape], resolution: float) -> SolvedCell:
    if not 1 / MAX_ELONGATION <= a <= MAX_ELONGATION:
        raise DesignError(
            f"A period of {a:g} × 1 is too slender to mesh while you wait. "
            f"Fields are drawn for lengths from {1 / MAX_ELONGATION:g} to {MAX_ELONGATION}.",
            "a",
        )
    key = fields_key(a, obstacles, resolution)
    if stored := recall(key):
        # A damaged entry is solved again.
        with suppress(ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            return _loaded(stored)
    cell, file = solve_cell(a, obstacles, resolution=resolution), io.BytesIO()
    streams = stream_functions(cell._fields)
    np.savez(file, **{name: getattr(cell, name) for name in NUMBERS}, **vars(cell._fields), **vars(streams))
    remember(key, file.getvalue())
    return SolvedCell(cell, streams)


def _loaded(stored: bytes) -> SolvedCell:
    arrays = np.load(io.BytesIO(stored), allow_pickle=False)
    found: dict[str, Any] = {name: array if array.ndim else array.item() for name, array in arrays.items()}
    found["pockets"] = tuple(found["pockets"].tolist())
    nodal = CellFields(**{field.name: found[field.name] for field in fields(CellFields)})
    cell = CellSolution(**{name: found[name] for name in NUMBERS}, _fields=nodal)
    return SolvedCell(cell, Streams(found["psi"], found["mean"]))
