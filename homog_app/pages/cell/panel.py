"""The cell page's controls."""

import numpy as np
from dash import html

from homog_core import DesignError, Linear
from homog_core.medium.advice import attainable
from homog_core.medium.families import cells_of

from ...components.help import help_heading
from ...components.widgets import (
    button,
    command,
    labelled_switch,
    live_number,
    message,
    pressed,
    slider_row,
    switch,
)
from ...framework.page import Props
from ...framework.sliders import Interval, Scale, Slider
from ...framework.workspace import Workspace
from .choice import LATTICE_LABELS, PECLET, PLANES, depth, dimensions, lattice, plane, value, with_cell
from .drawing import OWN_SLIDERS
from .gallery import gallery
from .map_figure import QUANTITIES
from .numbers import subscripted

SYMBOLS = {"phi": "φ", "R": "R", "a": "a"}
NO_DISPERSION = "Spheres are tabulated at rest only, so keep this at 0"
COLOURINGS = {key: subscripted(quantity.symbol) for key, quantity in QUANTITIES.items()}


def _slider(quantity: str, name: str, help: str, scale: Scale) -> Slider:
    def other(workspace: Workspace) -> str:
        return plane(workspace) if quantity == "a" else "a"

    def read(workspace: Workspace) -> float | None:
        applies = lattice(workspace) != "own" and quantity in (plane(workspace), "a")
        return value(workspace, quantity) if applies else None

    def write(workspace: Workspace, to: float) -> Workspace:
        held = other(workspace)
        return with_cell(
            workspace, {quantity: to, held: workspace.options.get(f"cell-{held}") or value(workspace, held)}
        )

    def reach(workspace: Workspace) -> Interval:
        try:
            held, now = other(workspace), np.array(value(workspace, quantity))
            cells = cells_of(lattice(workspace), depth=depth(workspace))
            if PECLET.checked(workspace):
                lines = {each: Linear(value(workspace, each)) for each in (quantity, held)}
                return attainable(cells, lines, quantity, "mid", fast_flow=True) or (
                    0,
                    0,
                )
            low, high = cells.bounds(quantity, held, np.array(value(workspace, held)), now)
        except DesignError:
            return 0, 0
        return float(low), float(high)

    return Slider(f"cell-{quantity}", name, SYMBOLS[quantity], help, scale, read, write, reach, quantity)


CIRCLE_SLIDERS = (
    _slider("phi", "Porosity", "The share of the cell that is fluid", Scale.even(0.09, 1, 0.001)),
    _slider("R", "Obstacle radius", "In cell heights", Scale.even(0, 0.5, 0.001)),
    _slider("a", "Spacing", "Cell length over height. Type to go further", Scale.decades(-1, 1)),
)
CELL_SLIDERS = *CIRCLE_SLIDERS, *OWN_SLIDERS, PECLET


def _circles() -> list[html.Div]:
    geometry = [html.Span([html.Small(symbol), live_number(name)]) for name, symbol in SYMBOLS.items()]
    return [
        labelled_switch("plane", "Set by", PLANES, "cell-plane", spoken="Quantities that set the cell"),
        *(html.Div(slider_row(slider), id=f"{slider.id}-row") for slider in CIRCLE_SLIDERS),
        html.Div([html.Span("This cell"), *geometry], id="follower", className="outcome"),
        html.Div(html.H2("Colour the map by"), className="heading"),
        html.Div(switch("colour", "Colour the map by", COLOURINGS), className="cell-colours"),
        html.Div(html.P(id="colour-help", className="help")),
    ]


def cell_panel() -> html.Div:
    """The controls that choose a cell."""
    own = [
        gallery(),
        *map(slider_row, OWN_SLIDERS),
        html.Fieldset(id="cell-inspector"),
        message("cell-inspector"),
    ]
    places = [
        button(label, "cell-of-filter", x, near="cell-of-filter")
        for label, x in (("Inlet", 0), ("Mid-point", 0.5), ("Outlet", 1))
    ]
    return html.Div(
        [
            help_heading("Cell", "cell"),
            switch("cell-lattice", "Lattice", LATTICE_LABELS),
            message("geometry"),
            html.Div(_circles(), id="cell-circles", className="cell-part"),
            html.Div(own, id="cell-own", className="cell-part", hidden=True),
            html.Div(help_heading("Flow along the filter", "dispersion"), className="heading"),
            slider_row(PECLET),
            html.H2("Take a cell from the filter", className="heading"),
            html.Div(places, className="row cell-places"),
            message("cell-of-filter"),
            command("Use in the filter", "cell-use", className="primary", id="cell-use"),
            html.P(id="cell-use-help", className="help"),
            message("cell-use"),
        ],
        className="panel",
    )


def cell_controls(workspace: Workspace) -> Props:
    """The properties that make `cell_panel` show the picked cell."""
    colour, own = workspace.chosen("colour", COLOURINGS), lattice(workspace) == "own"
    use = "these obstacles, and tabulates them in the background" if own else "this lattice"
    return {
        **{f"cell-{name}-row": {"hidden": name != plane(workspace)} for name in PLANES},
        **pressed("cell-lattice", LATTICE_LABELS, lattice(workspace)),
        **pressed("plane", PLANES, plane(workspace)),
        **pressed("colour", COLOURINGS, colour),
        "cell-circles": {"hidden": own},
        "cell-own": {"hidden": not own},
        "colour-help": {"children": QUANTITIES[colour].help},
        "cell-peclet-help": {"children": NO_DISPERSION if dimensions(workspace) == 3 else PECLET.help},
        "cell-use-help": {"children": f"Gives the filter {use}"},
    }
