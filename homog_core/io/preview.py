"""`preview_table`: a table's first rows, with what each row and column was taken for."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..errors import DesignError, choice
from . import layers
from .reader import curve_steps, feed, profile
from .reader.curve_questions import CurveChoices
from .reader.decisions import UNUSED
from .reader.grid import FaultyCell, Grid, Row
from .reader.limits import MAX_COLUMNS
from .reader.questions import Question
from .reader.table import Table

FIRST_ROWS, LAST_ROWS, MAX_OTHER_ROWS = 6, 2, 20
MAX_CELL_LENGTH = 60


class TableKind(NamedTuple):
    """The roles that a kind of table's columns may have, and its reader, which takes the other keywords."""

    roles: tuple[str, ...]
    read: Callable[[Table, dict[str, Any]], object]


KINDS = {
    "curve": TableKind(
        curve_steps.ROLES, lambda table, given: curve_steps.curve_in(table, given, CurveChoices())
    ),
    "feed": TableKind(feed.ROLES, lambda table, _: feed.feed_in(table)),
    "layers": TableKind(layers.ROLES, lambda table, _: layers.layers_in(table)),
    "profile": TableKind(profile.ROLES, lambda table, _: profile.profile_columns(table)),
}


@dataclass(frozen=True)
class PreviewColumn:
    """A column's heading, the role and unit in which it was read, and its key in `columns` if it has one."""

    title: str
    role: str
    unit: str
    in_doubt: bool
    decided: str


@dataclass(frozen=True)
class PreviewRow:
    """A row, numbered as in an editor. Its `use` is "above" the table, "headings", "data" or "skipped"."""

    number: int
    cells: list[str]
    use: str
    in_doubt: bool = False


@dataclass(frozen=True)
class TablePreview:
    """How far a table could be read. It has no rows if the contents are not a table at all."""

    sheets: list[str]  # those to choose from, if there are several
    sheet: str = ""
    columns: list[PreviewColumn] = field(default_factory=list)
    rows: list[PreviewRow] = field(default_factory=list)
    runs_across: bool = False  # so that the preview's rows are the file's columns


def preview_table(kind: str, contents: bytes | str, **keywords: Any) -> TablePreview:
    """Show how a "curve", "feed", "layers" or "profile" table is read with its reader's `keywords`.

    A table that its reader refuses still has a preview, in which the columns or rows in doubt are marked.
    """
    choice("kind", kind, KINDS)
    table = Table(contents, **{name: keywords.pop(name, None) for name in curve_steps.TABLE_KEYWORDS})
    question = Question("")
    try:
        with np.errstate(all="ignore"):
            KINDS[kind].read(table, keywords)
    except Question as asked:
        question = asked
    except DesignError as error:
        # The row that is at fault is shown, so that it can be left out.
        question = Question("", rows=map(int, re.findall(r"^Row (\d+)[, ]", str(error))))
    sheets = table.sheets if len(table.sheets) > 1 else []
    grid = table.grid
    if grid is None:
        return TablePreview(sheets)
    rows = _rows(grid, question)
    width = max([len(grid.titles), *(len(row.cells) for row in rows if row.use == "data")])
    columns = [_column(grid, index, question) for index in range(min(width, MAX_COLUMNS))]
    return TablePreview(sheets, grid.sheet, columns, rows, grid.separator == "across")


def _column(grid: Grid, index: int, question: Question) -> PreviewColumn:
    title = grid.titles[index][: 2 * MAX_CELL_LENGTH] if index < len(grid.titles) else ""
    heading = grid.used.get(index) or grid.decided.get(index)
    role, unit = (heading.role, heading.unit) if heading else (UNUSED, "")
    decided = ""
    if index in grid.decided:
        own = grid.decided[index]
        decided = f"{own.role} ({own.unit})" if own.unit else own.role
    return PreviewColumn(title, role, unit[:MAX_CELL_LENGTH], index in question.columns, decided)


def _rows(grid: Grid, question: Question) -> list[PreviewRow]:
    lines = [(number, line) for number, line in enumerate(grid.preamble, 1) if line.strip()]
    rows = [PreviewRow(number, [line[:200]], "above") for number, line in lines[-MAX_OTHER_ROWS:]]
    if grid.heading_row:
        rows.append(PreviewRow(grid.heading_row, _texts(grid.titles), "headings"))
    data = [(number, row) for number, row in zip(grid.numbers, grid.rows, strict=True) if any(map(str, row))]
    doubted = set(question.rows[:MAX_OTHER_ROWS])
    for position, (number, row) in enumerate(data):
        if not FIRST_ROWS <= position < len(data) - LAST_ROWS or number in doubted:
            rows.append(PreviewRow(number, _texts(row), "data", number in doubted))
    skipped = list(grid.skipped.items())[:MAX_OTHER_ROWS]
    rows += [PreviewRow(number, _texts(row), "skipped") for number, row in skipped]
    return sorted(rows, key=lambda row: row.number)


def _texts(row: Row) -> list[str]:
    return [_text(cell)[:MAX_CELL_LENGTH] for cell in row[:MAX_COLUMNS]]


def _text(cell: object) -> str:
    if type(cell) is FaultyCell:
        return "(no value)"
    return f"{cell:.10g}" if type(cell) is float else str(cell).strip()
