"""Which two of φ, R and a a table gives, when it has all three or names none."""

import itertools
from collections.abc import Mapping

import numpy as np

from ...errors import DesignError
from ...medium.lattices import LATTICES
from ...medium.properties import properties
from ...medium.quantities import SYMBOLS
from ...types import Array
from .columns import ParsedColumn
from .grid import Grid, is_numeric
from .headings import QUANTITIES
from .numerals import column_of, decimal_marks, read_numbers
from .questions import Question


def choose_two(parsed: Mapping[str, ParsedColumn], lattice: str, notes: list[str]) -> dict[str, Array]:
    """The columns of φ, R and a, less the one that the other two fix."""
    given = {name: parsed[name].values for name in QUANTITIES if name in parsed}
    if len(given) == 3:
        derived, wrong = _derived(given, lattice)
        if wrong.any():
            row = int(wrong.argmax())
            phi, R, a = (given[name][row] for name in QUANTITIES)
            exact = 1 - LATTICES[lattice].volume(R) / a
            raise parsed["phi"].column.error(
                row,
                f"φ is {phi:.6g}, but R = {R:.6g} and a = {a:.6g} make it {exact:.6g}. "
                "Any two fix the third, so remove one column.",
            )
        del given[derived]
        notes.append(f"φ, R and a agree. {SYMBOLS[derived]} is worked out from the other two.")
    return given


def _derived(given: Mapping[str, Array], lattice: str) -> tuple[str, Array]:
    """The column that was worked out from the others, and the rows that disagree by more than rounding."""
    phi, R, a = (given[name] for name in QUANTITIES)
    kind = LATTICES[lattice]
    solid = kind.volume(R) / a
    exact = {"R": kind.radius((1 - phi) * a), "phi": 1 - solid, "a": kind.volume(R) / (1 - phi)}
    decimals = {name: _decimals(given[name]) for name in exact}
    names = sorted(exact, key=lambda name: -decimals[name])
    for name in names:
        if (np.abs(exact[name] - given[name]) <= 0.501 * 10.0 ** -max(decimals[name], 2)).all():
            return name, np.zeros(len(phi))
    # All three may have been rounded.
    slack = {n: np.maximum(0.5 * 10.0 ** -max(decimals[n], 3), 5e-5 * np.abs(given[n])) for n in exact}
    allowed = slack["phi"] + solid * (kind.dimensions * slack["R"] / R + slack["a"] / a)
    wrong = ~(np.abs(phi - exact["phi"]) <= allowed)
    # Name a row that no rounding explains, if there is one.
    gross = wrong & ~(np.abs(phi - exact["phi"]) <= 10 * allowed)
    return names[0], gross if gross.any() else wrong


def _decimals(values: Array) -> int:
    return next((n for n in range(12) if (np.abs(np.round(values, n) - values) < 1e-14).all()), 12)


def infer_titles(grid: Grid, lattice: str, notes: list[str]) -> list[str]:
    """Headings for bare numbers with x first, if only one choice makes a possible filter."""
    places = [index for index, cell in enumerate(grid.rows[0]) if is_numeric(cell)]
    options = []
    if len(places) in (3, 4):
        columns = [column_of(grid, index) for index in places]
        marks = decimal_marks(columns)
        x, *values = (read_numbers(column, marks, may_be_large=column is columns[0])[0] for column in columns)
        if (np.diff(x) >= 0).all() or (np.diff(x) <= 0).all():
            choices = itertools.permutations(QUANTITIES, len(values))
            options = [
                names for names in choices if _possible(dict(zip(names, values, strict=True)), lattice)
            ]
    if len(options) != 1:
        could = (
            f": they could be {' or '.join('x, ' + ', '.join(names) for names in options)}" if options else ""
        )
        raise Question(
            f"Row {grid.numbers[0]} starts the numbers, but no row above names the columns{could}. "
            'Add a first row such as "x, phi, a".',
            "columns",
            places,
        )
    notes.append(
        f"There are no headings. With x first, only x, {', '.join(options[0])} makes a possible filter."
    )
    titles = dict(zip(places, ("x", *options[0]), strict=True))
    return [titles.get(index, "") for index in range(len(grid.titles))]


def _possible(given: dict[str, Array], lattice: str) -> bool:
    if len(given) == 3:
        return not _derived(given, lattice)[1].any()
    return first_impossible(given, lattice) is None


def first_impossible(given: Mapping[str, Array], lattice: str) -> int | None:
    """The first row that is no possible cell."""

    def fails(start: int, end: int) -> bool:
        try:
            properties(
                **{name: values[start:end] for name, values in given.items()}, lattice=lattice, depth=None
            )
        except DesignError:
            return True
        return False

    low, high = 0, len(next(iter(given.values())))
    if not fails(low, high):
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if fails(low, middle) else (middle, high)
    return low
