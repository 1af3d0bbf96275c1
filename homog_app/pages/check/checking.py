"""A design against its resolved filter, for `/check` and `homog check`.

It imports no Dash, so that the job starts quickly.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

import homog_core as hc
from homog_core.medium.placement import count_cells
from homog_core.types import Progress

from ...figures.pore_scale import sampled
from ...framework.jobs.report import Report
from ...framework.workspace import Workspace

COMPARED = "C_out", "pressure_drop", "removal_rate"
# A real filter of up to this many cells is resolved whole, unless the user says otherwise.
MAX_WHOLE_CELLS = 100


def usual_cells(design: hc.Design) -> int:
    """How many cells to resolve when the user has not said."""
    real = count_cells(design.medium(), design.scales.epsilon) if design.scales else np.inf
    return max(round(real), 1) if real <= MAX_WHOLE_CELLS else design.cells


def resized(design: hc.Design, cells: int) -> hc.Design:
    """The filter of the same cells and the same flow that is `cells` long, so εPe and ε²γ are kept."""
    if not design.scales:
        raise hc.DesignError("Only a design with physical scales has a real cell size to keep.", "scales")
    share = cells / count_cells(design.medium(), design.scales.epsilon)
    scales = replace(design.scales, length=share * design.scales.length)
    return design.changed(scales=scales, Pe=scales.Pe, gamma=scales.gamma)


def checked(design: hc.Design, cells: float, real_cells: bool) -> hc.Design:
    """The design to resolve. What cannot be resolved is refused here, before any work."""
    from homog_core.transport.pore_scale.solve import checked_layout, refuse_shapes

    refuse_shapes(design.obstacles)
    if real_cells:
        checked_layout(design.medium(), cells, 0, 0)
        design = resized(design, int(cells))
    checked_layout(design.medium(), cells, design.conditions["Pe"], design.conditions["gamma"])
    return design


def ladder(design: hc.Design, cells: int) -> list[int]:
    """`cells`, after those of its half, quarter and eighth that can be resolved."""
    counts = []
    for count in sorted({max(round(cells / step), min(cells, 2)) for step in (8, 4, 2, 1)}):
        with suppress(hc.DesignError):
            checked(design, count, False)
            counts.append(count)
    return counts


def resolve(design: hc.Design, counts: list[int], progress: Progress) -> Iterator["hc.PoreScaleSolution"]:
    """Solve the pore scale for each count of cells in turn, with one progress bar for all."""
    for k, count in enumerate(counts):

        def share(done: int, total: int, before: int = sum(counts[:k]), count: int = count) -> None:
            progress(round(100 * (before + count * done / total) / sum(counts)), 100)

        yield hc.solve_pore_scale(design.medium(), cells=count, **design.conditions, progress=share)


def compared(model: hc.FilterSolution, true: "hc.PoreScaleSolution") -> dict[str, Any]:
    """Each error is the homogenised value's, relative to the resolved one. It is None if that is 0."""
    row: dict[str, Any] = {"cells": len(true.radii), "epsilon": true.epsilon}
    for name in COMPARED:
        ours, theirs = getattr(true, name), getattr(model, name)
        error = theirs / ours - 1 if abs(ours) > 1e-250 else None
        row |= {name: ours, f"{name}_homogenised": theirs, f"{name}_error": error}
    return row


def cells_wanted(workspace: Workspace) -> float:
    """The number of cells in the address, or else the usual one."""
    try:
        usual = usual_cells(workspace.design)
    except hc.DesignError:
        usual = workspace.design.cells
    return workspace.number("check-cells", usual)


def keeps_real_cells(workspace: Workspace) -> bool:
    """Whether a shorter filter keeps the real cell size, or else Pe and γ."""
    return bool(workspace.design.scales) and workspace.options.get("check-keep") != "groups"


def inputs(workspace: Workspace) -> dict[str, Any]:
    """All that the job's result depends on."""
    cells = cells_wanted(workspace)
    design = checked(workspace.design, cells, keeps_real_cells(workspace))
    return {"design": design.model_dump(mode="json", exclude={"name", "cells"}), "cells": int(cells)}


def run(inputs: dict[str, Any], report: Report) -> dict[str, Any]:
    """The job: resolve ever more cells, and report the result after each."""
    design = hc.Design(**inputs["design"])
    model, counts = hc.solve_filter(design.medium(), **design.conditions), ladder(design, inputs["cells"])
    solutions, rows, value = resolve(design, counts, report), [], {}
    for count in counts:
        report.stage(f"Resolving {count} cells")
        true = next(solutions)
        rows.append(compared(model, true))
        value = {
            "rows": [*rows],
            "model": np.array([model.x, model.C]),
            "averages": np.array([true.cell_x, true.cell_C]),
            **sampled(true),
        }
        report.so_far(value)
    return value
