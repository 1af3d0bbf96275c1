"""`Image`: which pixels of a picture are pore, and how large a pixel is."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, choice
from ..physical.units import Quantity, as_si, format_quantity
from ..types import Mask
from .limits import check_pixels, size_in_words

AXES = "x", "y", "z"
PIXEL_SIZES_M = 1e-12, 1e3


class Image:
    """A picture of a porous material in two or three dimensions, in which each pixel is pore or solid.

    x runs from left to right and is the array's last axis, y runs down the picture, and z runs through
    the slices of a stack. `read_image` makes an `Image` from a file.

    Parameters
    ----------
    pores : array of bool
        True in the pores, with the shape (y, x) or (z, y, x).
    pixel : length
        The side of a pixel, such as "2 µm". Pixels are squares or cubes.
    warnings : sequence of str
        What a user should know about how the picture was read. `solve_image` passes these on.

    Attributes
    ----------
    pores : array of bool
        A read-only copy of the argument. A stack of one slice has become a flat picture.
    pixel_m : float
        The side of a pixel, in metres.
    warnings : tuple of str
        As given.

    Examples
    --------
    >>> y, x = np.mgrid[:40, :40] - 19.5
    >>> hc.Image(np.hypot(x, y) > 10, pixel="2 µm")
    Image(40 × 40 pixels of 2 µm, phi=0.8025)
    """

    def __init__(
        self, pores: ArrayLike, pixel: Quantity | None = None, *, warnings: Sequence[str] = ()
    ) -> None:
        self.pores = _checked_pores(pores)
        self.pixel_m = pixel_size(pixel)
        self.warnings = tuple(warnings)

    @property
    def phi(self) -> float:
        """The porosity φ: the share of the pixels that are pore."""
        return int(np.count_nonzero(self.pores)) / self.pores.size

    def axis(self, along: str) -> int:
        """The axis of `pores` that runs in the direction `along`, which is "x", "y" or "z"."""
        choice("along", along, AXES)
        if along == "z" and self.pores.ndim == 2:
            raise DesignError(
                "The picture is flat, so along must be 'x' or 'y'. Only a stack has a z.", "along"
            )
        return self.pores.ndim - 1 - AXES.index(along)

    def __repr__(self) -> str:
        pixel = format_quantity(self.pixel_m, "length")
        return f"Image({size_in_words(self.pores.shape)} pixels of {pixel}, phi={self.phi:.4g})"


def pixel_size(pixel: Quantity | None) -> float:
    """The side of a pixel in metres, once it has been checked."""
    if pixel is None:
        raise DesignError('The size of a pixel is not known. Give it, such as pixel="2 µm".', "pixel")
    size = as_si("pixel", pixel, "length")
    smallest, largest = PIXEL_SIZES_M
    if not smallest <= size <= largest:
        raise DesignError(
            f"pixel is {size:g} m, and must be between {smallest:g} and {largest:g} m.", "pixel"
        )
    return size


def _checked_pores(pores: ArrayLike) -> Mask:
    try:
        array = np.asarray(pores)
    except ValueError:
        raise DesignError("pores must be an array whose rows all have the same length.", "pores") from None
    if array.dtype != bool:
        raise DesignError(
            f"pores must be an array of True and False, not of {array.dtype.name}. "
            "Say which pixels are pore, "
            "as in Image(array == 0, ...), or let read_image threshold the array.",
            "pores",
        )
    if array.ndim == 3 and len(array) == 1:
        array = array[0]
    if array.ndim not in (2, 3) or min(array.shape) < 2:
        raise DesignError(
            "A picture needs two or three dimensions, with at least 2 pixels along each, "
            f"but this one has the shape {array.shape}.",
            "pores",
        )
    check_pixels(array.shape)
    # Pillow stores True as 255, which NumPy's arithmetic on bytes would see.
    copy = np.ascontiguousarray(array.view(np.uint8) != 0)
    copy.flags.writeable = False
    return copy
