"""Rows in any order to places from 0 to 1, with layers as steps."""

import re

import numpy as np
from numpy.typing import NDArray

from ...errors import DesignError
from ...physical.units import format_quantity
from ...types import Array
from .columns import ParsedColumn
from .grid import Grid, is_numeric
from .numerals import TableColumn
from .questions import Question, counted

Order = NDArray[np.intp]
ORDINAL = re.compile(r"(?i)(?:layer|l|#)? ?(?:[\d.]+|[a-z])")
WHOLE = re.compile(r"(?i)\b(?:total|sum|overall|whole|entire|full|all|composite|combined|stack|laminate)\b")


def arrange(
    parsed: dict[str, ParsedColumn], values: Array, notes: list[str]
) -> tuple[Array, Order, float | None]:
    """x, the row of `values` that holds at each x, and the length in metres if it is known."""
    place = next(parsed[role] for role in ("x", "from", "thickness") if role in parsed)
    if "x" in parsed:
        order = _sort(place.column, place.values, values, notes)
        x = place.values[order]
    else:
        x, order = _layers(parsed)
    start, end = x[0], x[-1]
    if not 0 < end - start < np.inf:
        raise place.column.error(0, "a profile needs at least two different values of x, a finite way apart.")
    if place.in_metres:
        notes.append(
            f"The filter is {format_quantity(end - start, 'length')} long, and x now runs from 0 to 1."
        )
    elif max(abs(start), abs(end - 1)) > 1e-6:
        if "x" in parsed and start >= 0 and end <= 1 and end - start > 0.1:
            raise place.column.error(
                order[0 if start > 1e-6 else -1],
                f"x runs from {start:g} to {end:g}, not from 0 to 1, so rows may be missing. "
                'Add them, or give x a unit in its heading, as in "x (m)".',
            )
        notes.append(f"x ran from {start:g} to {end:g} with no unit, and was rescaled to run from 0 to 1.")
    steps = int(np.count_nonzero(np.diff(x) == 0))
    if steps:
        notes.append(f"The profile has {counted(steps, 'step')} between layers.")
    return (x - start) / (end - start), order, float(end - start) if place.in_metres else None


def check_for_a_summary(grid: Grid, parsed: dict[str, ParsedColumn]) -> None:
    """Ask about a first or last row that is as thick as all the others together, and may sum them up."""
    if "thickness" not in parsed or len(parsed) < 2 or len(grid.rows) < 3:
        return
    column, thickness, _ = parsed["thickness"]
    quantities = [each.values for role, each in parsed.items() if role != "thickness"]
    for row in -1, 0:
        label = _label(grid, row)
        others = np.delete(np.column_stack(quantities), row, axis=0)
        own = np.array([each[row] for each in quantities])
        is_among = (others.min(axis=0) <= own).all() and (own <= others.max(axis=0)).all()
        is_a_mean = is_among and not (others == own).all(axis=1).any()
        # A first layer is often as thick as the rest, so there its label must stand out too.
        stands_out = not ORDINAL.fullmatch(label) if row else not label and _label(grid, 1)
        # A stack that was measured whole is not quite the sum of its layers.
        excess = abs(2 * thickness[row] / thickness.sum() - 1)
        if (is_a_mean and stands_out and excess < 0.005) or (WHOLE.search(label) and excess < 0.1):
            number = column.numbers[row]
            raise Question(
                f"Row {number} is as thick as the others together, so it may be their summary. To leave it "
                f'out, give skip_rows="{number}". If it is a layer, give skip_rows="none".',
                "skip_rows",
                rows=[number],
            )


def _label(grid: Grid, row: int) -> str:
    """The words in a row, or else the number in its first column."""
    cells = [
        (index, str(cell).strip()) for index, cell in enumerate(grid.rows[row]) if index not in grid.used
    ]
    words = [text for _, text in cells if text and not is_numeric(text)]
    return " ".join(words or [text for index, text in cells if index == 0])


def _layers(parsed: dict[str, ParsedColumn]) -> tuple[Array, Order]:
    if "thickness" in parsed:
        column, thickness, *_ = parsed["thickness"]
        order, edges = np.arange(len(thickness)), np.r_[0, np.cumsum(thickness)]
    else:
        column, ends, in_metres = parsed["to"]
        starts = parsed["from"].values
        if in_metres != parsed["from"].in_metres:
            raise column.error(0, "give a unit for both the start and the end of the layers, or for neither.")
        order = np.argsort(starts)
        edges = np.r_[starts[order[0]], ends[order]]
        apart = np.abs(starts[order] - edges[:-1]) > 1e-9 * np.ptp(edges)
        if apart.any():
            raise column.error(
                order[apart.argmax() - 1], "the next layer does not start where this one ends."
            )
    thin = ~(np.diff(edges) > 0)
    if thin.any():
        raise column.error(order[thin.argmax()], "a layer's thickness must be above 0.")
    return np.repeat(edges, 2)[1:-1], np.repeat(order, 2)


def _sort(column: TableColumn, x: Array, values: Array, notes: list[str]) -> Order:
    rising, falling = (x[1:] >= x[:-1]).all(), (x[1:] <= x[:-1]).all()
    order = np.arange(len(x))
    if not rising:
        order = order[::-1] if falling else np.lexsort((*values.T, x))
        notes.append("The rows were put in order of rising x.")
    repeats = np.r_[False, (np.diff(x[order]) == 0) & (np.diff(values[order], axis=0) == 0).all(axis=1)]
    order = order[~repeats]
    thrice = np.flatnonzero(x[order][2:] == x[order][:-2])
    if thrice.size:
        raise column.error(
            order[thrice[0] + 2], f"x = {x[order[thrice[0]]]:g} is given more than twice. Twice makes a step."
        )
    if not rising:
        _settle_steps(column, x, values, order, bool(falling))
    return order


def _settle_steps(column: TableColumn, x: Array, values: Array, order: Order, falling: bool) -> None:
    """Which of a step's two rows is on the inlet's side? Uniform layers tell, and so does a falling x."""
    steps = np.flatnonzero(np.diff(x[order]) == 0).tolist()
    rows, paired = values.tolist() if steps else [], set(steps)
    for step in steps:
        first, second = order[step : step + 2]
        before = [rows[order[step - 1]]] if step else []
        after = [rows[row] for row in order[step + 2 : step + 3 + (step + 2 in paired and not falling)]]
        swapped = rows[second] in before and rows[first] in after
        if falling and step + 2 in paired:
            swapped = rows[second] in before and rows[first] == rows[order[step + 3]]
        if swapped and not falling:
            order[step : step + 2] = second, first
        # A spreadsheet's descending sort keeps tied rows as they were, so it contradicts the falling x.
        elif swapped or not (falling or (rows[first] in before and rows[second] in after)):
            one, other = sorted(column.numbers[row] for row in (first, second))
            raise DesignError(
                f"Rows {one} and {other}, {column}: both have the same x, which makes a step, but in this "
                "order of rows it is unclear which is on the inlet's side. List them from inlet to outlet."
            )
