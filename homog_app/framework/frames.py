"""The schema of the frames that the browser paints, and of the tracks in which it gets them to blend.

docs/developing/frames.md describes both. `assets/0-shared/tracks.js` is the reader.
"""

import base64
from collections.abc import Collection, Mapping, Sequence
from typing import Literal, NamedTuple, TypedDict, get_args

import numpy as np
from numpy.typing import ArrayLike

from homog_core import DesignError
from homog_core.types import Array, Indices, Mask

Frame = Mapping[str, ArrayLike]
"""The values that the browser paints for one workspace. Each is flattened, and NaN marks a missing one."""

Rows = dict[str, Array]
"""The frames along a slider. Each key has a table, with one row for each frame."""

Part = Literal["x", "logs", "z", "scale", "logarithmic", "height", "inside", "outdated"]
"""What a key holds of a line, a number or a heat map, other than the line's y or the number itself."""

Flag = Literal["s", "nearest", "absent"]
"""How the browser treats a key's values. A key lists its flags in this order."""

# A logarithmic value this small stands for zero.
FLOOR = 1e-30


class Key(NamedTuple):
    """A key of a frame, which is written name[:part][:flag]…, as in "own-outlet:x:s"."""

    name: str
    part: Part | None = None
    flags: tuple[Flag, ...] = ()

    @classmethod
    def parse(cls, text: str) -> "Key":
        """Split the endings off a key. All that is left is its name, which may hold a colon."""
        flags: tuple[Flag, ...] = ()
        for flag in reversed(get_args(Flag)):
            if text.endswith(f":{flag}"):
                text, flags = text.removesuffix(f":{flag}"), (flag, *flags)
        for part in get_args(Part):
            if text.endswith(f":{part}"):
                return cls(text.removesuffix(f":{part}"), part, flags)
        return cls(text, None, flags)


class Constant(TypedDict):
    """A key whose row is the same in every frame of a track. It is sent once, exactly."""

    constant: Array


class Quantised(TypedDict):
    """A key whose rows differ. Each value is `low + step × n`, or its exponential if there is a `floor`."""

    low: float
    step: float
    width: int  # The number of values in a row.
    data: str  # Each n as a little-endian 16-bit integer, row after row, in Base64.
    floor: float | None


class Track(TypedDict):
    """The frames along a slider, as the browser gets them. Each of the rising `steps` has one row."""

    steps: list[int]
    values: dict[str, Constant | Quantised]


def packed_track(steps: Indices, rows: Rows, logarithmic: Collection[str] = ()) -> Track:
    """Pack the rows of these steps. The keys in `logarithmic` are blended by their logarithms."""
    values = {key: _packed(rows[key], _floor(key, rows[key]) if key in logarithmic else None) for key in rows}
    return Track(steps=steps.tolist(), values=values)


def _floor(key: str, rows: Array) -> float:
    # A colour scale labels every colour, so its ends must be sent however small they are.
    if Key.parse(key).part == "scale" and rows.min() > 0:
        return min(FLOOR, float(rows.min()) / 2)
    return FLOOR


def _packed(rows: Array, floor: float | None) -> Constant | Quantised:
    if (rows == rows[0]).all():
        return Constant(constant=rows[0])
    if floor is not None:
        rows = np.log(np.maximum(rows, floor))
    # Sixteen bits a value are far finer than a pixel.
    low = float(rows.min())
    step = (float(rows.max()) - low) / 65535 or 1.0
    data = base64.b64encode(np.rint((rows - low) / step).astype("<u2").tobytes()).decode()
    return Quantised(low=low, step=step, width=rows.shape[1], data=data, floor=floor)


def stacked(frames: Sequence[Frame | None]) -> Rows:
    """Stack frames into rows. A missing frame borrows the nearest one's values, and is marked "unsolved"."""
    unsolved = np.array([frame is None for frame in frames])
    if unsolved.all():
        raise DesignError("No part of this track could be solved.")
    filled = [frames[k] or {} for k in _nearest(~unsolved[:, None])[:, 0]]
    rows = {key: np.array([np.ravel(frame[key]) for frame in filled]) for key in filled[0]}
    return rows | {"unsolved": 1.0 * unsolved[:, None]} if unsolved.any() else rows


def without_gaps(track: Rows) -> Rows:
    """Replace each NaN, which would spoil a blend, by the nearest number, and mark it under ":absent"."""
    for key, rows in list(track.items()):
        if rows.dtype.kind == "f" and (absent := np.isnan(rows)).any():
            filled = np.take_along_axis(rows, _nearest(~absent), axis=0)
            track[key] = np.where(np.isnan(filled), 1 if absent.all() else np.nanmin(rows), filled)
            track[f"{key}:absent"] = 1.0 * absent
    return track


def _nearest(known: Mask) -> Indices:
    """For each entry, the nearest row that is known in its column."""
    count = len(known)
    rows = np.arange(count)[:, None]
    before = np.maximum.accumulate(np.where(known, rows, -2 * count), axis=0)
    after = np.minimum.accumulate(np.where(known, rows, 3 * count)[::-1], axis=0)[::-1]
    return np.where(rows - before <= after - rows, before, after).clip(0, count - 1)
