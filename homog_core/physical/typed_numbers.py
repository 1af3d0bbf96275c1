"""Numbers as people type them: decimal commas, groups of thousands, fractions and powers of ten."""

import math
import re
import reprlib
import unicodedata

from ..errors import DesignError

MAX_CHARACTERS = 100

RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
SIGNS = str.maketrans(
    dict.fromkeys("−–‐‒", "-")
    | dict.fromkeys("·⋅∙•×", "*")
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("“”", '"')
    | {"٫": "."}
)
NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?:10\^\(?(?P<power>[+-]?\d+)\)?"
    r"|(?P<whole>\d+)(?: | ?- ?| and )(?P<top>\d+) ?/ ?(?P<bottom>[1-9]\d*)"
    r"|(?P<digits>[.,]?\d(?:[\d.,]|[ '’]\d{3}(?!\d))*)"
    r"(?:[eE](?P<e>[+-]?\d+)| ?[xX*] ?10(?:\^|(?=-))\(?(?P<times>[+-]?\d+)\)?"
    r"| ?/ ?(?P<over>[1-9]\d*(?:\.\d+)?))?)",
    re.ASCII,
)


def parse_number(text: str, name: str | None = None) -> float:
    """A number with no unit, such as "2,5", "1½", "2×10⁻³" or "90 %".

    Anything else is a `DesignError`, whose message starts with `name` if one is given.
    """
    if name:
        try:
            return parse_number(text)
        except DesignError as error:
            raise DesignError(f"{name}: {error}", name) from None
    check_length(text, "A number", "2.5")
    found = split_number(text)
    if found is None or found[1] not in ("", "%"):
        raise DesignError(f'"{text}" is not a number. Give one with no unit, such as 2.5, 2,5 or 1e-3.')
    value, unit = found
    return float(f"{value / 100:.15g}") if unit else value


def check_length(text: object, what: str, example: str) -> None:
    """Refuse all but short text."""
    if not isinstance(text, str) or len(text) > MAX_CHARACTERS:
        raise DesignError(
            f'{what} must be text of at most {MAX_CHARACTERS} characters, such as "{example}", '
            f"not {reprlib.repr(text)}."
        )


def split_number(text: str) -> tuple[float, str] | None:
    """The number that `text` starts with, and the rest. None if it starts with no number."""
    plain = plain_text(text)
    if not (match := NUMBER.match(plain)):
        return None
    value = _mixed_number(match) if match["whole"] else _decimal(match)
    if not math.isfinite(value) or (value == 0 and (match["digits"] or match["power"] or "").strip("0., ")):
        raise DesignError(f'"{text}" is too {"large" if value else "small"} to compute with.')
    return value, plain[match.end() :].strip()


def plain_text(text: str) -> str:
    """`text` with typographic signs, superscripts and fractions in their keyboard forms."""
    if not text.isascii():
        # These come first, since normalising would turn 1½ into 11/2, and 10³ into 103.
        text = re.sub("[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[⁄/][₀-₉]+", lambda m: " " + _normalised(m[0]), text)
        text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda match: "^" + match[0].translate(RAISED), text)
        text = re.sub(r"(?<=\d)·(?=\d)(?!10)", ".", text)  # a raised decimal point
        text = re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", _normalised(text).translate(SIGNS))
    return " ".join(re.sub("[{}]", "", text.replace("**", "^")).split())


def _normalised(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def _mixed_number(match: re.Match[str]) -> float:
    whole, top, bottom = (int(match[part]) for part in ("whole", "top", "bottom"))
    if top >= bottom or match["top"].startswith("0"):
        raise DesignError(f'"{match[0]}" is not a whole number and a fraction below 1, such as 1 1/2.')
    return (whole + top / bottom) * (-1 if match["sign"] == "-" else 1)


def _decimal(match: re.Match[str]) -> float:
    typed = match["digits"] or "1"
    exponent = match["power"] or match["e"] or match["times"]
    digits = re.sub("[ '’]", "", typed)
    if not exponent and re.fullmatch(r"[1-9]\d{0,2},\d{3}", typed):
        raise DesignError(
            f'"{typed}" is ambiguous: the comma may mark thousands or decimals. '
            f"Write {typed.replace(',', '')} or {float(typed.replace(',', '.')):g}."
        )
    if re.search(r"^(?:0\d*|\d{4,})[ '’]", typed):
        raise DesignError(f'"{typed}" is not one number.')
    if not re.fullmatch(r"\d*[.,]?\d*", digits):
        if not (grouped := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?", digits)):
            raise DesignError(f'"{typed}" is not a number.')
        digits = digits.replace(grouped[1], "")
    return float(f"{match['sign']}{digits.replace(',', '.')}e{exponent or 0}") / float(match["over"] or 1)
