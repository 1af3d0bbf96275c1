"""The fields of the picked cell. They have a request of their own, so the sliders never wait for a solve."""

import zlib
from typing import Any

from dash import Input, Output, callback, clientside_callback, dcc, html

from homog_core import DesignError
from homog_core.medium.lattices import LATTICES

from ...components.help import help_heading
from ...components.widgets import attributes, command, plot, switch
from ...framework.exports import File, export
from ...framework.in_browser import NotInBrowser
from ...framework.wording import in_page_words
from ...framework.workspace import Workspace
from .choice import PECLET, depth, dimensions, lattice, obstacles
from .drawing import drawing
from .numbers import physical_numbers, report, solved_numbers
from .solver import Busy, solvers
from .tensor_figure import tensor_figure

# Enough to look at. Own shapes take their numbers from the solve too, and get the default.
CIRCLE_RESOLUTION = 0.6
DRIVES = {"along": "Along", "across": "Across"}
NO_FIELDS = (
    "A cell of spheres is three-dimensional, so its fields are not drawn. "
    "Its numbers come from the shipped table of three-dimensional solves."
)
NO_PLATES = " They are of the cell with no plates."
TITLES = {
    "cell-speed": "Speed, streamlines",
    "cell-pressure": "Pressure",
    "cell-diffusion": "Diffusion, flux lines",
}


def fields_section() -> html.Section:
    """The plots of the fields, and the stores of their request."""
    from .work import ready

    solvers.warm(ready)
    save = command(
        "VTU",
        "download",
        title="Save both directions' fields, for ParaView",
        **attributes(data_kind="cell-vtu"),
    )
    bar = [
        help_heading("Fields, driven", "fields"),
        switch("drive", "Direction of the drive", DRIVES),
        html.P(id="cell-fields-status", className="help", role="status"),
        html.Div(save, className="cell-save"),
    ]
    return html.Section(
        [
            html.Div(bar, className="cell-fields-bar"),
            html.Div(
                [plot(name, html.Span(title, id=f"{name}-title")) for name, title in TITLES.items()],
                className="cell-fields-plots",
            ),
            dcc.Store(id="cell-fields-request"),
            dcc.Store(id="cell-fields-reply"),
        ],
        id="cell-fields",
        **attributes(aria_label="Fields"),
    )


def fields_key(workspace: Workspace) -> int:
    """Changes whenever the fields do, or the numbers that come with them."""
    if dimensions(workspace) == 3:
        return 0
    height = getattr(workspace.design.scales, "cell_height", None)
    cell = (drawing(workspace), height) if lattice(workspace) == "own" else obstacles(workspace)
    return zlib.crc32(
        repr((cell, depth(workspace), PECLET.checked(workspace), workspace.chosen("drive", DRIVES))).encode()
    )


def _cell_arguments(workspace: Workspace) -> dict[str, Any]:
    (a, shapes), kind = obstacles(workspace), lattice(workspace)
    return {
        "a": a,
        "obstacles": [shape.stored() for shape in shapes],
        "resolution": 1 if kind == "own" else CIRCLE_RESOLUTION,
        "cell_peclet": PECLET.checked(workspace),
        "drive": list(DRIVES).index(workspace.chosen("drive", DRIVES)),
        "columns": 1 if kind == "own" else LATTICES[kind].columns,
    }


def _note(arguments: dict[str, Any], found: dict[str, Any]) -> str:
    if "figures" not in found:
        return "The obstacles seal in all the fluid, so nothing moves and there are no fields."
    if found["still"]:
        way = list(DRIVES)[arguments["drive"]]
        return f"The obstacles meet, so nothing passes {way}, and each pore is uniform."
    if arguments["cell_peclet"]:
        return "Each wake lags the mean concentration while the lanes run ahead. That spread is dispersion."
    a = arguments["a"] / arguments["columns"]
    if max(a, 1) > found["reach"]:
        return f"Finite elements, for a mean gradient G. The next {'column' if a > 1 else 'row'} is not seen."
    return "Finite elements, for a mean gradient G. The dotted box is one period, of height h."


def _answer(workspace: Workspace) -> dict[str, Any]:
    from .work import drawn

    if dimensions(workspace) == 3:
        return {"note": NO_FIELDS}
    own = lattice(workspace) == "own"
    try:
        found = solvers.call(drawn, arguments := _cell_arguments(workspace))
    except Busy:
        return {"busy": True}
    except (DesignError, NotInBrowser) as error:
        cause = in_page_words(str(error))
        if own:
            return {"note": "This cell was not solved. The cause is by the editor.", "error": cause}
        return {"note": f"This cell has no fields to show, but its numbers hold. {cause}"}
    reply: dict[str, Any] = {
        "figures": dict(zip(TITLES, found.get("figures", ()), strict=False)),
        "note": _note(arguments, found) + NO_PLATES * bool(depth(workspace)),
    }
    if own:
        reply["figures"]["cell-tensors"] = tensor_figure(
            found["K"], found["D"], bool(arguments["cell_peclet"])
        )
        frame = solved_numbers(found, moving=bool(arguments["cell_peclet"]))
        frame |= physical_numbers(frame, workspace.design.scales)
        reply |= {"frame": frame, "report": report(found["pockets"], found["blocked"])}
    return reply


@callback(
    Output("cell-fields-reply", "data"), Input("cell-fields-request", "data"), prevent_initial_call=True
)
def fields_reply(request: dict[str, Any]) -> dict[str, Any]:
    """Solve the picked cell, and give its figures or why there are none."""
    from ...framework.replies import explain  # It imports the pages.

    try:
        return {"key": request["key"], **_answer(Workspace(**request["workspace"]))}
    except Exception as error:
        return {"key": request.get("key"), "note": (text := explain(error)), "error": text}


clientside_callback(
    "reply => homog.cell.receive(reply)", Input("cell-fields-reply", "data"), prevent_initial_call=True
)


@export
def cell_vtu(workspace: Workspace, _: object) -> File:
    """The cell's fields, for ParaView."""
    from .work import saved

    return "cell.vtu", solvers.call(saved, _cell_arguments(workspace), patience=5)
