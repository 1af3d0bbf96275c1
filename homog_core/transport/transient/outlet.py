"""The outlet's curve without the fields at every time: for a fit, and for a bed's breakthrough."""

from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...medium.conditions import Conditions
from ...medium.source import CoefficientSource
from ...types import Array
from . import fields, messages
from .column import Column
from .elements import ElementMesh
from .feed import MAX_TIME, make_feed
from .history import Request, record
from .integrator import Integrator
from .problem import Budget, Effort, OutOfWorkError, Problem
from .refinement import MeshRefinement, threshold_tolerance


class Discretisation(NamedTuple):
    """A mesh and the time steps that were taken on it."""

    order: int
    edges: Array  # as shares of ∫dx/D
    lengths: list[float]
    tolerance: float


class Outlet(NamedTuple):
    """C_out at each time, how it was found, and its estimated error if the discretisation was chosen."""

    C_out: Array
    discretisation: Discretisation
    error: float | None


class BreakthroughCurve(NamedTuple):
    """C_out at each time, the `time` at which it reaches a threshold, and θ at the places `x` by then."""

    C_out: Array
    time: float
    x: Array
    coverage: Array
    warnings: tuple[str, ...]


def solve_breakthrough(
    source: CoefficientSource, conditions: Conditions, capacity: float, times: Array, threshold: float
) -> BreakthroughCurve:
    """Feed a saturating bed steadily, and find both its curve at rising `times` and its breakthrough."""
    problem, effort = Problem(conditions, capacity, make_feed(1.0, None)), Effort()
    column = Column(source, conditions)
    tolerance = threshold_tolerance(effort.tolerance, min(threshold, 1 - threshold))
    request = Request(times, threshold)
    history, error = MeshRefinement(column, problem, request, tolerance, Budget(effort.work)).solve()
    if not history.crossing:
        raise DesignError(f"The bed does not break through by t = {MAX_TIME:g}.", "capacity")
    x, _, coverage = fields.sample(column, history.mesh, history.crossing, problem.feed, effort.tolerance)
    # Under a steady feed C_out can only rise, so this takes off only the method's error.
    C_out = np.maximum.accumulate(history.states.C[:, -1].clip(0, 1))
    warnings = messages.warnings(column, problem, error) + messages.threshold_warnings(threshold, error)
    return BreakthroughCurve(C_out, float(history.crossing.times[0]), x, coverage[0], warnings)


def solve_outlet(
    source: CoefficientSource,
    problem: Problem,
    times: Array,
    fixed: Discretisation | None = None,
    effort: Effort = Effort(),  # noqa: B008
) -> Outlet:
    """C_out at `times`, which must rise from 0 or above. No argument is checked, and nothing is clipped.

    Given the `fixed` discretisation of an earlier call with the same feed and times, the same mesh and
    time steps serve again. The result is then a smooth function of the source, the conditions and the
    capacity, as finite differences need. It is accurate only while those stay near the earlier call's.
    """
    column, request, budget = Column(source, problem.conditions), Request(times), Budget(effort.work)
    if fixed is None:
        history, error = MeshRefinement(column, problem, request, effort.tolerance, budget).solve()
        mesh = history.mesh
        chosen = Discretisation(mesh.order, mesh.edges / mesh.edges[-1], history.lengths, effort.tolerance)
        return Outlet(history.states.C[:, -1], chosen, error)
    mesh = ElementMesh.on(column, fixed.edges * column.xi[-1], fixed.order)
    try:
        # The tolerance is left to set only Newton's iteration, whose remainder is not smooth.
        integrator = Integrator(column, mesh, problem, fixed.tolerance / 300, budget)
        history = record(integrator, request, np.empty(0), fixed.lengths)
    except OutOfWorkError as stop:
        raise DesignError(f"The run is too long to follow past t = {stop.args[0]:.3g}.", "times") from None
    return Outlet(history.states.C[:, -1], fixed, None)
