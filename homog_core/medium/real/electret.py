"""Capture by fibres that carry the surface charge σ cos θ. `docs/theory/air-filters.md` has the formulas."""

import math

import numpy as np

from ...types import Array
from .flow import Flow
from .particles import Particles

ELEMENTARY_CHARGE, VACUUM_PERMITTIVITY = 1.602176634e-19, 8.8541878188e-12
# The least number of charges in each class. Each has its own class up to 7, and then classes widen by 1.25.
CHARGE_CLASSES = np.unique(np.round(np.r_[0:8, 8 * 1.25 ** np.arange(40)])).astype(int)


def charge_classes(flow: Flow, sizes: Array) -> tuple[Array, Array]:
    """Boltzmann's charges on a neutralised aerosol, of either sign, with a row for each size.

    Returns the mean number of elementary charges in each class, and the class's share of the particles.
    """
    variance = 2 * np.pi * VACUUM_PERMITTIVITY * sizes[:, None] * flow.thermal_energy / ELEMENTARY_CHARGE**2
    counts = np.arange(math.ceil(5 * math.sqrt(variance.max())) + 2)
    weights = np.exp(-np.minimum(counts**2 / (2 * variance), 600))
    weights[:, 1:] *= 2
    starts = CHARGE_CLASSES[: np.searchsorted(CHARGE_CLASSES, len(counts))]
    shares = np.add.reduceat(weights, starts, axis=1)
    means = np.add.reduceat(weights * counts, starts, axis=1) / shares
    return means, shares / shares.sum(axis=1, keepdims=True)


def coulomb_number(flow: Flow, charge: Array, permittivity: float, particles: Particles) -> Array:
    """N_q for one elementary charge: a particle's drift at the fibre's surface over the face velocity."""
    mobility = particles.slip(flow) / (3 * np.pi * flow.viscosity * particles.diameter)
    field = charge / (VACUUM_PERMITTIVITY * (1 + permittivity))
    return field * (ELEMENTARY_CHARGE * mobility / flow.velocity)


def dipole_number(
    flow: Flow, charge: Array, permittivity: float, diameter: Array, particles: Particles
) -> Array:
    """N_0: the same ratio for the dipole that the fibre induces in a particle."""
    polarisability = (particles.permittivity - 1) / (particles.permittivity + 2)
    particle = 2 / 3 * polarisability * particles.diameter**2 * particles.slip(flow)
    fibre = charge**2 / (VACUUM_PERMITTIVITY * (1 + permittivity) ** 2 * diameter)
    return particle * fibre / (flow.viscosity * flow.velocity)


def coulomb_efficiency(number: Array, charges: Array | float = 1.0) -> Array:
    """Brown's, averaged over the fibre's orientations, for particles with so many elementary `charges`."""
    return np.minimum(0.82 * number * charges, 0.57 * number**0.83 * charges**0.83)


def dipole_efficiency(number: Array, Ku: Array) -> Array:
    """Our fit to particles' paths in Kuwabara's cell."""
    return np.pi * number / (1 + 7.27 * Ku**0.44 * number**0.52)
