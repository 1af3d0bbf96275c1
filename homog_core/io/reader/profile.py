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
from .columns import read_columns
from .grid import Grid, too_few_headings
from .headings import POROSITY, PROFILE, gives_porosity, is_complete, roles
from .pairs import choose_two, first_impossible, infer_titles
from .places import arrange
from .rows import line_up
from .table import File, only_table, read_file, reading, split_tables, tidy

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
    columns: Sequence[str] | None = None,
    lattice: str = "rectangular",
    a: Size | None = None,
    R: Size | None = None,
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
    columns : list of str, optional
        Headings for a table that has none, such as ``["x", "phi", "a"]``.
    lattice : str
        The lattice, as for `Medium`.
    a, R : float, Linear or Piecewise, optional
        For a table of porosity alone, either the spacing or the obstacles' radius, in cell heights.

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
    data, name = read_file(path_or_file)
    table = parse_profile(data, name, cell_height=cell_height, columns=columns, lattice=lattice, a=a, R=R)
    if len(table.columns) > 1 and (unused := "a" if a is not None else "R" if R is not None else ""):
        raise DesignError(
            f"The table gives {' and '.join(table.columns)}, which fix the cell. Leave out {unused}=.", unused
        )
    return table.medium


def parse_profile(
    data: bytes | str,
    name: str = "",
    *,
    cell_height: Quantity | None = None,
    columns: Sequence[str] | None = None,
    lattice: str = "rectangular",
    a: Size | None = None,
    R: Size | None = None,
) -> ProfileTable:
    """As `read_profile`, from a file's contents. `name` only labels the messages.

    `a` or `R` is used only if the table gives porosity alone.
    """
    choice("lattice", lattice, LATTICES)
    height = None if cell_height is None else to_si("cell_height", cell_height)
    names = roles(columns) if isinstance(columns, list | tuple) else set()
    if columns is not None and not (is_complete(names) or gives_porosity(names)):
        raise DesignError(
            'columns must list x and two of phi, R and a, such as ["x", "phi", "a"], or x and phi.', "columns"
        )
    sizes = {size: value for size, value in {"a": a, "R": R}.items() if value is not None}
    schemas = [POROSITY, PROFILE] if columns and not is_complete(names) else [PROFILE, POROSITY]
    understood: list[str] = []
    with reading(name):
        grid = only_table(split_tables(data, schemas, understood), "a profile")
        grid.titles = grid.titles or list(map(str, columns or ()))
        tidy(grid, understood)
        grid.titles = grid.titles or infer_titles(grid, lattice, understood)
        line_up(grid, understood)
        return _build(grid, height, lattice, sizes, understood)


def _build(
    grid: Grid, cell_height: float | None, lattice: str, sizes: dict[str, Size], understood: list[str]
) -> ProfileTable:
    readings = read_columns(grid, cell_height, understood)
    given = choose_two(readings, lattice, understood)
    if len(given) == 2:
        sizes = {}
    elif "phi" not in given:
        raise DesignError("A profile needs numbers for two of porosity φ, radius R and spacing a.")
    elif not sizes:
        raise too_few_headings(len(grid.preamble) + 1, grid.titles, POROSITY, "a")
    elif len(sizes) > 1:
        raise DesignError("The table gives φ, so give a or R, not both: any two fix the third.", "R")
    else:
        understood.append(f"The table gives porosity alone, so {next(iter(sizes))} is kept as it was set.")
    x, order, length = arrange(readings, np.column_stack(list(given.values())), understood)
    columns = {name: values[order] for name, values in given.items()}
    try:
        profiles: dict[str, Any] = {name: Piecewise(x, values) for name, values in columns.items()}
        profiles |= sizes
        medium = Medium(**profiles, lattice=lattice)
    except DesignError as error:
        if sizes or error.quantity not in given or (row := first_impossible(columns, lattice)) is None:
            raise
        raise DesignError(
            str(readings[error.quantity].column.error(order[row], str(error))), error.quantity
        ) from None
    understood.append(f"Read {len(grid.rows):,} rows of numbers.")
    return ProfileTable(medium, x, columns, length, understood)
