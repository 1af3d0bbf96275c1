"""The optimisation of a real filter: ranges of its kind's parameters, and limits that have units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ...design.design import Design
from ...design.parameters import read_positive
from ...design.real import RealFilter
from ...errors import DesignError, choice, whole_number
from ...types import Array
from ..measures import OBJECTIVES, PHYSICAL_MEASURES, costs_of
from ..real.classification import CLASSES, class_label, classify
from ..real.measures import LOADED, RUN_ARGUMENTS, Measurement, take_run
from .parameter_space import ParameterSpace, checked_variable
from .problem import MAX_STARTS, Candidate, OptimisationProblem, SearchSettings
from .results import RealOptimum

MAX_LAYERS = 10
# The measure that each argument limits.
LIMITS = {measure.limit: name for name, measure in PHYSICAL_MEASURES.items() if measure.limit} | {
    "max_penetration": "log_reduction",
    "max_C_out": "log_reduction",
    "min_efficiency": "log_reduction",
}
IMPOSSIBLE_COST = 1e3
QUICK = SearchSettings(3, 4, 36, 60, 30, 1e-7, (2e-6, 1e-5, 1e-4), 1e-5, 1e-4, 1e-3)
# A solve in time costs far more than a rating. A breakthrough's error is also not smooth at small steps.
LOADING = SearchSettings(1, 1, 16, 30, 6, 1e-5, (2e-5, 1e-4, 1e-3), 1e-4, 1e-4, 2e-3)
BREAKTHROUGH = SearchSettings(1, 1, 9, 25, 6, 4e-6, (1e-4, 1e-3, 5e-3), 2e-3, 1e-4, 6e-3)


@dataclass(frozen=True)
class ParameterProblem(OptimisationProblem):
    """Every point is solved exactly, once, and its figures serve the search and the result alike."""

    space: ParameterSpace
    design: Design
    measurement: Measurement
    limit_arguments: Mapping[str, str]  # by measure
    # Copies of the problem share this, by the point's bytes.
    solved: dict[bytes, Candidate | DesignError] = field(default_factory=dict)

    @property
    def settings(self) -> SearchSettings:
        """Those that suit what its measures cost to solve."""
        if "breakthrough_time_s" in self.measurement.wanted:
            return BREAKTHROUGH
        return LOADING if self.measurement.wanted & LOADED else QUICK

    def evaluator(self, near: Array | None = None) -> Self:
        """Itself."""
        return self

    def costs(self, points: Array, names: list[str]) -> dict[str, Array]:
        """For each measure, [point; part]. A class has a part for each figure, and a run for each end."""
        safe = self.uniform().candidate(self.space.on(1).safe_point())
        assert safe
        costs = {name: np.full((len(points), _parts(name, safe).size), IMPOSSIBLE_COST) for name in names}
        for row, found in enumerate(map(self.candidate, points)):
            for name in names if found else ():
                costs[name][row] = _parts(name, found)
        return costs

    def candidate(self, point: Array) -> Candidate | None:
        """The filter at a point. None if it is impossible."""
        point = self.space.in_order(point)
        key = point.tobytes()
        if key not in self.solved:
            try:
                design = Design(self.design.name, kind=self.space.filter(point))
                figures = self.measurement.figures(design)
                self.solved[key] = Candidate(point, design, figures | self.measurement.parts(design, figures))
            except DesignError as error:
                self.solved[key] = error
        found = self.solved[key]
        return found if isinstance(found, Candidate) else None

    def visited(self) -> list[Candidate]:
        """The best of this space that keeps the limits, as a search may end among impossible filters."""
        possible = [each for each in self.solved.values() if isinstance(each, Candidate)]
        kept = [each for each in possible if len(each.point) == self.space.size and each.keeps(self.limits)]
        return sorted(kept, key=lambda each: each.cost(self.objective))[:1]

    def limit_argument(self, name: str) -> str:
        """The argument that the user limited this measure by."""
        return self.limit_arguments.get(name, PHYSICAL_MEASURES[name].limit)

    def bound_text(self, name: str) -> str:
        """A limit in words, such as "pressure drop ≤ 60 Pa" or "MERV 13"."""
        if name == "class_margin":
            return str(self.measurement.min_class)
        return super().bound_text(name)

    def unmet_text(self, name: str, nearest: Candidate) -> str:
        """The end of a sentence on a limit that cannot be met: how near it can get, and what to do."""
        if name != "class_margin":
            return super().unmet_text(name, nearest)
        label = self._class_of(nearest.filter) or "no class"
        return f"the nearest filter has {label}. Ask for a lower class, or widen a range."

    def _class_of(self, design: Design) -> str | None:
        if self.measurement.min_class is None:
            return None
        return classify(design, CLASSES[self.measurement.min_class]).label

    def result(self, found: Candidate, uniform: RealOptimum | None = None) -> RealOptimum:
        """The public result. Its design keeps all that did not vary as the user gave it."""
        design = found.filter.changed(kind=found.filter.kind.as_given_in(self.design.kind))
        figures: Any = found.values
        if self.measurement.run and not LOADED & figures.keys():
            figures = self.measurement.with_run().figures(design)
        return RealOptimum(
            design=design,
            objective=objective_name(self.objective),
            **{name: figures.get(name) for name in RealOptimum.figures},
            class_label=self._class_of(design),
            binding=self.binding(found),
            warnings=(*self.measurement.warnings(design), *self.space.warnings()),
            uniform=uniform,
        )


def _parts(name: str, found: Any) -> Array:
    """The costs of a measure's parts, which are each smooth. Most measures have one."""
    parts = found.values.get(f"{name}_parts", [found.values[name]])
    return costs_of(name, {name: parts})


def objective_name(measure: str) -> str:
    """The name that `optimise` takes for a measure of a real filter."""
    return next(name for name, key in OBJECTIVES.items() if key == measure)


def measure_named(argument: str, name: str) -> str:
    """The measure that a name of an objective stands for. `argument` is "objective" or "against"."""
    name = "penetration" if name == "C_out" else name
    choice(argument, name, OBJECTIVES)
    return OBJECTIVES[name]


def parameter_problem(
    design: Design,
    against: str | None = None,
    *,
    objective: str = "penetration",
    at: str = "given",
    layers: int = 1,
    starts: int | None = None,
    seed: int = 0,
    **given: Any,
) -> ParameterProblem:
    """From the arguments of `optimise`. Those in `given` are limits, ranges, or values to hold."""
    kind = design.kind
    assert isinstance(kind, RealFilter)
    given = {name: value for name, value in given.items() if value is not None}
    design = design.changed(name=given.pop("name", design.name))
    known = dict.fromkeys([*LIMITS, "layers", "at", *RUN_ARGUMENTS, *kind.parameters])
    for name in given:
        choice("An argument for this real filter", name, known)
    run = take_run(design, given)
    min_class = class_label(given["min_class"]) if "min_class" in given else None
    limits, arguments = _limits({name: given.pop(name) for name in LIMITS if name in given})
    objective = measure_named("objective", objective)
    if LOADED & {objective, against, *limits}:
        kind.require("loading")
    problem = ParameterProblem(
        objective=objective,
        limits=limits,
        space=_space(kind, whole_number("layers", layers, 1, MAX_LAYERS), given),
        starts=None if starts is None else whole_number("starts", starts, 1, MAX_STARTS),
        seed=whole_number("seed", seed, 0, 2**63),
        design=design,
        measurement=Measurement(frozenset({objective, against or objective, *limits}), at, run, min_class),
        limit_arguments=arguments,
    )
    return _with_safe_point(problem)


def _limits(given: Mapping[str, Any]) -> tuple[dict[str, float], dict[str, str]]:
    """By measure: the tightest limit on it, and the argument that set that."""
    limits: dict[str, float] = {}
    arguments = {}
    for argument, value in given.items():
        name = LIMITS[argument]
        limit = read_limit(argument, value)
        if name not in limits or PHYSICAL_MEASURES[name].sense * (limits[name] - limit) > 0:
            limits[name], arguments[name] = limit, argument
    return limits, arguments


def read_limit(argument: str, value: object) -> float:
    """A limit in the units of its measure, which are SI. That on penetration is a log reduction."""
    if argument == "min_class":
        return 0.0
    measure = PHYSICAL_MEASURES[LIMITS[argument]]
    figure = read_positive(argument, value, measure.quantity)
    if argument == measure.limit:
        return figure
    if figure >= 1:
        raise DesignError(
            f'{argument} is {figure:g}, and must be a share below 1, such as 0.95 or "95 %".', argument
        )
    return -math.log10(1 - figure if argument == "min_efficiency" else figure)


def _space(kind: RealFilter, layers: int, given: Mapping[str, Any]) -> ParameterSpace:
    ranges = {name: value for name, value in given.items() if isinstance(value, tuple | list)}
    held = {name: value for name, value in given.items() if name not in ranges}
    base = kind.with_parameters(**held)
    if not ranges:
        fixed = {kind.parameters[name].instead_of or name for name in held}
        ranges = {name: span for name, span in base.search_ranges().items() if name not in fixed}
    if not ranges:
        raise DesignError("Nothing may vary. Give a range, such as thickness=(low, high).")
    variables = tuple(checked_variable(kind.parameters[name], span) for name, span in ranges.items())
    if not any(each.parameter.varies == "graded" for each in variables):
        layers = 1
    return ParameterSpace(layers, base, variables)


def _with_safe_point(problem: ParameterProblem) -> ParameterProblem:
    """Find a possible filter along the diagonal of the ranges, or else say why their middle is not."""
    uniform = problem.uniform()
    for share in 0.5, 0.375, 0.625, 0.25, 0.75, 0.125, 0.875, 0.0, 1.0:
        if uniform.candidate(np.full(uniform.space.size, share)):
            return problem.changed(space=replace(problem.space, safe_share=share))
    fault = next(iter(problem.solved.values()))
    assert isinstance(fault, DesignError)
    raise fault
