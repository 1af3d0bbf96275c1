"""The search for the best real filter: SLSQP from several starts, first with one layer and then with all."""

import functools
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...errors import DesignError, whole_number
from ...types import Array, Progress
from .problem import RealProblem, cost, figure_of

MAX_STARTS = 100
# Limits are aimed at by this much inside, so that the filter that is found keeps them.
MARGIN, IMPOSSIBLE = 2e-6, 1e3


class RealCandidate(NamedTuple):
    """A point of a problem, by how far it breaks the limits and then by its cost."""

    excess: float
    cost: float
    problem: RealProblem
    point: Array
    figures: dict[str, float]


def search(
    problem: RealProblem, starts: int | None, seed: int, progress: Progress | None = None
) -> tuple[RealCandidate, RealCandidate]:
    """The best filter, and the best of one layer."""
    slow = "breakthrough_time" in (
        problem.objective,
        problem.against,
        *(name for name, _ in problem.limits.values()),
    )
    count = (1 if slow else 4) if starts is None else whole_number("starts", starts, 1, MAX_STARTS)
    random = np.random.default_rng(whole_number("seed", seed, 0, 2**63))
    even = replace(problem, layers=1)
    stages = [even] if problem.counts == even.counts else [even, problem]
    found: list[RealCandidate] = []
    for stage in stages:
        for start in range(count):
            size = sum(stage.counts)
            point = random.uniform(0, 1, size) if start else np.full(size, 0.5)
            if stage is not even and not start:
                point = np.repeat(min(found, key=_rank).point, stage.counts)
            found.append(_descend(stage, point, 2e-3 if slow else 1e-5))
            if progress:
                progress(len(found), count * len(stages))
    uniform, best = min(found[:count], key=_rank), min(found, key=_rank)
    return (best if best.excess < uniform.excess or best.cost < uniform.cost - 1e-4 else uniform), uniform


def _rank(candidate: RealCandidate) -> tuple[float, float]:
    return candidate.excess, candidate.cost


def _descend(problem: RealProblem, start: Array, step: float) -> RealCandidate:
    """The best point that SLSQP visits."""
    from scipy.optimize import minimize

    visited: list[RealCandidate] = []
    faults: list[DesignError] = []

    @functools.cache
    def costs(*point: float) -> Array:
        """The objective's, and then the slack of each limit."""
        try:
            figures = problem.figures(problem.design_at(np.array(point)))
        except DesignError as error:
            faults.append(error)
            return np.r_[IMPOSSIBLE, np.full(len(problem.limits), -IMPOSSIBLE)]
        own = cost(problem.objective, figure_of(problem.objective, figures))
        slack = np.array(
            [most - cost(name, figure_of(name, figures)) for name, most in problem.limits.values()]
        )
        visited.append(
            RealCandidate(float(np.maximum(-slack, 0).sum()), own, problem, np.array(point), figures)
        )
        return np.r_[own, slack - max(MARGIN, 10 * step**2)]

    limits: Any = [{"type": "ineq", "fun": lambda point: costs(*point)[1:]}] if problem.limits else []
    options: Any = {"eps": step, "ftol": max(1e-6, step**2), "maxiter": 60}
    minimize(
        lambda p: costs(*p)[0],
        start,
        method="SLSQP",
        bounds=[(0, 1)] * len(start),
        constraints=limits,
        options=options,
    )
    if not visited:
        for share in np.linspace(0, 1, 9):
            costs(*np.full(len(start), share))
        if not visited:
            raise faults[0]
        return _descend(problem, min(visited, key=_rank).point, step)
    return min(visited, key=_rank)
