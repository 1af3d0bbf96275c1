"""What calamine does not tell of a workbook: whether it is safe to open, and what its cells show."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from ...errors import DesignError
from .grid import FaultyCell
from .limits import MAX_CELLS, MAX_FORMATTED_BYTES, MAX_LINES, MAX_UNPACKED_BYTES, MAX_ZIP_PARTS, check_size

SAVE_AGAIN = "Save the table as xlsx or CSV."
NOT_CALCULATED = (
    "a formula that was never calculated. Open the workbook in a spreadsheet program, and save it again."
)
CHUNK_BYTES = 2**23

EMPTY_CELL = re.compile(rb"<(?:\w+:)?c (?=[^<>]*+(?:(?<=/)>|></))(?=[^<>]*\br=)[^<>]*(?:/>|></(?:\w+:)?c>)")
EMPTY_ROW = re.compile(rb"<(?:\w+:)?row (?=[^<>]*\br=)[^<>]*+(?:(?<=/)>|>\s*</(?:\w+:)?row>)")
CELL_START = re.compile(rb"[<:]c[\s>/]")
PLACED_CELL = re.compile(rb"""[<:]c\s(?:[^<>]{0,200}?\s)??r\s*=\s*["']([A-Za-z]+)(\d+)["']""")
FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
ERROR_TYPE = re.compile(rb"""\st\s*=\s*["']e["']""")
# A quick look for formulas and errors.
SUSPECT_MARKS = b"<f>", b"<f ", b"<f/", b":f>", b":f ", b'"e"', b"'e'"
VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?>([^<]+)")

STYLE = re.compile(rb"""\ss\s*=\s*["'](\d+)["']""")
BUILT_IN_PERCENT_FORMATS = {"9", "10"}

# By row and column, from 0: a cell's fault, or "%" if it stores 0.8 and shows 80 %.
Marks = dict[tuple[int, int], FaultyCell | str]


def inspect_archive(data: bytes) -> dict[str, Marks]:
    """The cells of each sheet that are faulty or shown in per cent, by the sheet's name.

    Refuses what would fill the memory: calamine lays out whole rectangles, and copies shared text.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        check_size(len(parts), MAX_ZIP_PARTS, "parts")
        check_size(sum(part.file_size for part in parts), MAX_FORMATTED_BYTES, "bytes of formatting")
        names = {_base_name(part.filename): part for part in parts}
        if "workbook.xml" not in names or names.keys() & {"content.xml", "workbook.bin"}:
            raise DesignError(f"The file is an archive, but not an xlsx workbook. {SAVE_AGAIN}")
        longest = uses = unpacked = 0
        sheets = {}
        percent_styles: set[bytes] = set()
        for part in parts:
            xml = _unpack(archive, part, unpacked, keep_formatting=False)
            if b"sheetData" in xml:
                # Cells that leave out their places follow on from the last, even an empty one.
                places = PLACED_CELL.findall(xml)
                if len(CELL_START.findall(xml)) > len(places):
                    xml = _unpack(archive, part, unpacked, keep_formatting=True)
                    _check_unplaced_cells(xml)
                _check_sheet(xml, places)
                uses += xml.count(b'"s"') + xml.count(b"'s'")
                sheets[_base_name(part.filename)] = xml
            if _base_name(part.filename) == "styles.xml":
                percent_styles = _percent_styles(xml)
            if "sharedstrings" in part.filename.lower():
                for count in re.findall(rb"""uniqueCount\s*=\s*["']\+?(\d+)""", xml):
                    check_size(int(count), MAX_CELLS, "cells")
                check_size(xml.count(b"si>"), 2 * MAX_CELLS, "cells")
                longest = max(longest, *map(len, re.split(rb"</(?:\w+:)?si>", xml)))
            unpacked += len(xml)
        check_size(longest * uses, 4 * MAX_UNPACKED_BYTES, "bytes of repeated text")
        book, links = (archive.read(names[name]) for name in ("workbook.xml", "workbook.xml.rels"))
    stale = bool(re.search(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""", book))
    marks = {part: _percentages(xml, percent_styles) | _faults(xml, stale) for part, xml in sheets.items()}
    return {name: marks[part] for name, part in _sheet_parts(book, links) if part in marks}


def _percent_styles(xml: bytes) -> set[bytes]:
    """The numbers of the styles that multiply by 100, which a quoted or escaped % sign does not."""
    styles = ElementTree.fromstring(xml)
    formats = set(BUILT_IN_PERCENT_FORMATS)
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", own.get("formatCode", "")):
            formats.add(own.get("numFmtId", ""))
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % number for number, style in cell_styles if style.get("numFmtId") in formats}


def _percentages(xml: bytes, percent_styles: set[bytes]) -> Marks:
    marks: Marks = {}
    for tag in re.findall(rb"[<:]c\s[^<>]*[^/<>]>", xml) if percent_styles else ():
        style, place = STYLE.search(tag), PLACED_CELL.match(tag)
        if style and place and style[1] in percent_styles:
            marks[int(place[2]) - 1, _column_number(place[1]) - 1] = "%"
    return marks


def _base_name(path: str) -> str:
    return path.lower().replace("\\", "/").rpartition("/")[2]


def _unpack(archive: zipfile.ZipFile, part: zipfile.ZipInfo, so_far: int, *, keep_formatting: bool) -> bytes:
    """A part, less the empty cells and rows that only carry formatting."""
    kept = []
    # A part that understates its size fails its checksum here.
    with archive.open(part) as file:
        rest = b""
        while (chunk := file.read(CHUNK_BYTES)) or rest:
            xml, rest = rest + chunk, b""
            cut = xml.rfind(b"<row ")
            if len(chunk) == CHUNK_BYTES and cut > 0:
                xml, rest = xml[:cut], xml[cut:]
            kept.append(xml if keep_formatting else EMPTY_ROW.sub(b"", EMPTY_CELL.sub(b"", xml)))
            so_far += len(kept[-1])
            check_size(so_far, MAX_UNPACKED_BYTES, "bytes once unpacked")
    return b"".join(kept)


def _check_sheet(xml: bytes, places: list[tuple[bytes, bytes]]) -> None:
    check_size(xml.count(b"<"), 4 * MAX_CELLS, "XML tags")
    height = max(map(int, {row for _, row in places}), default=0)
    width = max(map(_column_number, {letters for letters, _ in places}), default=0)
    check_size(height, MAX_LINES, "lines")
    check_size(height * width, MAX_CELLS, "cells")


def _check_unplaced_cells(xml: bytes) -> None:
    rows = re.split(rb"<(?:\w+:)?row\b", xml)
    places = re.findall(rb"""[\s"']r\s*=\s*["']([A-Za-z]*)(\d+)["']""", xml)
    height = max(len(rows), *(int(row) for _, row in places), 0)
    width = max((_column_number(letters) for letters, _ in places), default=0)
    check_size(height, MAX_LINES, "lines")
    check_size(height * (width + max(len(CELL_START.findall(row)) for row in rows)), MAX_CELLS, "cells")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[:8].upper()[::-1]))


def _sheet_parts(book: bytes, links: bytes) -> Iterator[tuple[str, str]]:
    targets = {link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(links)}
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        yield sheet.get("name", ""), _base_name(targets.get(link, ""))


def _faults(xml: bytes, stale: bool) -> Marks:
    """calamine reads an error, and a formula with no stored value, as an empty cell."""
    if not any(mark in xml for mark in SUSPECT_MARKS):
        return {}
    found, zeros, calculated = [], [], False
    for cell in re.split(rb"<(?:\w+:)?c(?=[\s>])", xml.rpartition(b"sheetData>")[0])[1:]:
        tag = cell.partition(b">")[0]
        value = VALUE.search(cell)
        if ERROR_TYPE.search(tag):
            shown = value[1][:20].decode(errors="replace") if value else ""
            found.append((tag, f"the error {shown}. Mend its formula, or remove the row."))
        elif FORMULA.search(cell):
            if not value:
                # A formula may have given empty text.
                if not (re.search(rb"""["']str["']""", tag) and re.search(rb"[<:]v[\s>/]", cell)):
                    found.append((tag, NOT_CALCULATED))
            elif value[1] == b"0":
                zeros.append((tag, NOT_CALCULATED))
            else:
                calculated = True
    # XlsxWriter stores 0 for every formula, and asks for a calculation on opening.
    faults: Marks = {}
    for tag, cause in found + (zeros if stale and not calculated else []):
        place = PLACED_CELL.match(b"<c" + tag)
        if not place:
            raise DesignError(f"A cell holds {cause}")
        name = (place[1] + place[2]).decode()
        faults[int(place[2]) - 1, _column_number(place[1]) - 1] = FaultyCell(f"Cell {name} holds {cause}")
    return faults
