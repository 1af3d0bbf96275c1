"""`OptimisationProblem`: all that the search knows of what the user asks, for any kind of filter."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from ...types import Array
from ..measures import ALL_MEASURES, costs_of

MAX_STARTS = 200


class SearchSettings(NamedTuple):
    """How hard the search works. Steps are in shares of a range, and tolerances in a measure's cost."""

    uniform_starts: int
    graded_starts: int
    grid_points: int  # about how many uniform filters are tried, to choose the starts
    exploring_steps: int
    polishing_steps: int
    tolerance: float
    # The search aims inside each limit by the first of these that an ordinary solve then confirms.
    margins: tuple[float, ...]
    difference_step: float = 1e-7
    least_gain: float = 1e-7  # by which a filter must beat an earlier one, so that uniform stays uniform
    binding_within: float = 2e-4


class Candidate(NamedTuple):
    """A point of the space, with its filter and the results of ordinary solves."""

    point: Array
    filter: Any
    values: Mapping[str, Any]

    def cost(self, name: str) -> float:
        """The cost of one measure. Lower is better."""
        return float(costs_of(name, self.values))

    def keeps(self, limits: Mapping[str, float]) -> bool:
        """Whether it meets every limit."""
        return all(
            ALL_MEASURES[name].sense * (limit - self.values[name]) >= 0 for name, limit in limits.items()
        )


@dataclass(frozen=True)
class Space(ABC):
    """The filters to choose from, as points of a unit box. A graded quantity has a value at each knot."""

    knots: int

    def on(self, knots: int) -> Self:
        """The same ranges, on another number of knots. One knot is a uniform filter."""
        return replace(self, knots=knots)

    @property
    @abstractmethod
    def counts(self) -> list[int]:
        """How many unknowns each quantity that is free has."""

    @property
    def size(self) -> int:
        """The number of unknowns."""
        return sum(self.counts)

    def rows(self, point: Array) -> list[Array]:
        """The point's values for each quantity that is free."""
        return np.split(point, np.cumsum(self.counts))[:-1]

    def resampled(self, point: Array, knots: int) -> Array:
        """The point of about the same profiles, on another number of knots."""
        rows = [
            np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(row)), row)
            for row, count in zip(self.rows(point), self.on(knots).counts, strict=True)
        ]
        return np.concatenate([np.empty(0), *rows])

    def in_order(self, point: Array) -> Array:
        """The nearest point inside the box."""
        return np.clip(point, 0, 1)

    def slack(self, points: Array) -> Array:
        """[point; rule]: none is negative if the point keeps the rules that the box does not."""
        return np.empty((len(points), 0))

    def allows(self, point: Array) -> bool:
        """Whether the point keeps those rules."""
        return True

    @abstractmethod
    def safe_point(self) -> Array:
        """The point of a uniform filter that is possible."""

    @abstractmethod
    def binding(self, point: Array) -> list[str]:
        """The names of the arguments whose ranges or rules the point stands against."""

    @abstractmethod
    def describe(self) -> list[str]:
        """Each range and rule, in words."""


class Evaluator(Protocol):
    """The costs of many points, smooth enough for finite differences."""

    def costs(self, points: Array, names: list[str]) -> dict[str, Array]:
        """For each measure, [point; part]. Its cost is the greatest of its parts, each of them smooth."""


@dataclass(frozen=True)
class OptimisationProblem(ABC):
    """An objective, the limits on other measures, and the filters to choose from."""

    objective: str
    limits: Mapping[str, float]  # by measure
    space: Any
    starts: int | None
    seed: int

    def changed(self, **fields: Any) -> Self:
        """A copy, with these fields replaced."""
        return replace(self, **fields)

    def uniform(self) -> Self:
        """The same problem, for uniform filters."""
        return self.changed(space=self.space.on(1))

    @property
    def measures(self) -> list[str]:
        """The names of the objective and of each limited measure."""
        return list(dict.fromkeys([self.objective, *self.limits]))

    @property
    def start_count(self) -> int:
        """How many local searches to run."""
        if self.space.knots == 1:
            return self.settings.uniform_starts
        return self.starts or self.settings.graded_starts

    @property
    @abstractmethod
    def settings(self) -> SearchSettings:
        """Those that suit what its measures cost to solve."""

    @abstractmethod
    def evaluator(self, near: Array | None = None) -> Evaluator:
        """The costs that the search descends. They are most accurate about the point `near`."""

    @abstractmethod
    def candidate(self, point: Array) -> Candidate | None:
        """The filter at a point, by ordinary solves. None if it is impossible."""

    @abstractmethod
    def result(self, found: Candidate, uniform: Any = None) -> Any:
        """The public result for a candidate, beside the result for the best uniform filter."""

    def visited(self) -> list[Candidate]:
        """Any candidates that the evaluator has solved exactly on its way."""
        return []

    def limit_argument(self, name: str) -> str:
        """The argument of `optimise` that limits this measure."""
        return ALL_MEASURES[name].limit

    def bound_text(self, name: str) -> str:
        """A limit in words, such as "ΔP ≤ 60"."""
        measure = ALL_MEASURES[name]
        return f"{measure.words} {'≤' if measure.sense > 0 else '≥'} {measure.shown(self.limits[name])}"

    def unmet_text(self, name: str, nearest: Candidate) -> str:
        """The end of a sentence on a limit that cannot be met: how near it can get, and what to do."""
        measure = ALL_MEASURES[name]
        shown = measure.shown(rounded(nearest.values[name], up=measure.sense > 0))
        if measure.sense > 0:
            return f"the least that can be reached is {shown}. Raise the limit on {measure.words} to that."
        return f"the most that can be reached is {shown}. Lower the limit on {measure.words} to that."

    def describe(self) -> list[str]:
        """Each limit, range and rule, in words."""
        return [*map(self.bound_text, self.limits), *self.space.describe()]

    def binding(self, found: Candidate) -> tuple[str, ...]:
        """The arguments whose limits or ranges a candidate stands against."""
        space = self.space if len(found.point) == self.space.size else self.space.on(1)
        tight = [
            self.limit_argument(name)
            for name, limit in self.limits.items()
            if cost(name, limit) - found.cost(name) < self.settings.binding_within
        ]
        return *tight, *space.binding(found.point)


def cost(name: str, value: float) -> float:
    """The cost that this value of a measure stands for."""
    return float(ALL_MEASURES[name].cost(np.array(value)))


def listed(words: list[str]) -> str:
    """The words as a list in a sentence, such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def rounded(value: float, up: bool) -> float:
    """The value to five figures, on the side where it still works as a limit."""
    return float(Context(5, ROUND_CEILING if up else ROUND_FLOOR).create_decimal(f"{value:.12g}"))
