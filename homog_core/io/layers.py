"""`read_layers`: a mat's or a bed's porosity and diameter with depth, from a table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import DesignError
from ..medium.profiles import Piecewise
from ..results import Result
from .reader.columns import read_columns
from .reader.headings import POROSITY, PROFILE, roles
from .reader.places import arrange
from .reader.rows import line_up
from .reader.table import File, only_table, read_file, reading, split_tables, tidy

NEEDS = (
    "A table of layers needs a depth or a thickness, and a porosity or a diameter, "
    "such as: thickness (mm), porosity, diameter (µm)."
)


def _gives_diameter(cells: Any) -> bool:
    found = roles(cells)
    return bool(found & {"diameter", "R"}) and bool(found & {"x", "thickness"} or found >= {"from", "to"})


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


def read_layers(path_or_file: File) -> Layers:
    """Read a mat's or a bed's porosity and diameter from a table, for `fibre_mat` and `packed_bed`.

    The table has a depth, or each layer's thickness; and a porosity or a solidity, a diameter, or both.
    Columns are found by their headings, which give their units, as for `read_profile`.

    Parameters
    ----------
    path_or_file : path or open file
        A CSV, TSV, text or xlsx table.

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
    return parse_layers(*read_file(path_or_file))


def parse_layers(data: bytes | str, name: str = "") -> Layers:
    """As `read_layers`, from a file's contents. `name` only labels the messages."""
    understood: list[str] = []
    with reading(name):
        grid = only_table(split_tables(data, SCHEMAS, understood), "layers")
        tidy(grid, understood)
        if not grid.titles:
            raise DesignError(f"The table has no headings. {NEEDS}")
        line_up(grid, understood)
        readings = read_columns(grid, 1.0, understood)
        if "R" in readings and not readings["R"].scaled:
            raise readings["R"].column.error(
                0, 'the size has no unit. Put one in the heading, as in "diameter (µm)".'
            )
        columns = {role: readings[role].values for role in ("phi", "R") if role in readings}
        if not columns or "a" in readings:
            raise DesignError(f"{'A mat or a bed has no spacing. ' * ('a' in readings)}{NEEDS}")
        x, order, thickness = arrange(readings, np.column_stack(list(columns.values())), understood)
        phi, diameter = (
            Piecewise(x, factor * columns[role][order]) if role in columns else None
            for role, factor in (("phi", 1), ("R", 2))
        )
    lines = (
        line.split(", over the cell")[0].removesuffix(".").replace(" 2R", "").replace("radius R", "radius")
        + "."
        for line in understood
    )
    return Layers(thickness, phi, diameter, tuple(lines))
