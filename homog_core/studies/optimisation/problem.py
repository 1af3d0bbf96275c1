"""`OptimisationProblem`: what the user asks of the optimiser, checked."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any, Self

import numpy as np

from ...errors import DesignError, choice, number, number_between, whole_number
from ...medium.circles import circles
from ...medium.conditions import Conditions
from ...medium.lattices import lattice_named
from ...tables.fast_flow import MIN_DIAGONAL_GAP, RADIUS_RANGE, SPACING_RANGE
from ...transport.clogging.growth import Operation
from ...transport.clogging.solve import check_operation
from ..measures import MEASURES
from .design_space import MAX_KNOTS, MAX_SPACING, MIN_GAP, ROUNDING, DesignSpace, checked_range

MAX_STARTS = 200


@dataclass(frozen=True)
class OptimisationProblem:
    """An objective, the constraints on other measures, and the geometries to choose from."""

    objective: str
    limits: Mapping[str, float]  # by measure
    space: DesignSpace
    operation: Operation
    starts: int | None
    seed: int

    def changed(self, **fields: Any) -> Self:
        """A copy, with these fields replaced."""
        return replace(self, **fields)

    @property
    def measures(self) -> list[str]:
        """The names of the objective and of each constrained measure."""
        return list(dict.fromkeys([self.objective, *self.limits]))

    @property
    def conditions(self) -> Conditions:
        """Those of the clean filter."""
        return self.operation.conditions

    def describe(self) -> list[str]:
        """Each constraint, in words."""
        return [*(bound_text(name, limit) for name, limit in self.limits.items()), *self.space.describe()]


def bound_text(name: str, limit: float) -> str:
    """Such as "ΔP ≤ 60"."""
    return f"{MEASURES[name].words} {'≤' if MEASURES[name].sense > 0 else '≥'} {limit:g}"


def listed(words: list[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def rounded(value: float, up: bool) -> float:
    """To five figures, on the side where it still works as a limit."""
    return float(Context(5, ROUND_CEILING if up else ROUND_FLOOR).create_decimal(f"{value:.12g}"))


def checked_problem(arguments: Mapping[str, Any], against: str | None = None) -> OptimisationProblem:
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
    space = DesignSpace(
        lattice_named(given["lattice"], given["depth"]),
        whole_number("knots", given["knots"], 1, MAX_KNOTS),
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
    return OptimisationProblem(
        given["objective"], limits, space, operation, starts, whole_number("seed", given["seed"], 0, 2**63)
    )


def _check_ranges(
    space: DesignSpace, ranges: Mapping[str, tuple[float, float]], table: str, advice: str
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


def _check_geometry(space: DesignSpace) -> None:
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
    if space.on(1).allows(widest_gap_point(space.on(1))):
        return
    widest = float(ranges.gaps(widest_gap_point(ranges)[None]).min())
    if widest > MIN_GAP:
        raise DesignError(
            f"min_gap = {space.min_gap:g} cannot be met with {listed(ranges.describe())}: "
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


def widest_gap_point(uniform: DesignSpace) -> Any:
    """The point whose narrowest gap has the most to spare."""
    if uniform.size != 1:
        # No gap narrows as R falls or a grows.
        return np.array([0.0, 1.0])[: uniform.size]
    centre, reach = 0.5, 0.5
    for _ in range(6):
        points = np.clip(centre + reach * np.linspace(-1, 1, 513), 0, 1)[:, None]
        centre, reach = float(points[uniform.slack(points).min(axis=1).argmax(), 0]), reach / 256
    return np.array([centre])
