"""From one start to the nearest optimum that keeps every limit, by SciPy's SLSQP."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from ...types import Array
from .problem import Candidate, Evaluator, OptimisationProblem, cost


def descend(problem: OptimisationProblem, start: Array, rival: Candidate | None = None) -> Candidate | None:
    """None if the search ends outside the limits, or its first stage shows no promise of beating `rival`."""
    settings = problem.settings
    ceilings = {name: cost(name, limit) for name, limit in problem.limits.items()}
    model = problem.evaluator(start)
    point, shortfall = _minimise(problem, model, start, ceilings, 0, settings.exploring_steps)
    if shortfall > 0.05:
        return None
    if rival and rival.point is not start:
        both = model.costs(np.array([point, rival.point]), [problem.objective])
        own, other = both[problem.objective].max(axis=1)
        if own > other - 100 * settings.tolerance:
            return None

    found, steps = problem.candidate(point), settings.polishing_steps
    for margin in settings.margins:
        model = problem.evaluator(point)
        # The model's small error here is taken out of its limits.
        rough = model.costs(point[None], list(ceilings))
        aims = {
            name: ceiling - margin - (found.cost(name) - rough[name].max() if found else 0)
            for name, ceiling in ceilings.items()
        }
        point, shortfall = _minimise(problem, model, point, aims, margin / 10, steps)
        found, steps = problem.candidate(point), settings.exploring_steps // 3
        if found and found.keeps(problem.limits):
            return found
        if shortfall > 1e-2:
            break
    return None


def _minimise(
    problem: OptimisationProblem,
    model: Evaluator,
    start: Array,
    aims: Mapping[str, float],
    margin: float,
    steps: int,
) -> tuple[Array, float]:
    """The end point, and by how much it breaks its worst limit."""
    space, size, tol = problem.space, len(start), problem.settings.tolerance
    if not size:
        return start, 0.0

    part_counts: list[int] = []

    def table(points: Array) -> Array:
        """[point; the objective's parts, then each limit's slack]"""
        costs = model.costs(points, problem.measures)
        part_counts.append(costs[problem.objective].shape[1])
        slack = [aim - costs[name] for name, aim in aims.items()]
        return np.hstack([costs[problem.objective], *slack, space.slack(points)])

    @lru_cache(1)
    def values(key: bytes) -> Array:
        return table(np.frombuffer(key)[None])[0]

    @lru_cache(1)
    def slopes(key: bytes) -> Array:
        point, step = np.frombuffer(key), problem.settings.difference_step
        steps = np.where(point + step > 1, -step, step)  # Beyond the box, a filter may be impossible.
        return (table(point + np.diag(steps)) - values(key)).T / steps

    # The last unknown is a ceiling over the objective's parts, and it is that which is lowered.
    first, parts = values(start.tobytes()), part_counts[0]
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
