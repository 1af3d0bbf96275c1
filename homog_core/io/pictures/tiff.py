"""TIFF files, with their stacks and the size of their pixels."""

import math
import re
from typing import IO, Any

import numpy as np

from ...errors import DesignError
from ...physical.units import parse_quantity
from ...pictures.limits import check_pixels, check_slices
from ...pictures.micrograph import Micrograph, Pixels
from .greys import brightness

WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, YCBCR = 0, 1, 2, 3, 6
ORIENTATION_TAG = 274
MAX_CHANNELS = 4


def read_tiff(file: IO[bytes], slices: int) -> Micrograph:
    """All the pages of the file as one stack, but for any thumbnails."""
    import tifffile

    with tifffile.TiffFile(file, name="picture.tif") as tiff:
        pages = _full_pages(tiff)
        first, imagej = pages[0], tiff.imagej_metadata or {}
        _check_one_stack(tiff, imagej)
        # ImageJ describes only the first page of a very large stack.
        count = max(len(pages) * first.imagedepth, imagej.get("images", 1))
        if tiff.is_shaped:
            count = max(count, math.prod(tiff.series[0].shape) // first.size)
        shape = count, first.imagelength, first.imagewidth
        check_pixels((count * slices, *shape[1:]), first.samplesperpixel * first.dtype.itemsize)
        if count > len(pages):
            pixels = _channels_last(tiff.asarray(), first)
        elif first.compression in tifffile.TIFF.DECOMPRESSORS and first.bitspersample in (1, 8, 16, 32, 64):
            pixels = np.concatenate([_channels_last(page.asarray(), page) for page in pages])
        else:
            return _upright(
                _decoded_by_pillow(file, pages, _spacing(tiff, first, imagej)), first, turned=True
            )
        if len(pixels) != count:
            raise DesignError(
                f"The stack is cut short: it should have {count:,} slices, and has {len(pixels):,}."
            )
        return _upright(_as_shown(pixels, first, _spacing(tiff, first, imagej)), first)


def _full_pages(tiff: Any) -> list[Any]:
    pages: list[Any] = []
    for count, page in enumerate(tiff.pages, 1):
        check_slices(count)
        if page.is_reduced or page.is_mask:
            continue
        if pages and (page.shape, page.dtype) != (pages[0].shape, pages[0].dtype):
            raise DesignError(
                f"Page {count} of the TIFF differs from the first in its size or its bits, "
                "so they are no stack. "
                "Save the pages that you want in a file of their own."
            )
        pages.append(page)
    if not pages:
        raise DesignError("The TIFF is damaged or cut short: it holds no picture.")
    # tifffile stops quietly at a link to a page that is not there.
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    if tiff.filehandle.read(tiff.tiff.offsetsize) != bytes(tiff.tiff.offsetsize):
        raise DesignError(f"The TIFF is damaged or cut short after page {len(pages):,}.")
    return pages


def _check_one_stack(tiff: Any, imagej: dict[str, Any]) -> None:
    counts = [imagej.get(name, 1) for name in ("channels", "slices", "frames")]
    # Some programs call the slices of a plain stack its channels, so only a few are taken as colours.
    several = sorted(counts)[1] > 1 or 1 < counts[0] <= MAX_CHANNELS
    if tiff.is_ome or tiff.is_shaped:
        sizes = tiff.series[0].sizes
        several = several or 1 < sizes.get("channel", 1) <= MAX_CHANNELS
        several = several or len(tiff.series[0].axes.replace("S", "")) > 3
    if several:
        raise DesignError(
            "The TIFF has several channels or times. Save one of them as a plain stack. In ImageJ, "
            "Image > Properties turns channels that are really slices into slices."
        )


def _channels_last(pixels: Pixels, page: Any) -> Pixels:
    """With the shape (slices, y, x, channels)."""
    size = page.imagelength, page.imagewidth
    if page.axes.startswith("S"):
        return np.moveaxis(pixels.reshape(-1, page.samplesperpixel, *size), 1, -1)
    return pixels.reshape(-1, *size, page.samplesperpixel)


def _as_shown(pixels: Pixels, page: Any, spacing: tuple[float | None, ...]) -> Micrograph:
    if page.photometric not in (WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, YCBCR) or pixels.shape[-1] > 4:
        raise DesignError("The TIFF's colours are neither grey nor red, green and blue. Save it in grey.")
    if pixels.dtype.kind == "c":
        raise DesignError("The TIFF holds complex numbers. Save their magnitude.")
    if pixels.shape[-1] > 1:
        grey, warnings = brightness(pixels)
        return Micrograph(grey, None, spacing, warnings)
    stored = pixels[..., 0]
    if stored.dtype == bool:
        stored = stored.astype(np.uint8)
    if page.photometric == PALETTE:
        colours = page.colormap.T
        if colours.max() > 255:
            colours = colours >> 8
        return Micrograph(brightness(colours.astype(np.uint8))[0][stored], stored, spacing)
    if page.photometric == WHITE_IS_ZERO:
        white = 2**page.bitspersample - 1 if stored.dtype.kind == "u" else stored.max()
        return Micrograph(white - stored, stored, spacing)
    return Micrograph(stored, None, spacing)


def _decoded_by_pillow(file: IO[bytes], pages: list[Any], spacing: tuple[float | None, ...]) -> Micrograph:
    """tifffile needs a further package for LZW, JPEG and fax compression, which Pillow has built in."""
    from PIL import Image

    file.seek(0)
    slices = []
    with Image.open(file, formats=["TIFF"]) as picture:
        for page in pages:
            picture.seek(page.index)
            slices.append(np.atleast_3d(np.asarray(picture)))
    pixels, first = np.stack(slices), pages[0]
    if first.photometric == WHITE_IS_ZERO and first.bitspersample <= 8:
        # Pillow has already inverted these.
        shown = pixels[..., 0].astype(np.uint8)
        return Micrograph(shown, (1 if pixels.dtype == bool else 255) - shown, spacing)
    return _as_shown(pixels, first, spacing)


def _upright(picture: Micrograph, page: Any, turned: bool = False) -> Micrograph:
    """Follow the orientation tag, unless the decoder has `turned` the pixels already."""
    orientation = int(page.tags.valueof(ORIENTATION_TAG, 1))

    def turn(stack: Pixels) -> Pixels:
        if turned:
            return stack
        if orientation in (5, 6, 7, 8):
            stack = stack.swapaxes(1, 2)
        if orientation in (2, 3, 6, 7):
            stack = stack[:, :, ::-1]
        if orientation in (3, 4, 7, 8):
            stack = stack[:, ::-1]
        return stack

    stored = None if picture.stored is None else turn(picture.stored)
    return Micrograph(turn(picture.grey), stored, picture.spacing_m, picture.warnings)


def _spacing(tiff: Any, page: Any, imagej: dict[str, Any]) -> tuple[float | None, ...]:
    """A pixel's size along x, y and z from ImageJ's or OME's tags. Plain dots per inch describe a print."""
    if tiff.is_ome:
        found = dict(re.findall(r'PhysicalSize(\w+)="([^"]*)"', tiff.ome_metadata))
        return tuple(_metres(found.get(axis), found.get(f"{axis}Unit", "µm")) for axis in "XYZ")
    if "unit" not in imagej or "XResolution" not in page.tags or "YResolution" not in page.tags:
        return ()
    unit = imagej["unit"]
    x, y = (page.tags[name].value for name in ("XResolution", "YResolution"))
    if not x[0] or not y[0]:
        return ()
    return (
        _metres(x[1] / x[0], unit),
        _metres(y[1] / y[0], imagej.get("yunit", unit)),
        _metres(imagej.get("spacing"), imagej.get("zunit", unit)),
    )


def _metres(size: float | str | None, unit: object) -> float | None:
    unit = re.sub(r"\\u00B5|&#181;|&#956;", "µ", str(unit), flags=re.IGNORECASE)
    # ImageJ writes inches for any picture that once had dots per inch.
    if size is None or unit.startswith(("inch", "pixel")):
        return None
    try:
        metres = abs(float(size)) * parse_quantity(f"1 {unit}", "length")
    except ValueError:
        return None
    return metres if 0 < metres < math.inf else None
