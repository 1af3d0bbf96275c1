"""The frames of a drag on `/sheet`: both sheets, solved on a coarse mesh."""

from collections.abc import Sequence
from typing import Any

from homog_core import DesignError
from homog_core.transport.sheet.solve import rough_sheet

from ...components.derived_quantity import derived_quantity_frame
from ...figures.sheet import least_of, plume_frame, ports_frame, pressure_frame
from ...framework.page import Frame
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from .model import SIDES, Comparison, numbers

LOGARITHMIC = frozenset(f"{side}-{key}" for side in SIDES for key in ("pressure_drop", "pressure:scale"))
# The pressure drop has no bound where obstacles touch.
STEEP = frozenset(f"{side}-{key}" for side in SIDES for key in ("pressure_drop", "percent_removed"))


def points(workspace: Workspace, slider: Slider) -> tuple[int, int]:
    """A track that spans decades needs more frames."""
    return (13, 21) if slider.scale.logarithmic else (9, 21)


def frames(_: Workspace, along: Sequence[Workspace]) -> list[Frame | None]:
    """One for each workspace, or None where a sheet cannot be solved."""
    return [_frame(workspace) for workspace in along]


def _frame(workspace: Workspace) -> Frame | None:
    try:
        comparison = Comparison.of(workspace)
        sheets = comparison.solved(rough_sheet)
    except DesignError:
        return None
    frame: dict[str, Any] = derived_quantity_frame(workspace.design) | ports_frame(sheets["own"])
    least = least_of(sheets.values())
    for side, sheet in sheets.items():
        frame |= numbers(side, sheet, comparison.design)
        frame |= plume_frame(sheet, least, f"{side}-plume")
        frame |= pressure_frame(sheet, comparison.design.scales, f"{side}-pressure")
    return frame
