"""An xlsx workbook to cells."""

import io
from collections.abc import Sequence

from ...errors import DesignError
from .archive import SAVE_AGAIN, Faults, inspect_archive
from .grid import Grid, Row, check_cells, from_cells, is_data, no_headings
from .limits import MAX_CELLS, MAX_TITLE_ROWS, MAX_ZIP_PARTS, check_size
from .schema import Schema
from .text import split_text


def split_workbook(data: bytes, schemas: Sequence[Schema]) -> list[Grid]:
    """Each different table on the visible sheets."""
    try:
        sheets = _sheets(data, inspect_archive(data))
    except (DesignError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise DesignError(f"The workbook is damaged, and cannot be opened. {SAVE_AGAIN}") from error
    for schema in schemas:
        grids: list[Grid] = []
        for name, rows in sheets.items():
            grid = from_cells(rows, schema)
            if grid and all((other.titles, other.rows) != (grid.titles, grid.rows) for other in grids):
                grid.sheet = name
                grids.append(grid)
        if grids:
            # A list of settings may look like headings, but has no numbers under it.
            return [grid for grid in grids if any(is_data(row, 2) for row in grid.rows)] or grids[:1]
    name, rows = next(iter(sheets.items()), ("", []))
    grid = _without_headings(rows, schemas)
    grid.sheet = name
    return [grid]


def _without_headings(rows: list[Row], schemas: Sequence[Schema]) -> Grid:
    check_cells(rows)
    if rows and len(rows[0]) == 1:
        # Text that was pasted into one column.
        return split_text("\n".join(str(row[0]) for row in rows), schemas)
    schema = schemas[0]
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if len(schema.roles(row)) > 1:
            break
        if is_data(row, schema.min_numbers):
            above = ["\t".join(map(str, row)) for row in rows[:index]]
            return Grid(schema, [], rows[index:], list(range(index + 1, len(rows) + 1)), above)
    raise no_headings(list(enumerate(rows[:MAX_TITLE_ROWS], 1)), schema)


def _sheets(data: bytes, faults: dict[str, Faults]) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets, cells = {}, 0
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        # Two sheets may share one part of the archive, so count again.
        check_size(len(book.sheet_names), MAX_ZIP_PARTS // 10, "sheets")
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
                page, own = book.get_sheet_by_name(sheet.name), faults.get(sheet.name, {})
                if corners := [*own, *([page.end] if page.end else [])]:
                    height, width = (max(corner[axis] for corner in corners) + 1 for axis in (0, 1))
                    cells += height * width
                    check_size(cells, MAX_CELLS, "cells")
                    rows: list[Row] = page.to_python(skip_empty_area=False) if page.end else []
                    sheets[sheet.name] = _marked(rows, own, height, width) if own else rows
    return sheets


def _marked(rows: list[Row], faults: Faults, height: int, width: int) -> list[Row]:
    rows = [row + [""] * (width - len(row)) for row in rows + [[]] * (height - len(rows))]
    for (row, column), fault in faults.items():
        rows[row][column] = fault
    return rows
