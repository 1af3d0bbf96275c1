"""`read_profile` and `parse_profile`: from a file to a `Medium`, with an account of what was understood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import DesignError, choice
from ...medium.medium import Medium
from ...medium.profiles import Linear, Piecewise
from ...medium.quantities import LATTICES
from ...physical.scales import to_si
from ...physical.units import Quantity
from ...types import Array
from .column_roles import choose_columns
from .columns import ParsedColumn, in_cell_heights, read_columns
from .decisions import Columns, Rows
from .grid import Grid, too_few_headings
from .headings import POROSITY, PROFILE, gives_porosity, is_complete, roles
from .pairs import choose_two, first_impossible, infer_titles
from .places import arrange, check_for_a_summary
from .table import File, Table, read_file, reading

ROLES = "x", "from", "to", "thickness", "phi", "solid", "R", "diameter", "a"
Size = float | Linear | Piecewise


@dataclass(frozen=True, eq=False)
class ProfileTable:
    """A profile as it was read."""

    medium: Medium
    x: Array  # from 0 to 1; a value given twice is a step
    columns: Mapping[str, Array]  # two of phi, R and a, or phi alone, at each x
    length_m: float | None  # if x had a unit
    understood: list[str]  # sentences, which quote the user's own text


def read_profile(
    path_or_file: File,
    *,
    cell_height: Quantity | None = None,
    columns: Sequence[str] | Columns | None = None,
    lattice: str = "rectangular",
    a: Size | None = None,
    R: Size | None = None,
    heading_row: int | str | None = None,
    skip_rows: Rows | None = None,
    sheet: str | None = None,
) -> Medium:
    """Read a medium from a table of x and any two of φ, R and a, or of x and φ alone.

    Columns are found by their headings, and units are taken from them. Values are linear between rows,
    an x given twice makes a step, and x is rescaled to run from 0 to 1.

    Parameters
    ----------
    path_or_file : path or open file
        A CSV, TSV, text or xlsx table. Its contents decide which, not its name.
    cell_height : str, pint quantity or float, optional
        The cell height h, such as "20 µm", or in metres. Needed if R or a is in a unit of length.
    columns : dict, str or list of str, optional
        Which column is which, by its heading or its number from 1, as in ``{"x": 1, "phi": "Voids"}`` or
        ``"x=1, phi=Voids"``. The roles are x, from, to, thickness, phi, solid, R, diameter, a and unused, and
        a unit may follow one, as in "x (mm)". A list, such as ``["x", "phi", "a"]``, gives headings to a
        table that has none.
    lattice : str
        The lattice, as for `Medium`.
    a, R : float, Linear or Piecewise, optional
        For a table of porosity alone, either the spacing or the obstacles' radius, in cell heights.
    heading_row : int or str, optional
        The row of headings, by its number from 1 or by words in it. 0 says that there is none.
    skip_rows : list of int, optional
        The numbers of rows to leave out.
    sheet : str, optional
        The sheet, if several hold a profile.

    Returns
    -------
    Medium

    Raises
    ------
    DesignError
        If the table is unclear or impossible. The message names the row and the column.

    Examples
    --------
    >>> import io
    >>> table = io.StringIO("Slice,Porosity (%)\\n1,90\\n2,85\\n3,80")
    >>> hc.read_profile(table, a=1).properties([0, 1]).phi.tolist()
    [0.9, 0.8]
    """
    table = parse_profile(
        *read_file(path_or_file),
        cell_height=cell_height,
        columns=columns,
        lattice=lattice,
        a=a,
        R=R,
        heading_row=heading_row,
        skip_rows=skip_rows,
        sheet=sheet,
    )
    for name, size in ("a", a), ("R", R):
        if size is not None and len(table.columns) > 1:
            raise DesignError(
                f"The table gives {' and '.join(table.columns)}, which fix the cell. Leave out {name}=.", name
            )
    return table.medium


def parse_profile(
    data: bytes | str,
    name: str = "",
    *,
    cell_height: Quantity | None = None,
    columns: Sequence[str] | Columns | None = None,
    lattice: str = "rectangular",
    a: Size | None = None,
    R: Size | None = None,
    heading_row: int | str | None = None,
    skip_rows: Rows | None = None,
    sheet: str | None = None,
) -> ProfileTable:
    """As `read_profile`, from a file's contents. `name` only labels the messages.

    `a` or `R` is used only if the table gives porosity alone.
    """
    choice("lattice", lattice, LATTICES)
    height = None if cell_height is None else to_si("cell_height", cell_height)
    sizes = {size: value for size, value in {"a": a, "R": R}.items() if value is not None}
    table = Table(data, sheet, heading_row, skip_rows=skip_rows)
    titles: list[str] = []
    if isinstance(columns, Mapping | str | None):
        table.columns = columns
    elif isinstance(columns, list | tuple) and (
        is_complete(roles(columns)) or gives_porosity(roles(columns))
    ):
        titles = list(map(str, columns))
    else:
        raise DesignError(
            'columns must list x and two of phi, R and a, such as ["x", "phi", "a"], or x and phi.', "columns"
        )
    with reading(name):
        grid, parsed = profile_columns(table, lattice, titles)
        for size in sorted(parsed.keys() & {"R", "a"}):
            parsed[size] = in_cell_heights(parsed[size], height, table.notes)
        return _build(grid, parsed, lattice, sizes, table.notes)


def profile_columns(
    table: Table, lattice: str = "rectangular", titles: Sequence[str] = ()
) -> tuple[Grid, dict[str, ParsedColumn]]:
    """Find and read a profile's columns. `titles` stand in for headings that the table lacks."""
    is_porosity_alone = bool(titles) and not is_complete(roles(titles))
    grid = table.open([POROSITY, PROFILE] if is_porosity_alone else [PROFILE, POROSITY], ROLES, "a profile")
    if len(roles(grid.titles)) < 2 and titles:
        if len(titles) != len(grid.titles) and any(
            map(grid.holds_numbers, range(len(titles), len(grid.titles)))
        ):
            raise DesignError(f"columns lists {len(titles)} headings, but the table has more.", "columns")
        grid.titles = [*titles, *[""] * len(grid.titles)][: len(grid.titles)]
    elif not roles(grid.titles) and not grid.decided:
        grid.titles = infer_titles(grid, lattice, table.notes)
    choose_columns(grid, table.notes)
    found = {heading.role for heading in grid.used.values()}
    if not (is_complete(found) or gives_porosity(found)):
        raise too_few_headings(grid.heading_row, grid.titles, PROFILE)
    parsed = read_columns(grid, table.notes)
    if table.skip_rows is None:
        check_for_a_summary(grid, parsed)
    return grid, parsed


def _build(
    grid: Grid, parsed: dict[str, ParsedColumn], lattice: str, sizes: dict[str, Size], notes: list[str]
) -> ProfileTable:
    given = choose_two(parsed, lattice, notes)
    if len(given) == 2:
        sizes = {}
    elif "phi" not in given:
        raise DesignError("A profile needs numbers for two of porosity φ, radius R and spacing a.")
    elif not sizes:
        raise too_few_headings(grid.heading_row, grid.titles, POROSITY, "a")
    elif len(sizes) > 1:
        raise DesignError("The table gives φ, so give a or R, not both: any two fix the third.", "R")
    else:
        notes.append(f"The table gives porosity alone, so {next(iter(sizes))} is kept as it was set.")
    x, order, length = arrange(parsed, np.column_stack(list(given.values())), notes)
    columns = {name: values[order] for name, values in given.items()}
    try:
        profiles: dict[str, Any] = {name: Piecewise(x, values) for name, values in columns.items()}
        profiles |= sizes
        medium = Medium(**profiles, lattice=lattice)
    except DesignError as error:
        row = None if sizes or error.quantity not in given else first_impossible(columns, lattice)
        if row is None or error.quantity is None:
            raise
        raise DesignError(
            str(parsed[error.quantity].column.error(order[row], str(error))), error.quantity
        ) from None
    notes.append(f"Read {len(grid.rows):,} rows of numbers.")
    return ProfileTable(medium, x, columns, length, notes)
