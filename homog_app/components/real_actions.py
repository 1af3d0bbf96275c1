"""What a user can do in the panel of a real filter."""

from contextlib import suppress
from typing import Any

from homog_core import DesignError
from homog_core.design.kind import kind_named
from homog_core.design.real import RealFilter, examples
from homog_core.errors import choice

from ..framework.actions import ActionResult, action
from ..framework.boxes import forget
from ..framework.workspace import Workspace
from .real_design import (
    edited,
    filter_subtype,
    is_real,
    origins,
    real_filter,
    subtypes,
    taking_from,
    with_example,
    with_filter,
    without,
)
from .real_sliders import entry
from .real_values import control_id, listed, noun, with_unit


@action
def real_example(workspace: Workspace, value: str) -> Workspace:
    """Open an example, with its own standard and its first solute."""
    choice("example", value, examples())
    options = [name for name in workspace.options if name == "standard" or name.startswith("solute")]
    return with_example(workspace.with_options(**dict.fromkeys(options)), value)


@action
def real_kind_chosen(workspace: Workspace, value: str) -> Workspace:
    """Turn to another kind of filter, as it was left, or else to its first example."""
    kind = kind_named(value)
    if isinstance(workspace.design.kind, kind):
        return workspace.with_design(workspace.design)
    left = workspace.shelf.get(value)
    if left and is_real(left):
        return with_filter(workspace, left)
    if not kind.examples:
        raise DesignError(
            f"There is no example of {kind.words}. Make one with {kind.maker.__name__}, and open its file."
        )
    return with_example(workspace, next(iter(kind.examples)))


def _changes(kind: RealFilter, name: str, text: str) -> dict[str, Any]:
    choice("parameter", name, kind.parameters)
    if text.strip():
        return {name: entry(kind, name, with_unit(kind.parameters[name], text))}
    return without(kind, name) if name in kind.given else {}


@action
def real_typed(workspace: Workspace, value: dict[str, str]) -> Workspace:
    """Give a parameter as it was typed, or remove it if its box was emptied.

    Text that another box has refused is taken with it, if it now can be. So a flow rate and its area may be
    typed in either order.
    """
    kind, name = real_filter(workspace.design), value["id"]
    changes = _changes(kind, name, value["to"])
    boxes = {f"{control_id(kind, other)}-box": other for other in kind.parameters if other != name}
    waiting = [box for box in boxes if box in workspace.refused]
    for group in [waiting, *([box] for box in waiting)] if waiting else []:
        with suppress(DesignError):
            together, mended = dict(changes), workspace
            for box in group:
                together |= _changes(kind, boxes[box], workspace.refused[box].text)
                mended = forget(mended, box)
            return edited(mended, together)
    return edited(workspace, changes) if changes else workspace


@action
def real_chosen(workspace: Workspace, value: dict[str, Any]) -> ActionResult:
    """Set a parameter that is one of a few words, or that is on or off."""
    kind, name = real_filter(workspace.design), value["id"]
    choice("parameter", name, kind.parameters)
    if kind.given.get(name) == value["to"]:
        return ActionResult(workspace, [])
    lines = []
    if name == "fluid":
        # A solute diffuses about ten thousand times faster in a gas.
        doubtful = [
            noun(each)
            for each in map(kind.parameters.__getitem__, kind.given)
            if each.quantity == "diffusivity" or (each.section == "fluid" and each.usual is None)
        ]
        if doubtful:
            lines.append(f"Check the {listed(doubtful)}, which you had for {kind.given[name]}.")
    return ActionResult(edited(workspace, {name: value["to"]}), lines)


@action
def real_absent(workspace: Workspace, value: str) -> Workspace:
    """Leave out a parameter whose absence is a choice of its own, or bring back the value that it had."""
    kind = real_filter(workspace.design)
    choice("parameter", value, kind.parameters)
    place = f"{kind.key} {value}"
    if value in kind.given:
        return edited(workspace, {value: None}).shelve(place, workspace.design)
    left = workspace.shelf.get(place)
    if left:
        with suppress(DesignError):  # Its layers may have changed since.
            return edited(workspace, {value: real_filter(left).given.get(value)}).shelve(place, None)
    for key in [*origins(workspace), *kind.examples]:
        theirs = real_filter(examples()[key].design).given.get(value)
        if theirs is not None:
            return taking_from(edited(workspace, {value: theirs}), key)
    raise DesignError(f"Type the {noun(kind.parameters[value])} in its box.")


def subtype_key(subtype: frozenset[str]) -> str:
    """Return a subtype's name in ids and on the shelf."""
    return "-".join(sorted(subtype)).replace(" ", "-")


@action
def real_subtype(workspace: Workspace, value: str) -> Workspace:
    """Change what the filter is fed. The filter stays, and the feed is as it was left, or an example's."""
    kind = real_filter(workspace.design)
    firsts = {subtype_key(subtype): key for subtype, key in subtypes(type(kind)).items()}
    choice("feed", value, firsts)
    own = subtype_key(filter_subtype(kind))
    if value == own:
        return workspace
    left = workspace.shelf.get(f"{kind.key} {value}")
    other = real_filter(left or examples()[firsts[value]].design)
    changes: dict[str, Any] = {name: None for name in kind.given if not other.applies(name)}
    for name, given in other.given.items():
        parameter = other.parameters[name]
        is_needed = name not in kind.given and parameter.usual is None and not parameter.absent
        if parameter.only and (is_needed or not kind.applies(name)):
            changes[name] = given
    result = edited(workspace, changes).shelve(f"{kind.key} {own}", workspace.design)
    if left:
        return result.shelve(f"{kind.key} {value}", None)
    return taking_from(result, firsts[value])
