"""The picked cell: how the address holds it, and the controls that change it."""

from collections.abc import Mapping

import numpy as np
from dash import html

from homog_core import Circle, DesignError, Properties, properties
from homog_core.cell.shapes import Shape
from homog_core.errors import choice, number
from homog_core.medium.geometry import SYMBOLS, bounds

from ..figures.cell_map import QUANTITIES
from ..loop.actions import action
from ..loop.page import Props
from ..loop.sliders import Interval, Scale, Slider
from ..loop.workspace import Workspace
from .cell_numbers import subscripted
from .widgets import button, live_number, message, pressed, slider_row, switch

DEFAULTS = {"phi": 0.8, "R": 0.25, "a": 1.0}
PLANES = {"phi": "φ and a", "R": "R and a"}
COLOURINGS = {key: subscripted(quantity.symbol) for key, quantity in QUANTITIES.items()}


def plane(workspace: Workspace) -> str:
    """Which of φ and R is given beside a. It is the map's horizontal axis too."""
    return "R" if "cell-R" in workspace.options else "phi"


def _value(workspace: Workspace, name: str) -> float:
    if name == "a" and "cell-a" not in workspace.options and {"cell-phi", "cell-R"} <= set(workspace.options):
        return float(_cell({other: _value(workspace, other) for other in PLANES}).a)
    return workspace.number(f"cell-{name}", DEFAULTS[name])


def _cell(given: Mapping[str, float]) -> Properties:
    return properties(phi=given.get("phi"), R=given.get("R"), a=given.get("a"))


def picked(workspace: Workspace) -> Properties:
    names = (
        SYMBOLS if all(f"cell-{name}" in workspace.options for name in SYMBOLS) else (plane(workspace), "a")
    )
    return _cell({name: _value(workspace, name) for name in names})


def obstacles(workspace: Workspace) -> tuple[float, list[Shape]]:
    """The picked cell as `solve_cell` takes it."""
    cell = picked(workspace)
    return float(cell.a), [Circle(float(cell.R))]


def chosen(workspace: Workspace, option: str, choices: Mapping[str, object]) -> str:
    """The first choice stands in for one that is absent or unknown."""
    return value if (value := workspace.options.get(option, "")) in choices else next(iter(choices))


def _with_cell(workspace: Workspace, given: Mapping[str, object]) -> Workspace:
    return workspace.with_options(**{f"cell-{name}": given.get(name) for name in SYMBOLS})


def _with_possible_cell(workspace: Workspace, given: Mapping[str, float]) -> Workspace:
    _cell(given)
    return _with_cell(workspace, given)


@action
def cell_plane(workspace: Workspace, value: str) -> Workspace:
    choice("plane", value, PLANES)
    cell = picked(workspace)
    return _with_possible_cell(workspace, {value: float(getattr(cell, value)), "a": float(cell.a)})


@action
def cell_pick(workspace: Workspace, value: dict[str, float]) -> Workspace:
    """A click on the map, rounded to what a pixel can tell."""
    x, a = round(number("x", value["x"]), 3), float(f"{number('a', value['a']):.3g}")
    try:
        return _with_possible_cell(workspace, {plane(workspace): x, "a": a})
    except DesignError as error:
        raise DesignError(f"No cell exists there. {error}") from None


@action
def cell_of_filter(workspace: Workspace, x: float) -> Workspace:
    cell, name = workspace.design.medium().properties(x), plane(workspace)
    return _with_cell(workspace, {name: float(getattr(cell, name)), "a": float(cell.a)})


def _slider(quantity: str, name: str, help: str, scale: Scale) -> Slider:
    def other(workspace: Workspace) -> str:
        return plane(workspace) if quantity == "a" else "a"

    def read(workspace: Workspace) -> float | None:
        return _value(workspace, quantity) if quantity in (plane(workspace), "a") else None

    def write(workspace: Workspace, value: float) -> Workspace:
        held = other(workspace)
        kept = workspace.options.get(f"cell-{held}") or _value(workspace, held)
        return _with_cell(workspace, {quantity: value, held: kept})

    def reach(workspace: Workspace) -> Interval:
        try:
            low, high = bounds(quantity, other(workspace), np.array(_value(workspace, other(workspace))))
        except DesignError:
            return 0, 0
        return float(low), float(high)

    return Slider(f"cell-{quantity}", name, SYMBOLS[quantity], help, scale, read, write, reach, quantity)


CELL_SLIDERS = (
    _slider("phi", "Porosity", "The share of the cell that is fluid", Scale.even(0.2, 1, 0.001)),
    _slider("R", "Obstacle radius", "In cell heights", Scale.even(0, 0.5, 0.001)),
    _slider("a", "Spacing", "Cell length over height. Type to go further", Scale.decades(-1, 1)),
)


def cell_panel() -> html.Div:
    geometry = [html.Span([html.Small(symbol), live_number(name)]) for name, symbol in SYMBOLS.items()]
    places = [
        button(label, "cell-of-filter", x, near="cell-of-filter")
        for label, x in (("Inlet", 0), ("Mid-point", 0.5), ("Outlet", 1))
    ]
    return html.Div(
        [
            html.H2("Cell"),
            html.Div(
                [html.Span("Set by"), switch("plane", "Quantities that set the cell", PLANES, "cell-plane")],
                className="labelled",
            ),
            *(html.Div(slider_row(slider), id=f"{slider.id}-row") for slider in CELL_SLIDERS),
            message("geometry"),
            html.Div([html.Span("This cell"), *geometry], id="follower", className="outcome"),
            html.H2("Take a cell from the filter", className="heading"),
            html.Div(places, className="row cell-places"),
            message("cell-of-filter"),
            html.H2("Colour the map by", className="heading"),
            html.Div(switch("colour", "Colour the map by", COLOURINGS), className="cell-colours"),
            html.P(id="colour-help", className="help"),
        ],
        className="panel",
    )


def cell_controls(workspace: Workspace) -> Props:
    colour = chosen(workspace, "colour", COLOURINGS)
    return {
        **{f"cell-{name}-row": {"hidden": name != plane(workspace)} for name in PLANES},
        **pressed("plane", PLANES, plane(workspace)),
        **pressed("colour", COLOURINGS, colour),
        "colour-help": {"children": QUANTITIES[colour].help},
    }
