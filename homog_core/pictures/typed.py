"""A picture's settings as people type them, in a box or after a flag."""

import re

from ..errors import DesignError
from .micrograph import Crop

RANGE = re.compile(r"([xyz]) ?[=:]? ?(\d{0,9}) ?(?::|-|–|\.\.|to) ?(\d{0,9})[,; ]*")


def parse_crop(text: str) -> Crop | None:
    """The `crop` of `read_image`, from text such as "y=0:480" or "x=10:, z=:128". Blank text is no crop."""
    rest, crop = " ".join(text[:200].lower().split()), {}
    while rest:
        found = RANGE.match(rest)
        if not found or found[1] in crop:
            raise DesignError(
                f'"{text[:60]}" is not a crop. Give the pixels to keep in each direction, as in "x=0:500, '
                'y=20:480".',
                "crop",
            )
        crop[found[1]] = tuple(int(end) if end else None for end in found.groups()[1:])
        rest = rest[found.end() :]
    return crop or None


def parse_pores(text: str) -> str | int | None:
    """The `pores` of `read_image`, from "dark", "light" or a whole number. Blank text leaves it unsaid."""
    text = text.strip().lower()
    if re.fullmatch(r"-?\d{1,18}", text, re.ASCII):
        return int(text)
    return text or None
