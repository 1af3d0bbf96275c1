"""A picture's profiles, cut down to the few points that a design holds."""

from typing import Any

import numpy as np

from ..medium.profiles import Piecewise
from ..types import Array
from .profile import ImageProfile, smoothed

MIN_PIECES, MAX_PIECES = 4, 64
DIGITS = 5
FINE = np.linspace(0, 1, 64 * MAX_PIECES + 1)


def knots_of(profile: ImageProfile) -> dict[str, Any]:
    """The thickness and the four profiles, as arguments of `measured_filter`. The flow must have been solved.

    The straight pieces keep the integrals of φ, the surface, 1/K and 1/(φD).
    """
    assert profile.permeability_m2 is not None
    layers, pixel = len(profile.depth_m), 2 * float(profile.depth_m[0])
    width = profile.smoothing_m / pixel
    # A power of two, so that the places have short decimals.
    pieces = int(2 ** np.clip(np.ceil(np.log2(layers / max(width, 1))), *np.log2([MIN_PIECES, MAX_PIECES])))
    x = np.linspace(0, 1, pieces + 1)

    def sampled(values: Array) -> Array:
        # Ripples that are shorter than a piece would otherwise be caught at random phases.
        further = np.sqrt(max((0.5 * layers / pieces) ** 2 - width**2, 0))
        return np.interp(x, np.arange(0.5, layers) / layers, smoothed(values, further, periodic=False))

    def between(values: Array) -> Array:
        return np.interp(FINE, x, values)

    def share_of_mean(drawn: Array, true: Array) -> float:
        return float(np.trapezoid(drawn, FINE) / true.mean())

    phi, surface = sampled(profile.phi), sampled(profile.surface_per_m)
    phi = np.minimum(phi / share_of_mean(between(phi), profile.phi), 1)
    surface /= share_of_mean(between(surface), profile.surface_per_m)
    K = 1 / sampled(1 / profile.permeability_m2)
    K *= share_of_mean(1 / between(K), 1 / profile.permeability_m2)
    tortuosity = phi * sampled(1 / profile.net_diffusivity)
    tortuosity /= share_of_mean(between(tortuosity) / between(phi), 1 / profile.net_diffusivity)
    # In open fluid, the solver's own error can take it just below 1.
    columns = {"phi": phi, "permeability": K, "tortuosity": np.maximum(tortuosity, 1), "surface": surface}
    found = {
        name: Piecewise(x, [float(f"{value:.{DIGITS}g}") for value in values])
        for name, values in columns.items()
    }
    return {"thickness": float(f"{layers * pixel:.12g}"), **found}
