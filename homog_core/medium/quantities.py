"""The names of the quantities that set a cell. Any two fix the third."""

from typing import TypeVar

from ..errors import DesignError
from .lattices import LATTICES as LATTICES

SYMBOLS = {"phi": "φ", "R": "R", "a": "a"}
ALL_SYMBOLS = {"phi": "φ", "R": "R", "scale": "λ", "a": "a"}

T = TypeVar("T")


def two_of(phi: T | None, size: T | None, a: T | None, size_name: str = "R") -> dict[str, T]:
    """The two quantities that were given, by name."""
    given = {name: value for name, value in (("phi", phi), (size_name, size), ("a", a)) if value is not None}
    if len(given) != 2:
        found = "all three" if len(given) == 3 else f"only {next(iter(given))}" if given else "none"
        raise DesignError(f"Give exactly two of phi, {size_name} and a, not {found}. Any two fix the third.")
    return given


def chosen(phi: T | None, R: T | None, scale: T | None, a: T | None, custom: bool) -> dict[str, T]:
    """Circles are sized by R, and custom obstacles by their scale."""
    if custom and R is not None:
        raise DesignError("Custom obstacles have no R. Give two of phi, scale and a.", "R")
    if not custom and scale is not None:
        raise DesignError("scale sizes custom obstacles. Give obstacles too, or R for circles.", "scale")
    return two_of(phi, scale, a, "scale") if custom else two_of(phi, R, a)
