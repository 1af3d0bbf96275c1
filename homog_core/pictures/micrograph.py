"""A grey picture as it was read, and its segmentation into pore and solid."""

import numbers
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import DesignError, choice, number, whole_number
from ..physical.units import Quantity, format_quantity
from ..types import Array, Mask
from .image import AXES, Image, pixel_size
from .limits import size_in_words

Pixels = NDArray[Any]
Crop = Mapping[str, Sequence[int | None]]

# A picture with more than two greys, but no more than this, holds labels of phases.
MAX_LABELS = 4
HISTOGRAM_BINS = 4096
# Otsu's separability is 0.64 for the noise of a single phase, and 0.75 for evenly spread greys.
POOR_SEPARABILITY = 0.7


@dataclass(frozen=True, eq=False)
class Micrograph:
    """The greys of a picture or a stack, with what its file says about them.

    `grey` grows with the brightness on a screen. `stored` holds the file's own numbers where they differ
    from that, as in a picture with a palette. `spacing_m` is a pixel's size along x, y and perhaps z.
    """

    grey: Pixels
    stored: Pixels | None = None
    spacing_m: tuple[float | None, ...] = ()
    warnings: tuple[str, ...] = ()

    def cropped(self, crop: Crop | None) -> "Micrograph":
        """The part that `crop` keeps, which gives (start, stop) in pixels for any of "x", "y" and "z"."""
        if crop is None:
            return self
        if not isinstance(crop, Mapping):
            raise DesignError(
                f'crop must name its directions, as in {{"y": (0, 480)}}, not {reprlib.repr(crop)}.', "crop"
            )
        window = [slice(None)] * self.grey.ndim
        for name, ends in crop.items():
            choice("crop", name, AXES[: self.grey.ndim])
            axis = -1 - AXES.index(name)
            window[axis] = _kept(name, ends, self.grey.shape[axis])
        stored = None if self.stored is None else self.stored[tuple(window)]
        return replace(self, grey=self.grey[tuple(window)], stored=stored)

    def segmented(
        self,
        *,
        pores: str | int | None,
        pixel: Quantity | None = None,
        threshold: float | None = None,
        binning: int = 1,
    ) -> Image:
        """The `Image` of the pores. `read_image` describes the arguments."""
        binning = whole_number("binning", binning, 1, max(1, min(self.grey.shape[-2:]) // 2))
        if isinstance(pores, numbers.Real | np.bool_):
            if threshold is not None:
                raise DesignError(
                    'A threshold goes with pores="dark" or "light", not with the value of a label.',
                    "threshold",
                )
            mask, notes = self.labelled(float(pores)), self._label_warnings(float(pores))
        else:
            mask, notes = self._thresholded(pores, threshold)
        size, size_notes = self._pixel(pixel)
        return Image(_binned(mask, binning), size * binning, warnings=[*self.warnings, *notes, *size_notes])

    def _thresholded(self, pores: object, threshold: float | None) -> tuple[Mask, list[str]]:
        if pores is None:
            raise DesignError(
                f'Say which phase is pore: pores="dark", pores="light", or the value of its label. '
                f"The picture has {_greys_in_words(self.grey)}.",
                "pores",
            )
        choice("pores", pores, ("dark", "light"))
        notes: list[str] = []
        if threshold is None:
            threshold, notes = self._automatic_threshold()
        dark = self.grey <= number("threshold", threshold)
        if dark.all() or not dark.any():
            raise DesignError(
                f"A threshold of {threshold:g} leaves one phase only: "
                f"the picture has {_greys_in_words(self.grey)}.",
                "threshold",
            )
        return (dark if pores == "dark" else ~dark), notes

    def _automatic_threshold(self) -> tuple[float, list[str]]:
        greys, counts = histogram(self.grey)
        if len(greys) == 1:
            raise DesignError(f"The picture shows nothing: every pixel has the grey {greys[0]:g}.")
        if len(greys) == 2:
            return float(greys.mean()), []
        if len(greys) <= MAX_LABELS:
            raise DesignError(
                f"The picture has {_greys_in_words(self.grey)}, which look like labels of phases. "
                f"Give the pores' value, such as pores={greys[0]:g}, or a threshold.",
                "pores",
            )
        threshold, separability = otsu(greys, counts)
        note = f"Otsu's method put the threshold at {threshold:g}: greys up to that are dark."
        if separability < POOR_SEPARABILITY:
            note += " The greys do not fall into two clear groups, so check it by eye."
        return threshold, [note]

    def labelled(self, value: float) -> Mask:
        """The pixels that have this value, as the file stores it or as a screen shows it."""
        mask = self.grey == value
        if self.stored is not None and (as_stored := self.stored == value).any():
            if mask.any() and not np.array_equal(mask, as_stored):
                raise DesignError(
                    f"pores={value:g} is ambiguous: the file stores that number for some pixels, "
                    "and shows others "
                    'in that grey. Give pores="dark" or "light", as the picture looks on a screen.',
                    "pores",
                )
            mask = as_stored
        if not mask.any():
            raise DesignError(
                f"No pixel has the value {value:g}: the picture has {_greys_in_words(self.grey)}.", "pores"
            )
        return mask

    def _label_warnings(self, value: float) -> list[str]:
        count = len(histogram(self.grey)[0])
        if count > 4 * MAX_LABELS:
            return [
                f"The picture has {count:,} greys, "
                f"and only the pixels of exactly {value:g} were taken as pore. "
                'To threshold it, give pores="dark" or "light".'
            ]
        return []

    def _pixel(self, pixel: Quantity | None) -> tuple[float, list[str]]:
        stated = [size for size in self.spacing_m[: self.grey.ndim] if size is not None]
        sizes = " × ".join(format_quantity(size, "length") for size in stated)
        if pixel is not None or not stated:
            given = pixel_size(pixel)
            if np.allclose(stated, given, rtol=0.01, atol=0):
                return given, []
            return given, [
                f"The file says that a pixel is {sizes}, but {format_quantity(given, 'length')} was used."
            ]
        if not np.allclose(stated, stated[0], rtol=0.01, atol=0):
            raise DesignError(
                f"The file says that a pixel is {sizes}, and its sides must be equal. "
                "Resample the picture, or give pixel if the file is wrong.",
                "pixel",
            )
        if len(stated) < self.grey.ndim:
            return stated[0], [
                "The file does not give the distance between slices. It was taken as one pixel."
            ]
        return stated[0], []


def histogram(grey: Pixels) -> tuple[Array, Array]:
    """The greys that occur, in order, and the count of each. Many floats are grouped in bins."""
    # In parts, because counting makes a copy in 64 bits.
    parts = np.array_split(grey, min(len(grey), 1 + grey.size // 2**22))
    if grey.dtype.kind in "bu" and grey.itemsize <= 2:
        counts = np.sum([np.bincount(part.ravel(), minlength=256**grey.itemsize) for part in parts], axis=0)
        return np.flatnonzero(counts).astype(float), counts[counts > 0].astype(float)
    greys = np.unique(np.concatenate([np.unique(part)[: HISTOGRAM_BINS + 1] for part in parts])).astype(float)
    if len(greys) > HISTOGRAM_BINS:
        greys = np.linspace(float(grey.min()), float(grey.max()), HISTOGRAM_BINS)
    found = [np.bincount(np.searchsorted(greys, part.ravel()), minlength=len(greys)) for part in parts]
    counts = np.sum(found, axis=0)
    return greys[counts > 0], counts[counts > 0].astype(float)


def otsu(greys: Array, counts: Array) -> tuple[float, float]:
    """The dark class's lightest grey by Otsu's method, and the share of variance between the classes."""
    shares = counts / counts.sum()
    deviations = (greys - shares @ greys) / np.ptp(greys)
    dark = np.cumsum(shares)[:-1]
    between = np.cumsum(shares * deviations)[:-1] ** 2 / (dark * (1 - dark))
    return float(greys[between.argmax()]), float(between.max() / (shares @ deviations**2))


def _greys_in_words(grey: Pixels) -> str:
    greys, counts = histogram(grey)
    if len(greys) > 2 * MAX_LABELS:
        return f"greys from {greys[0]:g} to {greys[-1]:g}"
    shares = 100 * counts / counts.sum()
    return "the greys " + ", ".join(
        f"{grey:g} ({share:.3g} %)" for grey, share in zip(greys, shares, strict=True)
    )


def _kept(name: str, ends: Sequence[int | None], count: int) -> slice:
    if isinstance(ends, str) or not isinstance(ends, Sequence) or len(ends) != 2:
        raise DesignError(f"crop along {name} must be (start, stop), not {reprlib.repr(ends)}.", "crop")
    start, stop = ends
    try:
        start = whole_number(f"The crop's start along {name}", start or 0, 0, count - 1)
        if stop is None:
            stop = count
        return slice(start, whole_number(f"The crop's stop along {name}", stop, start + 1, count))
    except DesignError as error:
        raise DesignError(str(error), "crop") from None


def _binned(mask: Mask, factor: int) -> Mask:
    """Each block of `factor` pixels a side becomes one pixel of its majority's phase."""
    if mask.ndim == 3 and len(mask) == 1:
        mask = mask[0]
    if factor == 1:
        return mask
    shape = [count // factor for count in mask.shape]
    if min(shape) < 2:
        raise DesignError(
            f"binning={factor} leaves too little of {size_in_words(mask.shape)} pixels. "
            f"The most is {min(mask.shape) // 2}.",
            "binning",
        )
    whole = mask[tuple(slice(count * factor) for count in shape)]
    blocks = whole.reshape([size for count in shape for size in (count, factor)])
    twice_pores = 2 * blocks.sum(axis=tuple(range(1, blocks.ndim, 2)), dtype=np.int32)
    # A tie goes to the block's first pixel, which favours neither phase.
    return twice_pores + whole[(slice(None, None, factor),) * mask.ndim] > factor**mask.ndim
