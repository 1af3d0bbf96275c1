"""One file's pixels. Its kind is told by its first bytes, and its size is checked before it is decoded."""

import warnings
from typing import IO

import numpy as np

from ...errors import DesignError
from ...pictures.limits import MAX_FLAT_PIXELS, check_pixels
from ...pictures.micrograph import Micrograph
from .greys import check_array
from .pillow import read_with_pillow
from .tiff import read_tiff

KINDS = "PNG, JPEG, TIFF, BMP or NumPy's .npy"
TIFF_STARTS = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"


def decode(file: IO[bytes], slices: int = 1) -> Micrograph:
    """The picture in an open file. `slices` counts the files of its stack, for the limit on the whole."""
    from PIL import Image, UnidentifiedImageError

    start = file.read(6)
    file.seek(0)
    if not start:
        raise DesignError("The file is empty.")
    try:
        with warnings.catch_warnings():
            # Our own limit is lower than the one that Pillow warns of.
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            if start == b"\x93NUMPY":
                return _read_npy(file, slices)
            if start.startswith(TIFF_STARTS):
                return read_tiff(file, slices)
            return read_with_pillow(file, slices)
    except (DesignError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise DesignError(
            f"The picture is too large: the limit is {MAX_FLAT_PIXELS:,} pixels in a slice."
        ) from None
    except UnidentifiedImageError:
        raise DesignError(f"The file is not a picture that can be read. Save it as {KINDS}.") from None
    except Exception as error:  # The decoders raise errors of many kinds for a damaged file.
        raise DesignError(
            f"The picture is damaged or cut short, and cannot be read: {str(error)[:200]}"
        ) from None


def _read_npy(file: IO[bytes], slices: int) -> Micrograph:
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    check_array(shape, dtype)
    check_pixels((slices, *shape) if slices > 1 else shape, dtype.itemsize)
    file.seek(0)
    return Micrograph(np.lib.format.read_array(file, allow_pickle=False))
