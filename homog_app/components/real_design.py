"""Which real filter a workspace holds, where its numbers came from, and how an entry changes it.

The shelf keeps, under these names:

- "mat", "bed", …: the filter of each kind as it was left.
- "example mask", …: each example that the filters of its kind took numbers from.
- "replaced": the filter before an entry replaced one of its given values.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from homog_core import Design, DesignError, Linear
from homog_core.design.counterparts import real_counterpart
from homog_core.design.kind import real_kinds
from homog_core.design.real import Example, RealFilter, examples
from homog_core.physical.sorption.solute import Solute

from ..framework.actions import with_prepared
from ..framework.workspace import Workspace
from .real_values import with_labels


def is_real(design: Design) -> bool:
    """Return whether a maker describes the design, so that the panel of real filters can show it."""
    return isinstance(design.kind, RealFilter)


def has_maker(design: Design) -> bool:
    """Say whether the design is shown in its maker's units. A chip that was made as a lattice is not."""
    return is_real(design) and "parameters" in design.kind.stored()


def real_filter(design: Design) -> RealFilter:
    """Return the real filter that a design holds."""
    if not isinstance(design.kind, RealFilter):
        raise DesignError("The design is a lattice. Choose a real filter first.")
    return design.kind


def adopt(workspace: Workspace) -> Workspace:
    """Make a real filter the design, and shelve the lattice.

    The option "example" names an example, or is "own" for the filter that the lattice stands for. Without it,
    the filter is the last that the user had, or else the first example.
    """
    return _with_old_options(_with_real_filter(workspace))


def _with_old_options(workspace: Workspace) -> Workspace:
    """Older links hold a data sheet's numbers in SI among their options, as in "mat-area=0.015"."""
    kind = real_filter(workspace.design)
    for name in kind.parameters:
        option = f"{kind.key}-{name}"
        if option in workspace.options:
            with suppress(DesignError):
                if name not in kind.given:
                    workspace = edited(workspace, {name: workspace.number(option, 0)})
            workspace = workspace.with_options(**{option: None})
    return workspace


def _with_real_filter(workspace: Workspace) -> Workspace:
    wanted = workspace.options.get("example")
    if wanted is not None:
        workspace = workspace.with_options(example=None)
    if is_real(workspace.design):
        return workspace
    if wanted in examples():
        return with_example(workspace, wanted)
    if wanted == "own":
        with suppress(DesignError):
            counterpart = real_counterpart(workspace.design)
            if counterpart:
                first = next(iter(real_filter(counterpart).examples))
                return with_prepared(with_example(workspace, first), counterpart)
    earlier = [design for key, design in workspace.shelf.items() if key in real_kinds() and is_real(design)]
    return workspace.visiting(earlier[-1] if earlier else next(iter(examples().values())).design)


def with_filter(workspace: Workspace, design: Design) -> Workspace:
    """Take a whole real filter. One of another kind, or a lattice, goes to the shelf."""
    workspace = workspace.shelve(workspace.design.kind.key, workspace.design)
    return with_prepared(workspace, design).shelve(design.kind.key, None).shelve("replaced", None)


def with_example(workspace: Workspace, key: str) -> Workspace:
    """Start afresh from an example."""
    return _starting_from(with_filter(workspace, examples()[key].design), key)


def _starting_from(workspace: Workspace, example: str) -> Workspace:
    others = {f"example {key}" for key in real_filter(workspace.design).examples}
    shelf = {name: design for name, design in workspace.shelf.items() if name not in others}
    return taking_from(workspace.changed(shelf=shelf), example)


def taking_from(workspace: Workspace, example: str) -> Workspace:
    """Note that the filter has taken numbers from this example."""
    return workspace.shelve(f"example {example}", examples()[example].design)


def unedited_example(design: Design) -> str | None:
    """Return the key of the example that the design is, in every argument."""
    kind = real_filter(design)
    for key in kind.examples:
        example = real_filter(examples()[key].design)
        if example == kind and example.stored() == kind.stored():
            return key
    return None


def origins(workspace: Workspace) -> list[str]:
    """Return the keys of the examples that the design took numbers from."""
    unedited = unedited_example(workspace.design)
    if unedited:
        return [unedited]
    return [key for key in real_filter(workspace.design).examples if f"example {key}" in workspace.shelf]


def example_of(workspace: Workspace) -> Example | None:
    """Return the example that the design started from, if it is still fed as that one is."""
    kind = real_filter(workspace.design)
    for key in origins(workspace):
        if filter_subtype(real_filter(examples()[key].design)) == filter_subtype(kind):
            return kind.examples[key]
    return None


def example_numbers(workspace: Workspace) -> dict[str, str]:
    """Return, for each given number that is still an example's, the key of that example."""
    kind = real_filter(workspace.design)
    found: dict[str, str] = {}
    for key in origins(workspace):
        for name, theirs in real_filter(examples()[key].design).given.items():
            is_word = not kind.parameters[name].is_number and isinstance(theirs, bool | str)
            if is_word and not kind.parameters[name].instead_of:
                continue
            if name in kind.given and _shares_a_value(kind.given[name], theirs):
                found.setdefault(name, key)
    return found


def _shares_a_value(own: Any, theirs: Any) -> bool:
    """A layer that was left alone is still the example's, and so is the middle of a new gradient."""
    if isinstance(own, Linear) and not isinstance(theirs, Linear):
        own = own.mid
    own, theirs = (each if isinstance(each, tuple) else (each,) for each in (own, theirs))
    return any(each in _parts(theirs) for each in _parts(own))


def _parts(values: tuple[Any, ...]) -> list[Any]:
    """A solute counts by its fields and its isotherm's constants, other than those that only name things."""
    parts: list[Any] = []
    for value in values:
        if not isinstance(value, Solute):
            parts.append(value)
            continue
        stored = value.to_dict()
        isotherm = stored["isotherm"] if isinstance(stored["isotherm"], dict) else {}
        parts += [item for item in (stored | isotherm).items() if item[0] not in ("name", "type", "isotherm")]
    return parts


def filter_subtype(kind: RealFilter) -> frozenset[str]:
    """Return the traits that decide which parameters it takes, such as "particles" for a sand filter."""
    return kind.traits & {each.only for each in kind.parameters.values()}


def subtypes(kind: type[RealFilter]) -> dict[frozenset[str], str]:
    """Return each subtype that the kind's examples show, with the key of the first that has it."""
    found: dict[frozenset[str], str] = {}
    for key in kind.examples:
        found.setdefault(filter_subtype(real_filter(examples()[key].design)), key)
    return found


def edited(workspace: Workspace, changes: Mapping[str, Any]) -> Workspace:
    """Change these arguments, and hold all others as they were given. None removes one."""
    design, kind = workspace.design, real_filter(workspace.design)
    unedited = unedited_example(design)
    if unedited:
        workspace = _starting_from(workspace, unedited)
    borrowed = example_numbers(workspace)
    changes = _sparing_own_values(kind, changes, borrowed)
    try:
        changed = kind.edited(**changes)
    except DesignError as error:
        raise DesignError(with_labels(kind, str(error)), error.quantity) from None
    if kind.replaced_by(changes).difference(borrowed):
        workspace = workspace.shelve("replaced", design)
    elif not replacements(workspace).keys() & changes.keys():
        workspace = workspace.shelve("replaced", None)
    result = Design(design.name, kind=changed)
    # An example's name stops being true once it is changed, and is true again if the change is undone.
    if design.name in ("", *(each.name for each in kind.examples.values())):
        again = unedited_example(result)
        result = Design(kind.examples[again].name if again else "", kind=changed)
    return workspace.with_design(result)


def _sparing_own_values(
    kind: RealFilter, changes: Mapping[str, Any], borrowed: Collection[str]
) -> Mapping[str, Any]:
    """Let an example's number give way before the user's own, as a bed's depth can to its contact time."""
    if kind.replaced_by(changes).difference(borrowed):
        for name in borrowed:
            sparing = {name: None, **changes}
            if not kind.replaced_by(sparing).difference(borrowed) and not isinstance(kind.given[name], tuple):
                with suppress(DesignError):
                    if name in kind.edited(**sparing).values:
                        return sparing
    return changes


def replacements(workspace: Workspace) -> dict[str, dict[str, Any]]:
    """Return, for the latest entry, the given values that it replaced, by their names."""
    kind, before = real_filter(workspace.design), workspace.shelf.get("replaced")
    if before is None or before.kind.key != kind.key:
        return {}
    old = real_filter(before)
    found = {}
    for name in kind.given.keys() - old.given.keys():
        gone = old.replaced_by({name: kind.given[name]}) - kind.given.keys()
        if gone:
            found[name] = {each: old.given[each] for each in sorted(gone)}
    return found


def without(kind: RealFilter, name: str) -> dict[str, Any]:
    """Return the changes that remove a given value, and keep what followed from it as it is now."""
    changes: dict[str, Any] = {name: None}
    if kind.parameters[name].instead_of:
        still_set = {kind.parameters[other].instead_of for other in kind.given if other != name}
        for other, value in kind.arguments().items():
            if other not in kind.given and other not in still_set:
                changes[other] = value
    else:
        # It may follow from a quantity that followed from it, as a bed's depth does from its contact time.
        for other, value in kind.follows().items():
            if other in kind.given or kind.parameters[other].instead_of == name:
                continue
            with suppress(DesignError):
                if name in kind.edited(**changes, **{other: value}).values:
                    return changes | {other: value}
    return changes
