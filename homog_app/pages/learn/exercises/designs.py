"""From the fields of a case, as text, to its design."""

from collections.abc import Mapping
from typing import Any

from homog_core.design.design import Design
from homog_core.design.kind import real_kinds
from homog_core.design.parameters import Choice, Parameter, Switch
from homog_core.design.real import examples
from homog_core.design.sieves import Mesh
from homog_core.errors import DesignError, choice
from homog_core.medium.profiles import Linear
from homog_core.physical.units import parse_number

from .prose import filled
from .sheet import Case, Line, LineError, at_line

GRADIENT = "_gradient"
SWITCH = {"yes": True, "true": True, "on": True, "no": False, "false": False, "off": False}
LATTICE_NUMBERS = "Pe", "gamma", "epsilon", "depth", "stiffness", "preload"
LATTICE_WORDS = "inlet", "lattice"
LATTICE_PROFILES = "phi", "R", "a"


def read_switch(name: str, text: str) -> bool:
    """Read "yes" or "no"."""
    if text.lower() not in SWITCH:
        raise DesignError(f'{name} must be "yes" or "no", not {text[:40]!r}.', name)
    return SWITCH[text.lower()]


def with_numbers(fields: Mapping[str, Line], numbers: Mapping[str, str]) -> dict[str, Line]:
    """Return the fields with a student's numbers in place of their placeholders."""

    def number_named(name: str) -> str:
        if name not in numbers:
            raise DesignError(f'There is no number {name!r} under "vary:".')
        return numbers[name]

    return {name: Line(line.number, filled(line, number_named)) for name, line in fields.items()}


def design_of(case: Case, numbers: Mapping[str, str]) -> Design:
    """Return the design of a case, with a student's numbers."""
    fields = with_numbers(case.fields, numbers)
    makers = {kind.maker.__name__: kind for kind in real_kinds().values()}
    with at_line(case.base.number, fields):
        name = fields.pop("name", Line(0, "")).text
        first_word, _, key = case.base.text.partition(" ")
        if first_word == "example":
            choice("The example", key.strip(), examples())
            example = examples()[key.strip()].design
            kind: Any = example.kind
            return Design(name or example.name, kind=kind.edited(**_real_arguments(kind.parameters, fields)))
        choice("The design", case.base.text, ["lattice", *makers, "example NAME"])
        if case.base.text == "lattice":
            return Design(name, **_lattice_arguments(fields))
        kind = makers[case.base.text]
        return kind.make(_real_arguments(kind.parameters, fields) | {"name": name})


def example_run(case: Case) -> Mapping[str, Any]:
    """Return the arguments of `solve_loading` that come with the case's example, if it names one."""
    example = examples().get(case.base.text.removeprefix("example").strip())
    return example.run if example else {}


def _lattice_arguments(fields: Mapping[str, Line]) -> dict[str, Any]:
    gradients = [name + GRADIENT for name in LATTICE_PROFILES]
    arguments: dict[str, Any] = {}
    for name, line in fields.items():
        with at_line(line.number):
            choice(
                "A lattice's field", name, [*LATTICE_PROFILES, *gradients, *LATTICE_NUMBERS, *LATTICE_WORDS]
            )
            if name in LATTICE_WORDS:
                arguments[name] = line.text
            elif line.text.lower() != "none":
                arguments[name] = parse_number(line.text, name)
    for name in LATTICE_PROFILES:
        if name + GRADIENT in arguments:
            _require_middle(name, arguments, fields)
            arguments[name] = Linear(arguments[name], arguments.pop(name + GRADIENT))
    return arguments


def _real_arguments(parameters: Mapping[str, Parameter], fields: Mapping[str, Line]) -> dict[str, Any]:
    plain = [
        name for name, each in parameters.items() if each.is_number or type(each) in (Choice, Switch, Mesh)
    ]
    graded = [name for name in plain if parameters[name].varies == "graded"]
    arguments: dict[str, Any] = {}
    for name, line in fields.items():
        with at_line(line.number):
            choice("A field of this filter", name, [*plain, *(each + GRADIENT for each in graded)])
            if name in plain:
                arguments[name] = _real_value(parameters[name], line.text)
    for name in graded:
        gradient = fields.get(name + GRADIENT)
        if gradient and gradient.text.lower() != "none":
            _require_middle(name, arguments, fields)
            with at_line(gradient.number):
                in_si = parameters[name].in_si
                arguments[name] = Linear(in_si(arguments[name]), in_si(gradient.text))
    return arguments


def _real_value(parameter: Parameter, text: str) -> Any:
    if isinstance(parameter, Switch):
        return read_switch(parameter.name, text)
    if text.lower() == "none" and not isinstance(parameter, Choice):
        return None
    if ", " in text and parameter.varies != "never":
        return [each.strip() for each in text.split(", ")]
    return text


def _require_middle(name: str, arguments: Mapping[str, Any], fields: Mapping[str, Line]) -> None:
    if not isinstance(arguments.get(name), str | float):
        raise LineError(
            fields[name + GRADIENT].number, f"A gradient needs one value of {name}, at mid-depth."
        )
