"""Text to cells: which line holds the headings, and what separates the columns."""

import csv
import itertools
import re
from collections.abc import Sequence

from ...errors import DesignError
from .decisions import heading_row_number
from .grid import (
    COMMENT,
    NUMBERED_LABEL,
    Grid,
    Row,
    find_headings,
    from_cells,
    is_data,
    is_numeric,
    no_headings,
    titles_of,
)
from .heading_rows import find_unknown_headings
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_LINES, MAX_ROWS, MAX_TITLE_ROWS, check_size
from .schema import Schema

# Commas come late, since they may be decimal marks.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
LONGEST_HEADINGS = 10_000


Lines = list[tuple[int, str]]


def split_text(text: str, schemas: Sequence[Schema], heading_row: int | str | None = None) -> Grid:
    """Cut the table under `heading_row`, or under the first schema's headings that are found."""
    lines = _lines(text)
    if heading_row is not None:
        return _from_numbers(lines, heading_row_number(heading_row, lines), schemas[0])
    top = _first_lines(lines, 0)
    for schema in schemas:
        grid = _under_headings(lines, top, schema) or _across(lines, top, schema)
        if grid:
            return grid
    return _from_numbers(lines, None, schemas[0])


def _first_lines(lines: list[str], start: int) -> Lines:
    filled = ((index, line) for index, line in enumerate(lines) if index >= start and line.strip())
    return list(itertools.islice(filled, MAX_TITLE_ROWS))


def _from_numbers(lines: list[str], heading_row: int | None, schema: Schema) -> Grid:
    """Where the headings are not known, the first row of numbers shows what separates the columns."""
    top = _first_lines(lines, heading_row or 0)
    for lenient in schema, schema._replace(min_numbers=2):
        first = next((index for index, line in top if _data_separators(line, lenient)), None)
        if first is not None:
            break
    else:
        if heading_row:
            raise DesignError(f"There are no rows of numbers under row {heading_row}.", "heading_row")
        cuts = [(index + 1, _cells(line, separator)) for index, line in top for separator in SEPARATORS]
        raise no_headings(cuts, schema)
    separator = _data_separators(lines[first], lenient)[0]
    start = heading_row or first
    if heading_row is None:
        above = [_heading_cells(line, separator, schema) for line in lines[:first]]
        heading_row, start = find_unknown_headings(above, len(_cells(lines[first], separator)), schema)
    rows, numbers = _cut(lines, start, separator, schema)
    if not heading_row:
        return Grid(schema, [], rows, numbers, lines[:start], separator)
    titles = titles_of(_heading_cells(lines[start - 1], separator, schema))
    return Grid(schema, titles, rows, numbers, lines[: start - 1], separator)


def _heading_cells(line: str, separator: str, schema: Schema) -> Row:
    if separator != " ":
        return _cells(line, separator)
    return schema.join_words(_cells(titles_of([line[:LONGEST_HEADINGS]])[0], " "))


def _under_headings(lines: list[str], top: Lines, schema: Schema) -> Grid | None:
    def scored(index: int, line: str) -> tuple[int, int, bool]:
        readings, separators = _headings(line, schema), _data_separators(line, schema)
        # A row of data may hold words too, which another separator would make headings of.
        scores = [schema.score(readings[own]) for own in readings if not separators or own in separators[:1]]
        return index, max(scores, default=0) if schema.any_headings else bool(readings), bool(separators)

    start = find_headings(itertools.starmap(scored, top), schema.best_score)
    if start is None:
        return None
    sample = next((line for index, line in top if index > start and _data_separators(line, schema)), "")
    readings = _headings(lines[start], schema)
    separator, titles = _match(readings, sample, schema)
    # Words that neither share the data's separator nor match its columns are a title.
    own = separator != " " and separator in readings
    # Between spaces, one heading may stand over a date and a time.
    spare = len(_cells(sample, separator)) - len(titles)
    if schema.any_headings and sample and spare and not own and not (separator == " " and spare == 1):
        return None
    return Grid(schema, titles, *_cut(lines, start + 1, separator, schema), lines[:start], separator)


def _across(lines: list[str], top: Lines, schema: Schema) -> Grid | None:
    for separator in SEPARATORS if len(top) < MAX_TITLE_ROWS else ():
        if not schema.score([line[:200].split(separator)[0] for _, line in top if separator in line]):
            continue
        grid = from_cells(_cut(lines[: top[-1][0] + 1], 0, separator, schema)[0], schema)
        if grid and grid.separator == "across":
            return grid
    return None


def _lines(text: str) -> list[str]:
    text = text.replace("\ufeff", "").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    # One stray NUL spoils only its own cell.
    if text.count("\0") > 1 + len(text) // 1000:
        raise DesignError("The file is not text. Save the table as CSV or xlsx.")
    check_size(text.count("\n"), MAX_LINES, f"lines (for {MAX_ROWS:,} rows)")
    check_size(max(map(text.count, "\t;|,")), MAX_CELLS, "cells")
    lines = text.split("\n")
    check_size(len(lines) - lines.count("") - MAX_TITLE_ROWS, MAX_ROWS, "rows")
    # Excel quotes whole lines when it has opened a CSV file with the wrong separator.
    if all(re.fullmatch(r'"(?:[^"]|"")*"|', line[:LONGEST_HEADINGS]) for line in lines[:MAX_TITLE_ROWS]):
        return [line.removeprefix('"').removesuffix('"').replace('""', '"') for line in lines]
    # A heading that was wrapped in its cell. Empty lines keep the later rows' numbers.
    for index, line in enumerate(lines[:MAX_TITLE_ROWS]):
        if lines[index].count('"') % 2 and re.search(r'(^|[\t;,])"[^"]*$', line[:LONGEST_HEADINGS]):
            for end in range(index + 2, min(index + 9, len(lines) + 1)):
                joined = " ".join(lines[index:end])
                if joined.count('"') % 2 == 0:
                    lines[index:end] = [joined] + [""] * (end - index - 1)
                    break
    return lines


def _cells(line: str, separator: str) -> Row:
    line = line[:LONGEST_HEADINGS]
    if separator == " ":
        line = " ".join(line.split())
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])[: MAX_COLUMNS + 1]


def _data_separators(line: str, schema: Schema) -> list[str]:
    found = [separator for separator in SEPARATORS if is_data(_cells(line, separator), schema.min_numbers)]
    # In "0,5 0,8 1,2" the commas are decimal marks.
    if "," in found and " " in found and all(re.fullmatch(r"[-+\d:]+(,[-+\deE]+)?", w) for w in line.split()):
        found.remove(",")
    return found


def _headings(line: str, schema: Schema) -> dict[str, list[str]]:
    """The line's headings under each separator that makes sense of it."""
    line = line[:LONGEST_HEADINGS]
    readings = {separator: titles_of(_cells(line, separator)) for separator in SEPARATORS if separator != " "}
    bare = titles_of([line])[0]
    aligned = titles_of(re.split(r"\s{2,}|\t", line.strip()))
    # Headings that commas plainly separate are not to be cut at their spaces instead.
    if schema.any_headings or not re.search(r"[^\s\d][,;]\S", bare):
        readings[" "] = schema.join_words(_cells(bare, " "))
    if schema.score(aligned[:MAX_COLUMNS]):
        readings["  "] = list(filter(None, aligned))
    return {separator: titles for separator, titles in readings.items() if schema.score(titles)}


def _match(readings: dict[str, list[str]], sample: str, schema: Schema) -> tuple[str, list[str]]:
    """The data's separator and the headings that fit it. NumPy lets the two lines differ in separator."""
    # A bad cell must not hide the separator that plainly fits.
    fitting = [own for own in readings if own[0] != " " and len(_cells(sample, own)) == len(readings[own])]
    pairs = [(separator, own) for separator in _data_separators(sample, schema) + fitting for own in readings]
    if not pairs:
        return next((own[0], titles) for own, titles in readings.items())

    def misfit(pair: tuple[str, str]) -> tuple[bool, bool, bool]:
        separator, own = pair
        differs = len(_cells(sample, separator)) != len(readings[own])
        # Tabs that only line columns up are white space.
        return separator != own[0] and (own, separator) != ("\t", " "), differs, separator != own[0]

    separator, own = min(pairs, key=misfit)
    titles = readings[own]
    if separator == " " or (not titles[0] and len(_cells(sample, separator)) == len(titles) - 1):
        titles = list(filter(None, titles))
    return separator, titles


def _cut(lines: list[str], start: int, separator: str, schema: Schema) -> tuple[list[Row], list[int]]:
    body = lines[start:]
    text = "\n".join(body)
    if "#" in text or "//" in text or "%" in text:
        body = [_uncommented(line, separator, schema) for line in body]
    if separator == " ":
        check_size(
            sum(len(line.split(None, MAX_CELLS)) for line in body) if len(text) > 2 * MAX_CELLS else 0,
            MAX_CELLS,
            "cells",
        )
    if '"' not in text:
        rows = [line.split(None if separator == " " else separator) for line in body]
        return rows, list(range(start + 1, len(lines) + 1))
    if separator == " ":
        body = [" ".join(line.split()) for line in body]
    else:
        body = [
            re.sub(f'" +(?={re.escape(separator)}|$)', '"', line) if '" ' in line else line for line in body
        ]
    reader = csv.reader(
        (line + "\n" for line in body), delimiter=separator, skipinitialspace=True, strict=True
    )
    rows, numbers = [], [start + 1]
    try:
        for row in reader:
            rows.append(row)
            numbers.append(start + reader.line_num + 1)
    except csv.Error:
        raise DesignError(
            f"Row {numbers[-1]} has a quotation mark that is not closed, or text after one."
        ) from None
    return rows, numbers[:-1]


def _uncommented(line: str, separator: str, schema: Schema) -> str:
    """A comment's words and quotation marks are not cells, unless it holds the units or a row of numbers."""
    if not COMMENT.match(line):
        return line if '"' in line else re.split(r"(?<=\d)\s+(?:# |// |% +(?=[^\W\d]))", line, maxsplit=1)[0]
    cells = _cells(line, separator)
    words = titles_of(_cells(titles_of([line])[0], " ") if separator == " " else cells)
    if words and all(map(schema.is_unit, words)) and not all(map(is_numeric, words)):
        return " ".join(words) if separator == " " else line
    has_label = separator != " " or NUMBERED_LABEL.match(cells[0])
    if has_label and sum(map(is_numeric, cells[1:])) > 1 and line.count('"') % 2 == 0:
        return line
    return "# " + " ".join(re.findall(r'[^\s",;|]+', titles_of([line[:200]])[0]))
