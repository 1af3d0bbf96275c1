"""The frames of the two steps on fast flow. All is computed, for one uniform filter fed a fixed flux."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

import homog_core as hc
from homog_core.tables.store import FAST_FLOW_LATTICES
from homog_core.types import Array

from ...components.lattice import TINTS, lattice_frame
from ...figures.pore_scale import field_figure, sampled
from ...figures.readings import SolvedDesign
from ...figures.style import Figure
from ...framework.in_browser import prebuilt
from ...framework.page import Frame
from ...framework.workspace import Workspace
from .sliders import CELL_PECLET, DAMKOHLER

RADIUS, COLUMNS = 0.25, 20
DAMKOHLERS = np.geomspace(DAMKOHLER.scale.values[0], DAMKOHLER.scale.values[-1], 31)
LOG_REDUCTIONS = 1e-5, 1e3
# The resolved picture. It is short and not too fast, so that it is solved while the reader waits.
PICTURE_COLUMNS, PICTURE_PECLET = 7, 300


def _design(cell_peclet: float, damkohler: float, columns: int = COLUMNS) -> hc.Design:
    rates: dict[str, Any] = {
        "Pe": cell_peclet * columns,
        "gamma": damkohler * columns**2,
        "epsilon": 1 / columns,
    }
    return hc.Design(R=hc.Linear(RADIUS), a=hc.Linear(1), inlet="flux", **rates)


def sticky_design(workspace: Workspace) -> hc.Design:
    """The filter of the first step."""
    return _design(CELL_PECLET.checked(workspace), DAMKOHLER.checked(workspace))


def sink_design(workspace: Workspace) -> hc.Design:
    """The filter of the second step, whose walls are perfect sinks."""
    return _design(CELL_PECLET.checked(workspace), math.inf)


@lru_cache(256)
def _log_reductions(Pe: float) -> Array:
    """Rows for the paper's model and for ours, over `DAMKOHLERS`."""
    gamma, epsilon = DAMKOHLERS * COLUMNS**2, np.array([[0], [1 / COLUMNS]])
    return hc.sweep(R=RADIUS, a=1, Pe=Pe, gamma=gamma, epsilon=epsilon, inlet="flux").log_reduction


def two_models(workspace: Workspace) -> Frame:
    """Both models' log reduction against the Damköhler number, and at the chosen one."""
    reading = SolvedDesign.of(design := sticky_design(workspace))
    ours, papers = reading.solution.log_reduction, hc.solve_filter(design.changed(epsilon=0.0)).log_reduction
    paper, fast = _log_reductions(design.Pe)
    return {
        "paper-logs": papers,
        "fast-logs": ours,
        "overstated": papers / ours,
        "paper": paper,
        "paper:x": DAMKOHLERS,
        "fast": fast,
        "fast:x": DAMKOHLERS,
        "here": LOG_REDUCTIONS,
        "here:x": [DAMKOHLER.checked(workspace)] * 2,
        **lattice_frame(reading, COLUMNS),
    }


def lanes(workspace: Workspace) -> Frame:
    """The flow-weighted C through each lattice, and if the stream were mixed after each column."""
    design, columns = sink_design(workspace), COLUMNS * TINTS
    solved = {name: hc.solve_filter(design.changed(lattice=name)) for name in FAST_FLOW_LATTICES}
    curves = {name: np.interp(TINTS, each.x, each.C_mixed) for name, each in solved.items()}
    one_column = hc.solve_filter(_design(CELL_PECLET.checked(workspace), math.inf, 1)).C_out
    curves["remixed"] = one_column**columns
    before_last, last = np.interp([1 - 2 / COLUMNS, 1 - 1 / COLUMNS], TINTS, curves[design.lattice])
    return {
        "first-column": 100 * (1 - one_column),
        "deep-column": 100 * (1 - last / before_last),
        **curves,
        **{f"{name}:x": columns for name in curves},
    }


@prebuilt
def lanes_picture() -> Figure:
    """The concentration round every obstacle of a short filter."""
    design = _design(PICTURE_PECLET, math.inf, PICTURE_COLUMNS)
    resolved = hc.solve_pore_scale(
        design.medium(), cells=PICTURE_COLUMNS, Pe=design.Pe, gamma=math.inf, inlet="flux"
    )
    return field_figure(sampled(resolved), "C", resolved.epsilon, (0, 1), rows=2)
