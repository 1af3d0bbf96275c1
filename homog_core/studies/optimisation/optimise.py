"""`optimise`: the best filter under limits, beside the best uniform one."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ...medium.conditions import Inlet
from ...medium.medium import Medium
from ...results import Result, data_frame
from ...transport.clogging.growth import Hold
from ...types import Progress
from ..designs import accepts_design
from ..measures import MEASURES
from ..real.optimise import optimise_real
from .descent import Candidate, cost
from .problem import OptimisationProblem, checked_problem
from .search import UNIFORM_STARTS, count_starts, solve_problem

if TYPE_CHECKING:
    from pandas import DataFrame

Objective = Literal["C_out", "pressure_drop", "unevenness", "surface", "lifetime"]


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Result):
    """The best filter that was found. Its figures are dimensionless, and come from ordinary solves.

    Attributes
    ----------
    medium : Medium
        The filter.
    objective : str
        The name of the attribute that was optimised.
    C_out, log_reduction, pressure_drop : float
        As in `FilterSolution`.
    unevenness : float
        The uptake's standard deviation along x, over its mean.
    surface : float
        The wall area, ∫ φF dx.
    lifetime : float or None
        As in `CloggingSolution`, if it was the objective or a limit.
    binding : tuple of str
        The arguments whose limits it stands against.
    uniform : Optimum or None
        The best uniform filter, or None if none keeps the limits.
    """

    medium: Medium
    objective: str
    C_out: float
    pressure_drop: float
    unevenness: float
    surface: float
    lifetime: float | None
    binding: tuple[str, ...]
    uniform: "Optimum | None"
    log_reduction: float

    def to_pandas(self) -> "DataFrame":
        """A table of the filter's cells, with a row for each knot."""
        x = np.unique(np.concatenate([getattr(each, "x", [0, 1]) for each in self.medium.profiles.values()]))
        return data_frame({"x": x} | vars(self.medium.properties(x)))

    @property
    def gain(self) -> float | None:
        """The share by which the objective is better than the best uniform filter's."""
        if self.uniform is None:
            return None
        own, plain = getattr(self, self.objective), getattr(self.uniform, self.objective)
        return MEASURES[self.objective].sense * (plain - own) / plain + 0.0 if plain else 0.0


@accepts_design(optimise_real)
def optimise(
    *,
    Pe: float,
    gamma: float,
    inlet: Inlet = "fixed",
    epsilon: float = 0,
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
    depth: float | None = None,
    pressure_ratio: float = 3.0,
    hold: Hold = "flow",
    starts: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    on_best: Callable[[Optimum], None] | None = None,
) -> Optimum:
    """Find the graded filter with the best `objective` under the given limits.

    R(x) and a(x) are piecewise linear on even knots. The search is SLSQP from several starts, so the result
    is the best of several local optima. Every quantity is dimensionless, with lengths in cell heights.

    A `Design` may come first. A lattice design gives the conditions, and its scales let limits have units.
    For a real filter the result is a `RealOptimum`, and the arguments are these, with units:

    - `objective`: "penetration", "pressure_drop", "quality_factor" or "breakthrough_time".
    - The limits `max_pressure_drop`, `max_penetration`, `min_efficiency`, `min_log_reduction` and
      `min_breakthrough_time`. With `at="most_penetrating"`, removal is judged at that particle size.
    - A range (low, high) for each of its maker's arguments that may vary, and `layers`, from 1 to 10.
    - `starts`, `seed` and `progress`.

    Parameters
    ----------
    Pe, gamma, inlet, epsilon
        As for `solve_filter`.
    objective : {"C_out", "pressure_drop", "unevenness", "surface", "lifetime"}
        What to make least. The lifetime is made greatest.
    max_C_out, max_pressure_drop, max_unevenness, max_surface, min_lifetime : float, optional
        Limits on the attributes of `Optimum` of these names.
    R, a : float or (float, float)
        The ranges of the radius and of the spacing. A number fixes the quantity.
    min_gap : float
        The narrowest gap allowed between any two obstacles.
    phi : float, optional
        Fixes the porosity everywhere, so that a follows R.
    growing : bool
        Lets R only grow with depth.
    knots : int
        How many places R and a are chosen at, from 1 (a uniform filter) to 20.
    lattice, depth
        As for `Medium`.
    pressure_ratio, hold
        Define the lifetime, as for `solve_clogging`.
    starts : int, optional
        How many local searches to run. Otherwise 12, or 3 if a lifetime is needed.
    seed : int
        Seeds the random starts, so that a run can be repeated.
    progress : callable, optional
        Called with (done, total) searches.
    on_best : callable, optional
        Called with each new best `Optimum`.

    Returns
    -------
    Optimum
        The filter and its figures, beside those of the best uniform filter.

    Raises
    ------
    DesignError
        If no filter meets the limits. It gives the nearest limit that can be met.

    Examples
    --------
    >>> import homog_core as hc
    >>> best = hc.optimise(Pe=1, gamma=1, max_pressure_drop=60, min_gap=0.1, knots=1)
    >>> round(best.pressure_drop, 2), best.binding[0]
    (60.0, 'max_pressure_drop')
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
    """The default arguments of `optimise`."""
    return dict(inspect.unwrap(optimise).__kwdefaults__)


def as_optimum(problem: OptimisationProblem, best: Candidate, uniform: Candidate | None) -> Optimum:
    """The public result for what the search found."""

    def one(found: Candidate, beside: Optimum | None) -> Optimum:
        space = problem.space if len(found.point) == problem.space.size else problem.space.on(1)
        tight = [
            name for name, limit in problem.limits.items() if cost(name, limit) - found.cost(name) < 2e-4
        ]
        binding = *(MEASURES[name].limit for name in tight), *space.binding(found.point)
        C_out, drop, spread, surface = (found.values[name] for name in MEASURES if name != "lifetime")
        life = found.values.get("lifetime")
        logs = found.values["log_reduction"]
        return Optimum(
            found.medium, problem.objective, C_out, drop, spread, surface, life, binding, beside, logs
        )

    return one(best, uniform and one(uniform, None))
