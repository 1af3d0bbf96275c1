"""The best of several descents, and the explanation when there is none."""

from collections.abc import Callable, Iterable, Iterator
from itertools import cycle, islice, product

import numpy as np

from ...errors import DesignError
from ...types import Array
from .descent import descend
from .problem import Candidate, OptimisationProblem, cost, listed

Observer = Callable[[Candidate | None], None]
"""Called after each descent, with the best so far."""

MAX_GRID_POINTS = 1024


def solve_problem(
    problem: OptimisationProblem, observe: Observer | None = None
) -> tuple[Candidate, Candidate | None]:
    """The best filter, and the best uniform one."""
    even = problem.uniform()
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
    for _, start in zip(range(problem.start_count), starts, strict=False):
        best = best_of(problem, [best, descend(problem, start, best), *problem.visited()])
        if observe:
            observe(best)
    return best


def best_of(problem: OptimisationProblem, candidates: Iterable[Candidate | None]) -> Candidate | None:
    """A later candidate must win by more than rounding, so that a uniform optimum stays uniform."""
    best, objective = None, problem.objective
    for each in candidates:
        if not (each and each.keeps(problem.limits)):
            continue
        if best is None or each.cost(objective) < best.cost(objective) - problem.settings.least_gain:
            best = each
    return best


def as_graded(uniform: Candidate | None, problem: OptimisationProblem) -> Candidate | None:
    """A uniform filter as a point of the problem's own space."""
    return uniform and uniform._replace(point=np.repeat(uniform.point, problem.space.counts))


def _uniform_starts(problem: OptimisationProblem) -> Iterator[Array]:
    """The best points of a grid, kept apart from each other."""
    space = problem.space
    ticks = np.linspace(0, 1, max(round(problem.settings.grid_points ** (1 / max(space.size, 2))), 2))
    grid = np.array([*islice(product(ticks, repeat=space.size), MAX_GRID_POINTS), space.safe_point()])
    grid = grid[[space.allows(point) for point in grid]]
    parts = problem.evaluator().costs(grid, problem.measures)
    costs = {name: each.max(axis=1) for name, each in parts.items()}
    excess = sum(np.maximum(costs[name] - cost(name, limit), 0) for name, limit in problem.limits.items())
    grid = grid[np.argsort(costs[problem.objective] + 30 * excess, kind="stable")]
    while len(grid):
        yield grid[0]
        grid = grid[np.abs(grid - grid[0]).max(axis=1, initial=0) > 0.25]


def _graded_starts(problem: OptimisationProblem, hints: list[Candidate]) -> Iterator[Array]:
    """The hints, then ramps, then random profiles: each drawn in until it keeps the geometric limits."""
    space, random = problem.space, np.random.default_rng(problem.seed)
    safe = space.safe_point()
    centre = hints[0].point if hints else safe
    yield centre
    if not space.size:
        return
    # Each quantity in turn rises or falls with depth: first against its neighbour, and then with it.
    patterns = [(1, -1), (-1, 1), (1, 1), (-1, -1)][: 4 if len(space.counts) > 1 else 2]
    for index in range(problem.start_count):
        if index < len(patterns):
            ramps = [
                slope * (np.linspace(-0.5, 0.5, count) if count > 1 else np.zeros(1))
                for slope, count in zip(cycle(patterns[index]), space.counts)
            ]
            point = centre + np.concatenate(ramps) * 0.6
        else:
            coarse = space.on(int(random.integers(2, space.knots + 1)))
            point = coarse.resampled(random.random(coarse.size), space.knots)
        drawn_in = (space.in_order(safe + share * (point - safe)) for share in np.linspace(1, 0, 21))
        yield next(filter(space.allows, drawn_in))


def find_feasible(problem: OptimisationProblem) -> Candidate:
    """Any filter that keeps the limits, found by meeting them one at a time. Or why there is none."""
    met: dict[str, float] = {}
    found = problem.candidate(problem.space.safe_point())
    assert found  # The geometry was checked.
    for name, limit in problem.limits.items():
        if not found.keeps({name: limit}):
            step = problem.changed(objective=name, limits=dict(met))
            uniform = search(step.uniform())
            best = search(step, [found, as_graded(uniform, step)])
            found = (best and problem.candidate(best.point)) or found
            if not found.keeps({name: limit}):
                raise DesignError(
                    f"The limit {problem.bound_text(name)} cannot be met with {listed(step.describe())}: "
                    f"{problem.unmet_text(name, found)}",
                    problem.limit_argument(name),
                )
        met[name] = limit
    return found
