"""`optimise`: the best filter under limits, beside the best uniform one."""

import inspect
from collections.abc import Callable
from typing import Any, Literal

from ...design.design import Design
from ...medium.conditions import Inlet
from ...transport.clogging.growth import Hold
from ...types import Progress
from ..designs import accepts_design
from .lattice_problem import lattice_problem
from .parameter_problem import parameter_problem
from .problem import Candidate, OptimisationProblem
from .results import Optimum, RealOptimum
from .search import solve_problem

Objective = Literal["C_out", "pressure_drop", "unevenness", "surface", "lifetime"]


def _optimise_parameters(
    design: Design,
    *,
    progress: Progress | None = None,
    on_best: Callable[[RealOptimum], None] | None = None,
    **arguments: Any,
) -> RealOptimum:
    return _best_filter(parameter_problem(design, None, **arguments), progress, on_best)


@accepts_design("optimise", _optimise_parameters)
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

    - `objective`: "penetration", "pressure_drop", "quality_factor", "breakthrough_time", "held" or "life".
    - The limits `max_pressure_drop`, `max_penetration`, `min_efficiency` and `min_log_reduction`, which are
      on the clean filter. With `at="most_penetrating"`, removal is judged at that particle size.
    - The limits `min_breakthrough_time`, `min_held`, `min_life`, and `min_class`, such as "MERV 13".
    - For life and the mass held: `feed`, and `final_pressure_drop` or `final_penetration` to end the run.
      `deposit_density`, `max_filling` and `pressure_factor` are as for `solve_loading`.
    - A range (low, high) for each of its maker's arguments that may vary, and `layers`, from 1 to 10.
    - `starts`, `seed`, `progress` and `on_best`.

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
    return _best_filter(lattice_problem(locals()), progress, on_best)


def defaults() -> dict[str, Any]:
    """The default arguments of `optimise`."""
    return dict(inspect.unwrap(optimise).__kwdefaults__)


def _best_filter(
    problem: OptimisationProblem, progress: Progress | None, on_best: Callable[[Any], None] | None
) -> Any:
    total = problem.uniform().start_count
    if problem.space.knots > 1:
        total += problem.start_count
    done = 0
    shown: list[Candidate] = []

    def result(best: Candidate, uniform: Candidate | None) -> Any:
        return problem.result(best, uniform and problem.result(uniform))

    def observe(best: Candidate | None) -> None:
        nonlocal done
        done = min(done + 1, total - 1)
        if progress:
            progress(done, total)
        if (
            on_best
            and best
            and (not shown or best.cost(problem.objective) < shown[-1].cost(problem.objective))
        ):
            shown.append(best)
            plain = [each for each in shown if len(each.point) == problem.space.on(1).size]
            on_best(result(best, plain[-1] if plain else None))

    found = solve_problem(problem, observe)
    if progress:
        progress(total, total)
    return result(*found)
