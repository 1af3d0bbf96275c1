"""The constants of solutes and isotherms: read into SI, checked, and kept as they were typed."""

import math
import re
from typing import Any, NamedTuple

from ...errors import DesignError
from ..typed_numbers import check_length
from ..units import KINDS, as_si, plain_text, split_number, unit_size

MOLES = {"kmol": 1e3, "mol": 1.0, "mmol": 1e-3, "μmol": 1e-6, "umol": 1e-6, "nmol": 1e-9, "pmol": 1e-12}
FREUNDLICH_EXAMPLE = "5026 (µg/g)(L/µg)^(1/n)"

_NAME = r"([A-Za-zμ]+(?:\^?3)?)"
_POWER = r"\^?\(?(-?)(1/n|n|[01]?\.\d+|1)\)?"
# (µg/g)(L/µg)^(1/n), (µg/g)/(µg/L)^(1/n) and (µg/g)(µg/L)^(-1/n), once their spaces are gone.
_AS_RATIOS = re.compile(rf"\(?{_NAME}/{_NAME}\)?([*/]?)\({_NAME}/{_NAME}\){_POWER}")
# mg^(1-1/n) L^(1/n)/g
_AS_POWERS = re.compile(rf"{_NAME}\^\(1-(1/n|n)\)\*?{_NAME}\^\(?\2\)?(?:/{_NAME}|\*?{_NAME}\^-1)")


class TypedFloat(float):
    """A value in SI that remembers the `text` from which it was read."""

    __slots__ = ("text",)
    text: str

    def __new__(cls, value: float, text: str) -> "TypedFloat":
        self = super().__new__(cls, value)
        self.text = text
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return TypedFloat, (float(self), self.text)


def as_typed(value: Any) -> Any:
    """Return a constant as its user gave it. A tuple of constants gives a list."""
    if isinstance(value, tuple):
        return [as_typed(each) for each in value]
    if isinstance(value, TypedFloat):
        return value.text
    return value


def read_constant(name: str, value: object, kind: str, low: float, high: float) -> float:
    """Read a quantity of one of the `KINDS`, which must be from `low` to `high` in SI."""
    given = as_typed(value)
    size, unit = as_si(name, given, kind), KINDS[kind].si_unit
    if not low <= size <= high:
        hint = "" if isinstance(given, str) else " A bare number is in SI: give its unit."
        raise DesignError(
            f"{name} is {size:g} {unit}, and must be from {low:g} to {high:g} {unit}.{hint}", name
        )
    if isinstance(given, str):
        return TypedFloat(size, given)
    return size


class FreundlichUnit(NamedTuple):
    """The units of q and of c in q = K c^(1/n), each as its size in SI."""

    loading: float
    concentration: float
    by_moles: bool
    text: str

    def size(self, exponent: float) -> float:
        """The value in SI of a K of 1."""
        return self.loading / self.concentration**exponent


def split_freundlich(text: str, exponent: float) -> tuple[float, FreundlichUnit]:
    """Split a typed Freundlich constant into its number and its unit."""
    check_length(text, "Freundlich's K", FREUNDLICH_EXAMPLE)
    refusal = DesignError(
        f"Freundlich's K needs the units of both the loading and the concentration, as in "
        f'"{FREUNDLICH_EXAMPLE}" or "98 (mg/g)(L/mg)^(1/n)", which "{text}" does not give.',
        "K",
    )
    value, unit = split_number(text) or (math.nan, "")
    unit = re.sub(r"[ \[\]]", "", re.sub(r"(?<=[a-zA-Z]) (?=[a-zA-Z])", "*", plain_text(unit)))
    if powers := _AS_POWERS.fullmatch(unit):
        held = dissolved = powers[1]
        volume, sorbent = powers[3], powers[4] or powers[5]
    elif ratios := _AS_RATIOS.fullmatch(unit):
        held, sorbent, joint, volume, dissolved, minus, power = ratios.groups()
        if (joint == "/") != bool(minus):
            volume, dissolved = dissolved, volume
        if "n" not in power and not math.isclose(float(power), exponent, rel_tol=1e-9):
            raise DesignError(
                f'The unit of "{text}" has the power {power}, but the exponent is {exponent:g}.', "K"
            )
    else:
        raise refusal
    by_moles = held in MOLES
    if by_moles != (dissolved in MOLES):
        raise DesignError(f'"{text}" mixes moles and mass. Give the solute in one of them throughout.', "K")
    try:
        amounts = [MOLES[each] if by_moles else unit_size(each, "mass") for each in (held, dissolved)]
        sizes = amounts[0] / unit_size(sorbent, "mass"), amounts[1] / unit_size(volume, "volume")
    except DesignError:
        raise refusal from None
    standard = f"({held}/{sorbent})({volume}/{dissolved})^(1/n)".replace("μ", "µ")
    return value, FreundlichUnit(*sizes, by_moles, standard)
