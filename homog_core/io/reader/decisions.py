"""What the user has decided about a table: which column is which, and which rows are headings or not data.

Each decision may also be text, as a flag or a link holds it: "time=1, curve=Cond" or "4, 7".
"""

import re
import reprlib
from collections.abc import Collection, Iterable, Mapping, Sequence

from ...errors import DesignError, choice, whole_number
from .limits import MAX_LINES
from .questions import matching, quoted
from .schema import Heading

Column = int | str
Columns = Mapping[str, Column | Sequence[Column]] | str
Rows = Collection[int] | int | str
UNUSED = "unused"
# A column that the user has named comes before any that a heading names.
DECIDED = -1


def decided_columns(columns: Columns | None, titles: list[str], roles: Collection[str]) -> dict[int, Heading]:
    """The role of each column that the user has named, by its index, with any unit given after the role."""
    decided: dict[int, Heading] = {}
    for key, column in _pairs(columns):
        role, _, unit = str(key).partition("(")
        choice("columns", role.strip(), [*roles, UNUSED])
        index = _index(column, titles)
        if index in decided:
            raise DesignError(f"columns names column {index + 1} twice.", "columns")
        decided[index] = Heading(role.strip(), unit.strip(" )"), DECIDED)
    return decided


def _pairs(columns: Columns | None) -> list[tuple[str, object]]:
    if columns is None:
        return []
    pairs: list[tuple[str, object]] = []
    if isinstance(columns, Mapping):
        for key, value in columns.items():
            several = value if isinstance(value, list | tuple) else [value]
            pairs += [(key, column) for column in several]
        return pairs
    if not isinstance(columns, str) or "=" not in columns:
        raise DesignError(
            f'columns must say which column is which, as in "unused=3", not {reprlib.repr(columns)}.',
            "columns",
        )
    for part in re.split(r",(?=[^,=]+=)", columns[:4000]):
        key, _, column = part.partition("=")
        pairs.append((key, _number_or_text(column)))
    return pairs


def _number_or_text(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", value):
        return int(value)
    return value


def _index(column: object, titles: list[str]) -> int:
    if not isinstance(column, str):
        return whole_number("columns", column, 1, len(titles)) - 1
    found = matching(column, titles)
    if len(found) != 1:
        raise DesignError(
            f'columns names "{column[:60]}", which is the heading of {len(found) or "no"} columns. '
            f"Give a number from 1 to {len(titles)}, or one of {quoted(filter(None, titles))}.",
            "columns",
        )
    return titles.index(found[0])


def heading_row_number(heading_row: int | str, lines: Iterable[str]) -> int:
    """The number of the row that was given by its number or by words in it. 0 means that there is none."""
    wanted = _number_or_text(heading_row)
    if not isinstance(wanted, str):
        return whole_number("heading_row", wanted, 0, MAX_LINES)
    words = wanted.strip().casefold()
    for number, line in enumerate(lines, 1):
        if words and words in line.casefold():
            return number
    raise DesignError(f'heading_row is "{wanted[:60]}", but no row holds those words.', "heading_row")


def row_numbers(skip_rows: Rows) -> set[int]:
    """The numbers of the rows to leave out."""
    given: Iterable[object]
    if isinstance(skip_rows, str):
        given = [_number_or_text(part) for part in re.findall(r"[^\s,]+", skip_rows) if part != "none"]
    elif isinstance(skip_rows, Collection):
        given = skip_rows
    else:
        given = [skip_rows]
    return {whole_number("skip_rows", number, 1, MAX_LINES) for number in given}
