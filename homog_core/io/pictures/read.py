"""`read_image`: from a file of greys to pores and solid."""

import os
import reprlib
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import IO

import numpy as np

from ...errors import DesignError
from ...physical.units import Quantity
from ...pictures.image import Image
from ...pictures.limits import check_bytes, check_pixels
from ...pictures.micrograph import Crop, Micrograph, Pixels
from .formats import decode
from .greys import check_array
from .slices import read_folder, read_zip

Source = str | os.PathLike[str] | bytes | IO[bytes] | Pixels


def read_image(
    source: Source,
    *,
    pixel: Quantity | None = None,
    pores: str | int | None = None,
    threshold: float | None = None,
    crop: Crop | None = None,
    binning: int = 1,
) -> Image:
    """Read a micrograph or a stack, and divide its pixels into pore and solid.

    Parameters
    ----------
    source : path, bytes, binary file or array
        A PNG, JPEG, TIFF, BMP or `.npy` file, a folder or a zip of numbered slices, or an array of greys.
        Colour is read as its brightness, and a photograph is turned as its EXIF tag says.
    pixel : length, optional
        The side of one of the file's pixels, such as "2 µm". It is needed unless the file has ImageJ's or
        OME's tags for it.
    pores : {"dark", "light"} or int
        Which phase is pore, as the picture looks on a screen, or the value of the pores in a labelled
        picture. It is never guessed.
    threshold : float, optional
        The lightest grey that counts as dark. Otsu's method chooses it by default.
    crop : mapping, optional
        The (start, stop) to keep along "x", "y" or "z", in the file's pixels and counted from 0.
        For example, `{"y": (0, 480)}` drops a scale bar that lies below the first 480 rows.
    binning : int
        Joins blocks of this many pixels a side into one, which takes the phase of their majority.
        Pixels that do not fill a block are dropped.

    Returns
    -------
    Image
        Its `warnings` give the threshold that was chosen, and anything doubtful in the file.

    Examples
    --------
    >>> np.save("slots.npy", np.tile([0, 0, 0, 255], (8, 2)))
    >>> hc.read_image("slots.npy", pixel="2 µm", pores="dark")
    Image(8 × 8 pixels of 2 µm, phi=0.75)
    """
    picture = read_micrograph(source).cropped(crop)
    return picture.segmented(pores=pores, pixel=pixel, threshold=threshold, binning=binning)


def read_micrograph(source: Source) -> Micrograph:
    """The greys of any source that `read_image` takes."""
    picture = _read(source)
    if picture.grey.ndim == 3 and len(picture.grey) == 1:
        stored = None if picture.stored is None else picture.stored[0]
        picture = replace(picture, grey=picture.grey[0], stored=stored)
    if picture.grey.dtype.kind == "f" and not np.isfinite(picture.grey).all():
        raise DesignError("Some pixels are NaN or infinite. Give them the grey of the pores or of the solid.")
    return picture


def _read(source: Source) -> Micrograph:
    if isinstance(source, np.ndarray):
        check_array(source.shape, source.dtype)
        check_pixels(source.shape)
        return Micrograph(source)
    if isinstance(source, bytes | bytearray):
        return _read_file(BytesIO(source))
    if isinstance(source, str | os.PathLike):
        try:
            path = Path(source).expanduser()
            if path.is_dir():
                return read_folder(path)
            with path.open("rb") as file:
                return _read_file(file)
        except OSError as error:
            raise DesignError(f'"{os.fspath(source)[:200]}" cannot be opened: {error.strerror}.') from None
    if hasattr(source, "seek") and isinstance(source.read(0), bytes):
        return _read_file(source)
    raise DesignError(
        f"A picture comes from a path, bytes, a binary file or an array, not {reprlib.repr(source)}.",
        "source",
    )


def _read_file(file: IO[bytes]) -> Micrograph:
    check_bytes(file.seek(0, os.SEEK_END))
    file.seek(0)
    zipped = file.read(2) == b"PK"
    file.seek(0)
    return read_zip(file) if zipped else decode(file)
