"""`trade_off`: how much of one objective must be given up to gain another."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import choice, whole_number
from ...results import Result, data_frame
from ...types import Progress
from ..designs import accepts_design
from ..measures import MEASURES
from ..real.optimise import trade_off_real
from .descent import Candidate, candidate
from .optimise import Objective, Optimum, as_optimum, defaults
from .problem import OptimisationProblem, checked_problem
from .search import as_graded, search, solve_problem

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_POINTS = 50
# Each point also starts from its neighbour, so it needs few starts of its own.
STARTS = 4


@dataclass(frozen=True, eq=False, repr=False)
class TradeOff(Result):
    """The Pareto fronts of two objectives: along each, no filter beats another in both.

    Attributes
    ----------
    objective, against : str
        The names of the two objectives.
    graded, uniform : tuple of Optimum
        The fronts of graded and of uniform filters, each from the best `against` to the best `objective`.
    """

    objective: str
    against: str
    graded: tuple[Optimum, ...]
    uniform: tuple[Optimum, ...]

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each filter on either front."""
        filters = *self.graded, *self.uniform
        columns: dict[str, Any] = {"front": ["graded"] * len(self.graded) + ["uniform"] * len(self.uniform)}
        for name in *MEASURES, "log_reduction":
            if all(getattr(each, name) is not None for each in filters):
                columns[name] = [getattr(each, name) for each in filters]
        return data_frame(columns)


@accepts_design(trade_off_real)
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
    whole_number("points", points, 2, MAX_POINTS)
    for name in limits:
        choice("An argument of trade_off", name, [key for key in defaults() if key != "on_best"])
    problem = checked_problem(
        defaults() | limits | {"Pe": Pe, "gamma": gamma, "epsilon": epsilon, "objective": objective}, against
    )
    report = progress or (lambda done, total: None)

    ends: list[tuple[Candidate, Candidate | None]] = []
    for name in against, objective:
        report(len(ends), points + 2)
        ends.append(solve_problem(problem.changed(objective=name)))
    # The slack limit makes every candidate carry both measures.
    both = problem.changed(limits={against: np.inf if MEASURES[against].sense > 0 else 0.0, **problem.limits})
    even = both.changed(space=problem.space.on(1))
    uniform = [candidate(even, plain.point) for _, plain in ends if plain]
    graded = [candidate(both, best.point) for best, _ in ends]

    first, last = (end.values[against] for end in graded if end)
    lifelong = "lifetime" in both.measures
    for done, level in enumerate(_levels(first, last, points), 2):
        report(done, points + 2)
        limited = {
            "limits": {**problem.limits, against: level},
            "starts": problem.starts or (1 if lifelong else STARTS),
        }
        uniform.append(plain := search(even.changed(**limited), uniform))
        if problem.space.knots > 1:
            graded.append(search(both.changed(**limited), [*graded, as_graded(plain, both)]))
    report(points + 2, points + 2)
    curves = (
        tuple(as_optimum(problem, each, None) for each in _front(both, against, found))
        for found in (graded if problem.space.knots > 1 else uniform, uniform)
    )
    return TradeOff(objective, against, *curves)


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
