"""How much of a slider's track a compressible filter can bear."""

from homog_core import DesignError
from homog_core.design.load import bears, is_slow_to_load

from .sliders import Slider
from .workspace import Workspace

# Each try is a solve, so an end is found to this many steps, on the side that works.
TOLERANCE = 6
# The quantities whose tracks show it after every change. Other tracks find it when they are dragged.
LOADING = "stiffness", "preload", "Pe"


def range_without_contact(
    slider: Slider, workspace: Workspace, reach: tuple[int, int] | None
) -> tuple[int, int] | None:
    """The steps of `reach` at which no obstacles meet under the load. A long table is not searched."""
    if not (reach and workspace.design.stiffness) or is_slow_to_load(workspace.design):
        return reach
    scale = slider.scale_in(workspace)

    def works(step: int) -> bool:
        try:
            return bears(slider.write(workspace, float(scale.values[step])).design)
        except DesignError:
            return False

    def end(good: int, bad: int) -> int:
        while abs(bad - good) > TOLERANCE:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if works(middle) else (good, middle)
        return good

    (first, last), (first_works, last_works) = reach, map(works, reach)
    if first_works and last_works:
        return reach
    now = min(max(scale.nearest(slider.read(workspace) or 0), first), last)
    start = now if works(now) else first if first_works else last if last_works else None
    if start is None:
        return None
    return first if first_works else end(start, first), last if last_works else end(start, last)
