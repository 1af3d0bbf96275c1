"""An xlsx workbook to cells."""

import io
import re
import zipfile

from ...errors import DesignError
from .grid import Grid, Row, from_cells, is_data, no_headings
from .headings import roles
from .limits import MAX_CELLS, MAX_LINES, MAX_TITLE_ROWS, MAX_UNPACKED_BYTES, MAX_ZIP_PARTS, check_size
from .text import split_text

SAVE_AGAIN = "Save the table as xlsx or CSV."


def split_workbook(data: bytes) -> tuple[Grid, str]:
    """The table, and the name of the sheet that holds it."""
    try:
        _check_archive(data)
        sheets = _sheets(data)
    except (DesignError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        raise DesignError(f"The workbook is damaged, and cannot be opened. {SAVE_AGAIN}") from error
    grids = {name: grid for name, rows in sheets.items() if (grid := from_cells(rows))}
    if grids:
        name, grid = next(iter(grids.items()))
        if any((other.titles, other.rows) != (grid.titles, grid.rows) for other in grids.values()):
            names = " and ".join(map(repr, list(grids)[:5]))
            raise DesignError(f"Sheets {names} each hold a profile. Hide or remove all but one.")
        return grid, name
    name, rows = next(iter(sheets.items()), ("", []))
    if rows and len(rows[0]) == 1:
        # Text that was pasted into one column.
        return split_text("\n".join(str(row[0]) for row in rows)), name
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if len(roles(row)) > 1:
            break
        if is_data(row):
            return Grid([], rows[index:], list(range(index + 1, len(rows) + 1)), []), name
    raise no_headings(list(enumerate(rows[:MAX_TITLE_ROWS], 1)))


def _sheets(data: bytes) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets, cells = {}, 0
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        # Two sheets may share one part of the archive, so count again.
        check_size(len(book.sheet_names), MAX_ZIP_PARTS // 10, "sheets")
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
                page = book.get_sheet_by_name(sheet.name)
                if page.end:
                    cells += (page.end[0] + 1) * (page.end[1] + 1)
                    check_size(cells, MAX_CELLS, "cells")
                    sheets[sheet.name] = page.to_python(skip_empty_area=False)
    return sheets


def _check_archive(data: bytes) -> None:
    """Refuse what would fill the memory: calamine lays out whole rectangles, and copies shared text."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        check_size(len(parts), MAX_ZIP_PARTS, "parts")
        check_size(sum(part.file_size for part in parts), MAX_UNPACKED_BYTES, "bytes once unpacked")
        names = {part.filename.lower().replace("\\", "/").rpartition("/")[2] for part in parts}
        if "workbook.xml" not in names or names & {"content.xml", "workbook.bin"}:
            raise DesignError(f"The file is an archive, but not an xlsx workbook. {SAVE_AGAIN}")
        longest = uses = 0
        for part in parts:
            # A part that understates its size fails its checksum here.
            with archive.open(part) as file:
                xml = file.read(part.file_size + 1)
            if b"sheetData" in xml:
                _check_sheet(xml)
                uses += xml.count(b'"s"') + xml.count(b"'s'")
            if "sharedstrings" in part.filename.lower():
                for count in re.findall(rb"""uniqueCount\s*=\s*["']\+?(\d+)""", xml):
                    check_size(int(count), MAX_CELLS, "cells")
                check_size(xml.count(b"si>"), 2 * MAX_CELLS, "cells")
                longest = max(longest, *map(len, re.split(rb"</(?:\w+:)?si>", xml)))
        check_size(longest * uses, 4 * MAX_UNPACKED_BYTES, "bytes of repeated text")


def _check_sheet(xml: bytes) -> None:
    check_size(xml.count(b"<row"), MAX_LINES, "lines")
    check_size(xml.count(b"<"), 4 * MAX_CELLS, "XML tags")
    places = b" ".join(re.findall(rb"""r\s*=\s*["']([A-Za-z]*\d+)["']""", xml)).upper()
    letters = places.translate(None, b"0123456789").split()
    height = max(map(int, set(re.sub(rb"[A-Z]+", b"", places).split())), default=0)
    width = max((_column_number(name) for name in set(letters)), default=0)
    # Rows and cells may leave out their places, and then follow on from the last.
    cells = sum(
        xml.count(start + end) for start in (b"<c", b":c") for end in (b" ", b">", b"/", b"\n", b"\t", b"\r")
    )
    if cells > xml.count(b'<c r="'):
        rows = re.split(rb"</(?:\w+:)?row>", xml)
        height = max(height, len(rows))
        width += max(len(re.findall(rb"[<:]c[\s>/]", row)) for row in rows)
    check_size(height, MAX_LINES, "lines")
    check_size(height * width, MAX_CELLS, "cells")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[:8][::-1]))
