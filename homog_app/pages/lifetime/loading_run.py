"""The boxes of a loading run: its feed, its limits and its calibration.

Each kind of filter keeps its own, as they were typed. Until one is typed, it is an example's, and says so.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

from dash import dcc, html

from homog_core import Design, DesignError, solve_loading
from homog_core.physical.units import parse_quantity
from homog_core.studies.real.loading_conditions import (
    PARAMETERS,
    LoadingConditions,
    loading_conditions,
)

from ...components.real_design import example_of
from ...components.widgets import message, sends
from ...framework.actions import action
from ...framework.page import Props
from ...framework.workspace import Workspace

# An emptied box is stored as this, so that the example's value does not come back.
NONE = "none"
FACTOR = "pressure_factor"


class Box(NamedTuple):
    """A box for one argument of `solve_loading`."""

    name: str
    label: str
    help: str
    placeholder: str
    unless: str = ""  # a trait of the filters that do not take it

    @property
    def id(self) -> str:
        """Its id on the page."""
        return f"run-{self.name.replace('_', '-')}"

    def applies(self, design: Design) -> bool:
        """Say whether the design takes it."""
        return self.unless not in design.kind.traits


BOXES = (
    Box("feed", "Particles in the feed", "Their mass in a volume, as in 50 µg/m³ or 5 mg/L", ""),
    Box("max_pressure_drop", "Final pressure drop", "Or a head of water, as in 1.5 m", "no limit"),
    Box("max_penetration", "Final penetration", "The share of the mass that may get through", "no limit"),
    Box("deposit_density", "Solids in the floc", "Their mass in a volume of deposit", "30 g/L", "fibres"),
    Box(
        "measured_capacity",
        "Measured capacity",
        "The dust that this filter held at the final pressure drop calibrates the model",
        "as in 40 g/m²",
    ),
)
BY_NAME = {box.name: box for box in BOXES}
LABELS = {box.name: f"the {box.label.lower()}" for box in BOXES if "_" in box.name}


def _option(design: Design, name: str) -> str:
    return f"{design.kind.key}-run-{name.replace('_', '-')}"


def _example_run(workspace: Workspace) -> tuple[Mapping[str, Any], bool]:
    """Return the run of the design's own example, or else that of the first of its kind, and which it is."""
    example = example_of(workspace)
    if example and example.run:
        return example.run, True
    others = getattr(workspace.design.kind, "examples", {}).values()
    return next((each.run for each in others if each.run), {}), False


def _texts(workspace: Workspace) -> dict[str, str]:
    """Return the text of each box, by the name of its argument."""
    run, texts = _example_run(workspace)[0], {}
    for box in BOXES:
        usual = run.get(box.name, "")
        if box.name == "max_penetration" and isinstance(usual, float):
            usual = f"{100 * usual:g} %"
        text = workspace.options.get(_option(workspace.design, box.name), str(usual))
        texts[box.name] = "" if text == NONE else text
    return texts


def _argument(name: str, text: str) -> str:
    """A length given for the pressure drop is a head of water."""
    if name == "max_pressure_drop":
        with suppress(DesignError):
            return f"{parse_quantity(text, 'length'):.12g} mH2O"
    return text


def run_arguments(workspace: Workspace) -> dict[str, Any]:
    """Return the arguments of `solve_loading`. A measured capacity is there as the factor that it gave."""
    arguments: dict[str, Any] = {
        name: _argument(name, text)
        for name, text in _texts(workspace).items()
        if text and name != "measured_capacity" and BY_NAME[name].applies(workspace.design)
    }
    option = _option(workspace.design, FACTOR)
    if option in workspace.options:
        arguments[FACTOR] = workspace.number(option, 1, "The calibration")
    return arguments


def conditions_of(arguments: Mapping[str, Any]) -> LoadingConditions:
    """Check the arguments of `solve_loading`."""
    with at_its_box():
        return loading_conditions(**arguments)


@contextmanager
def at_its_box() -> Iterator[None]:
    """Put a refusal of a run beside the box that it is about."""
    try:
        yield
    except DesignError as error:
        box = BY_NAME.get(error.quantity or "")
        raise DesignError(str(error), box.id if box else error.quantity) from None


@action
def loading_run(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Take the text of a box. A measured capacity becomes a factor, which then serves other designs."""
    name, text, design = value["name"], value["to"].strip(), workspace.design
    if text:
        replace(PARAMETERS[name], name=BY_NAME[name].label).read_one(_argument(name, text))
    elif name == "feed":
        raise DesignError('The feed needs a concentration, such as "1 mg/m³".')
    workspace = workspace.with_options(**{_option(design, name): text or NONE})
    if name != "measured_capacity":
        return workspace
    workspace = workspace.with_options(**{_option(design, FACTOR): None})
    if not text:
        return workspace
    life = solve_loading(design, **run_arguments(workspace), measured_capacity=text)
    return workspace.with_options(**{_option(design, FACTOR): life.pressure_factor})


def box_row(box: Box) -> html.Div:
    """Return a box with its label, its mark for an example's value, its help and its message."""
    label = html.Label([box.label, " ", html.Small(id=f"{box.id}-whose", className="tag")], htmlFor=box.id)
    field = dcc.Input(
        id=box.id,
        type="text",
        debounce=True,
        value="",
        maxLength=60,
        spellCheck=False,
        placeholder=box.placeholder,
        className="number-box",
    )
    return html.Div(
        [label, field, html.P(box.help, id=f"{box.id}-help", className="help"), message(box.id)],
        id=f"{box.id}-row",
        className="field run-box",
        **sends("loading-run", {"name": box.name}, near=box.id),
    )


def box_controls(workspace: Workspace) -> Props:
    """Return each box's text, and whose value it is."""
    props: Props = {}
    whose = "example" if _example_run(workspace)[1] else "typical"
    for name, text in _texts(workspace).items():
        is_borrowed = text and _option(workspace.design, name) not in workspace.options
        box = BY_NAME[name]
        props |= {box.id: {"value": text}, f"{box.id}-whose": {"children": whose if is_borrowed else ""}}
    calibration = BY_NAME["measured_capacity"]
    help = calibration.help
    with suppress(DesignError):
        factor = run_arguments(workspace).get(FACTOR)
        if factor:
            help = (
                f"Calibrated: the rise in pressure drop is multiplied by {factor:.3g}. That stays as you "
                "change the filter, until you empty this box"
            )
    return props | {f"{calibration.id}-help": {"children": help}}
