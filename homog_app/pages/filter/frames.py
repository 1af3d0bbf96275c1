"""Every frame of a drag on `/`, from one sweep along the slider's track."""

from typing import Any

import numpy as np

from homog_core import Design, DesignError
from homog_core.design.controls import sweep_arguments
from homog_core.medium.placement import place_in_many
from homog_core.studies.filter_batch import MAX_KNOTS, FilterBatch
from homog_core.studies.lattice_grid import LatticeGrid
from homog_core.transport.batch import Results
from homog_core.types import Array

from ...components import derived_quantity
from ...components.lattice import TINTS, cells_drawn
from ...figures.readings import named_curves, named_numbers
from ...framework.page import Frame
from ...framework.sliders import Slider
from ...framework.workspace import Workspace
from .other_model import other_model_rows
from .trust import trust_frame

# Closer together at the inlet, where strong adsorption makes a thin layer.
PLACES = np.r_[0, np.geomspace(2e-4, 0.05, 14), np.linspace(0.07, 1, 48)]
# A track of so few frames is a busy server's. The other model's curve then waits for the release.
COARSE = 12


def _places(design: Design) -> Array:
    """Both sides of each of a short table's steps too, so that they stay sharp."""
    tables = [profile.x for profile in design.profiles.values() if hasattr(profile, "x")]
    if sum(map(len, tables)) > MAX_KNOTS:
        return np.linspace(0, 1, 400)
    steps = [np.nextafter(x[1:][np.diff(x) == 0], 0) for x in tables]
    return np.unique(np.concatenate([PLACES, *tables, *steps]))


def _lattice(family: FilterBatch, cells: int, steps: int, x: Array, C: Array) -> Frame:
    count = len(C)
    spacings = family.cells.geometry(family.across((np.arange(steps) + 0.5) / steps)).a
    epsilon, centres = place_in_many(spacings.reshape(count, -1), cells)
    sizes = family.cells.geometry(family.given(np.repeat(np.arange(count), cells), centres.ravel())).size
    tint = [np.interp(TINTS, x, row) for row in C]
    return {"lattice-epsilon": epsilon, "lattice-x": centres, "lattice-R": sizes, "lattice-tint": tint}


def filter_frames(workspace: Workspace, slider: Slider, values: Array, keys: list[str]) -> Frame:
    """`keys` names the curves that are shown."""
    design, count = workspace.design, len(values)
    control = slider.id.removesuffix("-mid").replace("-", "_")
    family = LatticeGrid(**sweep_arguments(design, {control: values})).tabulated().family(0, count)
    x = _places(design)
    # No gradient changes the uniform filter.
    twins = family.uniform().take(np.arange(1 if control.endswith("gradient") else count))
    graded, even = family.solve_with(twins, x)
    if np.isnan(graded.results).any() or np.isnan(even.results).any():
        raise DesignError("Part of this track is impossible.")

    (C, pressure), cell = graded.curves, family.cells.properties(family.across(x)).reshaped((count, len(x)))
    scales = design.scales if all("sizes" in pin.kind.traits for pin in workspace.pins) else None
    sink = (
        family.coefficients(np.repeat(np.arange(count), len(x)), np.tile(x, count)).sink()
        if "uptake" in keys
        else 0 * C
    )
    uptake = sink.reshape(C.shape) * C
    curves = named_curves(cell, C, pressure, uptake, scales=scales, Pe=family.conditions.Pe[:, None])
    lines: dict[str, Any] = {key: curves[key] for key in keys} | {
        "C_uniform": np.resize(even.curves[0], C.shape)
    }
    plain = named_numbers(Results(*even.results), design.scales, twins.conditions.Pe)
    middle = slider.write(workspace, float(values[count // 2])).design
    lattice = _lattice(family, cells_drawn(middle)[0], 128 if len(x) == len(PLACES) else 1024, x, C)
    Pe, gamma, _, epsilon = family.conditions
    if not design.epsilon:
        epsilon = np.broadcast_to(
            design.scales.epsilon if design.scales else lattice["lattice-epsilon"], count
        )
    results = Results(*graded.results)
    return {
        **named_numbers(results, design.scales, Pe),
        **trust_frame(design, Pe, gamma, epsilon, results.log_reduction),
        **(other_model_rows(family, epsilon, x, C) if count > COARSE else {"models-differ": np.zeros(count)}),
        **{f"uniform-{key}": np.resize(value, count) for key, value in plain.items()},
        **derived_quantity.derived_quantity_frame(design, family.across(derived_quantity.PLACES)),
        # ε sets how many cells there are, and frames have one shape, so that picture waits for the release.
        **({} if control == "epsilon" else lattice),
        **lines,
        **{f"{key}:x": np.broadcast_to(x, C.shape) for key in lines},
    }
