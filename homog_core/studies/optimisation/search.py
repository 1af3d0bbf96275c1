"""The best of several descents, and the explanation when there is none."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product

import numpy as np

from ...errors import DesignError
from ...types import Array
from ..measures import MEASURES
from .descent import Candidate, candidate, cost, descend
from .evaluation import SmoothEvaluator
from .problem import OptimisationProblem, bound_text, listed, rounded, widest_gap_point

Observer = Callable[[Candidate | None], None]
"""Called after each descent, with the best so far."""

UNIFORM_STARTS = 3


def count_starts(problem: OptimisationProblem) -> int:
    """How many local searches to run."""
    if problem.space.knots == 1:
        return UNIFORM_STARTS
    return problem.starts or (3 if "lifetime" in problem.measures else 12)


def solve_problem(
    problem: OptimisationProblem, observe: Observer | None = None
) -> tuple[Candidate, Candidate | None]:
    """The best filter, and the best uniform one."""
    even = problem.changed(space=problem.space.on(1))
    uniform = search(even, observe=observe)
    if uniform is None:
        try:
            uniform = search(even, [find_feasible(even)])
        except DesignError:
            if problem.space.knots == 1:  # Otherwise a graded filter may yet keep the limits.
                raise
    best = uniform
    if problem.space.knots > 1:
        best = search(problem, [as_graded(uniform, problem) or find_feasible(problem)], observe)
    assert best  # Each search above began from a filter that keeps the limits.
    return best, uniform


def search(
    problem: OptimisationProblem, known: Iterable[Candidate | None] = (), observe: Observer | None = None
) -> Candidate | None:
    """The result is no worse than any of `known` that keeps the limits. The best of them is one start."""
    hints = [hint for hint in known if hint]
    best = best_of(problem, hints)
    hints.sort(key=lambda hint: (not hint.keeps(problem.limits), hint.cost(problem.objective)))
    starts = _uniform_starts(problem) if problem.space.knots == 1 else _graded_starts(problem, hints)
    for _, start in zip(range(count_starts(problem)), starts, strict=False):
        best = best_of(problem, [best, descend(problem, start, best)])
        if observe:
            observe(best)
    return best


def best_of(problem: OptimisationProblem, candidates: Iterable[Candidate | None]) -> Candidate | None:
    """A later candidate must win by more than rounding, so that a uniform optimum stays uniform."""
    best = None
    for each in candidates:
        if each and each.keeps(problem.limits):
            wins = best is None or each.cost(problem.objective) < best.cost(problem.objective) - 1e-7
            best = each if wins else best
    return best


def as_graded(uniform: Candidate | None, problem: OptimisationProblem) -> Candidate | None:
    """A uniform filter as a point of the problem's own space."""
    return uniform and uniform._replace(point=np.repeat(uniform.point, problem.space.knots))


def _uniform_starts(problem: OptimisationProblem) -> Iterator[Array]:
    """The best points of a grid, kept apart from each other."""
    space = problem.space
    ticks = np.linspace(0, 1, 6 if "lifetime" in problem.measures else 25)
    grid = np.array([*product(ticks, repeat=space.size), widest_gap_point(space)])
    grid = grid[[space.allows(point) for point in grid]]
    costs = {
        name: parts.max(axis=1)
        for name, parts in SmoothEvaluator(problem).costs(grid, problem.measures).items()
    }
    excess = sum(np.maximum(costs[name] - cost(name, limit), 0) for name, limit in problem.limits.items())
    grid = grid[np.argsort(costs[problem.objective] + 30 * excess, kind="stable")]
    while len(grid):
        yield grid[0]
        grid = grid[np.abs(grid - grid[0]).max(axis=1, initial=0) > 0.25]


def _graded_starts(problem: OptimisationProblem, hints: list[Candidate]) -> Iterator[Array]:
    """The hints, then ramps, then random profiles: each drawn in until it keeps the geometric limits."""
    space, random = problem.space, np.random.default_rng(problem.seed)
    safe = np.repeat(widest_gap_point(space.on(1)), space.knots)
    centre = hints[0].point if hints else safe
    yield centre
    if not space.size:
        return
    ramp = np.linspace(-0.5, 0.5, space.knots)
    ramps = [np.outer(slopes, ramp).ravel() for slopes in np.array([[1, -1], [-1, 1], [1, 1], [-1, -1]])]
    for index in range(count_starts(problem)):
        if index < (4 if space.size > space.knots else 2):
            point = centre + ramps[index][: space.size] * 0.6
        else:
            coarse = space.on(int(random.integers(2, space.knots + 1)))
            point = coarse.resampled(random.random(coarse.size), space.knots)
        shares = np.linspace(1, 0, 21)
        yield next(p for s in shares if space.allows(p := space.in_order(safe + s * (point - safe))))


def find_feasible(problem: OptimisationProblem) -> Candidate:
    """Any filter that keeps the limits, found by meeting them one at a time. Or why there is none."""
    met: dict[str, float] = {}
    point = np.repeat(widest_gap_point(problem.space.on(1)), problem.space.knots)
    found = candidate(problem, point)
    assert found  # The geometry was checked.
    for name, limit in problem.limits.items():
        if not found.keeps({name: limit}):
            step = problem.changed(objective=name, limits=dict(met))
            uniform = search(step.changed(space=problem.space.on(1)))
            best = search(step, [found, as_graded(uniform, step)])
            found = (best and candidate(problem, best.point)) or found
            if not found.keeps({name: limit}):
                less = MEASURES[name].sense > 0
                raise DesignError(
                    f"{bound_text(name, limit)} cannot be met with {listed(step.describe())}: the "
                    f"{'least' if less else 'most'} that can be reached is "
                    f"{rounded(found.values[name], less):g}. Ease {MEASURES[name].limit} to that.",
                    MEASURES[name].limit,
                )
        met[name] = limit
    return found
