"""An xlsx workbook to cells."""

import io
from collections.abc import Sequence

from ...errors import DesignError
from .archive import SAVE_AGAIN, Marks, inspect_archive
from .decisions import heading_row_number
from .grid import FaultyCell, Grid, Row, as_line, check_cells, from_cells, is_data, no_headings, titles_of
from .heading_rows import find_unknown_headings
from .limits import MAX_CELLS, MAX_TITLE_ROWS, MAX_ZIP_PARTS, check_size
from .schema import Schema
from .text import split_text

Sheets = dict[str, list[Row]]


def read_sheets(data: bytes) -> Sheets:
    """The rows of each visible sheet, by its name."""
    try:
        return _sheets(data, inspect_archive(data))
    except (DesignError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise DesignError(f"The workbook is damaged, and cannot be opened. {SAVE_AGAIN}") from error


def sheets_with_tables(sheets: Sheets, schemas: Sequence[Schema]) -> list[str]:
    """The sheets that hold different tables under known headings, or failing those, any numbers."""
    for schema in schemas:
        grids: dict[str, Grid] = {}
        for name, rows in sheets.items():
            grid = from_cells(rows, schema)
            if grid and all(
                (other.titles, other.rows) != (grid.titles, grid.rows) for other in grids.values()
            ):
                grids[name] = grid
        if grids:
            # A list of settings may look like headings, but has no numbers under it.
            return [name for name, grid in grids.items() if _has_numbers(grid.rows)] or list(grids)[:1]
    return [name for name, rows in sheets.items() if _has_numbers(rows)] or list(sheets)[:1]


def _has_numbers(rows: list[Row]) -> bool:
    return any(is_data(row, 2) for row in rows)


def split_sheet(rows: list[Row], schemas: Sequence[Schema], heading_row: int | str | None) -> Grid:
    """The table under `heading_row`, or under the first schema's headings that are found."""
    if rows and len(rows[0]) == 1:
        # Text that was pasted into one column.
        check_cells(rows)
        return split_text("\n".join(str(row[0]) for row in rows), schemas, heading_row)
    if heading_row is not None:
        return _from_numbers(rows, heading_row_number(heading_row, map(as_line, rows)), schemas[0])
    for schema in schemas:
        grid = from_cells(rows, schema)
        if grid:
            return grid
    check_cells(rows)
    return _from_numbers(rows, None, schemas[0])


def _from_numbers(rows: list[Row], heading_row: int | None, schema: Schema) -> Grid:
    below = range(heading_row or 0, len(rows))[:MAX_TITLE_ROWS]
    first = next((index for index in below if is_data(rows[index], 2)), None)
    if first is None and heading_row:
        raise DesignError(f"There are no rows of numbers under row {heading_row}.", "heading_row")
    if first is None:
        raise no_headings(list(enumerate(rows[:MAX_TITLE_ROWS], 1)), schema)
    start = heading_row or first
    if heading_row is None:
        heading_row, start = find_unknown_headings(rows[:first], len(rows[first]), schema)
    titles = titles_of(rows[start - 1]) if heading_row else []
    preamble = [as_line(row) for row in rows[: start - bool(heading_row)]]
    return Grid(schema, titles, rows[start:], list(range(start + 1, len(rows) + 1)), preamble)


def _sheets(data: bytes, marks: dict[str, Marks]) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets, cells = {}, 0
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        # Two sheets may share one part of the archive, so count again.
        check_size(len(book.sheet_names), MAX_ZIP_PARTS // 10, "sheets")
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
                page, own = book.get_sheet_by_name(sheet.name), marks.get(sheet.name, {})
                corners = [*own, page.end] if page.end else list(own)
                if corners:
                    height, width = (max(corner[axis] for corner in corners) + 1 for axis in (0, 1))
                    cells += height * width
                    check_size(cells, MAX_CELLS, "cells")
                    rows: list[Row] = page.to_python(skip_empty_area=False) if page.end else []
                    sheets[sheet.name] = _marked(rows, own, height, width) if own else rows
    return sheets


def _marked(rows: list[Row], marks: Marks, height: int, width: int) -> list[Row]:
    rows = [row + [""] * (width - len(row)) for row in rows + [[]] * (height - len(rows))]
    for (row, column), mark in marks.items():
        if isinstance(mark, FaultyCell):
            rows[row][column] = mark
        elif type(rows[row][column]) in (float, int):
            rows[row][column] = f"{100 * rows[row][column]:.15g}{mark}"
    return rows
