"""`trade_off`: how much of one objective must be given up to gain another."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import choice
from ..types import Progress
from .brief import Brief, checked_brief, whole
from .descent import Candidate, candidate
from .measures import MEASURES
from .optimise import Objective, Optimum, as_optimum, defaults
from .search import regraded, search, solve_brief

MOST_POINTS = 50
# Each point also starts from its neighbour, so it needs few starts of its own.
STARTS = 4


@dataclass(frozen=True, eq=False)
class TradeOff:
    """Each curve runs from the best `against` to the best `objective`. No point beats another in both."""

    objective: str
    against: str
    graded: tuple[Optimum, ...]
    uniform: tuple[Optimum, ...]


def trade_off(
    *,
    Pe: float,
    gamma: float,
    objective: Objective = "C_out",
    against: Objective = "pressure_drop",
    points: int = 12,
    progress: Progress | None = None,
    **limits: Any,
) -> TradeOff:
    """The best `objective` at up to `points` limits on `against`. The other arguments are `optimise`'s."""
    choice("against", against, MEASURES)
    whole("points", points, 2, MOST_POINTS)
    for name in limits:
        choice("An argument of trade_off", name, [key for key in defaults() if key != "on_best"])
    brief = checked_brief(defaults() | limits | {"Pe": Pe, "gamma": gamma, "objective": objective}, against)
    report = progress or (lambda done, total: None)

    ends: list[tuple[Candidate, Candidate | None]] = []
    for name in against, objective:
        report(len(ends), points + 2)
        ends.append(solve_brief(brief.changed(objective=name)))
    # The slack limit makes every candidate carry both measures.
    both = brief.changed(limits={against: np.inf if MEASURES[against].sense > 0 else 0.0, **brief.limits})
    even = both.changed(space=brief.space.on(1))
    uniform = [candidate(even, plain.point) for _, plain in ends if plain]
    graded = [candidate(both, best.point) for best, _ in ends]

    first, last = (end.values[against] for end in graded if end)
    lifelong = "lifetime" in both.measures
    for done, level in enumerate(_levels(first, last, points), 2):
        report(done, points + 2)
        limited = {
            "limits": {**brief.limits, against: level},
            "starts": brief.starts or (1 if lifelong else STARTS),
        }
        uniform.append(plain := search(even.changed(**limited), uniform))
        if brief.space.knots > 1:
            graded.append(search(both.changed(**limited), [*graded, regraded(plain, both)]))
    report(points + 2, points + 2)
    curves = (
        tuple(as_optimum(brief, each, None) for each in _front(both, against, found))
        for found in (graded if brief.space.knots > 1 else uniform, uniform)
    )
    return TradeOff(objective, against, *curves)


def _levels(first: float, last: float, count: int) -> list[float]:
    return np.geomspace(max(first, 1e-300), max(last, 1e-300), count)[1:-1].tolist()


def _front(brief: Brief, against: str, found: list[Candidate | None]) -> list[Candidate]:
    front: list[Candidate] = []
    for each in sorted(
        filter(None, found), key=lambda each: (each.cost(against), each.cost(brief.objective))
    ):
        if not front or each.cost(brief.objective) < front[-1].cost(brief.objective) - 1e-6:
            front.append(each)
    return front
