"""φ = 1 − πR²/a: any two fix the third, and rules say which pairs can exist."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from ..errors import DesignError
from ..types import Array, Mask
from .lattices import LEAST_RADIUS, MOST_SPACING

SYMBOLS = {"phi": "φ", "R": "R", "a": "a"}
LATTICES = ("rectangular",)
RANGES = {"phi": (1 - np.pi / 4, 1.0), "R": (0.0, 0.5), "a": (0.0, np.inf)}

Given = Mapping[str, Array]
T = TypeVar("T")


class Geometry(NamedTuple):
    phi: Array
    R: Array
    a: Array
    gaps: Array  # 1 − 2R and a − 2R, in diameters


def two_of(phi: T | None, R: T | None, a: T | None) -> dict[str, T]:
    given = {name: value for name, value in (("phi", phi), ("R", R), ("a", a)) if value is not None}
    if len(given) != 2:
        found = "all three" if len(given) == 3 else f"only {next(iter(given))}" if given else "none"
        raise DesignError(f"Give exactly two of phi, R and a, not {found}. Any two fix the third.")
    return given


def resolve(given: Given) -> Geometry:
    if "phi" not in given:
        R, a = given["R"], given["a"]
        phi = 1 - np.pi * R * R / a
    elif "R" not in given:
        phi, a = given["phi"], given["a"]
        R = np.sqrt((1 - phi) * a / np.pi)
    else:
        phi, R = given["phi"], given["R"]
        a = np.pi * R * R / (1 - phi)
    gaps = np.array([0.5 - R, 0.5 * a - R]) / R
    if gaps.size and gaps.min() < 1e-9:
        # Obstacles touch when the gap is within the rounding of what was given.
        rounding = np.minimum(1e-15 / (1 - phi), 1e-9) if "phi" in given else 1e-15
        gaps[np.abs(gaps) < rounding] = 0
    return Geometry(phi, R, a, gaps)


@dataclass(frozen=True)
class Rule:
    fault: str
    quantity: str
    worst: int  # +1 if high values break it, −1 if low ones do
    limit: Callable[[Geometry], str]
    broken: Callable[[Geometry], Mask]


# A rule on one quantity comes first, and applies only if that quantity was given.
OWN_RULES = [
    Rule("The obstacles vanish", "phi", 1, lambda g: "must be below 1", lambda g: g.phi >= 1),
    Rule("There is no fluid", "phi", -1, lambda g: "must be at least 0.215", lambda g: g.phi <= 0),
    Rule("The obstacles vanish", "R", -1, lambda g: "must be above 0", lambda g: g.R <= 0),
    Rule(
        "The obstacles vanish",
        "R",
        -1,
        lambda g: f"the least is {LEAST_RADIUS:g}",
        lambda g: g.R < LEAST_RADIUS,
    ),
    Rule("The cell has no length", "a", -1, lambda g: "must be above 0", lambda g: g.a <= 0),
    Rule(
        "The cell is too long",
        "a",
        1,
        lambda g: f"the most is {MOST_SPACING:g}",
        lambda g: g.a > MOST_SPACING,
    ),
]
OVERLAP_RULES = [
    Rule(
        "Obstacles overlap",
        "R",
        1,
        lambda g: "the most is 0.5",
        lambda g: 0.5 + 1e-9 * (g.gaps[0] == 0) < g.R,
    ),
    Rule(
        "Obstacles overlap along the flow",
        "a",
        -1,
        lambda g: f"the least is 2R = {2 * g.R:.4g}",
        lambda g: ~(g.gaps[1] >= 0),
    ),
]


def attempt(given: Given) -> Geometry:
    """`resolve`, for values that may be impossible."""
    with np.errstate(all="ignore"):
        return resolve(given)


def broken_rule(given: Given, geometry: Geometry) -> Rule | None:
    R, a, gaps = geometry[1:]
    if not R.size or (gaps.min() > 0 and R.min() >= LEAST_RADIUS and a.max() <= MOST_SPACING):
        return None
    rules = [rule for rule in OWN_RULES if rule.quantity in given] + OVERLAP_RULES
    return next((rule for rule in rules if rule.broken(geometry).any()), None)


def bounds(name: str, other: str, values: Array) -> tuple[Array, Array]:
    """The least and most that `name` may be, at these values of `other`. Empty where they are impossible."""
    low, high = RANGES[other]
    possible = (values >= low) & (values <= high) & (values > 0) & ((other != "phi") | (values < 1))
    v = np.where(possible, values, 0.5)
    limits: tuple[Array | float, Array | float]
    match name, other:
        case "phi", "a":
            limits = 1 - np.pi / 4 * np.minimum(v, 1 / np.maximum(v, 1)), 1.0
        case "phi", "R":
            limits = 1 - np.pi * v / 2, 1.0
        case "R", "a":
            limits = 0 * v, np.minimum(v, 1) / 2
        case "R", "phi":
            limits = 2 * (1 - v) / np.pi, 0.5
        case "a", "R":
            limits = 2 * v, np.inf
        case _:
            limits = 4 * (1 - v) / np.pi, np.pi / 4 / (1 - v)
    return np.where(possible, limits[0], np.inf), np.where(possible, limits[1], -np.inf)
