"""Colour scales and paths that maps and fields share."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from homog_core.types import Array

from .style import COLOURS, INK, Trace, line

OBSTACLE, POCKET = "#2B3442", "#C9D0DB"
# Each runs from light to dark through its meaning's colour, so it reads without colour too.
RAMPS = {
    "flow": ["#FFF9E8", "#F0CB6B", COLOURS["flow"], "#5E4000"],
    "diffusion": ["#FDF3F9", "#E8B0D1", COLOURS["diffusion"], "#6B2450"],
    "solute": ["#F2FBF7", "#8FDBC0", COLOURS["solute"], "#00523C"],
    "neutral": ["#F4F6F9", "#BCC3CE", COLOURS["neutral"], "#3C4554"],
    "ratio": [COLOURS["along"], "#F6F5F2", COLOURS["across"]],
}

# A map's legend is only a key: hiding a trace would hide what a click needs.
KEY = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False}


def shades(colours: list[str], places: Array) -> list[str]:
    """Return the colours at these places, from 0 to 1, along evenly spaced colours such as "#FFF9E8"."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]).T
    mixed = [np.interp(places, np.linspace(0, 1, len(colours)), channel) for channel in channels]
    return [f"rgb({red:.0f}, {green:.0f}, {blue:.0f})" for red, green, blue in zip(*mixed, strict=True)]


def ramp(name: str, bands: int, darkest: float = 1) -> list[list[Any]]:
    """In bands, whose edges are contours."""
    colours = shades(RAMPS[name], np.linspace(0, darkest, bands))
    return [[(i + end) / bands, colour] for i, colour in enumerate(colours) for end in (0, 1)]


def colour_bar(title: str, **more: Any) -> dict[str, Any]:
    """A slim colour bar, titled with the quantity and its unit."""
    return {
        "title": {"text": title, "side": "right", "font": {"size": 12}},
        "thickness": 9,
        "outlinewidth": 0,
        "xpad": 2,
        "ypad": 0,
        "exponentformat": "power",
        **more,
    }


def listed(values: Array, missing: Any = False) -> list[Any]:
    """To five figures, which keeps a reply small, and with None where `missing`."""
    size = np.abs(np.where(values == 0, 1, values))
    scale = 10.0 ** (4 - np.floor(np.log10(size)))
    return np.where(missing, np.array(None), np.rint(values * scale) / scale).tolist()


def path(lines: Iterable[Array]) -> dict[str, list[Any]]:
    """The x and y of one trace that draws every line, each given as complex points."""
    z = np.concatenate([np.zeros(0), *(np.r_[line, np.nan] for line in lines)])
    gaps = np.isnan(z)
    return {"x": listed(np.nan_to_num(z.real), gaps), "y": listed(z.imag, gaps)}


def strokes(lines: Iterable[Array], name: str, colour: str = INK, **more: object) -> Trace:
    """Thin lines that the pointer ignores."""
    quiet = {"hoverinfo": "skip", "hovertemplate": None}
    return line([], [], name, colour, width=0.8) | path(lines) | quiet | more
