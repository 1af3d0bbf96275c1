"""The tests and classes of five standards for air filters. `docs/theory/air-filters.md` has the sources.

A test gives its figures, and the attenuation −ln(1 − efficiency) behind each efficiency, which stays a
useful number where the efficiency rounds to 1.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...medium.real.mat import FibreMat
from ...medium.real.particles import mixed_attenuation
from ...types import Array
from .efficiency import most_penetrating

DROP = "pressure_drop_Pa"
CHANNEL_EDGES = 1e-6 * np.array([0.3, 0.4, 0.55, 0.7, 1, 1.3, 1.6, 2.2, 3, 4, 5.5, 7, 10])
CHANNELS = np.sqrt(CHANNEL_EDGES[1:] * CHANNEL_EDGES[:-1])
# The least E1, E2 and E3 of each MERV, in per cent.
MERV_TABLE = {
    5: (0, 0, 20), 6: (0, 0, 35), 7: (0, 0, 50), 8: (0, 20, 70),
    9: (0, 35, 75), 10: (0, 50, 80), 11: (20, 65, 85), 12: (35, 80, 90),
    13: (50, 85, 90), 14: (75, 90, 95), 15: (85, 90, 95), 16: (95, 95, 95),
}  # fmt: skip
EN_1822_TABLE = {
    "E10": 85, "E11": 95, "E12": 99.5, "H13": 99.95, "H14": 99.995, "U15": 99.9995, "U16": 99.99995,
    "U17": 99.999995,
}  # fmt: skip
# The two lognormal modes of ambient dust, by volume: each one's share, median in m, and geometric deviation.
URBAN = (0.45, 0.3e-6, 2.2), (0.55, 10e-6, 3.1)
RURAL = (0.18, 0.25e-6, 2.2), (0.82, 11e-6, 4.0)
ISO_GROUPS = {"ePM10": (RURAL, 12), "ePM2.5": (URBAN, 8), "ePM1": (URBAN, 4)}


class Outcome(NamedTuple):
    """What a test finds. `tested` is the mat under the test's conditions, for its warnings."""

    attenuations: dict[str, float]
    other_figures: dict[str, float]
    tested: FibreMat


class Standard(NamedTuple):
    """A test, and its classes from the lowest up.

    A class gives the least of each efficiency, as a share, and the most of the figure `DROP`. A respirator
    is tested at the `flow_rate` in m³/s, and any other filter at its own velocity.
    """

    test: Callable[[FibreMat], Outcome]
    classes: Mapping[str, Mapping[str, float]]
    caveat: str
    flow_rate: float | None = None


def _salt_test(mat: FibreMat) -> Outcome:
    mat = replace(mat, particles=mat.particles._replace(diameter=75e-9, density=2160.0, spread=1.86))
    attenuation = float(mat.aerosol_attenuation()[0][0])
    others = {"penetration": math.exp(-attenuation), DROP: mat.pressure_drop}
    return Outcome({"efficiency": attenuation}, others, mat)


def _most_penetrating_test(mat: FibreMat) -> Outcome:
    size, attenuation = most_penetrating(mat)
    others = {"penetration": math.exp(-attenuation), "most_penetrating_m": size}
    return Outcome({"efficiency": attenuation}, others, replace(mat, particles=mat.particles.sized(size)))


def _fed_potassium_chloride(mat: FibreMat) -> FibreMat:
    return replace(mat, particles=mat.particles.sized(float(CHANNELS[0]))._replace(density=1980.0))


def _merv_test(mat: FibreMat) -> Outcome:
    mat = _fed_potassium_chloride(mat)
    ranges = mixed_attenuation(mat.attenuation(CHANNELS).reshape(3, 4), np.full(4, 0.25), axis=1)
    return Outcome(dict(zip(("E1", "E2", "E3"), ranges.tolist(), strict=True)), {}, mat)


def _ambient_shares(modes: tuple[tuple[float, float, float], ...], count: int) -> Array:
    """Each of the first `count` channels' share of the dust in them all."""
    density = np.zeros(len(CHANNELS))
    for share, median, deviation in modes:
        width = math.log(deviation)
        density += share / width * np.exp(-(np.log(CHANNELS / median) ** 2) / (2 * width**2))
    weights = (density * np.diff(np.log(CHANNEL_EDGES)))[:count]
    return weights / weights.sum()


def _iso_test(mat: FibreMat) -> Outcome:
    mat = _fed_potassium_chloride(mat)
    as_made, discharged = mat.attenuation(CHANNELS), mat.discharged().attenuation(CHANNELS)
    mean = mixed_attenuation(np.array([as_made, discharged]), np.full((2, 1), 0.5))
    found = {}
    for group, (modes, count) in reversed(ISO_GROUPS.items()):
        shares = _ambient_shares(modes, count)
        found[group] = float(mixed_attenuation(mean[:count], shares))
        found[f"{group} discharged"] = float(mixed_attenuation(discharged[:count], shares))
    return Outcome(found, {}, mat)


def _iso_classes() -> dict[str, dict[str, float]]:
    classes = {}
    for group in ISO_GROUPS:
        discharged = {} if group == "ePM10" else {f"{group} discharged": 0.5}
        for level in range(50, 100, 5):
            classes[f"ISO {group} {level} %"] = {group: level / 100} | discharged
    return classes


def _merv_classes() -> dict[str, dict[str, float]]:
    return {
        f"MERV {value}": {f"E{index}": least / 100 for index, least in enumerate(row, 1) if least}
        for value, row in MERV_TABLE.items()
    }


BOUNCE = "Bounce is not modelled, so the figures above 3 µm are too high."
STANDARDS = {
    "NIOSH": Standard(
        _salt_test,
        {
            "N95": {"efficiency": 0.95, DROP: 343.0},
            "N99": {"efficiency": 0.99, DROP: 343.0},
            "N100": {"efficiency": 0.9997, DROP: 343.0},
        },
        "The real test also loads the respirator with salt.",
        85e-3 / 60,
    ),
    "EN 149": Standard(
        _salt_test,
        {
            "FFP1": {"efficiency": 0.80, DROP: 210.0},
            "FFP2": {"efficiency": 0.94, DROP: 240.0},
            "FFP3": {"efficiency": 0.99, DROP: 300.0},
        },
        "It uses NIOSH's sizes of salt, as we found none for EN 149, and leaves out the test with oil.",
        95e-3 / 60,
    ),
    "EN 1822": Standard(
        _most_penetrating_test,
        {label: {"efficiency": least / 100} for label, least in EN_1822_TABLE.items()},
        "The real test also scans the filter for leaks.",
    ),
    "ISO 16890": Standard(_iso_test, _iso_classes(), BOUNCE),
    "MERV": Standard(_merv_test, _merv_classes(), f"{BOUNCE} MERV 1 to 4 need a test with coarse dust."),
}
