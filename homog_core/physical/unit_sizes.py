"""The size in SI of a typed unit.

Pint is asked only for the size of each named unit. Its own parser does arithmetic, and hangs on "9**9**9 m".
"""

import functools
import itertools
import math
import re
from typing import Any, NamedTuple

from ..errors import DesignError
from .kinds import KINDS, Dimension
from .typed_numbers import MAX_CHARACTERS, plain_text
from .unit_spellings import ALIASES, AMBIGUOUS, AMBIGUOUS_IN_TRADE, BY_MASS, PHRASES, PHRASES_BY_KIND

FACTOR = re.compile(r"[ *.(]*(/?)[ (]*([A-Za-zμÅ_]+)(?:\^?\(?(-1|[+-]?[2-9])|\^1)?[ ).]*")
MAX_FACTORS = 6
BASES = "[length]", "[mass]", "[time]", "[substance]", "[current]", "[temperature]"
MASS = KINDS["mass"].dimension
# As a letter, each of these is far more likely a slip than meant.
ABSURD_PREFIXES = ("giga", "tera", "peta", "exa", "zetta", "yotta", "ronna", "quetta", "atto", "yocto")


class Unit(NamedTuple):
    """A unit's size in SI, and what it measures."""

    size: float
    dimension: Dimension


def unit_size(unit: str, kind: str) -> float:
    """The value in SI of one `unit`, which must measure a `kind`."""
    # The commonest units need not wait for pint to load.
    size = KINDS[kind].shown_in.get(unit.replace("μ", "µ"))
    if size:
        return size
    plain = plain_text(unit[: MAX_CHARACTERS + 1]).strip("[] ")
    for doubts, text in (AMBIGUOUS.get(kind, {}), plain), (AMBIGUOUS_IN_TRADE, _reworded(plain, PHRASES)):
        for pattern, advice in doubts.items():
            if re.search(pattern, text):
                raise DesignError(f'"{unit}" {advice}')
    size = _size_as(plain, kind)
    if size is not None:
        return size
    if kind in BY_MASS and _size_as(plain, f"molar {kind}") is not None:
        raise DesignError(
            f'"{unit}" is in moles, and here the {kind} is by mass. Multiply by the molar mass, '
            f'and give it as in "{KINDS[kind].example}".'
        )
    other = next((name for name in KINDS if _size_as(plain, name) is not None), None)
    fault = f"measures {other}, not" if other else "is not a known unit of"
    raise DesignError(
        f'"{unit}" {fault} {kind}. Give one number and a unit, such as "{KINDS[kind].example}".'
    )


def _reworded(text: str, phrases: dict[str, str]) -> str:
    for pattern, meaning in phrases.items():
        text = re.sub(pattern, meaning, text, flags=re.IGNORECASE).strip()
    return text


@functools.lru_cache(maxsize=1024)
def _size_as(text: str, kind: str) -> float | None:
    factors = _factors(_reworded(_reworded(text, PHRASES), PHRASES_BY_KIND.get(kind, {})))
    if not factors:
        return None
    for reading in itertools.product(*(_readings(*factor) for factor in factors)):
        units = [pair for part in reading for pair in part]
        # Any ratio has no dimension, but a loading is a mass over a mass.
        if kind == "loading" and any(unit.dimension != MASS for unit, _ in units):
            continue
        found = _product(units)
        if found.dimension == KINDS[kind].dimension and 0 < found.size < math.inf:
            return found.size
    return None


def _factors(text: str) -> list[tuple[str, int, int]]:
    """Each name, its own power, and −1 if it follows a slash. All that follows divides, as in "kg/m s"."""
    factors: list[tuple[str, int, int]] = []
    sign, position = 1, 0
    while position < len(text):
        match = FACTOR.match(text, position)
        if not match or len(factors) == MAX_FACTORS:
            return []
        sign = -1 if match[1] else sign
        factors.append((match[2], int(match[3] or 1), sign))
        position = match.end()
    return factors


def _readings(name: str, power: int, sign: int) -> list[list[tuple[Unit, int]]]:
    """What a name may mean, likeliest first: one unit, or two run together as in "kgm-3" and "kg/ms"."""
    unit = _spelt_unit(name)
    readings = [[(unit, sign * power)]] if unit else []
    if min(power, sign) > 0 and name.lower() != "ns":
        return readings
    for cut in range(len(name) - 1, 0, -1):
        if name[:cut].lower() in ALIASES and name[cut:].lower() in ALIASES:
            first, second = _spelt_unit(name[:cut]), _spelt_unit(name[cut:])
            if first and second and first.dimension != second.dimension:
                readings.append([(first, sign), (second, sign * power)])
    return readings


def _product(units: list[tuple[Unit, int]]) -> Unit:
    dimension = tuple(
        sum(power * unit.dimension[base] for unit, power in units) for base in range(len(BASES))
    )
    try:
        return Unit(math.prod(unit.size**power for unit, power in units), dimension)
    except OverflowError:
        return Unit(math.inf, dimension)


@functools.lru_cache(maxsize=512)
def _spelt_unit(name: str) -> Unit | None:
    meaning = ALIASES.get(name.lower())
    if meaning:
        parts = [(_pint_unit(part), sign * power) for part, power, sign in _factors(meaning)]
        return _product([(unit, power) for unit, power in parts if unit])
    return _pint_unit(name) or (_pint_unit(name.lower()) if len(name) > 3 else None)


def _pint_unit(name: str) -> Unit | None:
    import pint

    registry = _registry()
    try:
        full_name = registry.get_name(name)
        one = registry.Quantity(1.0, registry.UnitsContainer({full_name: 1})).to_base_units()
    except (pint.PintError, KeyError):
        return None
    if len(name) <= 3 and full_name.startswith(ABSURD_PREFIXES) and name != "GPa":
        return None
    powers = dict(one.dimensionality)
    dimension = tuple(powers.pop(base, 0) for base in BASES)
    return Unit(float(one.magnitude), dimension) if any(dimension) and not powers else None


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
