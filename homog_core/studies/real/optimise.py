"""`optimise` and `trade_off` of a real filter: the best layers under limits that have units."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ...design.design import Design
from ...errors import DesignError, whole_number
from ...results import Result, data_frame
from ...types import Progress
from .efficiency import efficiency_curve
from .problem import checked_problem, cost, figure_of, in_words
from .rating import rate
from .search import RealCandidate, search

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_POINTS = 50
FIGURES = "penetration", "efficiency", "log_reduction", "pressure_drop_Pa", "quality_factor_per_Pa"


@dataclass(frozen=True, eq=False, repr=False)
class RealOptimum(Result):
    """The best real filter that was found.

    Attributes
    ----------
    design : Design
        The filter.
    objective : str
        What was optimised.
    penetration, efficiency, log_reduction, pressure_drop_Pa, quality_factor_per_Pa : float
        As in `Rating`, at the particle size that `at` chose.
    most_penetrating_m, breakthrough_time_s : float or None
        If the problem involved them.
    binding : tuple of str
        The arguments whose limits or ranges it stands against.
    warnings : tuple of str
        As in `Rating`.
    uniform : RealOptimum or None
        The best filter of one layer. Layers are kept only where they do better.
    """

    design: Design
    objective: str
    penetration: float
    efficiency: float
    log_reduction: float
    pressure_drop_Pa: float
    quality_factor_per_Pa: float
    most_penetrating_m: float | None
    breakthrough_time_s: float | None
    binding: tuple[str, ...]
    warnings: tuple[str, ...]
    uniform: "RealOptimum | None"

    def to_pandas(self) -> "DataFrame":
        """A table of the filter's profiles, with a row for each side of each layer."""
        profiles = self.design.profiles
        x = max((np.asarray(getattr(each, "x", [0.0, 1.0])) for each in profiles.values()), key=len)
        inside = x - 1e-12 * np.r_[np.diff(x) == 0, 0]
        return data_frame({"x": x} | {name: profile(inside) for name, profile in profiles.items()})


@dataclass(frozen=True, eq=False, repr=False)
class RealTradeOff(Result):
    """The Pareto fronts of two objectives of a real filter.

    Attributes
    ----------
    objective, against : str
        The names of the two objectives.
    graded, uniform : tuple of RealOptimum
        The fronts with layers and without, each from the best `against` to the best `objective`.
    """

    objective: str
    against: str
    graded: tuple[RealOptimum, ...]
    uniform: tuple[RealOptimum, ...]

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each filter on either front."""
        filters = *self.graded, *self.uniform
        names = [
            n
            for n in (*FIGURES, "most_penetrating_m", "breakthrough_time_s")
            if getattr(filters[0], n) is not None
        ]
        front: dict[str, Any] = {"front": ["graded"] * len(self.graded) + ["uniform"] * len(self.uniform)}
        return data_frame(front | {name: [getattr(each, name) for each in filters] for name in names})


def optimise_real(
    design: Design,
    *,
    objective: str = "penetration",
    at: str = "given",
    layers: int = 1,
    starts: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **given: Any,
) -> RealOptimum:
    """`optimise`, for a mat, a bed or a chip."""
    problem = checked_problem(design, objective, at, layers, given)
    best, uniform = search(problem, starts, seed, progress)
    _check_met(best)
    return _as_optimum(best, None if uniform.excess else _as_optimum(uniform, None))


def trade_off_real(
    design: Design,
    *,
    objective: str = "penetration",
    against: str = "pressure_drop",
    points: int = 12,
    at: str = "given",
    layers: int = 1,
    starts: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **given: Any,
) -> RealTradeOff:
    """`trade_off`, for a mat, a bed or a chip."""
    whole_number("points", points, 2, MAX_POINTS)
    problem = checked_problem(design, objective, at, layers, given, against)
    objective, against = problem.objective, problem.against
    if objective == against:
        raise DesignError(f"A trade-off needs two objectives, but both are {objective}.", "against")
    found = [
        search(replace(problem, objective=a, against=b), starts, seed)
        for a, b in ((against, objective), (objective, against))
    ]
    _check_met(found[0][0])

    def price(each: RealCandidate, name: str) -> float:
        return cost(name, figure_of(name, each.figures))

    first, last = (price(best, against) for best, _ in found)
    for done, level in enumerate(np.linspace(first, last, points)[1:-1], 3):
        limited = replace(problem, limits={**problem.limits, against: (against, float(level))})
        found.append(search(limited, starts or 2, seed))
        if progress:
            progress(done, points)
    fronts = []
    for column in zip(*found, strict=True):
        front: list[RealCandidate] = []
        for each in sorted(column, key=lambda each: (price(each, against), price(each, objective))):
            if not each.excess and (not front or price(each, objective) < price(front[-1], objective) - 1e-6):
                front.append(each)
        fronts.append(tuple(_as_optimum(each, None) for each in front))
    return RealTradeOff(objective, against, *fronts)


def _check_met(best: RealCandidate) -> None:
    if best.excess:
        limits = best.problem.limits
        nearest = " and ".join(
            dict.fromkeys(in_words(name, figure_of(name, best.figures)) for name, _ in limits.values())
        )
        raise DesignError(
            f"No filter in these ranges keeps {' and '.join(limits)}. The nearest has {nearest}. "
            "Ease a limit, or widen a range, such as the thickness's.",
            next(iter(limits)),
        )


def _as_optimum(found: RealCandidate, uniform: RealOptimum | None) -> RealOptimum:
    problem, figures = found.problem, found.figures
    design = problem.design_at(found.point)
    tight = [
        n for n, (name, most) in problem.limits.items() if most - cost(name, figure_of(name, figures)) < 1e-3
    ]
    shares = np.split(found.point, np.cumsum(problem.counts)[:-1])
    ends = [
        v.name
        for v, share in zip(problem.variables, shares, strict=True)
        if (np.abs(share - 0.5) > 0.4999).any()
    ]
    return RealOptimum(
        design=design,
        objective=problem.objective,
        **{name: figures[name] for name in FIGURES},
        most_penetrating_m=figures.get("most_penetrating_m"),
        breakthrough_time_s=figures.get("breakthrough_time_s"),
        binding=(*tight, *ends),
        warnings=efficiency_curve(design).warnings
        if problem.at == "most_penetrating"
        else rate(design).warnings,
        uniform=uniform,
    )
