"""The dialog in which a lattice's profile is uploaded, pasted or edited as a table."""

from dataclasses import asdict
from typing import Any

from dash import dcc, html

from homog_core import Linear, Piecewise, Scales
from homog_core.design import edits
from homog_core.io.reader import parse_profile

from ..framework.actions import ActionResult, action, unnamed
from ..framework.workspace import Workspace
from . import table_preview as tables
from .help import help_link
from .widgets import attributes, command, message


def profile_dialog() -> html.Dialog:
    """The table as text, and under it the preview of the last table that was sent."""
    title = [html.H2("Your own profile", id="profile-title"), help_link("profile")]
    buttons = [
        tables.use_table_button("Use this table", "profile-preview", "profile-text", className="primary"),
        tables.upload_table_button("Upload a file…", "profile-preview"),
        command("Close", "close-dialog"),
    ]
    return html.Dialog(
        [
            html.Div(title, className="with-help"),
            html.P(
                "A table of x and any two of φ, R and a, with a header. Give an x twice to make a step "
                "between layers. Edit this one, paste from a spreadsheet, or upload CSV, text or xlsx."
            ),
            html.Label("Table", htmlFor="profile-text"),
            dcc.Textarea(id="profile-text", spellCheck=False, wrap="off"),
            html.Div(buttons, className="row"),
            tables.table_preview("profile-preview", "profile", "profile", near="profile"),
            message("profile"),
        ],
        id="profile-dialog",
        **attributes(aria_labelledby="profile-title"),
    )


@action
def profile(workspace: Workspace, value: dict[str, Any]) -> ActionResult:
    """Take the geometry from an uploaded file, or from pasted text."""
    design = workspace.design
    height = getattr(design.scales, "cell_height", None)
    # A table of porosity alone keeps the design's spacing, or its radius if that is what is set.
    held = next((name for name in ("a", "R") if name in design.profiles), None)
    keywords: dict[str, Any] = {held: design.profiles[held]} if held else {"a": 1.0}
    keywords |= tables.sent_decisions(value)
    with tables.advising_the_preview():
        table = parse_profile(
            *tables.sent_table(value), cell_height=height, lattice=design.lattice, **keywords
        )
    profiles = {name: p for name, p in table.medium.profiles.items() if isinstance(p, Linear | Piecewise)}
    design, lines = edits.with_profiles(unnamed(workspace).design, profiles), list(table.understood)
    if workspace.design.obstacles and not design.obstacles:
        lines.append("The table gives R, so the obstacles are now circles.")
    if table.length_m and design.scales:
        design = edits.with_scales(design, Scales(**asdict(design.scales) | {"length": table.length_m}))
        lines.append("The filter's length was set from the table.")
    return ActionResult(workspace.with_design(design), lines)
