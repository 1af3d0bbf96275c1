"""The frames of a drag on `/optimise`. They hold what needs no search: the map, and the current design."""

from collections.abc import Sequence

from homog_core import DesignError

from ...components.derived_quantity import derived_quantity_frame
from ...framework.page import Frame
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from .best import best_frame
from .curve import curve_frame, needs_lifetime
from .heat_map import map_frames, moves_only_the_dot
from .tabs import tab_of

LOGARITHMIC = frozenset(["map:scale", "point", "current-C", "current-a"])


def points(workspace: Workspace, slider: Slider) -> tuple[int, int]:
    """Few where each frame is a sweep or a life."""
    match tab_of(workspace):
        case "map" if not moves_only_the_dot(workspace, slider):
            return (17, 31) if slider.scale.logarithmic else (9, 21)
        case "curve" if needs_lifetime(workspace):
            return 7, 21
    return 13, 41


def frames(current: Workspace, along: Sequence[Workspace]) -> Sequence[Frame | None]:
    """One for each workspace, of the open tab."""
    tab = tab_of(current)
    found: Sequence[Frame | None]
    if current.design.stiffness:
        found = [{}] * len(along)
    elif tab == "map":
        found = map_frames(current, along)
    else:
        found = [_current_design(tab, workspace) for workspace in along]
    return [
        None if frame is None else {**frame, **derived_quantity_frame(workspace.design)}
        for frame, workspace in zip(found, along, strict=True)
    ]


def _current_design(tab: str, workspace: Workspace) -> Frame | None:
    try:
        return best_frame(workspace.design) if tab == "best" else curve_frame(workspace)
    except DesignError:
        return None
