"""Panels along the filter. Each is two slabs, with the coefficients known at its ends and its middle.

Panels have edges at every kink and step. A panel's two slabs share its Simpson integrals, so that the pair is
a fourth-order Magnus step. A sweep lays many filters end to end in one banded solve, and refines each panel
by its own coefficients, since it needs no plotted curve.
"""

import numpy as np

from ..errors import DesignError
from ..medium.source import nodes as nodes
from ..types import Array

EVEN = np.linspace(0, 1, 65)
MAX_PANELS = 2_000_000
# The largest second difference of a coefficient over a panel, relatively. Integrals then hold to 2e-6.
BEND = 0.01
# A sink may be zero.
TINY = 1e-250


def integrate(edges: Array, values: Array) -> tuple[Array, Array, Array]:
    """For rows of values at the nodes: each slab's integral, and each panel's tilt and bend.

    A panel's integral is Simpson's. Its slabs share it as a line through them at ⅙ and ⅚ would, which
    makes two constant slabs a fourth-order step (the commutator-free Magnus method).
    """
    return share(edges[1:] - edges[:-1], values[:, :-1:2], values[:, 1::2], values[:, 2::2])


def share(width: Array, left: Array, middle: Array, right: Array) -> tuple[Array, Array, Array]:
    """As `integrate`, for panels that need not be neighbours."""
    second = left + right - 2 * middle
    mean = middle + second / 6
    # The limit acts only at a step, where it keeps both slabs positive.
    tilt = np.minimum(np.maximum((right - left) / (3 * mean + TINY), -0.5), 0.5)
    half = 0.5 * width * mean
    slabs = np.empty((len(half), 2 * half.shape[1]))
    shift = half * tilt
    slabs[:, ::2], slabs[:, 1::2] = half - shift, half + shift
    return slabs, tilt, np.abs(second / (middle + TINY)).max(axis=0)


def interpolate(edges: Array, values: Array, x: Array) -> Array:
    """Rows of values at the places x, by the parabola through each panel's three nodes."""
    panel = edges[1:-1].searchsorted(x, "right")
    t = 2 * (x - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
    left, middle, right = (values.take(2 * panel + node, axis=1) for node in range(3))
    return middle + t / 2 * (right - left + t * (left + right - 2 * middle))


def refine(edges: Array, excess: Array) -> Array | None:
    """Split each panel whose second-order error is `excess` times too large. None if none can be split."""
    if excess.max() <= 1:
        return None
    width = np.diff(edges)
    parts = np.where(excess > 1, np.ceil(1.1 * np.sqrt(np.minimum(excess, 800))), 1)
    parts = np.clip(parts, 1, np.maximum(width // (1e-15 * edges[1:] + 1e-300), 1)).astype(int)
    if parts.max() == 1:
        return None
    if parts.sum() > MAX_PANELS:
        raise DesignError(
            f"The medium varies too quickly to resolve with {MAX_PANELS:,} panels, "
            f"most of all near x = {edges[excess.argmax()]:.4g}. Smooth its profile."
        )
    within = np.arange(parts.sum()) - np.repeat(np.cumsum(parts) - parts, parts)
    return np.append(np.repeat(edges[:-1], parts) + within * np.repeat(width / parts, parts), 1.0)
