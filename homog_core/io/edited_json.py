"""JSON as editors save it: with comments, trailing commas, curly quotes or a Windows code page."""

import json
import re
import unicodedata
from contextlib import suppress
from typing import Any

from ..errors import DesignError
from ..physical.units import parse_number

KEYWORDS = "format", "inlet", "lattice", "kind"
# These hold the user's own text, which must stay as it was typed.
VERBATIM = "name", "workspace"
# Any other unknown key may be a mistyped one, and is refused.
ANNOTATION = re.compile(r"\$schema|//.*|_*comments?|_*notes?|remarks?", re.IGNORECASE)
# A string or a comment that is left open runs to its end, so that each character is scanned once.
STRING = r'"(?:[^"\\\n]|\\.)*+"?'
NOISE = re.compile(
    rf'({STRING})|[“”„]([^"“”\n]*+)["“”]?|(?://|#|```)[^\r\n]*|/\*.*?(?:\*/|\Z)|[\xa0\u200b\u202f\ufeff\0\x1a]',
    re.DOTALL,
)
TRAILING_COMMA = re.compile(rf"({STRING})|,(?=\s*+[\]}}])")


def load_edited(data: bytes) -> Any:
    """The value in a design file. Raises what `json.loads` does, or a `DesignError`."""
    text = _decoded(data)
    with suppress(json.JSONDecodeError):
        return _tidied(json.loads(text, object_pairs_hook=_entries))
    text = TRAILING_COMMA.sub(lambda match: match[1] or " ", NOISE.sub(_cleaned, text))
    return _tidied(json.loads(text, object_pairs_hook=_entries))


def _decoded(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data), "surrogatepass")
    except UnicodeDecodeError as error:
        # In any other code page, these letters would make whole words.
        text = data.decode("cp1252", "replace")
        if not re.search(r"\ufffd|\0|(?<![A-Za-z])[À-ÖØ-öø-ÿ](?![A-Za-z])|[^\0-\x7f]{3}", text):
            return text
        line = data.count(b"\n", 0, error.start) + 1
        raise DesignError(
            f"This is not a design: line {line} is not text in UTF-8, UTF-16 or UTF-32. Save it as UTF-8."
        ) from None


def _cleaned(match: re.Match[str]) -> str:
    """Blanks take a comment's place, so that a message names the right line."""
    if match[2] is not None:
        return f'"{match[2]}"'
    return match[1] or " " + "\n" * match[0].count("\n")


def _entries(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found and not ANNOTATION.fullmatch(key):
            raise DesignError(f"{key[:40]!r} is given twice.")
        found[key] = value
    return found


def _tidied(value: Any, as_typed: bool = False) -> Any:
    """Drop the annotations, and take numbers out of the quotes that some programs put them in.

    A real filter's parameters are `as_typed`, so their text stays text: "42 %" and the mesh "20" do.
    """
    if isinstance(value, dict):
        kept = {key: each for key, each in value.items() if not ANNOTATION.fullmatch(key)}
        return {key: _tidied_entry(key, each, as_typed) for key, each in kept.items()}
    if isinstance(value, list):
        return [each if type(each) is float else _tidied(each, as_typed) for each in value]
    if isinstance(value, str) and not as_typed:
        with suppress(DesignError):
            return parse_number(value)
    return value


def _tidied_entry(key: str, value: Any, as_typed: bool) -> Any:
    if key in VERBATIM:
        return value
    if key in KEYWORDS and isinstance(value, str):
        return unicodedata.normalize("NFKC", value[:100]).strip().removesuffix(".").lower()
    value = _tidied(value, as_typed or key == "parameters")
    # JSON has one kind of number, and some programs write 1 as 1.0.
    if key in ("version", "cells") and isinstance(value, float) and value.is_integer():
        return int(value)
    return value
