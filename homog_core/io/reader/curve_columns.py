"""The curves that a table holds: a column each, or the rows of a column that share a label."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...types import Array
from .decisions import DECIDED
from .grid import Grid, Remark, is_missing, is_numeric
from .numerals import column_of
from .schema import Heading
from .times import rough_times

MAX_CURVES = 200
LABEL_WORDS = r"type|compound|species|analyte|series|run|port|location|column|experiment"
LABEL_TITLE = re.compile(rf"(?i)\b(?:{LABEL_WORDS})\b")
# "Column 2" numbers the columns, and "Column pressure" does not.
NUMBERING_TITLE = re.compile(rf"(?i)(?:\w+ )?(?:{LABEL_WORDS})(?:[ _](?:no\.?|nr\.?|number|id|#))?")
STREAM = re.compile(r"(?i)in|out|inf|eff|(?:in|ef)fluent|inlet|outlet|feed")


class CurveColumn(NamedTuple):
    """Where one curve is in a table."""

    column: int
    rows: Sequence[int]
    is_likely: bool  # false for a temperature, a row number or a constant


def find_curves(grid: Grid, headings: list[Heading]) -> dict[str, CurveColumn]:
    """Each curve by its name. Sparse words in a column of their own join `grid.remarks`."""
    free = [
        i for i, heading in enumerate(headings) if heading.role not in ("time", "date", "label", "unused")
    ]
    numeric = [index for index in free if grid.holds_numbers(index) or index in grid.decided]
    words = [index for index in free if index not in numeric]
    labels = [index for index, heading in enumerate(headings) if heading.role == "label"]
    labels = labels or _label_columns(grid, headings, words, numeric)
    grid.used |= dict.fromkeys(labels, Heading("label", "", 0))
    for index in words:
        if index not in labels:
            _take_remarks(grid, index)
    groups = _groups(grid, labels)
    columns = [index for index in numeric if index not in labels]
    if len(groups) * len(columns) > MAX_CURVES:
        raise DesignError(f"The table holds more than {MAX_CURVES} curves, which is the limit.")
    decided = [index for index in columns if headings[index].doubt == DECIDED]
    curves = {}
    for index in columns:
        title = grid.name(index)
        if grid.titles.count(title) > 1:
            title += f" (column {index + 1})"
        for label, rows in groups.items():
            name = f"{label}, {title}" if label and len(columns) > 1 else label or title
            is_likely = index in decided if decided else _is_likely(grid, headings[index], index, rows)
            curves[name] = CurveColumn(index, rows, is_likely)
    return curves


def _is_likely(grid: Grid, heading: Heading, index: int, rows: list[int]) -> bool:
    is_row_number = index == 0 and not grid.titles[0]
    if heading.role == "auxiliary" or is_row_number:
        return False
    varies = any(grid.rows[row][index] != grid.rows[rows[0]][index] for row in rows)
    return varies or heading.role in ("concentration", "signal")


def _groups(grid: Grid, labels: list[int]) -> dict[str, list[int]]:
    """The positions of the rows that share each label."""
    groups: dict[str, list[int]] = {}
    for position, row in enumerate(grid.rows):
        groups.setdefault(", ".join(_label(grid, row[i], i) for i in labels), []).append(position)
    return groups


def _label(grid: Grid, cell: object, index: int) -> str:
    text = f"{cell:g}" if type(cell) is float else str(cell).strip()[:80]
    return f"{grid.titles[index]} {text}" if is_numeric(cell) else text


def _label_columns(grid: Grid, headings: list[Heading], words: list[int], numeric: list[int]) -> list[int]:
    """The columns that say which curve each row belongs to: by their heading, or by untangling the times."""
    numbering = [i for i in numeric if headings[i].role in ("other", "auxiliary") and i not in grid.decided]
    named, unnamed = [], []
    for index in words + (numbering if len(numeric) > 1 else []):
        labels = {str(row[index]).strip() for row in grid.rows}
        if "" in labels or not 1 < len(labels) <= len(grid.rows) / 2:
            continue
        if index in words:
            is_named = bool(LABEL_TITLE.search(grid.titles[index])) or any(map(STREAM.fullmatch, labels))
        else:
            is_named = bool(NUMBERING_TITLE.fullmatch(grid.titles[index]))
        if is_named:
            named.append(index)
        elif index in words or len(labels) <= len(grid.rows) / 3:
            unnamed.append(index)
    times = _times_of_all_rows(grid, headings) if unnamed else None
    if times is None or _are_untangled(grid, times, named):
        return named
    trials = [[index] for index in unnamed] + [[index for index in unnamed if index in words]]
    return next((sorted(named + more) for more in trials if _are_untangled(grid, times, named + more)), named)


def _times_of_all_rows(grid: Grid, headings: list[Heading]) -> Array | None:
    times = [index for index, heading in enumerate(headings) if heading.role == "time"]
    index = min(times, key=lambda index: headings[index].doubt)
    found = rough_times(column_of(grid, index), headings[index].unit)
    # A clock with its dates in another column falls each day, but holds one curve.
    if found is None or (found.on_clock and len(times) > 1):
        return None
    return found.values


def _are_untangled(grid: Grid, times: Array, labels: list[int]) -> bool:
    """Whether each label's times run one way. A logger repeats a time now and then, but not every time."""
    for rows in _groups(grid, labels).values():
        steps = np.diff(times[rows])
        if ((steps < 0).any() and (steps > 0).any()) or 2 * np.count_nonzero(steps == 0) >= len(rows):
            return False
    return True


def _take_remarks(grid: Grid, index: int) -> None:
    texts = [str(row[index]).strip()[:100] for row in grid.rows]
    changes = [
        Remark(text, position, False)
        for position, text in enumerate(texts)
        if text != texts[position - 1] and not is_missing(text)
    ]
    # A column with other words in every row names the samples.
    if len(changes) <= len(texts) / 2:
        grid.remarks = sorted(grid.remarks + changes, key=lambda remark: remark.position)
