"""A design against its resolved filter, for `/check` and `homog check`.

It imports no Dash, so that the job starts quickly.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

import homog_core as hc
from homog_core.design import edits
from homog_core.physical.rescaling import resized_rates, resized_scales
from homog_core.types import Array, Progress

from ...figures.models import finite_gamma
from ...figures.pore_scale import sampled
from ...framework.jobs.report import Report
from ...framework.workspace import Workspace

COMPARED = "C_out", "pressure_drop", "removal_rate"
# A real filter of up to this many cells is resolved whole, unless the user says otherwise.
MAX_WHOLE_CELLS = 100
SAMPLES_ACROSS = 100


def usual_cells(design: hc.Design) -> int:
    """How many cells to resolve when the user has not said."""
    real = design.real_cells() or np.inf
    return max(round(real), 1) if real <= MAX_WHOLE_CELLS else design.cells


def resized(design: hc.Design, cells: int) -> hc.Design:
    """The filter of the same cells and the same flow that is `cells` long, so εPe and ε²γ are kept."""
    if not (real := design.real_cells()):
        raise hc.DesignError(
            "Only a design with physical scales or with an ε has a real cell size to keep.", "scales"
        )
    if design.scales:
        return edits.with_scales(design, resized_scales(design.scales, cells / real))
    rates = resized_rates(cells / real, Pe=design.Pe, gamma=design.gamma, epsilon=design.epsilon)
    return design.changed(**rates)


def checked(design: hc.Design, cells: float, real_cells: bool) -> hc.Design:
    """The design to resolve. What cannot be resolved is refused here, before any work."""
    from homog_core.transport.pore_scale.solve import checked_layout, refuse_shapes

    refuse_shapes(design.obstacles)
    design = design.loaded()
    if real_cells:
        checked_layout(design.medium(), cells, 0, 0)
        design = resized(design, int(cells))
    checked_layout(design.medium(), cells, design.conditions["Pe"], design.conditions["gamma"])
    return design


def cell_counts(design: hc.Design, cells: int) -> list[int]:
    """`cells`, after those of its half, quarter and eighth that can be resolved."""
    counts = []
    for count in sorted({max(round(cells / step), min(cells, 2)) for step in (8, 4, 2, 1)}):
        with suppress(hc.DesignError):
            checked(design, count, False)
            counts.append(count)
    return counts


def _run_at(design: hc.Design) -> dict[str, Any]:
    """The conditions but ε, which the number of cells sets."""
    return {name: value for name, value in design.conditions.items() if name != "epsilon"}


def homogenised(design: hc.Design, epsilon: float) -> dict[str, hc.FilterSolution]:
    """By the keys of `MODELS`, for cells of this size. Beyond its tables, fast flow is left out."""
    medium, conditions = design.medium(), _run_at(design)
    finite: dict[str, Any] = conditions | {"gamma": float(finite_gamma(design.gamma, epsilon))}
    models = {"paper": hc.solve_filter(medium, **finite)}
    with suppress(hc.DesignError):
        models["fast"] = hc.solve_filter(medium, **conditions, epsilon=epsilon)
    return models


def resolve(design: hc.Design, counts: list[int], progress: Progress) -> Iterator["hc.PoreScaleSolution"]:
    """Solve the pore scale for each count of cells in turn, with one progress bar for all."""
    for k, count in enumerate(counts):

        def share(done: int, total: int, before: int = sum(counts[:k]), count: int = count) -> None:
            progress(round(100 * (before + count * done / total) / sum(counts)), 100)

        yield hc.solve_pore_scale(design.medium(), cells=count, **_run_at(design), progress=share)


def compared(model: hc.FilterSolution, true: "hc.PoreScaleSolution") -> dict[str, Any]:
    """Each error is the homogenised value's, relative to the resolved one. It is None if that is 0."""
    row: dict[str, Any] = {"cells": len(true.radii), "epsilon": true.epsilon}
    for name in COMPARED:
        ours, theirs = getattr(true, name), getattr(model, name)
        row |= {name: ours, f"{name}_homogenised": theirs, f"{name}_error": _error(theirs, ours)}
    return row


def _error(model: float, true: float) -> float | None:
    return model / true - 1 if abs(true) > 1e-250 else None


def both_models(design: hc.Design, true: "hc.PoreScaleSolution") -> dict[str, Any]:
    """`compared` for the paper's model, and the same for fast flow under keys with "_fast".

    The fast-flow model predicts the outlet's flow-weighted mean, as does the paper's for a fast-flow design.
    """
    models = homogenised(design, true.epsilon)
    mixed = replace(true, C_out=true.C_out_mixed)
    row = compared(models["paper"], mixed if design.epsilon else true)
    # With no uptake the log reduction is 0 but for rounding, and has no relative error.
    logs = true.log_reduction if design.gamma else 0.0
    paper = models["paper"].log_reduction
    row |= {"C_out_mixed": true.C_out_mixed, "log_reduction": logs}
    row |= {"log_reduction_homogenised": paper, "log_reduction_error": _error(paper, logs)}
    for name in (*COMPARED, "log_reduction") if "fast" in models else ():
        value, resolved = (
            getattr(models["fast"], name),
            logs if name == "log_reduction" else getattr(mixed, name),
        )
        row |= {f"{name}_fast": value, f"{name}_fast_error": _error(value, resolved)}
    return row


def curves(models: dict[str, hc.FilterSolution]) -> dict[str, Array]:
    """Each model's x and flow-weighted C, as two rows. The paper's model has one C only."""
    return {name: np.array([model.x, model.C_mixed]) for name, model in models.items()}


def _mixed_between_columns(true: "hc.PoreScaleSolution") -> Array:
    """Places, and the flow-weighted C across each. Clean wakes keep a plain mean below that."""
    x = np.r_[(true.centres[:-1, 0] + true.centres[1:, 0]) / 2, 1]
    fields = true.sample(x, true.epsilon / 2 * (np.arange(SAMPLES_ACROSS) + 0.5) / SAMPLES_ACROSS)
    return np.array([x, np.nansum(fields["u"] * fields["C"], axis=0) / np.nansum(fields["u"], axis=0)])


def cells_wanted(workspace: Workspace) -> float:
    """The number of cells in the address, or else the usual one."""
    try:
        usual = usual_cells(workspace.design)
    except hc.DesignError:
        usual = workspace.design.cells
    return workspace.number("check-cells", usual, "Cells")


def keeps_real_cells(workspace: Workspace) -> bool:
    """Whether a shorter filter keeps the real cell size, or else Pe and γ."""
    design = workspace.design
    return bool(design.scales or design.epsilon) and workspace.options.get("check-keep") != "groups"


def inputs(workspace: Workspace) -> dict[str, Any]:
    """All that the job's result depends on."""
    cells = cells_wanted(workspace)
    design = checked(workspace.design, cells, keeps_real_cells(workspace))
    return {"design": design.model_dump(mode="json", exclude={"name", "cells"}), "cells": int(cells)}


def run(inputs: dict[str, Any], report: Report) -> dict[str, Any]:
    """The job: resolve ever more cells, and report the result after each."""
    design = hc.Design(**inputs["design"])
    counts = cell_counts(design, inputs["cells"])
    solutions, rows, value = resolve(design, counts, report), [], {}
    for count in counts:
        report.stage(f"Resolving {count} cells")
        true = next(solutions)
        rows.append(both_models(design, true))
        value = {
            "rows": [*rows],
            "models": curves(homogenised(design, true.epsilon)),
            "averages": np.array([true.cell_x, true.cell_C]),
            "mixed": _mixed_between_columns(true) if true.epsilon * design.Pe > 1 else None,
            **sampled(true),
        }
        report.so_far(value)
    return value
