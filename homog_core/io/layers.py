"""`read_layers`: a mat's or a bed's porosity and diameter with depth, from a table."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import DesignError
from ..medium.profiles import Piecewise
from ..results import Result
from .reader.column_roles import choose_columns
from .reader.columns import ParsedColumn, read_columns
from .reader.decisions import Columns, Rows
from .reader.grid import Grid, too_few_headings
from .reader.headings import LENGTH, POROSITY, PROFILE, has_place, roles, unit_in
from .reader.places import arrange, check_for_a_summary
from .reader.questions import Question
from .reader.table import File, Table, read_file, reading

ROLES = "x", "from", "to", "thickness", "phi", "solid", "diameter", "R"
NEEDS = (
    "A table of layers needs a depth or a thickness, and a porosity or a diameter, "
    "such as: thickness (mm), porosity, diameter (µm)."
)


def _gives_diameter(cells: Any) -> bool:
    found = roles(cells)
    return bool(found & {"diameter", "R"}) and has_place(found)


SIZE_WORDS = re.compile(r"(?i)size|diam|radius|mesh|denier|dtex|ø|⌀")
SCHEMAS = [
    schema._replace(needs=NEEDS) for schema in (PROFILE, POROSITY, POROSITY._replace(score=_gives_diameter))
]


@dataclass(frozen=True, eq=False, repr=False)
class Layers(Result):
    """A table of a mat or a bed, as it was read. What it does not give is None.

    Attributes
    ----------
    thickness_m : float or None
        The whole thickness, if the depths had a unit.
    phi, diameter_m : Piecewise or None
        The porosity, and the fibres' or grains' diameter, from the inlet to the outlet.
    understood : tuple of str
        Sentences that say how the table was read.
    """

    thickness_m: float | None
    phi: Piecewise | None
    diameter_m: Piecewise | None
    understood: tuple[str, ...]

    def arguments(self, diameter_name: str) -> dict[str, Any]:
        """What it gives, as arguments of `fibre_mat` or `packed_bed`. The diameter goes under this name."""
        given = {"thickness": self.thickness_m, "phi": self.phi, diameter_name: self.diameter_m}
        return {name: value for name, value in given.items() if value is not None}

    def require(self, diameter_name: str, given: Collection[str] = ()) -> dict[str, Any]:
        """As `arguments`, but ask for whatever the table lacks, unless it is among the names `given`.

        Use this where the layers replace another filter's, whose own values must not fill the gaps.
        """
        arguments = self.arguments(diameter_name)
        words = {"thickness": "unit for its depths", "phi": "porosity", diameter_name: "diameter"}
        for name, lacking in words.items():
            if name not in arguments and name not in given:
                raise DesignError(f"The table gives no {lacking}. Add it to the table, or set it.", name)
        return arguments


def read_layers(
    path_or_file: File,
    *,
    columns: Columns | None = None,
    heading_row: int | str | None = None,
    skip_rows: Rows | None = None,
    sheet: str | None = None,
) -> Layers:
    """Read a mat's or a bed's porosity and diameter from a table, for `fibre_mat` and `packed_bed`.

    The table has a depth, or each layer's thickness; and a porosity or a solidity, a diameter, or both.
    Columns are found by their headings, which give their units, as for `read_profile`.

    Parameters
    ----------
    path_or_file : path or open file
        A CSV, TSV, text or xlsx table.
    columns : dict or str, optional
        Which column is which, by its heading or its number from 1, as in ``{"thickness": "Depth"}`` or
        ``"thickness=2, diameter (mm)=3"``. The roles are thickness, x (the position), from, to, phi, solid,
        diameter, R and unused. A unit may follow one. The other columns are found by their headings.
    heading_row : int or str, optional
        The row of headings, by its number from 1 or by words in it. 0 says that there is none.
    skip_rows : list of int, optional
        The numbers of rows to leave out. An empty list says that every row of numbers is a layer.
    sheet : str, optional
        The sheet, if several hold layers.

    Returns
    -------
    Layers
        With `thickness_m`, `phi` and `diameter_m`.

    Examples
    --------
    >>> import io, homog_core as hc
    >>> table = io.StringIO("thickness (mm),porosity,diameter (µm)\\n0.3,0.9,20\\n0.2,0.92,3")
    >>> layers = hc.read_layers(table)
    >>> mat = hc.fibre_mat(**layers.arguments("fibre_diameter"), velocity="10 cm/s")
    >>> round(hc.rate(mat).pressure_drop_Pa)
    63
    """
    contents, name = read_file(path_or_file)
    return parse_layers(
        contents, name, columns=columns, heading_row=heading_row, skip_rows=skip_rows, sheet=sheet
    )


def parse_layers(data: bytes | str, name: str = "", **decisions: Any) -> Layers:
    """As `read_layers`, and with its keywords, from a file's contents. `name` only labels the messages."""
    with reading(name):
        return layers_in(Table(data, **decisions))


def layers_in(table: Table) -> Layers:
    """Read the layers in a table."""
    grid, notes = table.open(SCHEMAS, ROLES, "layers"), table.notes
    choose_columns(grid, notes)
    found = {heading.role for heading in grid.used.values()}
    if "a" in found:
        raise DesignError(f"A mat or a bed has no spacing. {NEEDS}")
    if not (has_place(found) and found & {"phi", "solid", "diameter", "R"}):
        raise too_few_headings(grid.heading_row, grid.titles, SCHEMAS[0])
    parsed = read_columns(grid, notes)
    _ask_about_unused_columns(grid, parsed)
    _check_values(parsed)
    if table.skip_rows is None:
        check_for_a_summary(grid, parsed)
    values = np.column_stack([parsed[role].values for role in ("phi", "R") if role in parsed])
    x, order, thickness = arrange(parsed, values, notes)
    phi = Piecewise(x, parsed["phi"].values[order]) if "phi" in parsed else None
    diameter = Piecewise(x, 2 * parsed["R"].values[order]) if "R" in parsed else None
    return Layers(thickness, phi, diameter, tuple(notes))


def _ask_about_unused_columns(grid: Grid, parsed: dict[str, ParsedColumn]) -> None:
    """A quantity that no heading names may be in a column whose heading is not known."""
    for index, title in enumerate(grid.titles):
        if index in grid.used or index in grid.decided or not grid.holds_numbers(index):
            continue
        unit = unit_in(title)
        cells = [str(cell).strip() for cell in grid.filled_cells(index)]
        is_size = SIZE_WORDS.search(title) or (LENGTH.fullmatch(unit) and not roles([title]))
        are_fractions = not unit and all(re.fullmatch(r"0?[.,]\d+|.*%", cell) for cell in cells)
        if is_size and "R" not in parsed:
            role, words = "diameter", "the fibres' or grains' diameter"
        elif (are_fractions or unit == "%") and not is_size and "phi" not in parsed:
            role, words = "phi", "the porosity between the fibres or grains"
        else:
            continue
        raise Question(
            f"No column is known to give {words}. If column {index + 1} ({title[:60] or 'no heading'}) does, "
            f'give columns="{role}={index + 1}". If not, give columns="unused={index + 1}".',
            "columns",
            [index],
        )


def _check_values(parsed: dict[str, ParsedColumn]) -> None:
    if "R" in parsed and not parsed["R"].in_metres:
        column = parsed["R"].column
        error = column.error(
            0,
            "the size has no unit. "
            f'Put one in the heading, or give columns="diameter (µm)={column.index + 1}".',
        )
        raise Question(str(error), "columns")
    rules = {
        "phi": (1.0, "the porosity must be between 0 and 1."),
        "R": (np.inf, "the size must be above 0."),
    }
    for role, (most, rule) in rules.items():
        if role in parsed:
            is_impossible = (parsed[role].values <= 0) | (parsed[role].values >= most)
            if is_impossible.any():
                raise parsed[role].column.error(int(is_impossible.argmax()), rule)
