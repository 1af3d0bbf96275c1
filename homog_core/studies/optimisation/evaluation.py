"""The measures of many candidate lattices at once, quickly and smoothly, for the search."""

import numpy as np

from ...medium.circles import circles
from ...medium.conditions import BatchConditions, Conditions
from ...medium.fast_flow import entry_edges
from ...transport import panels
from ...transport.batch import lay_mesh, refine_mesh, rows_of, solve_mesh
from ...transport.clogging.growth import Operation
from ...transport.clogging.smooth import smooth_life
from ...types import Array, Indices
from ..measures import costs_of
from .lattice_space import MIN_GAP, LatticeSpace

PANELS = 24


class SmoothEvaluator:
    """One mesh serves every point, so that differences between near points hold no noise."""

    def __init__(self, space: LatticeSpace, operation: Operation, near: Array | None = None) -> None:
        """The mesh is made fine enough for the point `near`."""
        self._space, self._operation, pieces = space, operation, len(space.x) - 1
        self.edges = np.linspace(0, 1, pieces * -(-PANELS // pieces) + 1)
        self._circles, conditions = circles(space.lattice.name, space.lattice.depth), operation.conditions
        if conditions.epsilon:
            self.edges = np.union1d(self.edges, entry_edges(conditions.epsilon, growth=1.6))
        if near is not None:
            # Panels are judged by the paper's coefficients, which need no knowledge of the cells upstream.
            def rows(_: Indices, x: Array) -> Array:
                R, a = self._cells(near[None], x)
                return rows_of(self._circles.at_rest(self._circles.unchecked(R[0], a[0]), 1))

            slow = Conditions(1, 1) if conditions.epsilon else conditions
            mesh = refine_mesh(lay_mesh(rows, 1, self.edges), rows, BatchConditions.repeat(slow, 1))
            self.edges = np.r_[mesh.left, 1]

    def _cells(self, points: Array, x: Array) -> tuple[Array, Array]:
        """The search may stray to where obstacles overlap. There they are shrunk, to keep it finite."""
        space = self._space
        R, a = space.along(points, x)
        pitches = space.lattice.pitches(a.ravel())
        room = np.maximum(pitches - space.floors[:, None] / 2, pitches * MIN_GAP).min(axis=0)
        return np.minimum(R, room.reshape(R.shape) / 2), a

    def costs(self, points: Array, names: list[str]) -> dict[str, Array]:
        """For each measure, [point; part]. Its cost is the greatest of its parts, each of them smooth."""
        conditions, lattice = self._operation.conditions, self._space.lattice
        R, a = self._cells(points, panels.nodes(self.edges))
        values = {}
        if set(names) - {"lifetime"}:
            rows = rows_of(self._circles.on_panels(self.edges, R.ravel(), a.ravel(), conditions))
            mesh = lay_mesh(lambda *_: rows, len(points), self.edges)
            values = solve_mesh(mesh, BatchConditions.repeat(conditions, len(points)))[0]._asdict()
        if "lifetime" in names:
            lives = [
                smooth_life(lattice, self.edges, *cell, self._operation) for cell in zip(R, a, strict=True)
            ]
            values["lifetime"] = np.array([[life.choking, life.contact] for life in lives])
        return {name: costs_of(name, values).reshape(len(points), -1) for name in names}
