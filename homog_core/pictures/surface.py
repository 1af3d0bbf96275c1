"""The area of the walls, by Crofton's formula.

Lines in a random direction cross a wall at a rate that is proportional to its area. Counting the faces of
pixels instead would make a circle's perimeter 27 % too long.

The formula is unbiased for round and randomly turned walls. It finds a wall that lies along the grid 1.4 %
too small in a flat picture, and 7 % too small in a stack.
"""

import math
from itertools import permutations, product

import numpy as np

from ..types import Array, Mask

# For each family of steps between pixels, the share of all directions that lie nearest to one of its members.
# The shares in three dimensions are those of Ohser and Mücklich (2000).
KNIGHT = math.atan(0.5) / math.pi
DIRECTIONS: dict[int, dict[tuple[int, ...], float]] = {
    2: {(1, 0): KNIGHT, (2, 1): 1 / 8, (1, 1): 1 / 4 - KNIGHT},
    3: {(1, 0, 0): 0.0915558, (1, 1, 0): 0.0739613, (1, 1, 1): 0.0703913},
}
SURFACE_PER_CROSSING = {2: math.pi / 2, 3: 2.0}
MARGIN = 2


def surface_profile(pores: Mask, periodic: bool) -> Array:
    """The wall area per volume in each layer across the first axis, per pixel."""
    padded = np.pad(pores, MARGIN, "wrap") if periodic else np.pad(pores, MARGIN, "edge")
    crossings = np.zeros(len(pores))
    for family, share in DIRECTIONS[pores.ndim].items():
        differing = np.zeros(pores.shape, np.uint8)
        for step in _steps(family):
            window = (
                slice(MARGIN + each, MARGIN + each + size)
                for each, size in zip(step, pores.shape, strict=True)
            )
            differing += (pores ^ padded[tuple(window)]).view(np.uint8)
        # Each crossing has been seen from both of its ends.
        crossings += (
            share / math.hypot(*family) / 2 * differing.reshape(len(pores), -1).sum(axis=1, dtype=np.uint32)
        )
    return SURFACE_PER_CROSSING[pores.ndim] * crossings / pores[0].size


def count_in_layers(mask: Mask) -> Array:
    """How many pixels are True in each layer across the first axis."""
    return np.array([np.count_nonzero(layer) for layer in mask], float)


def _steps(family: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Every step of a family, with its opposite, so that no side of the picture is favoured."""
    steps = {
        tuple(sign * size for sign, size in zip(signs, sizes, strict=True))
        for sizes in permutations(family)
        for signs in product((1, -1), repeat=len(family))
    }
    return sorted(steps)
