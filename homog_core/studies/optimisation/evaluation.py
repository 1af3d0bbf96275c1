"""The measures of a problem at points of its space: quickly and smoothly for the search, or exactly."""

import numpy as np

from ...medium.medium import Medium
from ...transport import panels
from ...transport.batch import lay_mesh, refine_mesh, solve_mesh
from ...transport.clogging import solve_clogging
from ...transport.clogging.smooth import smooth_life
from ...transport.steady import solve_filter
from ...types import Array, Indices
from ..measures import MEASURES, results_of
from .design_space import MIN_GAP
from .problem import OptimisationProblem

PANELS = 24


class SmoothEvaluator:
    """One mesh serves every point, so that differences between near points hold no noise."""

    def __init__(self, problem: OptimisationProblem, near: Array | None = None) -> None:
        """The mesh is made fine enough for the point `near`."""
        self._problem, pieces = problem, len(problem.space.x) - 1
        self.edges = np.linspace(0, 1, pieces * -(-PANELS // pieces) + 1)
        if near is not None:

            def coefficients(_: Indices, x: Array) -> Array:
                R, a = self._cells(near[None], x)
                return problem.space.lattice.coefficients(R[0], a[0])

            mesh = refine_mesh(lay_mesh(coefficients, 1, self.edges), coefficients, *self._rates(1))
            self.edges = np.r_[mesh.left, 1]

    def _rates(self, count: int) -> tuple[Array, Array]:
        return np.full(count, self._problem.operation.Pe), np.full(count, self._problem.operation.gamma)

    def _cells(self, points: Array, x: Array) -> tuple[Array, Array]:
        """The search may stray to where obstacles overlap. There they are shrunk, to keep it finite."""
        space = self._problem.space
        R, a = space.along(points, x)
        pitches = space.lattice.pitches(a.ravel())
        room = np.maximum(pitches - space.floors[:, None] / 2, pitches * MIN_GAP).min(axis=0)
        return np.minimum(R, room.reshape(R.shape) / 2), a

    def costs(self, points: Array, names: list[str]) -> dict[str, Array]:
        """For each measure, [point; part]. Its cost is the greatest of its parts, each of them smooth."""
        problem, lattice = self._problem, self._problem.space.lattice
        R, a = self._cells(points, panels.nodes(self.edges))
        values = {}
        if set(names) - {"lifetime"}:
            mesh = lay_mesh(lambda *_: lattice.coefficients(R.ravel(), a.ravel()), len(points), self.edges)
            values = solve_mesh(mesh, *self._rates(len(points)), problem.operation.inlet)[0]._asdict()
        if "lifetime" in names:
            lives = [
                smooth_life(lattice, self.edges, *cell, problem.operation) for cell in zip(R, a, strict=True)
            ]
            values["lifetime"] = np.array([[life.choking, life.contact] for life in lives])
        return {name: MEASURES[name].cost(values[name]).reshape(len(points), -1) for name in names}


def measure(problem: OptimisationProblem, medium: Medium) -> dict[str, float]:
    """By ordinary solves."""
    values = results_of(medium, solve_filter(medium, **problem.conditions))
    if "lifetime" in problem.measures:
        ratio, hold = problem.operation.pressure_ratio, problem.operation.hold
        values["lifetime"] = solve_clogging(
            medium, **problem.conditions, pressure_ratio=ratio, hold=hold
        ).lifetime
    return values
