"""Chooses the mesh: spectral elements refined until their error is small, or else upwind linear ones."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...types import Array
from . import spacing
from .column import MAX_STAIR, Column
from .elements import ElementMesh
from .history import EarlyCrossingError, History, Request, record
from .integrator import Integrator, coverage_slack, least_size
from .lobatto import reference_element
from .problem import Budget, OutOfWorkError, Problem
from .spacing import ORDER

MAX_VALUES = 8_000_000  # in one field: nodes × times
MAX_PASSES = 8
# Past this error a front is too thin for spectral elements, which would show ripples.
MAX_RIPPLE = 1e-3
# The error, as shares of an element's last two Legendre terms. Set against runs on far finer meshes.
LAST_TERMS = 0.15, 0.6
# The slabs of a graded medium leave about this much error in C, on any mesh.
STAIRS_IN_C = 1e-6
MIN_CELLS, MAX_CELLS = 64, 4096


class Answer(NamedTuple):
    """A run, and the estimate of its largest error: in C as a share of its size, or in θ."""

    history: History
    error: float


@dataclass
class MeshRefinement:
    """One problem on ever finer meshes, within a budget of work."""

    column: Column
    problem: Problem
    request: Request
    tolerance: float
    budget: Budget

    def __post_init__(self) -> None:
        self._checkpoints = self.request.times

    def solve(self) -> Answer:
        """The best answer that the budget allows."""
        reserve = self.budget.work / 3
        self.budget.work -= reserve
        answer = self._spectral()
        self.budget.work = max(self.budget.work, 0) + reserve
        if answer:
            return answer
        try:
            return self._upwind()
        except OutOfWorkError as stop:
            raise DesignError(
                f"The run is too long to follow past t = {stop.args[0]:.3g}. "
                "End it by then, smooth the feed, or lower γ.",
                "times",
            ) from None

    def _spectral(self) -> Answer | None:
        """None if no mesh within the budget is free of ripples."""
        column, best, earlier_in_coverage = self.column, None, np.inf
        density = spacing.expected(column, self.problem, self.request.times)
        scale = (3e-5 / self.tolerance) ** (1 / ORDER)
        for _ in range(MAX_PASSES):
            count, before = scale * density.before[-1] + len(column.breaks), self.budget.work
            if count * ORDER * len(self.request.times) > MAX_VALUES or _least_work(count) > before:
                break
            edges = density.edges(column.breaks, scale)
            try:
                history = self._run(ElementMesh.on(column, edges, ORDER), self.tolerance)
            except OutOfWorkError:
                break
            in_C, in_coverage = self._element_errors(history)
            # The time steps add their own share, unless nothing has been fed.
            error = float(max(in_C.max(), in_coverage.max()) + in_C.any() * self.tolerance / 3)
            excess = np.maximum(in_C, in_coverage / coverage_slack(column)) / self.tolerance
            if in_C.max() <= MAX_RIPPLE and (best is None or error < best.error):
                best = Answer(history, error)
            if excess.max() <= 0.9 or self.budget.work < 1.5 * (before - self.budget.work):
                break
            # The slabs of a graded medium leave small steps in θ, which no finer mesh can smooth.
            stalled = earlier_in_coverage / 2 < in_coverage.max() < 2 * MAX_STAIR
            if stalled and not column.uniform and in_C.max() <= max(0.9 * self.tolerance, STAIRS_IN_C):
                break
            earlier_in_coverage = in_coverage.max()
            density, scale = spacing.refined(edges, excess), 1.0
            if history.crossing:
                density = density.finer(spacing.expected(column, self.problem, history.crossing.times))
        return best

    def _element_errors(self, history: History) -> tuple[Array, Array]:
        """In C and in θ, from how far each element's Legendre series has fallen by its last terms."""
        states, mesh = history.recorded, history.mesh
        last_terms = reference_element(ORDER).to_legendre[-2:].T * LAST_TERMS
        C = (states.C / self._sizes(states.C)).take(mesh.nodes.ravel(), axis=1)
        in_C, in_coverage = (
            np.abs(field.reshape(-1, ORDER + 1) @ last_terms).reshape(len(C), -1).max(axis=0)
            for field in (C, states.coverage if states.coverage.size else 0 * C)
        )
        in_C, in_coverage = in_C.reshape(-1, 2).max(axis=1), in_coverage.reshape(-1, 2).max(axis=1)
        if mesh.moved.any():
            in_C += 0.3 * mesh.moved * np.ptp(C.reshape(len(C), -1, ORDER + 1), axis=2).max(axis=0)
        return in_C, in_coverage

    def _upwind(self) -> Answer:
        """Linear elements never oscillate. Double their number while that helps, and compare the last two."""
        column = self.column
        wanted = spacing.expected(column, self.problem, self.request.times)
        # Layers at the ends keep a share of the cells, however many a front would like.
        density = spacing.rough(column).finer(wanted._replace(before=wanted.before / wanted.before[-1]))
        edges = density.edges(column.xi[[0, -1]], MIN_CELLS / 2 / density.before[-1])
        tolerance = max(self.tolerance, 3e-4)
        coarse, answer = self._run(ElementMesh.on(column, edges, 1), tolerance), None
        most = min(MAX_CELLS, MAX_VALUES // (2 * len(self.request.times)))
        while True:
            before = self.budget.work
            edges = np.union1d(edges, (edges[1:] + edges[:-1]) / 2)
            try:
                fine = self._run(ElementMesh.on(column, edges, 1), tolerance)
            except OutOfWorkError:
                if answer:
                    return answer
                raise
            answer = Answer(fine, max(self._difference(coarse, fine), tolerance))
            spent, coarse = before - self.budget.work, fine
            if answer.error <= tolerance or 2 * len(edges) > most + 2 or self.budget.work < 3 * spent:
                return answer

    def _difference(self, coarse: History, fine: History) -> float:
        """Upwinding widens a front as the root of the cell's size, so its error is several such changes."""
        C = fine.states.C
        in_C = np.abs(C[:, ::2] - coarse.states.C) / self._sizes(C)
        in_coverage = np.abs(fine.states.coverage[:, ::4] - coarse.states.coverage[:, ::2])
        return min(4 * float(max(in_C.max(), in_coverage.max(initial=0))), 1.0)

    def _sizes(self, C: Array) -> Array:
        return np.maximum(np.abs(C).max(axis=1, keepdims=True), least_size(self.column, self.problem))

    def _run(self, mesh: ElementMesh, tolerance: float) -> History:
        while True:
            integrator = Integrator(self.column, mesh, self.problem, tolerance, self.budget)
            try:
                return record(integrator, self.request, self._checkpoints)
            except EarlyCrossingError as early:
                self._checkpoints = np.union1d(self._checkpoints, early.args)


def threshold_tolerance(tolerance: float, margin: float) -> float:
    """Tighten a tolerance for a threshold within `margin` of 0 or of the feed, which is crossed slowly."""
    return tolerance * float(np.clip(100 * margin, 1e-3, 1))


def _least_work(elements: float) -> float:
    """About what it takes to carry a front across this many elements."""
    return elements * (1000 + 8 * elements)
