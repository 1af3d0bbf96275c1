"""Which rows of a table hold data, and whether their cells line up with the headings."""

import re

from ...errors import DesignError
from .grid import Grid, Remark, Row, is_comment, is_numeric, titles_of
from .limits import MAX_COLUMNS, MAX_ROWS, check_size

SUMMARY = re.compile(r"\s*(totals?|sum|mean|average|avg|min(imum)?|max(imum)?)\s*:?\s*", re.IGNORECASE)


def keep_data(grid: Grid, understood: list[str]) -> None:
    """Drop rows that are empty, comments or words alone, and keep their words as remarks."""
    places = [index for index, title in enumerate(grid.titles) if grid.schema.read_heading(title)] or [
        0,
        1,
        2,
    ]
    check_size(len(grid.titles), MAX_COLUMNS, "columns")
    rows, numbers, skipped = [], [], []
    for row, number in zip(grid.rows, grid.numbers, strict=True):
        if not row:
            continue
        first = row[0]
        plain = len(row) > places[-1] and (type(first) is float or str(first)[:1].isdigit())
        holds_data = (plain and (places[0] == 0 or is_numeric(row[places[0]]))) or _holds_data(row, places)
        if holds_data and not (grid.schema.any_headings and _is_sentence(row)):
            rows.append(row)
            numbers.append(number)
        elif any(str(cell).strip() for cell in row):
            skipped.append(number)
            if words := " ".join(filter(None, titles_of(row[:MAX_COLUMNS])))[:100]:
                grid.remarks.append(Remark(words, len(rows), is_comment(first)))
    check_size(len(rows), MAX_ROWS, "rows")
    grid.rows, grid.numbers = rows, numbers
    if skipped:
        more = f" and {len(skipped) - 5:,} more" if len(skipped) > 5 else ""
        understood.append(f"Skipped as comments or words: row {', '.join(map(str, skipped[:5]))}{more}.")


def _is_sentence(row: Row) -> bool:
    """A note may start with a number, as "5 mL of dye added" does."""
    first = row[0]
    return type(first) is str and len(first.split()) > 2 and first[-3:].isalpha() and not any(row[1:])


def _holds_data(row: Row, places: list[int]) -> bool:
    if is_comment(row[0]) or any(SUMMARY.fullmatch(str(cell)) for cell in row[: places[0] + 1]):
        return False
    return any(is_numeric(row[place]) for place in places if place < len(row)) or (
        len(row) <= places[0] and sum(map(is_numeric, row)) > 1
    )


def line_up(grid: Grid, understood: list[str]) -> None:
    """Give each row a cell under each heading, or refuse where cells may have slipped sideways."""
    while not grid.titles[-1]:
        grid.titles.pop()
    width, lengths = len(grid.titles), set(map(len, grid.rows))
    if lengths == {width} or grid.separator in ("", "across"):
        return
    if lengths == {width + 1} and _has_index(grid):
        grid.titles.insert(0, "")
        understood.append("The first column has no heading, and was taken for row numbers.")
        return
    known = [bool(grid.schema.read_heading(title)) for title in grid.titles]
    # Between spaces, an empty cell or one of two words moves all that follow it.
    may_slip = grid.separator == " " and (all(known) or known != sorted(known, reverse=True))
    needed = width - known[::-1].index(True)
    for row, number in zip(grid.rows, grid.numbers, strict=True):
        spare = any(map(is_numeric, row[width:]))
        if (may_slip and (len(row) < width or spare or (len(row) > width and not all(known)))) or (
            spare and grid.separator == ","
        ):
            hint = " If commas mark decimals, separate the columns with semicolons." * (grid.separator == ",")
            raise DesignError(
                f"Row {number} has {len(row)} values under {width} headings, "
                f"so it is unclear which is which.{hint}"
            )
        row.extend([""] * (needed - len(row)))


def _has_index(grid: Grid) -> bool:
    """R and pandas may write row numbers with no heading over them."""
    # In a table of two columns, "1,0,5" is far more likely a decimal comma.
    if grid.separator == "," and len(grid.titles) < 3:
        return False
    labels = [row[0].strip() for row in grid.rows]
    if not all(label.isdecimal() and len(label) < 9 for label in labels):
        return False
    numbers = sorted(map(int, labels))
    counts = numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return counts and (is_numeric(grid.rows[0][-1]) or not grid.schema.read_heading(grid.titles[-1]))
