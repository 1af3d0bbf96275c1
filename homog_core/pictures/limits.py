"""How large a picture may be."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import DesignError

MAX_FLAT_PIXELS = 80_000_000
MAX_PIXELS = 520_000_000
MAX_BYTES = 2_100_000_000
MAX_SLICES = 10_000
MAX_SOLVED_PIXELS = 140_000_000
MAX_FLOW_PORE_PIXELS = 16_000_000

_most_pixels = ContextVar("most_pixels", default=MAX_PIXELS)


@contextmanager
def pixel_budget(pixels: int) -> Iterator[None]:
    """Within this, a picture of more pixels is refused from its header, as a server needs."""
    token = _most_pixels.set(pixels)
    try:
        yield
    finally:
        _most_pixels.reset(token)


def size_in_words(shape: Sequence[int]) -> str:
    """An array's shape as people give a picture's size: width × height, and then the slices."""
    return " × ".join(f"{count:,}" for count in reversed(shape))


def check_pixels(shape: Sequence[int], bytes_per_pixel: int = 1) -> None:
    """Refuse a picture of this shape if it is past a limit. The shape comes from a file's header."""
    size = size_in_words(shape)
    if math.prod(shape[-2:]) > MAX_FLAT_PIXELS:
        raise DesignError(
            f"The picture is too large: it has {size} pixels, "
            f"and the limit is {MAX_FLAT_PIXELS:,} in a slice."
        )
    if math.prod(shape) > _most_pixels.get():
        raise DesignError(
            f"The picture is too large: it has {size} pixels, and the limit is {_most_pixels.get():,}."
        )
    check_slices(math.prod(shape[:-2]))
    check_bytes(math.prod(shape) * bytes_per_pixel)


def check_slices(count: int) -> None:
    """Refuse a stack of this many slices if that is past the limit."""
    if count > MAX_SLICES:
        raise DesignError(
            f"The stack is too large: it has more than {MAX_SLICES:,} slices, which is the limit."
        )


def check_bytes(count: int) -> None:
    """Refuse a file, or its unpacked pixels, of this many bytes if that is past the limit."""
    if count > MAX_BYTES:
        raise DesignError(
            f"The picture is too large: it takes {count:,} bytes, and the limit is {MAX_BYTES:,}."
        )
