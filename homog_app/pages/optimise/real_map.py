"""The map of a real filter: its axes follow from the parameters that its kind declares."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from homog_core import Design, DesignError, Linear, Piecewise
from homog_core.design.real import RealFilter

from ...components.real_values import unit_in_si
from .amounts import known_values, titled, usual_range
from .subject import Control

RATIO = "_ratio"
MAX_RATIO = 10.0


def _ratio(value: float | Linear) -> float:
    """The outlet's value over the inlet's, without the noise that moving the middle adds."""
    if not isinstance(value, Linear) or not value.gradient:
        return 1.0
    inlet = value.mid - value.gradient / 2
    return float(f"{(inlet + value.gradient) / inlet:.10g}") if inlet else np.inf


def controls_of(kind: RealFilter) -> dict[str, Control]:
    """Each number of the filter that is not given layer by layer, and the ratio of those that have sliders.

    Those that the optimiser would vary come first, and then the others as the maker lists them.
    """
    values, searched = known_values(kind), kind.search_ranges()
    controls, ratios = {}, {}
    for name in sorted(values, key=lambda name: name not in searched):
        parameter, value = kind.parameters[name], values[name]
        sets = parameter.instead_of or name
        if isinstance(value, Piecewise) or not 0 < _ratio(value) < np.inf:
            continue
        size, unit = unit_in_si(parameter), parameter.unit
        low, high = (float(f"{end / size:.6g}") for end in usual_range(kind, name, value))
        middle = value.mid if isinstance(value, Linear) else value
        title = titled(parameter.label, unit)
        controls[name] = Control(parameter.label, title, middle / size, (low, high), True, sets, unit)
        if parameter.varies == "graded" and parameter.slider and middle > 0:
            ratio, label = _ratio(value), f"{parameter.label} ratio"
            most = min(MAX_RATIO, parameter.slider[1] / parameter.slider[0])
            ends = min(1 / most, ratio), max(most, ratio)
            title = f"{label} (outlet over inlet)"
            ratios[name + RATIO] = Control(label, title, ratio, ends, True, sets + RATIO)
    return controls | ratios


def profiles_at(kind: RealFilter, controls: Mapping[str, Any]) -> dict[str, tuple[Any, Any]]:
    """The middle and the gradient in SI of each parameter that these controls set, which may be arrays.

    As on the sliders, a graded quantity keeps its ratio as its middle moves, and the other way round.
    """
    values, found = known_values(kind), {}
    names = [name if name in kind.parameters else name.removesuffix(RATIO) for name in controls]
    if len({kind.parameters[name].instead_of or name for name in names}) < len(set(names)):
        first, second = (kind.parameters[name].label for name in names)
        raise DesignError(f"{first} and {second.lower()} set the same quantity. Choose another axis.", "map")
    for name in names:
        middle = getattr(values[name], "mid", values[name])
        if name in controls:
            middle = controls[name] * unit_in_si(kind.parameters[name])
        ratio = controls.get(name + RATIO, _ratio(values[name]))
        found[name] = middle, 2 * middle * (ratio - 1) / (ratio + 1)
    return found


def design_at(design: Design, controls: Mapping[str, float]) -> Design:
    """The design with these values of its controls, and every other quantity held."""
    kind: Any = design.kind
    changes: dict[str, Any] = {}
    for name, profile in profiles_at(kind, controls).items():
        middle, gradient = (float(f"{each:.12g}") for each in profile)
        changes[name] = Linear(middle, gradient) if gradient else middle
    return Design(kind=kind.with_parameters(**changes))


def sweep_sources(kind: RealFilter, axes: list[str]) -> dict[str, str]:
    """The arguments of `sweep` as Python, in which each axis is a variable in its control's unit."""
    values, sources = known_values(kind), {}
    for name in profiles_at(kind, dict.fromkeys(axes, 1.0)):
        middle = repr(getattr(values[name], "mid", values[name]))
        if name in axes:
            middle = f"{name} * {unit_in_si(kind.parameters[name]):.15g}"
        ratio = name + RATIO if name + RATIO in axes else repr(_ratio(values[name]))
        sources[name] = middle
        if ratio != "1.0":
            sources[name] = f"hc.Linear({middle}, 2 * {middle} * ({ratio} - 1) / ({ratio} + 1))"
    return sources
