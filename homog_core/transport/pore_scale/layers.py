"""Refine the strip where the solute needs more than the flow did: in boundary layers, wakes and throats."""

import numpy as np
from scipy.spatial import KDTree

from ...cell.refinement import Elements, add_layers, bisect
from ...cell.spaces import spaces_on
from ...types import Mask
from .flow import Stream
from .layout import Layout
from .sides import boundary_sides
from .strip import MAX_ELEMENTS, Strip, too_large

# Above each of these εPe, the walls and the mirror lines gain a layer of thin elements.
LAYER_PECLETS, LAYER_RATIO = (50, 1500), 0.35
# The longest edge in a diagonal throat, over its width, if the walls empty the throat of solute.
THROAT_EDGE = 0.85


def refined(
    strip: Strip, stream: Stream, layout: Layout, peclet: float, damkohler: float
) -> tuple[Strip, Stream]:
    """The strip that the solute needs at this εPe and ε²γ, and the same flow on it."""
    spaces, layers = strip.spaces, int(np.searchsorted(LAYER_PECLETS, peclet))
    elements = Elements(spaces.vertices, np.array([*spaces.nodes, *stream.velocity, stream.pressure]))
    while (coarse := _coarse_in_throats(elements, layout, damkohler)).any():
        elements = _within_limit(bisect(elements, coarse))
    if layers:
        walls, _, _, mirrors = boundary_sides(elements)
        elements = _within_limit(add_layers(elements, walls.chosen | mirrors.chosen, layers, LAYER_RATIO))
    if len(elements.vertices) == len(spaces.vertices):
        return strip, stream
    spaces = spaces_on(elements.vertices, elements.nodes, np.array([layout.edges[-1], 1]))
    strip = Strip(spaces, *boundary_sides(elements), strip.notches, layers)
    return strip, Stream(elements.values[2:4], elements.values[4], stream.drop)


def _within_limit(elements: Elements) -> Elements:
    if len(elements.vertices) > MAX_ELEMENTS:
        raise too_large()
    return elements


def _coarse_in_throats(elements: Elements, layout: Layout, damkohler: float) -> Mask:
    """In a throat of width g, C falls by a factor e over g/π, or over √(g/2Da) if that is longer."""
    ends = elements.edge_ends
    if not (damkohler and layout.y.any()):
        return np.zeros(ends.shape[:2], dtype=bool)
    middles, width = ends.mean(axis=2), np.zeros(ends.shape[:2])
    for own in layout.y == 0, layout.y > 0:
        tree = KDTree(np.column_stack([layout.x[own], layout.y[own]]))
        distance, nearest = tree.query(np.stack([middles.real, middles.imag], axis=-1))
        width += np.maximum(distance - layout.R[own][nearest], 0)
    width = np.maximum(width, layout.throats.min())
    return np.abs(ends[..., 1] - ends[..., 0]) > THROAT_EDGE * np.maximum(
        width, np.pi * np.sqrt(width / (2 * damkohler))
    )
