"""What a user can do on `/real` beside editing the filter, and the script that it gives."""

from homog_core import DesignError, rate
from homog_core.io.documents import MAX_PINS

from ...framework.actions import action
from ...framework.exports import File, export
from ...framework.workspace import Workspace
from .script import script


@action
def real_pin(workspace: Workspace, _: object) -> Workspace:
    """Keep the filter, to compare others with."""
    if len(workspace.pins) == MAX_PINS:
        raise DesignError(f"{MAX_PINS} designs are pinned, which is the most. Remove one first.")
    rate(workspace.design)
    return workspace.changed(pins=(*workspace.pins, workspace.design))


@export
def real_python(workspace: Workspace, _: object) -> File:
    """Write the script of the filter, and of the real filters among the pins."""
    return "filter.py", script(workspace)
