"""`optimise`: the best filter under limits, beside the best uniform one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from ...medium.medium import Medium
from ...transport.clogging.growth import Hold
from ...transport.steady import Inlet
from ...types import Progress
from ..measures import MEASURES
from .descent import Candidate, cost
from .problem import OptimisationProblem, checked_problem
from .search import UNIFORM_STARTS, count_starts, solve_problem

Objective = Literal["C_out", "pressure_drop", "unevenness", "surface", "lifetime"]


@dataclass(frozen=True, eq=False)
class Optimum:
    """Its figures come from ordinary solves of `medium`."""

    medium: Medium
    objective: str
    C_out: float
    pressure_drop: float
    unevenness: float  # the uptake's standard deviation along x, over its mean
    surface: float  # ∫ φF dx
    lifetime: float | None  # only if it was the objective or a limit
    binding: tuple[str, ...]  # the arguments whose limits it stands against
    uniform: "Optimum | None"  # the best uniform filter, or None if none keeps the limits

    @property
    def gain(self) -> float | None:
        """The share by which the objective is better than the best uniform filter's."""
        if self.uniform is None:
            return None
        own, plain = getattr(self, self.objective), getattr(self.uniform, self.objective)
        return MEASURES[self.objective].sense * (plain - own) / plain + 0.0 if plain else 0.0


def optimise(
    *,
    Pe: float,
    gamma: float,
    inlet: Inlet = "fixed",
    objective: Objective = "C_out",
    max_C_out: float | None = None,
    max_pressure_drop: float | None = None,
    max_unevenness: float | None = None,
    max_surface: float | None = None,
    min_lifetime: float | None = None,
    R: float | tuple[float, float] = (0.1, 0.45),
    a: float | tuple[float, float] = (0.5, 3.0),
    min_gap: float = 0.0,
    phi: float | None = None,
    growing: bool = False,
    knots: int = 6,
    lattice: str = "rectangular",
    pressure_ratio: float = 3.0,
    hold: Hold = "flow",
    starts: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    on_best: Callable[[Optimum], None] | None = None,
) -> Optimum:
    """Shape R(x) and a(x), piecewise linear on even knots, for the best `objective` within the limits.

    R and a are ranges, or numbers that fix them. `phi` fixes the porosity everywhere, so that a follows R.
    `growing` lets R only grow with depth. `pressure_ratio` and `hold` define the lifetime, as in
    `solve_clogging`. `on_best` is given each new best filter.
    """
    problem = checked_problem(locals())
    total = UNIFORM_STARTS + (count_starts(problem) if knots > 1 else 0)
    done = 0
    shown: list[Candidate] = []

    def observe(best: Candidate | None) -> None:
        nonlocal done
        done = min(done + 1, total - 1)
        if progress:
            progress(done, total)
        if on_best and best and (not shown or best.cost(objective) < shown[-1].cost(objective)):
            shown.append(best)
            plain = [each for each in shown if len(each.point) == problem.space.on(1).size]
            on_best(as_optimum(problem, best, plain[-1] if plain else None))

    found = solve_problem(problem, observe)
    if progress:
        progress(total, total)
    return as_optimum(problem, *found)


def defaults() -> dict[str, Any]:
    return dict(optimise.__kwdefaults__ or {})


def as_optimum(problem: OptimisationProblem, best: Candidate, uniform: Candidate | None) -> Optimum:
    def one(found: Candidate, beside: Optimum | None) -> Optimum:
        space = problem.space if len(found.point) == problem.space.size else problem.space.on(1)
        tight = [
            name for name, limit in problem.limits.items() if cost(name, limit) - found.cost(name) < 2e-4
        ]
        binding = *(MEASURES[name].limit for name in tight), *space.binding(found.point)
        C_out, drop, spread, surface = (found.values[name] for name in MEASURES if name != "lifetime")
        life = found.values.get("lifetime")
        return Optimum(found.medium, problem.objective, C_out, drop, spread, surface, life, binding, beside)

    return one(best, uniform and one(uniform, None))
