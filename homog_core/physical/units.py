"""Quantities as people type them, such as "20 µm" or "0,5 mm/s", to SI and back.

Pint is asked only for the size of each named unit. Its own parser does arithmetic, and hangs on "9**9**9 m".
"""

import functools
import math
import re
import reprlib
import unicodedata
from typing import Any, NamedTuple

from ..errors import DesignError, choice, number

MAX_CHARACTERS = 100
DARCY_M2 = 1e-7 / 101325  # 1 cm/s of a 1 cP fluid, under 1 atm/cm

Dimension = tuple[int, ...]  # powers of length, mass and time


class Kind(NamedTuple):
    dimension: Dimension
    example: str
    shown_in: dict[str, float]  # smallest first


KINDS = {
    "length": Kind((1, 0, 0), "20 µm", {"nm": 1e-9, "µm": 1e-6, "mm": 1e-3, "m": 1}),
    "velocity": Kind((1, 0, -1), "0.5 mm/s", {"nm/s": 1e-9, "µm/s": 1e-6, "mm/s": 1e-3, "m/s": 1}),
    "diffusivity": Kind((2, 0, -1), "1e-9 m²/s", {"m²/s": 1}),
    "viscosity": Kind((-1, 1, -1), "1 mPa·s", {"µPa·s": 1e-6, "mPa·s": 1e-3, "Pa·s": 1}),
    "density": Kind((-3, 1, 0), "998 kg/m³", {"kg/m³": 1}),
    "pressure": Kind((-1, 1, -2), "2 kPa", {"mPa": 1e-3, "Pa": 1, "kPa": 1e3, "MPa": 1e6}),
    "permeability": Kind((2, 0, 0), "1e-12 m²", {"m²": 1}),
    "time": Kind((0, 0, 1), "5 min", {"µs": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "days": 86400}),
}

# Spellings that pint lacks, or reads as something else: to it "Pas" is pascals and "mil" an angle.
SPELLINGS = {
    r"(?<![a-z])mils?\b": "thou",
    r"\bmicro[ -]?(?=met)": "micro",
    r"(?<![a-z])lmh\b": "L/m2/h",
    r"(?<![a-z])gpm\b": "gallon/min",
    r"(?<![a-z])fpm\b": "ft/min",
    r"(?<![a-z])cps?\b": "cP",
    r"(?<![a-z])([mμu]?)pa[ .·*-]?s(?:ec)?\b": r"\1Pa s",
    r"(?<![a-z])(?-i:Ns)\b": "N s",
    r"(?<![a-z])([mcμun]?m)(?=s\^?-1)": r"\1 ",
    r"\bper\b": "/",
    r"\b(?:sq\.?|square) ([a-zμ]+)": r"\g<1>2",
    r"\bcubic ([a-zμ]+)": r"\g<1>3",
    r'"|′′': "inch",
}
RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
SIGNS = str.maketrans(dict.fromkeys("−–‐", "-") | dict.fromkeys("·⋅∙•×", "*") | dict.fromkeys("⁄∕", "/"))
NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?:10\^\(?(?P<power>[+-]?\d+)\)?"
    r"|(?P<digits>[.,]?\d(?:[\d.,]|[ '’]\d{3}(?!\d))*)"
    r"(?:[eE](?P<e>[+-]?\d+)| ?[xX*] ?10(?:\^|(?=-))\(?(?P<times>[+-]?\d+)\)?|/(?P<over>[1-9]\d*))?)",
    re.ASCII,
)
FACTOR = re.compile(r"[ *.(]*(/?)[ (]*([A-Za-zμÅ_]+)(?:\^?\(?([+-]?[1-9]))?[ ).]*")


def parse_quantity(text: str, kind: str) -> float:
    """The value in SI of a number and its unit. `kind` is a key of `KINDS`."""
    choice("kind", kind, KINDS)
    example = f'such as "{KINDS[kind].example}"'
    if not isinstance(text, str) or len(text) > MAX_CHARACTERS:
        raise DesignError(
            f"A {kind} must be text of at most {MAX_CHARACTERS} characters, {example}, "
            f"not {reprlib.repr(text)}."
        )
    plain = plain_text(text)
    if not (match := NUMBER.match(plain)):
        raise DesignError(f'"{text}" is not a {kind}. Give a number and then a unit, {example}.')
    value = _value(match)
    if not (unit := plain[match.end() :].strip()):
        raise DesignError(f'"{text}" has no unit. Give the {kind} with one, {example}.')
    # Fifteen digits, so that "20 µm" is the float 20e-6.
    result = float(f"{value * unit_size(unit, kind):.15g}")
    if not math.isfinite(result) or (result == 0 and (match["digits"] or "1").strip("0., ")):
        raise DesignError(f'"{text}" is too {"large" if result else "small"} to compute with.')
    return result


def unit_size(unit: str, kind: str) -> float:
    """The value in SI of one `unit`, which must measure a `kind`."""
    # The commonest units need not wait for pint to load.
    if size := KINDS[kind].shown_in.get(unit.replace("μ", "µ")):
        return size
    plain = plain_text(unit[: MAX_CHARACTERS + 1])
    # Lower case is only a second try: "MM" is a millimetre, but "MPa" is no millipascal.
    readings = [found for text in (plain, plain.lower()) if (found := _read_unit(text))]
    for size, dimension in readings:
        if dimension == KINDS[kind].dimension:
            return size
    others = [name for _, found in readings for name in KINDS if KINDS[name].dimension == found]
    fault = (
        f"measures {others[0].replace('permeability', 'area')}, not" if others else "is not a known unit of"
    )
    raise DesignError(
        f'"{unit}" {fault} {kind}. Give one number and a unit, such as "{KINDS[kind].example}".'
    )


def format_quantity(si_value: float, kind: str, digits: int = 4) -> str:
    """`si_value` to `digits` figures in a handy unit, as text that `parse_quantity` reads."""
    choice("kind", kind, KINDS)
    value, units = number(kind, si_value), KINDS[kind].shown_in
    rounded = abs(float(f"{value:.{digits}g}"))
    if 1e-3 * min(units.values()) <= rounded < 1e4 * max(units.values()):
        unit = next((name for name in reversed(units) if rounded >= units[name]), next(iter(units)))
    else:
        unit = next(name for name in units if units[name] == 1)
    shown = float(f"{value / units[unit]:.{digits}g}")
    mantissa, _, exponent = f"{shown:.{max(digits, 4)}g}".partition("e")
    return f"{mantissa}e{int(exponent)} {unit}" if exponent else f"{mantissa} {unit}"


def plain_text(text: str) -> str:
    # Superscripts first: normalising would turn 10³ into 103.
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda match: "^" + match[0].translate(RAISED), text)
    text = unicodedata.normalize("NFKC", text).translate(SIGNS).replace("**", "^")
    return " ".join(re.sub("[{}\u200b\ufeff]", "", text).split())


def _value(match: re.Match[str]) -> float:
    typed = match["digits"] or "1"
    exponent = match["power"] or match["e"] or match["times"]
    digits = re.sub("[ '’]", "", typed)
    if not exponent and re.fullmatch(r"[1-9]\d{0,2},\d{3}", typed):
        raise DesignError(
            f'"{typed}" is ambiguous: the comma may mark thousands or decimals. '
            f"Write {typed.replace(',', '')} or {float(typed.replace(',', '.')):g}."
        )
    if not re.fullmatch(r"\d*[.,]?\d*", digits):
        if not (grouped := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?", digits)):
            raise DesignError(f'"{typed}" is not a number.')
        digits = digits.replace(grouped[1], "")
    return float(f"{match['sign']}{digits.replace(',', '.')}e{exponent or 0}") / float(match["over"] or 1)


def _read_unit(text: str) -> tuple[float, Dimension] | None:
    for spelling, meaning in SPELLINGS.items():
        text = re.sub(spelling, meaning, text, flags=re.IGNORECASE)
    size, sign, position = 1.0, 1, 0
    dimension: Dimension = (0, 0, 0)
    while position < len(text):
        if not (match := FACTOR.match(text, position)) or not (named := _named_unit(match[2])):
            return None
        # All that follows a slash divides, as in "kg/m s".
        sign = -1 if match[1] else sign
        power = sign * int(match[3] or 1)
        try:
            size *= named[0] ** power
        except OverflowError:
            return None
        dimension = tuple(total + power * own for total, own in zip(dimension, named[1], strict=True))
        position = match.end()
    return (size, dimension) if 0 < size < math.inf else None


@functools.lru_cache(maxsize=256)
def _named_unit(name: str) -> tuple[float, Dimension] | None:
    import pint

    registry = _registry()
    try:
        one = registry.Quantity(1.0, registry.UnitsContainer({registry.get_name(name): 1})).to_base_units()
    except (pint.PintError, KeyError):
        return None
    powers = dict(one.dimensionality)
    dimension = tuple(powers.pop(base, 0) for base in ("[length]", "[mass]", "[time]"))
    return (float(one.magnitude), dimension) if any(dimension) and not powers else None


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
