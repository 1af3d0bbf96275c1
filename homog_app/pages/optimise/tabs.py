"""The three tabs."""

from ...framework.workspace import Workspace

TABS = {"map": "Map of designs", "best": "Best design", "curve": "Trade-off"}


def tab_of(workspace: Workspace) -> str:
    """The one that is open."""
    return workspace.chosen("tab", TABS)
