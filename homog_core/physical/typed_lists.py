"""Lists as people type them, such as "0.1, 0.5, 1", "0,5; 1,5" or "1, 2, 3 h"."""

import itertools
import re
import reprlib
from typing import NamedTuple

from ..errors import DesignError
from .quantities import parse_quantity
from .typed_numbers import MAX_CHARACTERS, parse_number, plain_text, split_number

MAX_LIST_CHARACTERS = 500_000
# A space before a number, unless it follows a sign or belongs to a power of ten.
SPACE = re.compile(r"(?<![xX*/+-]) (?=[+-]?[.,]?\d)")


class TypedList(NamedTuple):
    """The values are in SI if the text had a unit, and as typed if it had none."""

    values: list[float]
    has_unit: bool


def parse_list(text: str, kind: str | None = None) -> TypedList:
    """Numbers with commas, semicolons, spaces or line ends between. Blank text is an empty list.

    With a `kind` they may have units: one each, or one at the end for all. A bare "1,5" is two
    numbers, "1,5;" is one, and "1,5 min" is refused as ambiguous.
    """
    if not isinstance(text, str) or len(text) > MAX_LIST_CHARACTERS:
        raise DesignError(
            f"A list must be text of at most {MAX_LIST_CHARACTERS:,} characters, not {reprlib.repr(text)}."
        )
    items = _items(text, kind)
    units = [_unit(item) for item in items]
    if kind is None or not any(units):
        return TypedList([parse_number(item) for item in items], False)
    shared = units[-1] if not any(units[:-1]) else ""
    values = []
    for item, unit in zip(items, units, strict=True):
        if not (unit or shared) and parse_number(item):
            raise DesignError(
                f'"{item}" has no unit, but others in the list have. Give each its own, or one at the end.'
            )
        values.append(parse_quantity(item if unit else f"{item} {shared}", kind) if unit or shared else 0.0)
    return TypedList(values, True)


def _unit(item: str) -> str:
    found = split_number(item[: MAX_CHARACTERS + 1])
    return found[1] if found and found[1] != "%" else ""


def _items(text: str, kind: str | None) -> list[str]:
    text = plain_text(re.sub(r",?[\t\r\n]+", ";", text.strip()))
    if text[:1] + text[-1:] in ("[]", "()"):
        text = text[1:-1]
    if ";" in text:
        parts = [part.strip() for part in text.split(";")]
        return [item for part in parts for item in (_at_commas(part) if _is_list(part) else [part]) if item]
    if re.search(r"(?<!\d),|,(?!\d)", text) or " " not in text:
        return _at_commas(text)
    words = _at_spaces(text, kind)
    if len(words) > 1 and not any(map(_is_list, words)):
        return words
    return [item for word in words for item in _at_commas(word)]


def _is_list(part: str) -> bool:
    return ", " in part or part.count(",") > 1 or ("," in part and "." in part)


def _at_commas(text: str) -> list[str]:
    """A comma between two digits may part two numbers, or mark decimals or thousands."""
    every = [item.strip() for item in text.split(",") if item.strip()]
    loose = [item.strip() for item in re.split(r"(?<!\d),|,(?!\d)", text) if item.strip()]
    if every == loose:
        return every
    joined = [item for item in loose if "," in item]
    # No item of a list starts as "05" or "000" does.
    if any(re.search(r",0\d", item) for item in joined):
        return loose
    if "." in text or any(item.count(",") > 1 for item in joined):
        return every
    if len(loose) == 1 and not _unit(every[-1]):
        return every
    if all(item.startswith("0,") for item in joined) or (len(loose) > 1 and not _rises(every)):
        return loose
    if len(loose) > 1 and all(_unit(item) for item in loose):
        return loose
    raise DesignError(
        f'"{joined[0][:40]}" is ambiguous: the comma may mark decimals, or part two numbers. '
        f'Write "{joined[0][:40].replace(",", ".")}" or "{joined[0][:40].replace(",", "; ")}".'
    )


def _rises(items: list[str]) -> bool:
    values = [found[0] for item in items if (found := split_number(item[: MAX_CHARACTERS + 1]))]
    return all(first < second for first, second in itertools.pairwise(values))


def _at_spaces(text: str, kind: str | None) -> list[str]:
    if re.fullmatch(r"[1-9]\d? [1-9]\d\d ?[A-Za-zμ]+", text):
        raise DesignError(
            f'"{text}" is ambiguous: the space may mark thousands, or part two numbers. '
            f'Write "{text.replace(" ", "", 1)}" or "{text.replace(" ", "; ", 1)}".'
        )
    items: list[str] = []
    for word in SPACE.split(text):
        if items and _continues(items[-1], word, kind):
            items[-1] += f" {word}"
        else:
            items.append(word)
    return items


def _continues(item: str, word: str, kind: str | None) -> bool:
    """As in "1 1/2", "1 000" and "1 h 30 min"."""
    if re.fullmatch(r"-?[1-9][\d ]*", item):
        return bool(re.match(r"\d+/|0\d\d(?!\d)", word))
    if kind is None or "," in item + word or _unit(item) in ("", _unit(word)) or not _unit(word):
        return False
    try:
        parse_quantity(f"{item} {word}", kind)
    except DesignError:
        return False
    return True
