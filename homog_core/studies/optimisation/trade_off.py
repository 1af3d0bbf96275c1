"""`trade_off`: how much of one objective must be given up to gain another."""

from typing import Any

import numpy as np

from ...design.design import Design
from ...errors import DesignError, choice, whole_number
from ...types import Progress
from ..designs import accepts_design
from ..measures import ALL_MEASURES, MEASURES
from .lattice_problem import lattice_problem
from .optimise import Objective, defaults
from .parameter_problem import measure_named, objective_name, parameter_problem
from .problem import Candidate, OptimisationProblem
from .results import RealTradeOff, TradeOff
from .search import as_graded, search, solve_problem

MAX_POINTS = 50


def _trade_off_parameters(
    design: Design,
    *,
    against: str = "pressure_drop",
    points: int = 12,
    progress: Progress | None = None,
    **arguments: Any,
) -> RealTradeOff:
    measure = measure_named("against", against)
    problem = parameter_problem(design, measure, **arguments)
    fronts = _fronts(problem, measure, points, progress)
    return RealTradeOff(objective_name(problem.objective), objective_name(measure), *fronts)


@accepts_design("optimise", _trade_off_parameters)
def trade_off(
    *,
    Pe: float,
    gamma: float,
    objective: Objective = "C_out",
    against: Objective = "pressure_drop",
    points: int = 12,
    epsilon: float = 0,
    progress: Progress | None = None,
    **limits: Any,
) -> TradeOff:
    """Find how much of one objective must be given up to gain another: their Pareto front.

    It runs `optimise` for `objective` under a series of limits on `against`. As there, a `Design` may come
    first. For a real filter the result is a `RealTradeOff`.

    Parameters
    ----------
    Pe, gamma, epsilon : float
        As for `solve_filter`, and all dimensionless.
    objective, against : {"C_out", "pressure_drop", "unevenness", "surface", "lifetime"}
        The two objectives.
    points : int
        The most filters on each front, from 2 to 50.
    progress : callable, optional
        Called with (done, total).
    **limits
        Any other argument of `optimise`.

    Returns
    -------
    TradeOff
        The fronts of graded and of uniform filters.

    Examples
    --------
    >>> import homog_core as hc
    >>> first, *_, last = hc.trade_off(Pe=1, gamma=1, min_gap=0.1, knots=1, points=3).uniform
    >>> first.pressure_drop < last.pressure_drop and first.C_out > last.C_out
    True
    """
    choice("against", against, MEASURES)
    for name in limits:
        choice("An argument of trade_off", name, [key for key in defaults() if key != "on_best"])
    arguments = defaults() | limits | {"Pe": Pe, "gamma": gamma, "epsilon": epsilon, "objective": objective}
    return TradeOff(
        objective, against, *_fronts(lattice_problem(arguments, against), against, points, progress)
    )


def _fronts(
    problem: OptimisationProblem, against: str, points: int, progress: Progress | None
) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
    """The results along the fronts of graded and of uniform filters."""
    whole_number("points", points, 2, MAX_POINTS)
    if against == problem.objective:
        words = ALL_MEASURES[against].words
        raise DesignError(f"A trade-off needs two different objectives, but both are {words}.", "against")
    report = progress or (lambda done, total: None)

    ends: list[tuple[Candidate, Candidate | None]] = []
    for name in against, problem.objective:
        report(len(ends), points + 2)
        ends.append(solve_problem(problem.changed(objective=name)))
    # The slack limit makes every candidate carry both measures.
    slack = np.inf if ALL_MEASURES[against].sense > 0 else 0.0
    both = problem.changed(limits={against: slack, **problem.limits})
    uniform = [both.uniform().candidate(plain.point) for _, plain in ends if plain]
    graded = [both.candidate(best.point) for best, _ in ends]

    first, last = (end.values[against] for end in graded if end)
    # Each point also starts from its neighbour, so it needs few starts of its own.
    starts = problem.starts or max(both.settings.graded_starts // 3, 1)
    for done, level in enumerate(_levels(first, last, points), 2):
        report(done, points + 2)
        limited = both.changed(limits={**problem.limits, against: level}, starts=starts)
        uniform.append(search(limited.uniform(), uniform))
        if problem.space.knots > 1:
            graded.append(search(limited, [*graded, as_graded(uniform[-1], both)]))
    report(points + 2, points + 2)
    if problem.space.knots == 1:
        graded = uniform
    best, plain_front = (
        tuple(map(problem.result, _front(both, against, each))) for each in (graded, uniform)
    )
    return best, plain_front


def _levels(first: float, last: float, count: int) -> list[float]:
    return np.geomspace(max(first, 1e-300), max(last, 1e-300), count)[1:-1].tolist()


def _front(problem: OptimisationProblem, against: str, found: list[Candidate | None]) -> list[Candidate]:
    front: list[Candidate] = []
    for each in sorted(
        filter(None, found), key=lambda each: (each.cost(against), each.cost(problem.objective))
    ):
        if not front or each.cost(problem.objective) < front[-1].cost(problem.objective) - 1e-6:
            front.append(each)
    return front
