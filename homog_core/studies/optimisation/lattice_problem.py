"""The optimisation of a lattice: the radius and the spacing at each knot, under dimensionless limits."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import DesignError, choice, number, number_between, whole_number
from ...medium.circles import circles
from ...medium.conditions import Conditions
from ...medium.lattices import lattice_named
from ...tables.fast_flow import MIN_DIAGONAL_GAP, RADIUS_RANGE, SPACING_RANGE
from ...transport.clogging.growth import Operation
from ...transport.clogging.solve import check_operation, clog
from ...transport.steady import steady_state
from ...types import Array
from ..measures import MEASURES, results_of
from .evaluation import SmoothEvaluator
from .lattice_space import MAX_KNOTS, MAX_SPACING, MIN_GAP, ROUNDING, LatticeSpace, checked_range
from .problem import MAX_STARTS, Candidate, OptimisationProblem, SearchSettings, listed, rounded
from .results import Optimum

QUICK = SearchSettings(3, 12, 625, 60, 200, 1e-9, (1e-8, 1e-8, 1e-6, 1e-5, 1e-4))
SLOW = SearchSettings(3, 3, 36, 25, 15, 1e-6, (1e-5, 1e-4, 1e-3))


@dataclass(frozen=True)
class LatticeProblem(OptimisationProblem):
    """The search runs on batched solves on one mesh, and ordinary solves confirm what it finds."""

    space: LatticeSpace
    operation: Operation

    @property
    def settings(self) -> SearchSettings:
        """A lifetime costs far more than a steady solve."""
        return SLOW if "lifetime" in self.measures else QUICK

    def evaluator(self, near: Array | None = None) -> SmoothEvaluator:
        """Batched solves, on a mesh that is fine enough for the point `near`."""
        return SmoothEvaluator(self.space, self.operation, near)

    def candidate(self, point: Array) -> Candidate | None:
        """The filter at a point, by ordinary solves. None if it breaks a geometric limit."""
        if not self.space.allows(point):
            return None
        medium, conditions = self.space.medium(point), self.operation.conditions
        values = results_of(medium, conditions, steady_state(medium, conditions))
        if "lifetime" in self.measures:
            values["lifetime"] = clog(medium, self.operation).lifetime
        return Candidate(point, medium, values)

    def result(self, found: Candidate, uniform: Optimum | None = None) -> Optimum:
        """The public result for a candidate, beside the result for the best uniform filter."""
        figures: dict[str, Any] = {name: found.values.get(name) for name in (*MEASURES, "log_reduction")}
        return Optimum(found.filter, self.objective, **figures, binding=self.binding(found), uniform=uniform)


def lattice_problem(arguments: Mapping[str, Any], against: str | None = None) -> LatticeProblem:
    """From the arguments of `optimise`. `against` is the second objective of a trade-off."""
    given = dict(arguments)
    choice("objective", given["objective"], MEASURES)
    if against == given["objective"]:
        raise DesignError(f"A trade-off needs two different objectives, but both are {against}.", "against")
    limits = {}
    for name, measure in MEASURES.items():
        if given[measure.limit] is not None:
            limits[name] = number(measure.limit, given[measure.limit])
            if limits[name] < 0:
                raise DesignError(
                    f"{measure.limit} is {limits[name]:g}, and must not be negative.", measure.limit
                )
    if not isinstance(given["growing"], bool | np.bool_):
        raise DesignError(f"growing must be True or False, not {reprlib.repr(given['growing'])}.", "growing")
    space = LatticeSpace(
        whole_number("knots", given["knots"], 1, MAX_KNOTS),
        lattice_named(given["lattice"], given["depth"]),
        checked_range("R", given["R"], 0.5),
        checked_range("a", given["a"], MAX_SPACING),
        number_between("min_gap", given["min_gap"], 0, 1),
        None if given["phi"] is None else number_between("phi", given["phi"], 0.01, 1 - 1e-9),
        bool(given["growing"]),
    )
    conditions = Conditions(given["Pe"], given["gamma"], given["inlet"], given["epsilon"])
    # Clogging's narrower limits on the conditions apply only if it is solved.
    clogged = conditions if "lifetime" in (given["objective"], against, *limits) else Conditions(1, 1)
    operation = check_operation(clogged, given["pressure_ratio"], given["hold"])._replace(
        conditions=conditions
    )
    starts = None if given["starts"] is None else whole_number("starts", given["starts"], 1, MAX_STARTS)
    _check_ranges(space, space.lattice.table_ranges, "its table covers", "")
    if conditions.epsilon:
        circles(space.lattice.name).in_flow(np.empty(0), np.empty(0), 0.0)  # Refuses a lattice that has none.
        ranges = {"R": RADIUS_RANGE, "a": SPACING_RANGE}
        _check_ranges(space, ranges, "the fast-flow tables cover", ", or use the paper's model (epsilon = 0)")
        space = replace(space, min_throat=max(MIN_DIAGONAL_GAP, MIN_GAP))
    _check_geometry(space)
    seed = whole_number("seed", given["seed"], 0, 2**63)
    return LatticeProblem(given["objective"], limits, space, starts, seed, operation)


def _check_ranges(
    space: LatticeSpace, ranges: Mapping[str, tuple[float, float]], table: str, advice: str
) -> None:
    """Every geometry that the search can choose must be in the table."""
    for name, (least, most) in ranges.items():
        low, high = getattr(space, name)
        if low < least or high > most:
            raise DesignError(
                f"{name} may be from {low:g} to {high:g}, but {table} {name} from {least:g} to {most:g}. "
                f"Narrow its range{advice}.",
                name,
            )


def _check_geometry(space: LatticeSpace) -> None:
    """Some cell must keep the geometric limits."""
    ranges = replace(space, min_gap=0.0, growing=False, knots=1)
    if space.phi is not None:
        R, a = np.array(space.R), np.array(space.a)
        most, least = 1 - space.lattice.volume(R) / a[::-1]
        if not least - ROUNDING <= space.phi <= most + ROUNDING:
            low = space.phi < least
            nearest = rounded(least if low else most, low)
            raise DesignError(
                f"φ = {space.phi:g} cannot be met with {listed(replace(ranges, phi=None).describe())}: the "
                f"{'least' if low else 'most'} that can be reached is {nearest:g}.",
                "phi",
            )
    if space.on(1).allows(space.on(1).safe_point()):
        return
    widest = float(ranges.gaps(ranges.safe_point()[None]).min())
    if widest > MIN_GAP:
        raise DesignError(
            f"A gap of {space.min_gap:g} cannot be met with {listed(ranges.describe())}: "
            f"the widest gap that can be reached is {rounded(widest, False):g}.",
            "min_gap",
        )
    if space.phi is None:
        largest = (
            float(space.lattice.largest_radius(np.array([space.a[1]]))[0]) - max(space.min_gap, MIN_GAP) / 2
        )
        advice = f"Let R be as small as {rounded(largest, False):g}." if largest > 0 else "Let a be larger."
    else:
        free = replace(ranges, phi=None)
        R, a = free.along(np.random.default_rng(0).random((20_000, free.size)), np.zeros(1))
        phi = (1 - space.lattice.volume(R) / a)[
            space.lattice.gaps(R[:, 0], a[:, 0]).min(axis=0) > space.min_gap + MIN_GAP
        ]
        advice = f"φ can be as low as {rounded(phi.min(), True):g}." if phi.size else "Let R be smaller."
    raise DesignError(
        f"The obstacles overlap or block the filter everywhere with {listed(space.describe())}. {advice}",
        "R" if space.phi is None else "phi",
    )
