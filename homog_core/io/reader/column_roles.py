"""Which column of a profile or a table of layers to read for each quantity, and when to ask."""

import re

import numpy as np

from ...errors import DesignError
from ...physical.units import unit_size
from ...types import Array
from .decisions import DECIDED, UNUSED
from .grid import Grid
from .headings import read_heading, read_unit, unit_in
from .numerals import column_of, decimal_marks, read_numbers
from .questions import Question
from .schema import Heading

MEANINGS = {
    "x": "the position x",
    "from": "where each layer starts",
    "to": "where each layer ends",
    "thickness": "each layer's thickness",
    "phi": "the porosity φ",
    "solid": "the solid fraction 1 − φ",
    "R": "the radius",
    "diameter": "the diameter",
    "a": "the spacing a",
}
PLACES = ("x", "from", "to", "thickness")
FRACTIONS = ("phi", "solid")
QUANTITIES = FRACTIONS, ("R", "diameter"), ("a",)
VAGUE = 2
# The trade uses each of these words both for a position and for a layer's thickness.
EXTENT = re.compile(r"(?i)depth|height|length|tiefe|profondeur")
LAYER_WORDS = re.compile(r"(?i)layer|medi(?:a|um)|material|ply|schicht|couche")
# Fewer rows than this are as likely to be layers as points on a profile.
MIN_POINTS = 4
MEASURED_COEFFICIENT = re.compile(
    r"(?i)permeab|tortuos|hydraulic cond|formation factor|effective diffusi|^d_?eff|^(?:tau|τ)\b"
    r"|^(?:k|κ|kappa)(?:_?[xyz]{1,2})?(?:$|[ _(\[/,])"
)


def choose_columns(grid: Grid, notes: list[str]) -> None:
    """Record in `grid.used` the role of each column that is to be read."""
    headings = _headings(grid)
    # A template's third quantity may be left blank.
    filled = {i: h for i, h in headings.items() if any(str(row[i]).strip() for row in grid.rows)}
    if len({heading.role for heading in filled.values()} - set(PLACES)) >= 2:
        headings = {i: h for i, h in headings.items() if i in filled or h.role in PLACES}
    quantities = [_least_doubtful(headings, family) for family in QUANTITIES]
    plain = [found for found in quantities if any(heading.doubt < VAGUE for heading in found.values())]
    for found in plain if len(plain) >= 2 else quantities:
        grid.used |= found
    grid.used |= _places(grid, headings, notes)
    _refuse_measured_coefficients(grid)


def _headings(grid: Grid) -> dict[int, Heading]:
    headings = {}
    for index, title in enumerate(grid.titles):
        heading = read_heading(title)
        if index in grid.decided:
            decided = grid.decided[index]
            stated = heading.unit if heading else unit_in(title)
            heading = decided._replace(unit=read_unit(decided.unit) or stated)
        if heading and heading.role != UNUSED:
            headings[index] = heading
    return headings


def _least_doubtful(headings: dict[int, Heading], roles: tuple[str, ...]) -> dict[int, Heading]:
    """The columns that most plainly have one of these roles. If there are several, they must agree."""

    def doubt(heading: Heading) -> tuple[int, bool]:
        return heading.doubt, heading.role in ("R", "diameter", "a") and bool(heading.unit)

    found = {index: heading for index, heading in headings.items() if heading.role in roles}
    least = min(map(doubt, found.values()), default=None)
    return {index: heading for index, heading in found.items() if doubt(heading) == least}


def _places(grid: Grid, headings: dict[int, Heading], notes: list[str]) -> dict[int, Heading]:
    """The columns that say where each row is: a position, the two ends of a layer, or its thickness."""
    x, starts, ends, thickness = (_least_doubtful(headings, (role,)) for role in PLACES)
    edges = starts | ends if starts and ends else {}
    for found in x, edges, thickness:
        if any(heading.doubt == DECIDED for heading in found.values()):
            return found
    layers = edges or thickness
    if not x or (layers and min(heading.doubt for heading in x.values()) >= VAGUE):
        return layers
    index = next(iter(x))
    if edges:
        return edges
    if thickness:
        return _thickness_or_position(grid, thickness, x)
    if len(x) == 1 and EXTENT.search(grid.titles[index]) and _is_each_layers_depth(grid, index):
        notes.append(f'"{grid.titles[index][:60]}" does not start at 0, and each row is a layer.')
        return {index: x[index]._replace(role="thickness")}
    return x


def _lengths(grid: Grid, index: int, unit: str = "") -> Array:
    column = column_of(grid, index)
    values, own = read_numbers(column, decimal_marks([column]), may_be_large=False)
    try:
        return values * [unit_size(each or unit, "length") for each in own or [unit]]
    except DesignError:
        return values


def _thickness_or_position(
    grid: Grid, thickness: dict[int, Heading], x: dict[int, Heading]
) -> dict[int, Heading]:
    """A table with both holds layers, if its positions are their starts, middles or ends."""
    (one, of_thickness), (other, of_x) = next(iter(thickness.items())), next(iter(x.items()))
    if not grid.holds_numbers(other):
        return thickness
    if not grid.holds_numbers(one):
        return x
    depths, steps = _lengths(grid, one, of_thickness.unit), np.diff(_lengths(grid, other, of_x.unit))
    is_an_order = not of_x.unit and (steps == 1).all()
    fits = depths[:-1], depths[1:], (depths[:-1] + depths[1:]) / 2
    if is_an_order or any(np.allclose(steps, fit, rtol=0.01, atol=0) for fit in fits):
        return thickness
    raise Question(
        f"The thicknesses in {column_of(grid, one, [])} do not add up to the positions in "
        f"{column_of(grid, other, [])}. {_either_role(one, other)}",
        "columns",
        [one, other],
    )


def _is_each_layers_depth(grid: Grid, index: int) -> bool:
    """Whether "Depth" is each layer's own. Positions start at 0, or are many and in order."""
    try:
        depths = _lengths(grid, index)
    except DesignError:
        return False  # The reading of the column names the cell.
    if depths.min() <= 0:
        return False
    steps = np.diff(depths)
    is_rising, is_falling = (steps > 0).all(), (steps < 0).all()
    has_names = any(
        LAYER_WORDS.search(title) or (grid.filled_cells(other) and not grid.holds_numbers(other))
        for other, title in enumerate(grid.titles)
        if other == index or not read_heading(title)
    )
    has_other_names = any(re.search(r"(?i)sample|core|slice|point|port", title) for title in grid.titles)
    if len(depths) == 1 or (
        has_names and not has_other_names and not is_rising and len(depths) < 2 * MIN_POINTS
    ):
        return True
    is_in_order = is_rising or is_falling or (steps >= 0).all()
    if len(depths) >= 2 * MIN_POINTS or (is_in_order and len(depths) >= MIN_POINTS and not has_names):
        return False
    raise Question(
        f"The values in {column_of(grid, index, [])} do not start at 0, so they may be each layer's "
        f"thickness or positions along the filter. {_either_role(index, index)}",
        "columns",
        [index],
    )


def _either_role(thickness: int, x: int) -> str:
    return f'Choose, with columns="thickness={thickness + 1}" or columns="x={x + 1}".'


def _refuse_measured_coefficients(grid: Grid) -> None:
    """A measured permeability or tortuosity would be replaced in silence by that of the model's geometry."""
    unused = [index for index in range(len(grid.titles)) if index not in grid.used | grid.decided]
    measured = [i for i in unused if MEASURED_COEFFICIENT.search(grid.titles[i]) and grid.holds_numbers(i)]
    if measured:
        names = " and ".join(str(column_of(grid, index, [])) for index in measured[:4])
        setting = ", ".join(f"unused={index + 1}" for index in measured)
        raise Question(
            f"The table gives a measured permeability, tortuosity or diffusivity, in {names}. This filter "
            "works out its own from its geometry. To use yours, read the table as a measured filter's, with "
            "read_measured or homog rate --kind measured. To accept the model's in their place, "
            f'give columns="{setting}".',
            "columns",
            measured,
        )
