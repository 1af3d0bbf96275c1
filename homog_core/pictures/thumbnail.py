"""A picture's likeness in a few hundred characters, which a design can carry in a link."""

import base64
import re

import numpy as np

from ..errors import DesignError
from ..types import Mask

MAX_PIXELS, MAX_SIDE = 6000, 200
FORM = re.compile(r"(\d{1,3})x(\d{1,3}):([A-Za-z0-9+/=]{1,2000})")


def thumbnail_of(pores: Mask) -> str:
    """The text "WIDTHxHEIGHT:BITS" of a flat picture, with a bit for each pore, row by row and in base64."""
    step = max(1.0, np.sqrt(pores.size / MAX_PIXELS), max(pores.shape) / MAX_SIDE)
    rows, columns = (np.arange(min(step, count) / 2, count, step).astype(int) for count in pores.shape)
    bits = np.packbits(pores[np.ix_(rows, columns)])
    return f"{len(columns)}x{len(rows)}:{base64.b64encode(bits.tobytes()).decode()}"


def thumbnail_pores(text: object) -> Mask:
    """The picture that `thumbnail_of` wrote."""
    found = FORM.fullmatch(text) if isinstance(text, str) else None
    if found and len(found[3]) % 4 == 0:
        width, height = int(found[1]), int(found[2])
        bits = np.unpackbits(np.frombuffer(base64.b64decode(found[3].replace("=", "A")), np.uint8))
        if 0 < width * height <= len(bits):
            return bits[: width * height].reshape(height, width).astype(bool)
    raise DesignError(
        "The thumbnail is damaged. Leave it out, or make the filter from its picture again.", "thumbnail"
    )
