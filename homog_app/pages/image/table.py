"""A table of measured profiles, for a user who has their coefficients already."""

from typing import Any

from dash import html

from homog_core import DesignError
from homog_core.design.kinds.measured import Measured
from homog_core.io.measured import MeasuredProfiles, parse_measured
from homog_core.medium.measured import RANGES

from ...components.help import help_heading
from ...components.widgets import attributes, command, message, number_box, sends, upload_button
from ...framework.actions import ActionResult, action
from ...framework.page import Props
from ...framework.uploads import decoded
from ...framework.workspace import Workspace
from .filters import ANY_RUN, with_measured

SLOT = "image-table"
NAMES = "thickness", *RANGES


def _box(name: str) -> html.Div:
    id = f"{SLOT}-{name}"
    children = [html.Label(Measured.parameters[name].label, htmlFor=id), number_box(id), message(id)]
    return html.Div(
        children,
        id=f"{id}-row",
        className="field",
        hidden=True,
        **sends("image-table-typed", {"id": name}, id),
    )


def table_controls() -> html.Div:
    """A button for the file, a box for each quantity that it lacks, and the step to the filter."""
    use = command(
        "Use the table in the filter",
        "use-image",
        id=f"{SLOT}-use",
        hidden=True,
        **attributes(data_ask=f"{SLOT}-use"),
    )
    children = [
        html.Div(help_heading("Or measured profiles", "measured"), className="heading"),
        upload_button("Open a table…", f"{SLOT}-open", near=SLOT),
        html.P(id=f"{SLOT}-words", className="help"),
        message(SLOT),
        *map(_box, NAMES),
        use,
        message(f"{SLOT}-use"),
    ]
    return html.Div(children, className="stack")


def _table(workspace: Workspace) -> MeasuredProfiles | None:
    file = workspace.files.get(SLOT)
    if file is None or file.contents is None:
        return None
    return parse_measured(file.contents, file.name)


def _lacking(table: MeasuredProfiles) -> list[str]:
    given = table.require(NAMES)
    return [name for name in NAMES if name not in given]


def table_props(workspace: Workspace) -> Props:
    """The state of `table_controls`."""
    try:
        table = _table(workspace)
    except DesignError:
        table = None
    words, lacking = "Of depth, porosity, permeability, tortuosity and surface.", []
    if table:
        lacking = _lacking(table)
        words = " ".join([*table.understood, "Type what it lacks, with its unit." if lacking else ""])
    props: Props = {f"{SLOT}-words": {"children": words}, f"{SLOT}-use": {"hidden": table is None}}
    for name in NAMES:
        id = f"{SLOT}-{name}"
        props |= {f"{id}-row": {"hidden": name not in lacking}, id: {"value": workspace.options.get(id, "")}}
    return props


@action
def image_table_open(workspace: Workspace, file: dict[str, Any]) -> Workspace:
    """Take a table. What was typed for the last one does not carry over."""
    workspace = workspace.with_file(SLOT, file["name"], decoded(file["data"]))
    _table(workspace)
    return workspace.with_options(**{f"{SLOT}-{name}": None for name in NAMES})


@action
def image_table_typed(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Give a quantity that the table lacks, for the whole depth."""
    name, text = value["id"], value["to"].strip()
    if text:
        Measured.parameters[name].read_one(text)
    return workspace.with_options(**{f"{SLOT}-{name}": text or None})


@action
def image_table_use(workspace: Workspace, _: object) -> ActionResult:
    """Make the table the design."""
    table = _table(workspace)
    if table is None:
        raise DesignError("Open the table again.")
    typed = {
        name: workspace.options[f"{SLOT}-{name}"]
        for name in _lacking(table)
        if f"{SLOT}-{name}" in workspace.options
    }
    design = table.design(**typed, **ANY_RUN, name=workspace.files[SLOT].name[:80])
    return ActionResult(with_measured(workspace, design), [], answer=True)
