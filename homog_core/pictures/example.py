"""A made-up micrograph of a graded material, to try things on."""

from functools import cache

import numpy as np
from scipy import ndimage

from .micrograph import Micrograph

SHAPE, PIXEL_M = (280, 700), 0.5e-6
INLET_RADIUS, OUTLET_RADIUS, LEAST_GAP = 22, 9, 8  # in pixels


@cache
def example_micrograph() -> Micrograph:
    """Light, oval grains that get finer and closer from left to right, blurred and with noise."""
    random, (height, width) = np.random.default_rng(1), SHAPE
    grains = np.zeros((0, 3))
    for x, y, spread in random.random((2500, 3)) * [width, height, 1]:
        radius = np.interp(x, [0, width], [INLET_RADIUS, OUTLET_RADIUS]) * (0.8 + 0.4 * spread)
        gap = LEAST_GAP * np.interp(x, [0, width], [3.5, 0.7])
        if (np.hypot(grains[:, 0] - x, grains[:, 1] - y) > grains[:, 2] + radius + gap).all():
            grains = np.vstack([grains, [x, y, radius]])
    solid = np.zeros(SHAPE, bool)
    places = np.arange(width) + 1j * np.arange(height)[:, None]
    for x, y, radius in grains:
        window = tuple(slice(max(int(middle - radius), 0), int(middle + radius) + 2) for middle in (y, x))
        turned = (places[window] - complex(x, y)) * np.exp(2j * np.pi * random.random())
        solid[window] |= np.hypot(turned.real, turned.imag / 0.8) < radius
    grey = 60 + 130 * ndimage.gaussian_filter(solid.astype(float), 2) + random.normal(0, 7, SHAPE)
    return Micrograph(grey.clip(0, 255).astype(np.uint8), spacing_m=(PIXEL_M, PIXEL_M))
