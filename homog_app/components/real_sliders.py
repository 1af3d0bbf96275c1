"""The sliders of real filters. Each follows from a parameter that a kind declares."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from homog_core import DesignError, Linear
from homog_core.design.kind import real_kinds
from homog_core.design.parameters import Parameter
from homog_core.design.real import RealFilter
from homog_core.types import Array

from ..framework.sliders import Interval, Scale, Slider
from ..framework.workspace import Workspace
from .real_design import edited, real_filter
from .real_values import as_line, control_id, current_value, unit_in_si

STEPS = 600
RATIO_HELP = "At the outlet, over that at the inlet. 1 is uniform"


def scale_between(low: float, high: float) -> Scale:
    """Make a track of at least 500 steps. They are in equal ratios, unless the range is narrow."""
    if low <= 0 or high < 3 * low:
        decade = 10.0 ** math.floor(math.log10((high - low) / 500))
        step = max(each * decade for each in (1, 2, 5) if (high - low) / (each * decade) > 499.5)
        return Scale.even(low, high, step)
    steps = np.geomspace(low, high, STEPS + 1)
    scale = Scale.through(steps)
    if len(scale.values) < 500:
        scale = Scale(np.unique([float(f"{step:.4g}") for step in steps]))
    return scale._replace(logarithmic=True)


RATIOS = scale_between(0.2, 5)


def ratio_of(line: Linear) -> float:
    """Return a straight profile's value at the outlet, over that at the inlet."""
    if not line.gradient:
        return 1.0
    inlet = 2 * line.mid - line.gradient
    return float((2 * line.mid + line.gradient) / inlet) if inlet else math.inf


def graded(mid: float, ratio: float) -> Linear:
    """Return the straight profile with this middle, and this ratio of its outlet to its inlet."""
    if ratio == math.inf:
        return Linear(mid, 2 * mid)
    return Linear(mid, 2 * mid * (ratio - 1) / (ratio + 1))


def entry(kind: RealFilter, name: str, text: str) -> str | Linear:
    """Return the argument that sets a parameter to `text`. A graded one keeps its ratio."""
    parameter = kind.parameters[name]
    line = None
    if parameter.varies == "graded" and parameter.slider:
        line = as_line(current_value(kind, name))
    if line is None or not line.gradient:
        return text
    return graded(parameter.in_si(text), ratio_of(line))


@dataclass(frozen=True)
class ParameterSlider:
    """A parameter's value in its own unit. That of a graded one is at the middle of the filter."""

    kind: type[RealFilter]
    parameter: Parameter

    def line(self, workspace: Workspace) -> Linear | None:
        """Return its value in SI. None if this filter has none, or has one for each layer."""
        kind, name = workspace.design.kind, self.parameter.name
        if not isinstance(kind, self.kind) or not kind.applies(name):
            return None
        return as_line(current_value(kind, name))

    def read(self, workspace: Workspace) -> float | None:
        """Return the slider's number."""
        line = self.line(workspace)
        return None if line is None else float(f"{line.mid / unit_in_si(self.parameter):.6g}")

    def changes(self, workspace: Workspace, value: float) -> dict[str, Any]:
        """Return the argument that gives the parameter, as if the number had been typed with its unit."""
        name, text = self.parameter.name, f"{value:.12g} {self.parameter.unit}".strip()
        return {name: entry(real_filter(workspace.design), name, text)}

    def write(self, workspace: Workspace, value: float) -> Workspace:
        """Set the slider to this number."""
        return edited(workspace, self.changes(workspace, value))

    @cached_property
    def scale(self) -> Scale:
        """Its track."""
        assert self.parameter.slider
        return scale_between(*self.parameter.slider)

    @cached_property
    def scale_in_air(self) -> Scale:
        """In air its track may cover a higher range, as narrow tracks blend best."""
        if self.parameter.in_air == 1:
            return self.scale
        values = [float(f"{value * self.parameter.in_air:.4g}") for value in self.scale.values]
        return self.scale._replace(values=np.array(values))

    def scale_in(self, workspace: Workspace) -> Scale:
        """Return its track for the design's fluid."""
        is_air = getattr(workspace.design.kind, "fluid", None) == "air"
        return self.scale_in_air if is_air else self.scale

    def attainable(self, workspace: Workspace) -> Interval:
        """Return the range that the kind allows, in the slider's unit."""
        low, high = real_filter(workspace.design).attainable().get(self.parameter.name, (-math.inf, math.inf))
        size = unit_in_si(self.parameter)
        return self.possible_part(workspace, low / size, high / size)

    def possible_part(self, workspace: Workspace, low: float, high: float) -> Interval:
        """Narrow a range to the steps that give a filter. A held basis weight limits the thickness, say."""
        values = self.scale_in(workspace).values
        own = self.read(workspace)
        if own is None:
            return low, high

        def is_refused(value: float) -> bool:
            try:
                real_filter(workspace.design).edited(**self.changes(workspace, float(value)))
            except DesignError:
                return True
            return False

        def first_refused(outwards: Array) -> float | None:
            if not len(outwards) or not is_refused(outwards[-1]):
                return None
            return float(outwards[bisect_left(outwards, True, key=is_refused)])

        below = first_refused(values[(values > low) & (values < own)][::-1])
        above = first_refused(values[(values < high) & (values > own)])
        return low if below is None else below, high if above is None else above

    def slider(self) -> Slider:
        """Make the slider."""
        parameter = self.parameter
        return Slider(
            control_id(self.kind, parameter.name),
            parameter.label,
            parameter.symbol,
            parameter.help,
            self.scale,
            self.read,
            self.write,
            self.attainable,
            parameter.name,
            self.scale_in,
        )


class RatioSlider(ParameterSlider):
    """A graded parameter's value at the outlet, over that at the inlet. Its middle stays as it is."""

    def read(self, workspace: Workspace) -> float | None:
        """Return the ratio, if the parameter has a finite one."""
        line = self.line(workspace)
        if line is None or not line.mid or ratio_of(line) == math.inf:
            return None
        return float(f"{ratio_of(line):.6g}")

    def changes(self, workspace: Workspace, value: float) -> dict[str, Any]:
        """Return the argument that grades the parameter by this ratio."""
        line = self.line(workspace)
        if line is None:
            raise DesignError(f"{self.parameter.label} has no one value to grade.")
        if not value > 0:
            raise DesignError(f"The ratio is {value:g}, and must be above 0. It is 1 in a uniform filter.")
        return {self.parameter.name: line.mid if value == 1 else graded(line.mid, value)}

    def scale_in(self, workspace: Workspace) -> Scale:
        """Return its track, which is always the same."""
        return RATIOS

    def attainable(self, workspace: Workspace) -> Interval:
        """Return the ratios that the kind allows."""
        allowed = (
            real_filter(workspace.design).attainable().get(f"{self.parameter.name} ratio", (0, math.inf))
        )
        return self.possible_part(workspace, *allowed)

    def slider(self) -> Slider:
        """Make the slider."""
        return Slider(
            f"{control_id(self.kind, self.parameter.name)}-ratio",
            f"{self.parameter.label} ratio",
            "",
            RATIO_HELP,
            RATIOS,
            self.read,
            self.write,
            self.attainable,
        )


def _sliders() -> dict[str, Slider]:
    found = []
    for kind in real_kinds().values():
        for parameter in kind.parameters.values():
            if parameter.slider:
                found.append(ParameterSlider(kind, parameter).slider())
            if parameter.slider and parameter.varies == "graded":
                found.append(RatioSlider(kind, parameter).slider())
    return {slider.id: slider for slider in found}


REAL_SLIDERS = _sliders()
"""Every kind's sliders, by id. Each reads None unless the design is of its kind."""
