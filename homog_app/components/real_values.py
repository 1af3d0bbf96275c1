"""A real filter's parameters as its page shows them: in their own units, given or worked out."""

import re
from typing import Any

import numpy as np

from homog_core import DesignError, Linear, Piecewise
from homog_core.design.parameters import Parameter
from homog_core.design.real import RealFilter
from homog_core.physical.units import parse_number, split_number, unit_size

from ..framework.wording import in_page_words

MAX_TYPED = 200


def control_id(kind: RealFilter | type[RealFilter], name: str) -> str:
    """Return the id of a parameter's control, such as "mat-fibre-diameter"."""
    return f"{kind.key}-{name.replace('_', '-')}"


def unit_in_si(parameter: Parameter) -> float:
    """Return the size in SI of the unit that the parameter is shown in."""
    if parameter.quantity:
        return unit_size(parameter.unit, parameter.quantity)
    return 0.01 if parameter.unit == "%" else 1.0


def current_value(kind: RealFilter, name: str) -> Any:
    """Return a value in SI, whether it was given, follows or is the usual one. None if it is unknown."""
    parameter = kind.parameters[name]
    if name in kind.given:
        return parameter.read(kind.given[name])
    if name in kind.values:
        return kind.values[name]
    if parameter.instead_of:
        return kind.follows().get(name)
    # The usual value does not hold if a rival was given, as a target is of a threshold.
    if parameter.usual is None or kind.replaced_by({name: parameter.usual}):
        return None
    return parameter.usual


def as_line(value: Any) -> Linear | None:
    """Return a number or a straight profile as a `Linear`. Anything else gives None."""
    if isinstance(value, float | int):
        return Linear(value)
    return value if isinstance(value, Linear) else None


def number_text(parameter: Parameter, value: Any, digits: int = 6) -> str:
    """Write a value without its unit. Text stays as it was typed, and a profile is given by its ends."""
    if isinstance(value, str) or not parameter.is_number:
        return str(value)
    if isinstance(value, tuple):
        return ", ".join(number_text(parameter, each, digits) for each in value)
    if isinstance(value, Linear | Piecewise):
        ends = [number_text(parameter, end, digits) for end in value(np.array([0.0, 1.0]))]
        return " → ".join(dict.fromkeys(ends))
    rounded = float(f"{value / unit_in_si(parameter):.{digits}g}")
    return f"{rounded:.12g}"


def has_unit(text: str) -> bool:
    """Return whether text holds more than the signs of a number."""
    return bool(re.search(r"[^\d\s.,eE+-]", text))


def box_text(parameter: Parameter, value: Any) -> str:
    """Write a given value for a box that has the parameter's unit beside it."""
    text = number_text(parameter, value)
    bare = text.removesuffix(f" {parameter.unit}")
    return text if has_unit(bare) else bare


def value_words(parameter: Parameter, value: Any, digits: int = 4) -> str:
    """Write a value with its unit, for a sentence."""
    if isinstance(value, tuple):
        return ", ".join(value_words(parameter, each, digits) for each in value)
    if isinstance(value, str):
        return value
    return f"{number_text(parameter, value, digits)} {parameter.unit}".strip()


def with_unit(parameter: Parameter, typed: str) -> str:
    """Return typed text as a maker takes it: a bare number gains the unit that stands beside its box."""
    text = typed.strip()
    if len(text) > MAX_TYPED:
        raise DesignError(f"{parameter.label} takes at most {MAX_TYPED} characters.", parameter.name)
    found = split_number(text) if parameter.is_number else None
    if not found or found[1] or not parameter.unit:
        return text
    number = parse_number(text, parameter.label)
    if parameter.unit == "%" and 0 < number < 1:
        raise DesignError(
            f'Is that {number:g} % or {100 * number:g} %? Type it with its sign, as "{100 * number:g} %".',
            parameter.name,
        )
    return f"{text} {parameter.unit}"


def noun(parameter: Parameter) -> str:
    """Return the parameter's label as it reads inside a sentence."""
    label = parameter.label
    if not label[1:2].islower() or label.endswith(" constant"):
        return label
    return label[0].lower() + label[1:]


def listed(words: list[str]) -> str:
    """Join words as in "a, b and c"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def with_labels(kind: RealFilter, text: str) -> str:
    """Return a message with the controls' labels in place of the maker's names for its arguments."""
    labels = {name: noun(each) for name, each in kind.parameters.items() if "_" in name or name == "phi"}
    return in_page_words(text.replace("`", ""), None, **labels)
