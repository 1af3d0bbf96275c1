"""The other model's C(x), which is drawn beside the design's own where the two differ visibly."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from homog_core import DesignError, solve_filter
from homog_core.medium.lattices import LATTICES
from homog_core.studies.filter_batch import FilterBatch
from homog_core.types import Array

from ...figures.models import VISIBLE, finite_gamma, may_differ, other_model_name, under_other_model
from ...figures.readings import SolvedDesign
from ...figures.style import Figure, line


def add_other_model(figure: Figure, reading: SolvedDesign, epsilon: float) -> float:
    """Add the curve if it differs visibly. Gives the difference, in units of the least visible one."""
    design, own, difference = reading.design, reading.solution, 0.0
    trace = line([0, 1], [1, 1], other_model_name(design), "solute", dash="dash", width=2, uid="C_other")
    # A drag may part the two models, and the browser then adds this trace itself.
    figure["layout"]["meta"] = {"other": trace}
    if may_differ(design.Pe, design.gamma, epsilon):
        with suppress(DesignError):  # Custom shapes, and cells beyond its tables, have no fast-flow model.
            other = solve_filter(reading.medium, **under_other_model(design).conditions)
            x = np.union1d(np.linspace(0, 1, 301), np.geomspace(1e-5, 0.1, 100))
            C = np.interp(x, other.x, other.C)
            difference = float(np.abs(C - np.interp(x, own.x, own.C)).max()) / VISIBLE
    if difference >= 1:
        figure["data"].append(trace | {"x": (x * reading.length).tolist(), "y": C.tolist()})
    return difference


def other_model_rows(family: FilterBatch, epsilon: Array, x: Array, C: Array) -> dict[str, Array]:
    """The same along a track, on which the design's own model gives C at the places x."""
    own, other = family.conditions, C.copy()
    worth = may_differ(own.Pe, own.gamma, epsilon)
    if family.cells.obstacles or LATTICES[family.lattice].dimensions != 2 or not worth.any():
        return {"models-differ": np.zeros(len(C))}
    conditions = own._replace(
        gamma=finite_gamma(own.gamma, epsilon), epsilon=np.where(own.epsilon, 0, epsilon)
    )
    other[worth] = replace(family, conditions=conditions).take(worth).solve(x).curves[0]
    other = np.where(np.isnan(other), C, other)
    difference = np.abs(other - C).max(axis=1) / VISIBLE
    return {"models-differ": difference, "C_other": other, "C_other:x": np.broadcast_to(x, C.shape)}
