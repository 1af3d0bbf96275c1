"""Pixels as a PNG in a data address, which is far smaller than a heat map's numbers."""

import base64
from io import BytesIO
from typing import Any

import numpy as np
import PIL.Image


def png_source(pixels: np.ndarray, palette: Any = None) -> str:
    """The address of a picture of bytes. They are greys, or rows of a `palette` of RGB or RGBA colours."""
    picture, file = PIL.Image.fromarray(np.ascontiguousarray(pixels, np.uint8)), BytesIO()
    if palette is not None:
        picture.putpalette(np.asarray(palette, np.uint8).tobytes(), "RGBA"[: len(palette[0])])
    picture.save(file, "PNG", compress_level=3)
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
