"""Fouling by natural organic matter, by the correlations in the US EPA's Water Treatment Models."""

from typing import Any

import numpy as np

from ...types import Array

# (A, B, C, E) in A + B t + C exp(E t), which is the share of K that trichloroethylene keeps after t minutes.
WATERS = {
    "Rhine": (0.35, -6.15e-8, 0.65, -8.93e-5),
    "Portage": (0.51, -9.21e-7, 0.49, -2.80e-5),
    "Karlsruhe": (0.65, -6.71e-7, 0.35, -1.00e-4),
    "Wausau": (0.83, -9.12e-7, 0.17, -2.65e-4),
    "Houghton": (0.66, -1.55e-7, 0.34, -7.29e-5),
}
# (a, b): a solute of this class keeps a times that share, plus b.
CHEMICAL_CLASSES = {
    "halogenated alkene": (1.0, 0.0),
    "trihalomethane": (1.0, 0.0),
    "halogenated alkane": (1.2, -0.2),
    "aromatic": (0.9, 0.1),
    "pesticide": (0.0, 0.05),
    "PFBA": (0.82, 0.12),
    "PFPeA": (0.67, 0.19),
    "PFHxA": (0.55, 0.28),
    "PFHpA": (0.44, 0.36),
    "PFOA": (0.34, 0.44),
    "PFNA": (0.24, 0.53),
    "PFBS": (0.68, 0.24),
    "PFHxS": (0.44, 0.48),
    "PFOS": (0.25, 0.66),
}
LEAST_STRENGTH = 0.001


def remaining_strength(water: str, a: Any, b: Any, age_s: Any) -> Array:
    """The share of K, or of Langmuir's capacity, that is left after `age_s` seconds in a named water."""
    A, B, C, E = WATERS[water]
    minutes = age_s / 60
    return np.maximum(a * (A + B * minutes + C * np.exp(E * minutes)) + b, LEAST_STRENGTH)


def fouled_tortuosity(age_s: Any) -> Array:
    """The factor by which fouling has slowed diffusion in the pores. It is 1 for the first 70 days."""
    return np.maximum(1.0, 0.334 + 6.61e-6 * age_s / 60)
