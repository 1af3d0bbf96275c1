"""`read_measured`: a filter's porosity, permeability, tortuosity and surface with depth, from a table."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..design.design import Design
from ..design.kinds.measured import Measured
from ..errors import DesignError
from ..medium.measured import RANGES
from ..medium.profiles import Piecewise
from ..physical.units import unit_size
from ..results import Result
from ..types import Array
from .reader.column_roles import choose_columns
from .reader.columns import read_columns
from .reader.decisions import DECIDED, UNUSED, Columns, Rows
from .reader.grid import Grid, check_cells, too_few_headings
from .reader.headings import POROSITY, has_place, is_unit, read_heading, read_unit, roles
from .reader.numerals import TableColumn, column_of, decimal_marks, read_numbers
from .reader.places import arrange, check_for_a_summary
from .reader.questions import Question
from .reader.schema import Heading
from .reader.table import File, Table, name_unused_columns, read_file, reading

# By role: the pattern of its heading, what it measures, and a unit to suggest.
COEFFICIENTS = {
    "permeability": (r"permeab\w*|^(?:k|κ|kappa)(?:_?[xyz1]{1,2})?(?![^\W_])", "permeability", "m2"),
    "tortuosity": (r"tortuos\w*|^(?:tau|τ)(?![^\W_])", None, ""),
    "surface": (r"surface|^(?:ssa|s_?v|a_?v|s)(?![^\W_])", "specific surface", "m2/m3"),
}
ROLES = "x", "from", "to", "thickness", "phi", "solid", *COEFFICIENTS
# A ratio of path lengths is not the tortuosity factor, and a spread is not a value.
OTHER_MEANINGS = re.compile(
    r"(?i)geometric|geodesic|hydraulic|relative|error|std|\bsd\b|deviation|±|\blog|\bln\b"
)
COEFFICIENT_UNIT = re.compile(r"m\^?[2²]|/[nµμumc]?m|m\^?[-⁻]|[Dd]arc|^\W*m?D\W*$")
NEEDS = (
    "A table of measured profiles needs a depth or a thickness, and any of the porosity, permeability, "
    "tortuosity "
    "and surface, such as: depth (µm), porosity, K (m2), tortuosity, surface (1/m)."
)


def _coefficient_heading(cell: object) -> Heading | None:
    if not isinstance(cell, str) or len(cell) > 80 or OTHER_MEANINGS.search(cell):
        return None
    for role, (pattern, _, _) in COEFFICIENTS.items():
        if re.search(pattern, cell.strip(), re.IGNORECASE):
            return Heading(role, _stated_unit(cell), 0)
    return None


def _stated_unit(title: str) -> str:
    """The unit in a heading's last brackets, or after its comma, slash or "in". Case matters, as in mD."""
    title = unicodedata.normalize("NFKC", title)
    found = re.search(r"[(\[]([^()\[\]]*)[)\]]\s*$", title) or re.search(
        r"(?:,| /| in |_(?=[mμu]+2$))(.*)", title
    )
    return found[1].strip().strip("-–") if found else ""


def _score(cells: Sequence[object]) -> int:
    found = roles(cells)
    return has_place(found) and (bool(found & {"phi", "solid"}) or any(map(_coefficient_heading, cells)))


SCHEMA = POROSITY._replace(
    read_heading=lambda cell: _coefficient_heading(cell) or read_heading(cell),
    read_unit=lambda text: read_unit(text) if is_unit(text) else text.strip(" ()[]"),
    is_units_row=lambda words: all(is_unit(word) or COEFFICIENT_UNIT.search(word) for word in words),
    score=_score,
    best_score=1,
    needs=NEEDS,
)


@dataclass(frozen=True, eq=False, repr=False)
class MeasuredProfiles(Result):
    """A table of measured profiles, as it was read. What it does not give is None.

    Attributes
    ----------
    thickness_m : float or None
        The whole thickness, if the depths had a unit.
    phi, permeability_m2, tortuosity, surface_per_m : Piecewise or None
        The profiles from the inlet to the outlet, which are straight between the rows.
    understood : tuple of str
        Sentences that say how the table was read.
    """

    thickness_m: float | None
    phi: Piecewise | None
    permeability_m2: Piecewise | None
    tortuosity: Piecewise | None
    surface_per_m: Piecewise | None
    understood: tuple[str, ...]

    def require(self, given: Sequence[str] = ()) -> dict[str, Any]:
        """Its profiles as arguments of `measured_filter`. It asks for what neither it nor `given` has."""
        values = self.thickness_m, self.phi, self.permeability_m2, self.tortuosity, self.surface_per_m
        found = dict(zip(("thickness", *RANGES), values, strict=True))
        for name, value in found.items():
            if value is None and name not in given:
                words = RANGES[name][0] if name in RANGES else "unit for its depths"
                raise DesignError(
                    f"The table gives no {words}. Add it to the table, or give the {name}.", name
                )
        return {name: value for name, value in found.items() if value is not None}

    def design(self, **arguments: Any) -> Design:
        """The `measured_filter` of the table. `arguments` give the flow, the solute and whatever it lacks."""
        return Measured.make(self.require(list(arguments)) | arguments)


def read_measured(
    path_or_file: File,
    *,
    columns: Columns | None = None,
    heading_row: int | str | None = None,
    skip_rows: Rows | None = None,
    sheet: str | None = None,
) -> MeasuredProfiles:
    """Read measured profiles from a table of depth, porosity, permeability, tortuosity and surface.

    Columns are found by their headings, which give their units. Nothing that the table lacks is made up.

    Parameters
    ----------
    path_or_file : path or open file
        A CSV, TSV, text or xlsx table.
    columns : dict or str, optional
        Which column is which, as for `read_layers`. The roles are x (the position), thickness, from, to, phi,
        solid, permeability, tortuosity, surface and unused. A unit may follow one, as in "permeability
        (mD)=3".
    heading_row, skip_rows, sheet : optional
        As for `read_layers`.

    Returns
    -------
    MeasuredProfiles
        Its `design` makes the filter.

    Examples
    --------
    >>> import io
    >>> table = io.StringIO("depth (µm),porosity,K (m2),tortuosity\\n0,0.85,2e-11,1.3\\n200,0.6,8e-13,3.5")
    >>> design = hc.read_measured(table).design(surface="1e5 m2/m3", velocity="30 µm/s", diffusivity=1e-9,
    ...                                         adsorption="3 µm/s")
    >>> print(f"{hc.rate(design).pressure_drop_Pa:.2f} Pa")
    1.01 Pa
    """
    contents, name = read_file(path_or_file)
    return parse_measured(
        contents, name, columns=columns, heading_row=heading_row, skip_rows=skip_rows, sheet=sheet
    )


def parse_measured(data: bytes | str, name: str = "", **decisions: Any) -> MeasuredProfiles:
    """As `read_measured`, and with its keywords, from a file's contents. `name` only labels the messages."""
    with reading(name):
        return measured_in(Table(data, **decisions))


def measured_in(table: Table) -> MeasuredProfiles:
    """Read the measured profiles in a table."""
    grid, notes = table.open([SCHEMA], ROLES, "measured profiles"), table.notes
    coefficients = _coefficient_columns(grid)
    # The reader of profiles finds the depth and the porosity, and is told to leave all else alone.
    for index, title in enumerate(grid.titles):
        heading = grid.decided.get(index) or read_heading(title)
        if index in coefficients or not heading or heading.role not in ROLES:
            grid.decided[index] = Heading(UNUSED, "", DECIDED)
    choose_columns(grid, notes)
    found = {heading.role for heading in grid.used.values()}
    if not has_place(found) or not (coefficients or found & {"phi", "solid"}):
        raise too_few_headings(grid.heading_row, grid.titles, SCHEMA)
    remarks: list[str] = []
    parsed = read_columns(grid, remarks, may_be_tight=True)
    notes += [remark for remark in remarks if not remark.startswith("Not used")]
    if table.skip_rows is None:
        check_for_a_summary(grid, parsed)

    check_cells(grid.rows, list(coefficients))
    marks = decimal_marks([column_of(grid, index) for index in grid.used | coefficients])
    read = {"phi": (parsed["phi"].column, parsed["phi"].values)} if "phi" in parsed else {}
    for index, (role, unit, _) in coefficients.items():
        column = column_of(grid, index)
        read[role] = column, _in_si(column, role, unit, marks)
        notes.append(f"The {role} is in {column}.")
    grid.used |= coefficients
    name_unused_columns(grid, notes)
    for role, (column, values) in read.items():
        words, low, high, unit = RANGES[role]
        is_impossible = (values < low) | (values > high)
        if is_impossible.any():
            raise column.error(
                int(is_impossible.argmax()), f"the {words} must be from {low:g} to {high:g}{unit}."
            )
    x, order, thickness = arrange(parsed, np.column_stack([values for _, values in read.values()]), notes)
    profiles = {role: Piecewise(x, values[order]) for role, (_, values) in read.items()}
    phi, permeability, tortuosity, surface = map(profiles.get, RANGES)
    return MeasuredProfiles(thickness, phi, permeability, tortuosity, surface, tuple(notes))


def _coefficient_columns(grid: Grid) -> dict[int, Heading]:
    """The column of each coefficient. The user's choice comes first, and two rivals are asked about."""
    chosen = {heading.role for heading in grid.decided.values()}
    found: dict[str, tuple[int, Heading]] = {}
    for index, title in enumerate(grid.titles):
        heading = _coefficient_heading(title)
        if index in grid.decided:
            heading = grid.decided[index]._replace(unit=grid.decided[index].unit or _stated_unit(title))
        elif heading and heading.role in chosen:
            continue
        if not heading or heading.role not in COEFFICIENTS:
            continue
        if heading.role in found:
            first = found[heading.role][0]
            raise Question(
                f"Columns {first + 1} and {index + 1} may both give the {heading.role}. "
                "Choose the one along the "
                f'flow, as in columns="{heading.role}={first + 1}".',
                "columns",
                [first, index],
            )
        found[heading.role] = index, heading
    return dict(found.values())


def _in_si(column: TableColumn, role: str, unit: str, marks: str) -> Array:
    _, quantity, example = COEFFICIENTS[role]
    values, own = read_numbers(column, marks, may_be_large=quantity is not None)
    if quantity is None:
        if own and any(own):
            raise column.error(0, f"the {role} is a plain number, with no unit.")
        return values
    units = [written or unit for written in own] if own else [unit]
    if not all(units):
        error = column.error(
            units.index(""),
            f"the {role} has no unit. Put one in the heading, "
            f'or give columns="{role} ({example})={column.index + 1}".',
        )
        raise Question(str(error), "columns", [column.index])
    try:
        sizes = {name: unit_size(name, quantity) for name in units}
    except DesignError as error:
        raise column.error(0, str(error)) from None
    return values * [sizes[name] for name in units]
