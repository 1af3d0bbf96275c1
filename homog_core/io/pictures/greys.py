"""From a decoder's channels to greys."""

import numpy as np

from ...errors import DesignError
from ...pictures.micrograph import Pixels

LUMA = np.array([0.299, 0.587, 0.114], np.float32)  # ITU-R BT.601
TRANSPARENT = "Part of the picture is transparent. It was read as it looks on a white background."


def brightness(channels: Pixels) -> tuple[Pixels, tuple[str, ...]]:
    """The greys and any warning. The last axis holds grey or red, green and blue, and then any alpha."""
    whole = channels.dtype.kind in "ui"
    grey: Pixels
    if channels.shape[-1] >= 3 and (channels[..., 1:3] != channels[..., :1]).any():
        grey = channels[..., :3] @ LUMA
    else:
        grey = channels[..., 0]
    warnings: tuple[str, ...] = ()
    white = np.iinfo(channels.dtype).max if whole else 1.0
    if channels.shape[-1] in (2, 4) and (channels[..., -1] != white).any():
        opacity = channels[..., -1] / np.float32(white)
        grey, warnings = opacity * grey + (1 - opacity) * white, (TRANSPARENT,)
    if whole and grey.dtype.kind == "f":
        grey = np.rint(grey).clip(max=white)
    return grey.astype(channels.dtype), warnings


def check_array(shape: tuple[int, ...], dtype: np.dtype) -> None:
    """Refuse an array that cannot be the greys of a picture or of a stack."""
    if dtype.kind not in "buif":
        raise DesignError(
            f"The array holds {dtype.name}, and a picture needs real numbers or True and False."
        )
    if len(shape) not in (2, 3) or min(shape) < 1:
        raise DesignError(f"The array has the shape {shape}, and a picture needs (y, x) or (z, y, x).")
    if len(shape) == 3 and shape[-1] in (3, 4) and min(shape[:2]) > 4 and dtype.kind != "b":
        raise DesignError(
            f"The array has the shape {shape}, which may be a colour picture or a very thin stack. "
            "Give one channel of a colour picture, or save it as a PNG."
        )
