"""A table cut into cells, before any cell is read as a number."""

import re
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...errors import DesignError
from .limits import MAX_COLUMNS, MAX_TITLE_ROWS
from .questions import Question
from .schema import Heading, Schema
from .stamps import CLOCK_TYPES, is_clock

Row = list[Any]
NUMERIC = re.compile(r"""[\s'"=+\-−<>≤≥]*[.,]?\d""")
MISSING = {"", "-", "--", "–", "—", "nan", "na", "n/a", "n.a.", "null", "none"}
# What laboratories write for a reading below their limit of detection. "Nd" is neodymium.
NOT_DETECTED = re.compile(
    r"(?i)\s*(?:(?:(?-i:ND|nd)|n[./] ?[dn]\.?|b\.?d\.?l?\.?|bql|blo?[dq]|no[nt][- ]?detect(?:ed)?"
    r"|(?:< ?|below )(?:the )?(?:l?lo[dqr]|m?[dr]l|[mp]?ql|detection(?: limit)?))(?: ?\(?<? ?[\d.,]+\)?)?"
    r"|[\d.,]+ ?(?-i:U))\s*"
)
NUMBERED_LABEL = re.compile(r"\s*# ?\d+(?![\d.,])")
# Excel's error values start with # too.
ERROR_VALUE = re.compile(r'\s*"?(?:#(?:N/A|NV\b|[¡¿]?[A-Z/0]+[!?])|Err:\d)')
COMMENT = re.compile(r'\s*"?(?:#(?!N/A|NV\b|[¡¿]?[A-Z/0]+[!?])|%|//)+')
PERCENTAGE_OF = re.compile(r"(?i)% ?(?:pen|break|remov|effic|reduc|reject|solid|void|poros|c\w* ?/)")
# After this many rows of data, no better headings are looked for.
DATA_RUN = 3
SAMPLED_ROWS = 2000


class FaultyCell(NamedTuple):
    """A workbook's cell that holds an error, or a formula with no value."""

    message: str


class Remark(NamedTuple):
    """Words among the rows of data."""

    text: str
    position: int  # of the next row of data
    is_comment: bool


@dataclass
class Grid:
    """Rows of cells under their headings."""

    schema: Schema
    titles: list[str]  # empty if the table has no headings
    rows: list[Row]
    numbers: list[int]  # of each row, as an editor shows them
    preamble: list[str]
    separator: str = ""
    sheet: str = ""
    remarks: list[Remark] = field(default_factory=list)
    heading_row: int = 0  # its number, or 0 if the table has none
    skipped: dict[int, Row] = field(default_factory=dict)  # the rows that are not data, by their number
    decided: dict[int, Heading] = field(default_factory=dict)  # the columns that the user has named
    used: dict[int, Heading] = field(default_factory=dict)  # what each column was taken for

    def name(self, index: int) -> str:
        """A column's heading, or else its number."""
        return self.titles[index] or f"column {index + 1}"

    def filled_cells(self, index: int) -> list[Any]:
        """The cells that hold something, in the first rows of a column."""
        return [row[index] for row in self.rows[:SAMPLED_ROWS] if not is_missing(row[index])]

    def holds_numbers(self, index: int) -> bool:
        """Whether most of a column's filled cells are numbers or times."""
        cells = self.filled_cells(index)
        return bool(cells) and 2 * sum(map(is_numeric, cells)) >= len(cells)


def is_numeric(cell: object) -> bool:
    """Whether a cell starts as a number or a time does, or stands in for one."""
    if not isinstance(cell, str):
        return type(cell) in (int, float, FaultyCell, *CLOCK_TYPES)
    return bool(
        NUMERIC.match(cell) or ERROR_VALUE.match(cell) or NOT_DETECTED.fullmatch(cell) or is_clock(cell)
    )


def is_missing(cell: object) -> bool:
    """Whether a cell is empty, or says that it has no value."""
    return type(cell) is str and cell.strip().lower() in MISSING


def is_comment(cell: object) -> bool:
    """Whether a cell starts with #, % or //."""
    return isinstance(cell, str) and bool(COMMENT.match(cell))


def is_data(cells: Row, min_numbers: int) -> bool:
    """Whether a row has enough numbers to be data."""
    if sum(map(is_numeric, cells)) < min_numbers:
        return False
    return not is_comment(cells[0]) or bool(NUMBERED_LABEL.match(cells[0]))


def check_cells(rows: Iterable[Row], columns: Sequence[int] | None = None) -> None:
    """Refuse the first faulty cell, of those in `columns` if they are given."""
    for row in rows:
        if FaultyCell in map(type, row):
            for index, cell in enumerate(row):
                if type(cell) is FaultyCell and (columns is None or index in columns):
                    raise DesignError(cell.message)


def titles_of(cells: Row) -> list[str]:
    """A row as headings, less any comment's mark."""
    titles = [" ".join(str(cell).split()) for cell in cells]
    mark = COMMENT.match(titles[0]) if titles else None
    if mark and not PERCENTAGE_OF.match(titles[0]):
        titles[0] = titles[0][mark.end() :].strip()
    if titles:
        titles[0] = re.sub(r"(?i)^(columns?|fields|variables) ?[:=] ?", "", titles[0])
    return titles


def find_headings(rows: Iterable[tuple[int, int, bool]], best_score: int) -> int | None:
    """The last of the best rows of headings above the data, from each row's (index, score, is data)."""
    found, best, run = None, 1, 0
    for index, score, holds_data in rows:
        if score >= best:
            found, best, run = index, score, 0
        elif found is not None:
            run += holds_data
            if run >= (1 if best == best_score else DATA_RUN):
                break
    return found


def from_cells(rows: list[Row], schema: Schema) -> Grid | None:
    """The table among rows that are already cut, whether it runs down or across."""
    top = rows[:MAX_TITLE_ROWS]
    scored = (
        (index, schema.score(titles_of(row[:MAX_COLUMNS])), is_data(row, schema.min_numbers))
        for index, row in enumerate(top)
    )
    found = find_headings(scored, schema.best_score)
    if found is not None:
        check_cells([top[found]])
        numbers = list(range(found + 2, len(rows) + 1))
        preamble = [as_line(row) for row in top[:found]]
        return Grid(schema, titles_of(top[found]), rows[found + 1 :], numbers, preamble)
    lines = [row for row in top if row and schema.read_heading(row[0]) and is_data(["", *row[1:3]], 2)]
    if not schema.score([row[0] for row in lines]):
        return None
    width = max(map(len, lines))
    titles, *turned = map(list, zip(*(row + [""] * (width - len(row)) for row in lines), strict=True))
    return Grid(schema, titles_of(titles), turned, list(range(2, width + 1)), [], "across")


def as_line(row: Row) -> str:
    """A workbook's row as a line of text."""
    return "\t".join(map(str, row))


def no_headings(rows: Sequence[tuple[int, Row]], schema: Schema) -> DesignError:
    """Say what the likeliest row of headings lacks."""
    if not rows:
        return DesignError(f"The table is empty. {schema.needs}")
    number, cells = max(rows, key=lambda row: len(schema.roles(titles_of(row[1]))))
    return DesignError(str(too_few_headings(number, titles_of(cells), schema)))


def too_few_headings(number: int, titles: list[str], schema: Schema, quantity: str = "columns") -> Question:
    """Say which headings row `number` has, and which of them are not known."""
    found = schema.roles(titles)
    unknown = [index for index, title in enumerate(titles) if title and not schema.read_heading(title)]
    if found:
        message = f"Row {number} has headings for only {' and '.join(sorted(found))}."
    else:
        message = f"No row among the first {MAX_TITLE_ROWS} names the columns."
    if found and unknown:
        names = ", ".join(reprlib.repr(titles[index]) for index in unknown[:6])
        message += f" These headings are not known: {names}."
    return Question(f"{message} {schema.needs}", quantity, unknown)
