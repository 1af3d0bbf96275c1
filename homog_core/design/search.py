"""The best of several descents, and the explanation when there is none."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product

import numpy as np

from ..errors import DesignError
from ..types import Array
from .brief import Brief, bound_text, listed, roomiest, rounded
from .descent import Candidate, candidate, cost, descend
from .measures import MEASURES
from .model import Model

Observer = Callable[[Candidate | None], None]
"""Called after each descent, with the best so far."""

UNIFORM_STARTS = 3


def count_starts(brief: Brief) -> int:
    if brief.space.knots == 1:
        return UNIFORM_STARTS
    return brief.starts or (3 if "lifetime" in brief.measures else 12)


def solve_brief(brief: Brief, observe: Observer | None = None) -> tuple[Candidate, Candidate | None]:
    """The best filter, and the best uniform one."""
    even = brief.changed(space=brief.space.on(1))
    uniform = search(even, observe=observe)
    if uniform is None:
        try:
            uniform = search(even, [satisfy(even)])
        except DesignError:
            if brief.space.knots == 1:  # Otherwise a graded filter may yet keep the limits.
                raise
    best = uniform
    if brief.space.knots > 1:
        best = search(brief, [regraded(uniform, brief) or satisfy(brief)], observe)
    assert best  # Each search above began from a filter that keeps the limits.
    return best, uniform


def search(
    brief: Brief, known: Iterable[Candidate | None] = (), observe: Observer | None = None
) -> Candidate | None:
    """The result is no worse than any of `known` that keeps the limits. The best of them is one start."""
    hints = [hint for hint in known if hint]
    best = best_of(brief, hints)
    hints.sort(key=lambda hint: (not hint.keeps(brief.limits), hint.cost(brief.objective)))
    starts = _uniform_starts(brief) if brief.space.knots == 1 else _graded_starts(brief, hints)
    for _, start in zip(range(count_starts(brief)), starts, strict=False):
        best = best_of(brief, [best, descend(brief, start, best)])
        if observe:
            observe(best)
    return best


def best_of(brief: Brief, candidates: Iterable[Candidate | None]) -> Candidate | None:
    """A later candidate must win by more than rounding, so that a uniform optimum stays uniform."""
    best = None
    for each in candidates:
        if each and each.keeps(brief.limits):
            wins = best is None or each.cost(brief.objective) < best.cost(brief.objective) - 1e-7
            best = each if wins else best
    return best


def regraded(uniform: Candidate | None, brief: Brief) -> Candidate | None:
    """A uniform filter as a point of the brief's own space."""
    return uniform and uniform._replace(point=np.repeat(uniform.point, brief.space.knots))


def _uniform_starts(brief: Brief) -> Iterator[Array]:
    """The best points of a grid, kept apart from each other."""
    space = brief.space
    ticks = np.linspace(0, 1, 6 if "lifetime" in brief.measures else 25)
    grid = np.array([*product(ticks, repeat=space.size), roomiest(space)])
    grid = grid[[space.allows(point) for point in grid]]
    costs = {name: parts.max(axis=1) for name, parts in Model(brief).costs(grid, brief.measures).items()}
    excess = sum(np.maximum(costs[name] - cost(name, limit), 0) for name, limit in brief.limits.items())
    grid = grid[np.argsort(costs[brief.objective] + 30 * excess, kind="stable")]
    while len(grid):
        yield grid[0]
        grid = grid[np.abs(grid - grid[0]).max(axis=1, initial=0) > 0.25]


def _graded_starts(brief: Brief, hints: list[Candidate]) -> Iterator[Array]:
    """The hints, then ramps, then random profiles: each drawn in until it keeps the geometric limits."""
    space, random = brief.space, np.random.default_rng(brief.seed)
    safe = np.repeat(roomiest(space.on(1)), space.knots)
    centre = hints[0].point if hints else safe
    yield centre
    if not space.size:
        return
    ramp = np.linspace(-0.5, 0.5, space.knots)
    ramps = [np.outer(slopes, ramp).ravel() for slopes in np.array([[1, -1], [-1, 1], [1, 1], [-1, -1]])]
    for index in range(count_starts(brief)):
        if index < (4 if space.size > space.knots else 2):
            point = centre + ramps[index][: space.size] * 0.6
        else:
            coarse = space.on(int(random.integers(2, space.knots + 1)))
            point = coarse.resampled(random.random(coarse.size), space.knots)
        shares = np.linspace(1, 0, 21)
        yield next(p for s in shares if space.allows(p := space.in_order(safe + s * (point - safe))))


def satisfy(brief: Brief) -> Candidate:
    """Any filter that keeps the limits, found by meeting them one at a time. Or why there is none."""
    met: dict[str, float] = {}
    point = np.repeat(roomiest(brief.space.on(1)), brief.space.knots)
    found = candidate(brief, point)
    assert found  # The brief's geometry was checked.
    for name, limit in brief.limits.items():
        if not found.keeps({name: limit}):
            step = brief.changed(objective=name, limits=dict(met))
            uniform = search(step.changed(space=brief.space.on(1)))
            best = search(step, [found, regraded(uniform, step)])
            found = candidate(brief, best.point) if best else found
            assert found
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
