"""`homog check`."""

from typing import Annotated

import typer

from .shared.design import DesignFlags, conditions
from .shared.numbers import count_flag
from .shared.output import Output, progress_bar

NAMES = {
    "C_out": "C_out",
    "pressure_drop": "ΔP",
    "removal_rate": "Removal rate",
    "log_reduction": "Log reduction",
}
LABELS = {
    "cells": "Cells",
    "epsilon": "ε",
    "x": "x",
    "C_out_mixed": "C_out, resolved and weighted by flow",
    "C": "Mean of C",
    "C_homogenised": "Homogenised",
} | {
    key + suffix: name + words
    for key, name in NAMES.items()
    for suffix, words in (
        ("", ", resolved"),
        ("_homogenised", ", homogenised"),
        ("_error", ", relative error"),
        ("_fast", ", fast-flow model"),
        ("_fast_error", ", its relative error"),
    )
}


def command(
    flags: DesignFlags,
    output: Output,
    cells: Annotated[
        int | None,
        count_flag("--cells", "Obstacles along the filter. By default, the design's own.", metavar="N"),
    ] = None,
    real_cells: Annotated[
        bool, typer.Option("--real-cells", help="Keep the physical cell size and flow, not Pe and γ.")
    ] = False,
    convergence: Annotated[
        bool,
        typer.Option("--convergence", help="Also resolve a half, a quarter and an eighth as many cells."),
    ] = False,
    averages: Annotated[bool, typer.Option("--averages", help="Print the mean of C over each cell.")] = False,
) -> None:
    """Resolve every obstacle, and measure the error of each homogenised model.

    \b
    Examples:
      homog check --cells 20
      homog check --R 0.3 --a 0.9 --lattice staggered --Pe 20 --cells 16 --convergence
      homog check design.json --cells 40 --real-cells --averages --csv
    """
    import numpy as np

    import homog_core as hc

    from ..pages.check import checking

    if convergence and averages:
        raise hc.DesignError("Give --convergence or --averages, not both.")
    design = flags.loaded()
    count = checking.usual_cells(design) if cells is None else cells
    design = checking.checked(design, count, real_cells)
    rows = []
    with progress_bar("Resolving") as progress:
        for true in checking.resolve(
            design, checking.cell_counts(design, count) if convergence else [count], progress
        ):
            rows.append(checking.both_models(design, true))
    if averages:
        models = checking.homogenised(design, true.epsilon)
        if design.epsilon and "fast" not in models:
            raise hc.DesignError("The fast-flow tables do not cover this filter. Use the paper's model.")
        model = models["fast" if design.epsilon else "paper"]
        columns = true.cell_x, true.cell_C, np.interp(true.cell_x, model.x, model.C)
        rows = [
            dict(zip(("x", "C", "C_homogenised"), row, strict=True)) for row in np.transpose(columns).tolist()
        ]
    if averages or convergence:
        output.rows(rows, labels=LABELS, details=conditions(design))
    else:
        output.record(rows[0], labels=LABELS, details=conditions(design))
