"""The numbers that vary from student to student."""

import hashlib
import re
import unicodedata
from decimal import Decimal

from homog_core.errors import DesignError
from homog_core.physical.units import parse_number

from .sheet import Exercise

MAX_VALUES = 1000
RANGE = re.compile(r"(\S+) to (\S+) by (\S+)")
HOW = 'Give numbers with no unit, such as "2, 3, 5" or "0.2 to 0.5 by 0.05".'


def read_values(text: str) -> tuple[str, ...]:
    """Return the values of a list of numbers and ranges, such as "1, 0.2 to 0.5 by 0.1", each one once."""
    doubtful = re.search(r"[\d.]*\d,\d[\d.,]*", text)
    if doubtful:
        raise DesignError(
            f'"{doubtful[0]}" may be one number or several. Write a decimal point, or a space after a comma.'
        )
    values: dict[str, None] = {}
    for item in text.split(","):
        for value in _item_values(" ".join(item.split())):
            values[f"{value.normalize():f}"] = None
        if len(values) > MAX_VALUES:
            raise DesignError(f"A number may take at most {MAX_VALUES:,} values.")
    return tuple(values)


def _item_values(item: str) -> list[Decimal]:
    match = RANGE.fullmatch(item)
    if not match:
        return [_decimal(item)]
    first, last, step = map(_decimal, match.groups())
    if step <= 0 or last < first:
        raise DesignError(f'The range "{item}" must run upwards, by a step above 0.')
    steps = (last - first) / step
    if steps >= MAX_VALUES:
        raise DesignError(f"A number may take at most {MAX_VALUES:,} values. Take longer steps.")
    return [first + i * step for i in range(int(steps) + 1)]


def _decimal(text: str) -> Decimal:
    # Decimal steps give 0.3 where floats would give 0.30000000000000004.
    try:
        value = parse_number(text)
    except DesignError:
        raise DesignError(f'"{text[:40]}" is neither a number nor a range. {HOW}') from None
    if value and not 1e-15 <= abs(value) <= 1e15:
        raise DesignError(f"{text} is too long to write out. Put its power of ten after the placeholder.")
    return Decimal(repr(value))


def seed_of(student: str) -> str:
    """Return the letters and digits of a name, so that case, accents, spaces and punctuation do not count."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", student).casefold()))


def draw(exercise: Exercise, student: str) -> dict[str, str]:
    """Return a student's value of each varying number. With no name, each takes its first value.

    A hash chooses them, since the streams of random generators may change between versions of a library.
    Answer keys that have been printed depend on it, so it must never change.
    """
    seed, numbers = seed_of(student), {}
    for name, values in exercise.variables.items():
        index = 0
        if seed:
            digest = hashlib.sha256(f"{seed}\n{exercise.key}\n{name}".encode()).digest()
            index = int.from_bytes(digest, "big") % len(values)
        numbers[name] = values[index]
    return numbers
