"""The sweep of a real filter: its rating over arrays of its kind's parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..design.design import Design
from ..design.parameters import Parameter
from ..design.real import RealFilter
from ..errors import DesignError, choice, number_array
from ..medium.profiles import Linear, Piecewise
from ..types import Array
from .grid import Grid
from .real.measures import Measurement, take_run
from .sweep_results import RealSweep


class ParameterGrid(Grid):
    """A real filter with each of the values that some of its maker's `arguments` broadcast to.

    Each is rated. Of the figures that cost more, it finds those that are `wanted`, or else all that it has.
    """

    def __init__(
        self, design: Design, arguments: Mapping[str, Any], wanted: frozenset[str] | None = None
    ) -> None:
        kind = design.kind
        assert isinstance(kind, RealFilter)
        self._design, self._fixed, self._lines = design, {}, set()
        arguments = dict(arguments)
        self._measurement = Measurement(wanted or frozenset(), run=take_run(design, arguments))
        self._wants_all = wanted is None
        inputs: dict[str, Array] = {}
        for name, value in arguments.items():
            choice(f"An argument of {kind.maker.__name__}", name, [*kind.parameters, "name"])
            is_number = name in kind.parameters and kind.parameters[name].is_number
            if not is_number or value is None or isinstance(value, Piecewise):
                self._fixed[name] = value
            elif isinstance(value, Linear):
                self._lines.add(name)
                inputs |= {name: np.asarray(value.mid), f"{name}_gradient": np.asarray(value.gradient)}
            else:
                inputs[name] = _in_si(kind.parameters[name], value)
        super().__init__(inputs)
        self._measurement, self.fields = self._first_possible()

    def design(self, numbers: Mapping[str, float]) -> Design:
        """The design with these inputs."""
        changes: dict[str, Any] = dict(numbers)
        for name in self._lines:
            changes[name] = Linear(changes[name], changes.pop(f"{name}_gradient"))
        return self._design.with_parameters(**self._fixed, **changes)

    def solve_one(self, numbers: Mapping[str, float]) -> Mapping[str, float]:
        """The figures of the design with these inputs."""
        return self._measurement.figures(self.design(numbers))

    def result(self, rows: dict[str, Any]) -> RealSweep:
        """The public result that holds these arrays."""
        return RealSweep(**rows, inputs=self.inputs)

    def _first_possible(self) -> tuple[Measurement, list[str]]:
        """What can be measured, and the names of those figures, as the first possible design has them."""
        first_fault = None
        for index in range(self.size):
            try:
                design = self.design(
                    {name: row.item() for name, row in self.numbers(index, index + 1).items()}
                )
                measurement = self._measurement.with_all_of(design) if self._wants_all else self._measurement
                return measurement, list(measurement.figures(design))
            except DesignError as error:
                first_fault = first_fault or error
        raise DesignError(f"No design of the sweep is possible. {first_fault or 'It is empty.'}")


def _in_si(parameter: Parameter, value: Any) -> Array:
    """An array of numbers in SI, from those, from a pint array, or from nested lists of text with units."""
    name = parameter.name
    if isinstance(value, list | tuple):
        return number_array(name, [_in_si(parameter, each) for each in value])
    if hasattr(value, "m_as"):
        return number_array(name, value.magnitude) * parameter.in_si(1.0 * value.units)
    return np.asarray(parameter.in_si(value)) if isinstance(value, str) else number_array(name, value)
