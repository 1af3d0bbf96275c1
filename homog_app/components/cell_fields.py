"""The fields of the picked cell. They have a request of their own, so the sliders never wait for a solve."""

import zlib
from typing import Any

from dash import Input, Output, callback, clientside_callback, dcc, html

from homog_core import DesignError

from ..loop.exports import File, export
from ..loop.workspace import Workspace
from .cell_panel import chosen, obstacles
from .widgets import attributes, command, plot, switch

DRIVES = {"along": "Along", "across": "Across"}
TITLES = {
    "cell-speed": "Speed, streamlines",
    "cell-pressure": "Pressure",
    "cell-diffusion": "Diffusion, flux lines",
}


def fields_section() -> html.Section:
    save = command(
        "VTU",
        "download",
        title="Save both directions' fields, for ParaView",
        **attributes(data_kind="cell-vtu"),
    )
    bar = [
        html.H2("Fields, driven"),
        switch("drive", "Direction of the drive", DRIVES),
        html.P(id="cell-fields-status", className="help", role="status"),
        html.Div(save, className="cell-save"),
    ]
    return html.Section(
        [
            html.Div(bar, className="cell-fields-bar"),
            html.Div([plot(name, title) for name, title in TITLES.items()], className="cell-fields-plots"),
            dcc.Store(id="cell-fields-request"),
            dcc.Store(id="cell-fields-reply"),
        ],
        id="cell-fields",
        **attributes(aria_label="Fields"),
    )


def fields_key(workspace: Workspace) -> int:
    """Changes whenever the fields do."""
    return zlib.crc32(repr((obstacles(workspace), chosen(workspace, "drive", DRIVES))).encode())


def _drawn(workspace: Workspace) -> dict[str, Any]:
    from homog_core.cell.cached import cached_fields
    from homog_core.cell.picture import picture

    from ..figures.cell_fields import field_figures

    (a, shapes), drive = obstacles(workspace), chosen(workspace, "drive", DRIVES)
    try:
        seen = picture(*cached_fields(a, shapes), shapes, list(DRIVES).index(drive))
    except DesignError as error:
        raise DesignError(f"This cell has no fields to show, but its numbers hold. {error}") from None
    note = "Finite elements, for a mean gradient G. The dotted box is one cell, of height h."
    if seen.blocked:
        note = f"The obstacles touch, so nothing passes {drive}, and each pore is uniform."
    elif max(a, 1) > seen.reach:
        note = f"Finite elements, for a mean gradient G. The next {'column' if a > 1 else 'row'} is not seen."
    return {"figures": dict(zip(TITLES, field_figures(seen), strict=True)), "note": note}


@callback(
    Output("cell-fields-reply", "data"), Input("cell-fields-request", "data"), prevent_initial_call=True
)
def fields_reply(request: dict[str, Any]) -> dict[str, Any]:
    from ..loop.replies import explain  # It imports the pages.

    try:
        return {"key": request["key"], **_drawn(Workspace(options=request["options"]))}
    except Exception as error:
        return {"key": request.get("key"), "note": explain(error)}


clientside_callback(
    "reply => homog.cell.receive(reply)", Input("cell-fields-reply", "data"), prevent_initial_call=True
)


@export
def cell_vtu(workspace: Workspace, _: object) -> File:
    from homog_core.cell.cached import cached_fields
    from homog_core.cell.vtu import vtu

    return "cell.vtu", vtu(*cached_fields(*obstacles(workspace)))
