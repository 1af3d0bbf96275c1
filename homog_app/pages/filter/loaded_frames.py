"""The frames of a drag for a compressible filter. Each has a shape of its own, and so a solve of its own."""

from typing import Any

import numpy as np

from homog_core import Design
from homog_core.design.edits import cell_size
from homog_core.design.load import flow_curve
from homog_core.types import Array

from ...components.derived_quantity import derived_quantity_frame
from ...components.lattice import cells_drawn, lattice_frame
from ...figures.load import load_lines
from ...figures.readings import SolvedDesign
from ...framework.page import Frame
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from .frames import PLACES
from .trust import trust_frame


def reading_frame(reading: SolvedDesign) -> dict[str, Any]:
    """The numbers of the page, and how far to trust them."""
    design = reading.design
    return {
        **reading.numbers(),
        **{f"uniform-{key}": value for key, value in reading.uniform.numbers().items()},
        **derived_quantity_frame(reading.given),
        **trust_frame(
            reading.given, design.Pe, design.gamma, cell_size(design), reading.solution.log_reduction
        ),
    }


def _frame(design: Design, keys: list[str], cells: int | None, physical: bool) -> dict[str, Any]:
    reading = SolvedDesign.of(design)
    curves, even = reading.curves(PLACES, physical), reading.uniform.solution
    lines = {key: curves[key] for key in keys} | {"C_uniform": np.interp(PLACES, even.x, even.C)}
    return {
        **reading_frame(reading),
        **(lattice_frame(reading, cells) if cells else {}),
        **lines,
        **{f"{key}:x": PLACES * reading.length for key in lines},
        # The other model's curve, and the flows beyond this one, wait for the release.
        "models-differ": 0.0,
        **(load_lines(design, flow_curve(design, design.Pe, 3)) if keys == ["C"] else {}),
    }


def loaded_frames(workspace: Workspace, slider: Slider, values: Array, keys: list[str]) -> Frame:
    """`keys` names the curves along the filter that are shown. With C alone, the plots of the load are."""
    designs = [slider.write(workspace, value).design for value in values.tolist()]
    # ε sets how many cells there are, and frames have one shape, so that picture waits for the release.
    cells = None if slider.id == "epsilon" else cells_drawn(designs[len(designs) // 2])[0]
    physical = all("sizes" in pin.kind.traits for pin in workspace.pins)
    frames = [_frame(design, keys, cells, physical) for design in designs]
    return {key: np.array([np.ravel(frame[key]) for frame in frames]) for key in frames[0]}
