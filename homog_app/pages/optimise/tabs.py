"""The three tabs."""

from ...framework.workspace import Workspace

TABS = {"map": "Map of designs", "best": "Best design", "curve": "Trade-off"}


def tab_of(workspace: Workspace) -> str:
    """The one that is open."""
    return workspace.chosen("tab", TABS)


def study_of(workspace: Workspace) -> str:
    """The open tab's row in the table of what each kind of filter can do."""
    return "sweep" if tab_of(workspace) == "map" else "optimise"
