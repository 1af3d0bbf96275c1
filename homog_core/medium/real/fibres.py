"""The drag on a fibre, and what it catches without a charge. `docs/theory/` credits each formula."""

import numpy as np

from ...types import Array
from .flow import Flow
from .particles import Particles

# Past this ratio of the particles' size to the fibres', the fit for impaction keeps its value.
LARGEST_FITTED_RATIO = 0.4


def kuwabara(solidity: Array) -> Array:
    """Kuwabara's hydrodynamic factor Ku."""
    return -0.5 * np.log(solidity) - 0.75 + solidity - solidity**2 / 4


def davies(flow: Flow, solidity: Array, diameter: Array) -> Array:
    """Davies's pressure gradient, in Pa/m."""
    return 64 * flow.viscosity * flow.velocity * solidity**1.5 * (1 + 56 * solidity**3) / diameter**2


def pich(solidity: Array, knudsen: Array) -> Array:
    """The share of a fibre's drag that is left when a gas slips past it, by Pich."""
    Ku, slip = kuwabara(solidity), 1.996 * knudsen
    return (1 + slip) * Ku / (Ku + slip * (-0.5 * np.log(solidity) - 0.25 + solidity**2 / 4))


def single_fibre(flow: Flow, solidity: Array, diameter: Array, particles: Particles) -> dict[str, Array]:
    """The efficiency of one fibre by each mechanism, with no slip on the fibre."""
    # The particles' and the fibres' factors are raised to their powers apart, which is far less work than
    # doing so for every pair. A loading run spends most of its time here.
    size, Ku = particles.diameter, kuwabara(solidity)
    diffusion_length = particles.diffusivity(flow) / flow.velocity  # It is d/P.
    diameter_power = diameter ** (-2 / 3)
    N = size * (1 / diameter)
    squared = N * N
    first = (29.6 - 28 * solidity**0.62) * np.minimum(squared, LARGEST_FITTED_RATIO**2)
    second = np.minimum(27.5 * size**2.8 * diameter**-2.8, 27.5 * LARGEST_FITTED_RATIO**2.8)
    # Far beyond its range, in mats that are nearly half solid, the fit for J turns negative.
    J = np.maximum(first - second, 0)
    together = 1.24 * size ** (2 / 3) * np.sqrt(diffusion_length)
    return {
        "diffusion": 2 * diffusion_length ** (2 / 3) * diameter_power,
        "interception": (1 - solidity) / Ku * squared / (1 + N),
        "diffusion with interception": together * (diameter_power / np.sqrt(Ku * diameter)),
        "impaction": particles.stopping_distance(flow) * J * (0.5 / (diameter * Ku**2)),
    }


def capped(efficiency: Array, diameter: Array, particles: Particles) -> Array:
    """Without a charge, a fibre catches at most the particles that are aimed at it."""
    return np.minimum(efficiency, 1 + particles.diameter / diameter)
