"""From one start to the nearest optimum that keeps every limit, by SciPy's SLSQP."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ...medium.medium import Medium
from ...types import Array
from ..measures import MEASURES, costs_of
from .evaluation import SmoothEvaluator, measure
from .problem import OptimisationProblem

STEP = 1e-7


class SearchSettings(NamedTuple):
    """How long SLSQP runs, and to what tolerance."""

    exploring: int  # steps
    polishing: int
    tolerance: float
    # The search aims inside each limit by the first of these that an ordinary solve then confirms.
    margins: tuple[float, ...]


QUICK = SearchSettings(60, 200, 1e-9, (1e-8, 1e-8, 1e-6, 1e-5, 1e-4))
SLOW = SearchSettings(25, 15, 1e-6, (1e-5, 1e-4, 1e-3))


class Candidate(NamedTuple):
    """A point of the design space, with its filter and the results of ordinary solves."""

    point: Array
    medium: Medium
    values: dict[str, float]

    def cost(self, name: str) -> float:
        """The cost of one measure: lower is better."""
        return float(costs_of(name, self.values))

    def keeps(self, limits: Mapping[str, float]) -> bool:
        """Whether it meets every constraint."""
        return all(MEASURES[name].sense * (limit - self.values[name]) >= 0 for name, limit in limits.items())


def cost(name: str, value: float) -> float:
    """The cost that this value of a measure stands for."""
    return float(MEASURES[name].cost(np.array(max(value, 1e-300))))


def candidate(problem: OptimisationProblem, point: Array) -> Candidate | None:
    """None if the point breaks a geometric limit."""
    if not problem.space.allows(point):
        return None
    medium = problem.space.medium(point)
    return Candidate(point, medium, measure(problem, medium))


def descend(problem: OptimisationProblem, start: Array, rival: Candidate | None = None) -> Candidate | None:
    """None if the search ends outside the limits, or its first stage shows no promise of beating `rival`."""
    settings = SLOW if "lifetime" in problem.measures else QUICK
    ceilings = {name: cost(name, limit) for name, limit in problem.limits.items()}
    model = SmoothEvaluator(problem, start)
    point, shortfall = _minimise(problem, model, start, ceilings, 0, settings.exploring, settings.tolerance)
    if shortfall > 0.05:
        return None
    if rival and rival.point is not start:
        own, other = model.costs(np.array([point, rival.point]), [problem.objective])[problem.objective].max(
            axis=1
        )
        if own > other - 100 * settings.tolerance:
            return None

    found, steps = candidate(problem, point), settings.polishing
    for margin in settings.margins:
        model = SmoothEvaluator(problem, point)
        # The model's small error here is taken out of its limits.
        rough = model.costs(point[None], list(ceilings))
        aims = {
            name: ceiling - margin - (found.cost(name) - rough[name].max() if found else 0)
            for name, ceiling in ceilings.items()
        }
        point, shortfall = _minimise(problem, model, point, aims, margin / 10, steps, settings.tolerance)
        found, steps = candidate(problem, point), settings.exploring // 3
        if found and found.keeps(problem.limits):
            return found
        if shortfall > 1e-2:
            break
    return None


def _minimise(
    problem: OptimisationProblem,
    model: SmoothEvaluator,
    start: Array,
    aims: Mapping[str, float],
    margin: float,
    steps: int,
    tol: float,
) -> tuple[Array, float]:
    """The end point, and by how much it breaks its worst limit."""
    space, size = problem.space, len(start)
    if not size:
        return start, 0.0

    def table(points: Array) -> Array:
        """[point; the objective's parts, then each limit's slack]"""
        costs = model.costs(points, problem.measures)
        slack = [aim - costs[name] for name, aim in aims.items()]
        return np.hstack([costs[problem.objective], *slack, space.slack(points)])

    @lru_cache(1)
    def values(key: bytes) -> Array:
        return table(np.frombuffer(key)[None])[0]

    @lru_cache(1)
    def slopes(key: bytes) -> Array:
        return (table(np.frombuffer(key) + STEP * np.eye(size)) - values(key)).T / STEP

    # The last unknown is a ceiling over the objective's parts, and it is that which is lowered.
    parts = 2 if problem.objective == "lifetime" else 1
    first = values(start.tobytes())
    over = np.arange(len(first)) < parts
    sign = np.where(over, -1.0, 1.0)
    # A rule that no unknown moves, such as a gap of fixed obstacles, may have no margin to give.
    geometric = np.arange(len(first)) >= len(first) - space.slack(start[None]).size
    moved = ~geometric | slopes(start.tobytes()).any(axis=1) | (first > margin)
    inside = margin * geometric

    def slack(z: Array) -> Array:
        return (sign * values(z[:-1].tobytes()) + over * z[-1] - inside)[moved]

    def jacobian(z: Array) -> Array:
        return np.c_[sign[:, None] * slopes(z[:-1].tobytes()), over][moved]

    history: list[Array] = []

    def stop_if_stalled(z: Array) -> None:
        history.append(np.array([z[-1], slack(z).min(initial=0)]))
        if len(history) > 5 and np.ptp(history[-6:], axis=0).max() < max(100 * tol, -1e-3 * history[-1][1]):
            raise StopIteration

    end = minimize(
        lambda z: z[-1],
        np.r_[start, first[:parts].max()],
        jac=lambda _: np.eye(size + 1)[-1],
        method="SLSQP",
        bounds=[(0, 1)] * size + [(None, None)],
        constraints={"type": "ineq", "fun": slack, "jac": jacobian},
        callback=stop_if_stalled,
        options={"maxiter": steps, "ftol": tol},
    ).x
    return space.in_order(end[:-1]), float(-slack(end)[parts:].min(initial=0))
