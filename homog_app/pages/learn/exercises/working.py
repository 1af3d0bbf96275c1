"""An exercise worked out for one student, and the check of what they type."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from homog_core.design.design import Design
from homog_core.errors import DesignError, choice
from homog_core.physical.units import parse_number, parse_quantity, split_number, unit_size

from .designs import design_of, example_run, with_numbers
from .prose import filled
from .results import Result, Studies, result_named
from .sheet import Exercise, LineError, at_line
from .variation import draw

MAX_TRIED = 32
"""An exercise with no more sets of numbers than this has them all tried when its file is checked."""


class Amount(NamedTuple):
    """A `value` in a `unit` of a `kind` of quantity. A plain number has no kind, and may be in %."""

    value: float
    unit: str
    kind: str | None

    def __str__(self) -> str:
        digits = 4
        if self.unit == "%" and 99.9 < self.value < 100:  # The nines of an efficiency say little.
            digits = 4 - math.floor(math.log10(100 - self.value))
        return f"{float(f'{self.value:.{digits}g}'):.{digits + 2}g} {self.unit}".strip()

    def read(self, text: str) -> float:
        """Return typed text in this amount's unit. A bare number is taken to be in that unit already."""
        found = split_number(text[:200])
        if found and not found[1]:
            return parse_number(text)
        if self.kind:
            return parse_quantity(text, self.kind) / unit_size(self.unit, self.kind)
        return parse_number(text) / _plain_size(self.unit)


def _plain_size(unit: str) -> float:
    if unit not in ("", "%"):
        raise DesignError(f'This result is a plain number. It may be "in %", but not in {unit[:40]!r}.')
    return 0.01 if unit else 1.0


@dataclass(frozen=True)
class Working:
    """One student's version of an exercise. `margin` is the error that is allowed, in the answer's unit."""

    numbers: Mapping[str, str]
    question: str
    solution: str
    answer: Amount
    margin: float
    tolerance: str
    design: Design
    pin: Design | None

    def accepts(self, text: str) -> bool:
        """Say whether a typed answer is right. Text that cannot be read is a `DesignError`."""
        return abs(self.answer.read(text) - self.answer.value) <= self.margin * (1 + 1e-9)


@lru_cache(1024)
def work_out(exercise: Exercise, student: str = "") -> Working:
    """Return the exercise with this student's numbers, solved."""
    return _working(exercise, draw(exercise, student))


def try_out(exercise: Exercise) -> None:
    """Refuse an exercise that fails for its first numbers, or for any of `_numbers_to_try`."""
    work_out(exercise)
    for numbers in _numbers_to_try(exercise):
        try:
            _working(exercise, numbers)
        except LineError as error:
            raise DesignError(f"{error} That is for {listed(numbers)}.") from None


def listed(numbers: Mapping[str, str]) -> str:
    """Return a student's numbers as text, such as "t = 0.3, d = 2"."""
    return ", ".join(f"{name} = {value}" for name, value in numbers.items())


def _numbers_to_try(exercise: Exercise) -> Iterator[dict[str, str]]:
    """Yield every set of numbers if there are few, and otherwise each combination of least and greatest."""
    choices = list(exercise.variables.values())
    if math.prod(map(len, choices)) > MAX_TRIED:
        choices = [(min(values, key=float), max(values, key=float)) for values in choices]
    for values in itertools.product(*choices):
        yield dict(zip(exercise.variables, values, strict=True))


class _Results:
    """Looks up results by name, in the cases of one version of an exercise."""

    def __init__(self, exercise: Exercise, numbers: Mapping[str, str]) -> None:
        self._exercise, self._numbers = exercise, numbers
        self.studies = {}
        for name, case in exercise.cases.items():
            design = design_of(case, numbers)
            with at_line(case.base.number, case.fields):
                design.loaded().kind.source()
            self.studies[name] = Studies(design, self._run)

    def _run(self) -> dict[str, Any]:
        from homog_core.studies.real.loading_conditions import PARAMETERS

        run = {"feed": None, **example_run(self._exercise.cases["design"])}
        for name, line in with_numbers(self._exercise.run, self._numbers).items():
            with at_line(line.number):
                choice("A field of a run", name, PARAMETERS)
                run[name] = PARAMETERS[name].read_one(line.text)
        return run

    def _named(self, name: str) -> tuple[float, Result]:
        case, _, result = name.strip().rpartition(".")
        choice("The case", case or "design", self.studies)
        return result_named(result, self.studies[case or "design"])

    def amount(self, text: str) -> Amount:
        """Return what text such as "pin.pressure_drop in kPa" or "C_out / pin.C_out" stands for."""
        names, _, unit = (part.strip() for part in text.partition(" in "))
        top, is_ratio, bottom = names.partition("/")
        value, (_, kind, usual_unit) = self._named(top)
        if is_ratio:
            divisor, other = self._named(bottom)
            if other.kind != kind:
                raise DesignError("A ratio needs two results that have the same unit.")
            value = value / divisor if divisor else math.inf
            kind, usual_unit = None, ""
        if not math.isfinite(value):
            raise DesignError(f"{names} is not a finite number for this design.")
        unit = unit or usual_unit
        size = unit_size(unit, kind) if kind else _plain_size(unit)
        return Amount(value / size, unit, kind)


def _working(exercise: Exercise, numbers: Mapping[str, str]) -> Working:
    results = _Results(exercise, numbers)
    with at_line(exercise.answer.number):
        answer = results.amount(exercise.answer.text)
    with at_line(exercise.tolerance.number):
        margin, tolerance = _margin(exercise.tolerance.text, answer)

    def in_solution(name: str) -> str:
        if name in numbers:
            return numbers[name]
        if name == "answer":
            return str(answer)
        try:
            return str(results.amount(name))
        except DesignError as error:
            if name.isidentifier() and "must be" in str(error) and not isinstance(error, LineError):
                raise DesignError(f'There is no number {name!r} under "vary:". {error}') from None
            raise

    def in_question(name: str) -> str:
        if name == "answer":
            raise DesignError('{{answer}} gives the answer away. Put it under "### Solution".')
        return in_solution(name)

    pin = results.studies.get("pin")
    return Working(
        numbers=numbers,
        question=filled(exercise.question, in_question),
        solution=filled(exercise.solution, in_solution),
        answer=answer,
        margin=margin,
        tolerance=tolerance,
        design=results.studies["design"].design,
        pin=pin.design if pin else None,
    )


def _margin(text: str, answer: Amount) -> tuple[float, str]:
    """Return the error that a tolerance allows in the answer's unit, and the tolerance in words."""
    if text.endswith("%"):
        share = parse_number(text, "The tolerance")
        if not 1e-6 <= share < 1:
            raise DesignError("A tolerance in % must be at least 0.0001 %, and under 100 %.")
        return share * abs(answer.value), f"{100 * share:g} % of the answer"
    margin = answer.read(text)
    if margin <= 0:
        raise DesignError("The tolerance must be above 0.")
    unit = "percentage points" if answer.unit == "%" else answer.unit
    return margin, f"±{margin:.6g} {unit}".strip()
