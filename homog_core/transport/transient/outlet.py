"""The outlet's curve alone, for a fit, which needs it many times and smooth in its parameters."""

from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...medium.source import CoefficientSource
from ...types import Array
from .column import Column
from .elements import ElementMesh
from .history import Request, record
from .integrator import Integrator
from .problem import Budget, Effort, OutOfWorkError, Problem
from .refinement import MeshRefinement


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
