"""Which rows of a table hold data, and whether their cells line up with the headings."""

import re

from ...errors import DesignError
from .grid import NUMBERED_LABEL, Grid, Remark, Row, is_comment, is_numeric, titles_of
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_size
from .questions import Question, listed
from .stamps import is_clock

SUMMARY = re.compile(
    r"(?i)\s*(grand |weighted )?(totals?|sum(me|mary)?|overall|whole|gesamt|mean|average|avg|median"
    r"|min(imum)?|max(imum)?|std|sd|st\.? ?dev|standard deviation)\b\s*:?\s*"
)


def keep_data(grid: Grid, skip_rows: set[int] | None, notes: list[str]) -> None:
    """Drop the rows that are empty, comments, summaries or words alone, and keep their words as remarks."""
    check_size(len(grid.titles), MAX_COLUMNS, "columns")
    known = [index for index, title in enumerate(grid.titles) if grid.schema.read_heading(title)]
    if len(known) < 2:
        known = list(range(max(len(grid.titles), 3)))
    labelled = _rows_labelled_with_a_hash(grid, skip_rows)
    left_out = skip_rows or set()
    rows: list[Row] = []
    numbers: list[int] = []
    for row, number in zip(grid.rows, grid.numbers, strict=True):
        if row and number in left_out:
            grid.skipped[number] = row
        elif row and (number in labelled or _holds_data(row, known, grid.schema.any_headings)):
            rows.append(row)
            numbers.append(number)
        elif any(str(cell).strip() for cell in row):
            grid.skipped[number] = row
            words = " ".join(filter(None, titles_of(row[:MAX_COLUMNS])))[:100]
            if words:
                grid.remarks.append(Remark(words, len(rows), is_comment(row[0])))
    check_size(len(rows), MAX_ROWS, "rows")
    grid.rows, grid.numbers = rows, numbers
    not_data = [number for number in grid.skipped if number not in left_out]
    if not_data:
        notes.append(f"Skipped as comments, summaries or words: row {listed(not_data)}.")
    if left_out & grid.skipped.keys():
        notes.append(f"Left out as asked: row {listed(sorted(left_out & grid.skipped.keys()))}.")


def _rows_labelled_with_a_hash(grid: Grid, skip_rows: set[int] | None) -> set[int]:
    """The numbers of the rows of data that start as comments do, with a label such as "#2"."""
    if not grid.titles or grid.schema.roles(grid.titles[:1]) - {"auxiliary"}:
        return set()
    labels = {
        number: row[0]
        for row, number in zip(grid.rows, grid.numbers, strict=True)
        if row and is_comment(row[0]) and any(map(is_numeric, row[1:]))
    }
    # Among rows labelled 1 and 3, "#2" has more likely been commented out.
    others_are_numbers = bool(labels) and any(row and is_numeric(row[0]) for row in grid.rows)
    sure = {number for number in labels if NUMBERED_LABEL.match(labels[number]) and not others_are_numbers}
    doubtful = sorted(labels.keys() - sure)
    if grid.schema.any_headings or not doubtful:
        return sure
    if skip_rows is None:
        raise Question(
            f"Row {doubtful[0]} starts as a comment does, but holds numbers like the others. To leave it "
            f'out, give skip_rows="{", ".join(map(str, doubtful[:20]))}". To use it, give skip_rows="none".',
            "skip_rows",
            rows=doubtful,
        )
    return set(labels)


def _holds_data(row: Row, known: list[int], is_series: bool) -> bool:
    first = row[0]
    if type(first) is float:
        is_plain = True
    elif is_series and _is_sentence(row):
        return False
    else:
        is_plain = str(first)[:1].isdigit()
    if is_plain and known[0] == 0 and len(row) > known[-1]:
        return True
    # "Total coliforms" labels a curve, but "Total bed" is no layer.
    is_summary = SUMMARY.fullmatch if is_series else SUMMARY.match
    if is_comment(first) or any(is_summary(str(cell)) for cell in row[: known[0] + 1]):
        return False
    if len(row) <= known[0]:
        return sum(map(is_numeric, row)) > 1
    return any(is_numeric(row[index]) for index in known if index < len(row))


def _is_sentence(row: Row) -> bool:
    """A remark may start with a number, as "5 mL of dye added" does."""
    first = row[0]
    return type(first) is str and first[-3:].isalpha() and len(first.split()) > 2 and not any(row[1:])


def line_up(grid: Grid, notes: list[str]) -> None:
    """Give each row a cell under each heading, or refuse where cells may have slipped sideways."""
    while grid.titles and not grid.titles[-1]:
        grid.titles.pop()
    _join_split_times(grid)
    lengths = set(map(len, grid.rows))
    if grid.titles and lengths != {len(grid.titles)} and grid.separator not in ("", "across"):
        if lengths == {len(grid.titles) + 1} and _has_index(grid):
            grid.titles.insert(0, "")
            notes.append("The first column has no heading, and was taken for row numbers.")
        else:
            _refuse_slipped_cells(grid)
    width = max(len(grid.titles), *lengths)
    check_size(width * len(grid.rows), MAX_CELLS, "cells")
    grid.titles += [""] * (width - len(grid.titles))
    if lengths != {width}:
        for row in grid.rows:
            row.extend([""] * (width - len(row)))


def _join_split_times(grid: Grid) -> None:
    """Put "01:00:00" and "PM" in one cell again, and a date and its clock if they have one heading."""
    first = grid.rows[0]
    for index in range(len(first) - 1, 0, -1):
        is_spare = 0 < len(grid.titles) < len(first)
        is_half_of_day = str(first[index]).strip().upper() in ("AM", "PM")
        if not (is_half_of_day or (is_spare and grid.separator == " ")):
            continue
        if is_clock(f"{first[index - 1]} {str(first[index]).strip()}"):
            for row in grid.rows:
                if len(row) > index:
                    joined = f"{row[index - 1]} {str(row[index]).strip()}"
                    row[index - 1 : index + 1] = [joined] if is_spare else [joined, ""]


def _refuse_slipped_cells(grid: Grid) -> None:
    width = len(grid.titles)
    known = [bool(grid.schema.read_heading(title)) for title in grid.titles]
    # Between spaces, an empty cell or one of two words moves all that follow it.
    may_slip = grid.separator == " " and (len(set(known)) == 1 or known != sorted(known, reverse=True))
    for row, number in zip(grid.rows, grid.numbers, strict=True):
        has_spare_number = any(map(is_numeric, row[width:]))
        is_out_of_line = len(row) < width or has_spare_number or (len(row) > width and not all(known))
        if (may_slip and is_out_of_line) or (has_spare_number and grid.separator == ","):
            message = f"Row {number} has {len(row)} values under {width} headings, "
            message += "so it is unclear which is which."
            if grid.separator == ",":
                message += " If commas mark decimals, separate the columns with semicolons."
            raise DesignError(message)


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
