"""PNG, JPEG and BMP files."""

from typing import IO

import numpy as np

from ...errors import DesignError
from ...pictures.limits import check_pixels
from ...pictures.micrograph import Micrograph
from .greys import brightness

DEEP_GREY_MODES = "I", "F", "I;16", "I;16B", "I;16L"


def read_with_pillow(file: IO[bytes], slices: int) -> Micrograph:
    """The picture as a viewer shows it. Its dots per inch describe a print, so they give no pixel size."""
    from PIL import Image, ImageOps

    with Image.open(file, formats=["PNG", "JPEG", "BMP"]) as picture:
        shape = picture.height, picture.width
        check_pixels((slices, *shape) if slices > 1 else shape)
        if picture.format == "PNG" and getattr(picture, "n_frames", 1) > 1:
            raise DesignError("The PNG is an animation. Save a stack as a TIFF, or as a zip of its slices.")
        upright = ImageOps.exif_transpose(picture)
    if upright.mode in DEEP_GREY_MODES or (upright.mode == "L" and not upright.has_transparency_data):
        return Micrograph(np.asarray(upright))
    grey, warnings = brightness(np.asarray(upright.convert("RGBA")))
    stored = None
    if upright.mode == "P":
        stored = np.asarray(upright)
    elif upright.mode == "1":
        stored = (grey > 0).view(np.uint8)
    return Micrograph(grey, stored, warnings=warnings)
