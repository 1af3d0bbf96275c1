"""The fields of a cell, solved finely enough to look at, and kept on disk."""

import hashlib
import io
import zipfile
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..cache import recall, remember
from ..errors import DesignError
from .fields import CellFields
from .shapes import Shape
from .solve import solve_cell
from .streams import Streams, stream_functions

# Part of each key: raise it when the solver's fields or their layout change.
VERSION = 1
RESOLUTION = 0.6
# The mesh grows with a cell's length over its width, and with it the wait.
MOST_ELONGATION = 40


def cache_key(a: float, obstacles: Sequence[Shape]) -> str:
    described = repr((float(a), tuple(obstacles), RESOLUTION))
    return f"fields-{VERSION}-{hashlib.sha256(described.encode()).hexdigest()}"


def cached_fields(a: float, obstacles: Sequence[Shape]) -> tuple[CellFields, Streams]:
    if not 1 / MOST_ELONGATION <= a <= MOST_ELONGATION:
        raise DesignError(
            f"At a = {a:g} the cell is too slender to mesh while you wait. "
            f"Fields are drawn for a from {1 / MOST_ELONGATION:g} to {MOST_ELONGATION}.",
            "a",
        )
    key = cache_key(a, obstacles)
    if stored := recall(key):
        # A damaged entry is solved again.
        with suppress(ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            arrays = dict(np.load(io.BytesIO(stored), allow_pickle=False))
            streams = Streams(arrays.pop("psi"), arrays.pop("mean"))
            return CellFields(**arrays | {"a": float(a)}), streams
    fields = solve_cell(a, obstacles, resolution=RESOLUTION)._fields
    streams, file = stream_functions(fields), io.BytesIO()
    np.savez(file, **vars(fields), **vars(streams))
    remember(key, file.getvalue())
    return fields, streams
