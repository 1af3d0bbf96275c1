"""What a user can do. Each action takes the workspace and a value, and gives the next workspace."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from homog_core import Design, DesignError
from homog_core.design import edits
from homog_core.design.lattice import MAX_CELLS
from homog_core.design.presets import DEFAULT, OPENING, PRESETS
from homog_core.errors import number
from homog_core.io.documents import FORMAT, MAX_PINS, from_json, from_link, from_stored
from homog_core.medium.profiles import Linear
from homog_core.physical.scales import EXAMPLES
from homog_core.physical.units import parse_number
from homog_core.transport.steady import solve_filter

from .boxes import forget
from .page import PAGES
from .sharing import opened, restored, stored_workspace
from .sliders import SLIDERS
from .uploads import decoded
from .workspace import LOOK, Workspace

PAIRS = {"phi,a": ("phi", "a"), "phi,R": ("phi", "R"), "R,a": ("R", "a")}
EXAMPLE_DESIGNS = [
    edits.with_scales(
        edits.with_profiles(DEFAULT, {name: Linear(*line) for name, line in example.geometry.items()}),
        example.scales,
    ).changed(name=example.name, inlet="flux")
    for example in EXAMPLES
]
PREPARED = PRESETS | {
    "Worked examples, in physical units": [edits.with_fast_flow(each) for each in EXAMPLE_DESIGNS]
}


class ActionResult(NamedTuple):
    """The outcome of an action that has something to say."""

    workspace: Workspace
    lines: list[str]
    failed: bool = False
    answer: Any = None  # for the script that sent the action


Action = Callable[[Workspace, Any], Workspace | ActionResult]
ACTIONS: dict[str, Action] = {}


def action(function: Action) -> Action:
    """Offer `function` to the page under its name, with hyphens."""
    ACTIONS[function.__name__.replace("_", "-")] = function
    return function


def typed_number(name: str, typed: object) -> float:
    """The number in a box, by the core's parser. `name` is the box's label."""
    if typed is None or (isinstance(typed, str) and not typed.strip()):
        raise DesignError(f"{name} needs a number.")
    return parse_number(typed, name) if isinstance(typed, str) else number(name, typed)


def _at_address(workspace: Workspace, value: dict[str, Any]) -> Workspace:
    """A query gives the page's options. An address without one finds the page as it was left."""
    path, query = value.get("page", workspace.page), value["options"]
    kept, link = value.get("kept"), value.get("link")
    kept_here = kept and kept.get("page", path) == path
    is_exact = (
        kept_here or (link and path == workspace.page and workspace.options) or query.keys() - set(LOOK)
    )
    if kept and "version" not in kept:
        workspace = restored(workspace, Workspace(**kept))
    elif kept or link:
        # A history entry that an older release wrote holds a document.
        document = from_stored({"format": FORMAT, **kept}) if kept else from_link(value["link"])
        workspace = opened(workspace, stored_workspace(document), set())
    workspace = workspace.on_page(path, workspace.all_settings)
    remembered = {} if is_exact else workspace.all_settings.get(path, {})
    return workspace.changed(options=remembered | query)


@action
def arrive(workspace: Workspace, value: dict[str, Any]) -> Workspace | ActionResult:
    """The address has changed, or a page has opened."""
    try:
        return _at_address(workspace, value)
    except DesignError as error:
        workspace = workspace.on_page(value.get("page", workspace.page), workspace.all_settings)
        with suppress(DesignError):
            workspace = _at_address(workspace, value | {"kept": None, "link": None})
        workspace = with_prepared(workspace, OPENING).changed(pins=())
        return ActionResult(workspace, [f"{error} The opening design is shown."], failed=True)


def with_prepared(workspace: Workspace, design: Design) -> Workspace:
    """Take a whole new design, such as a preset. No refused text stays in its boxes."""
    return workspace.with_design(design).changed(refused={})


@action
def slide(workspace: Workspace, value: dict[str, Any]) -> Workspace | ActionResult:
    """Set a slider to the number of a step, or to the text of its box."""
    slider = SLIDERS[value["id"]]
    to = slider.parse(workspace, value["to"]) if slider.parse else typed_number(slider.name, value["to"])
    moved = slider.write(forget(workspace, f"{slider.id}-box"), to)
    # During a drag, the slider's help says it. A message would move the sliders under the pointer.
    if slider.replaced and isinstance(value["to"], str):
        return ActionResult(moved, slider.replaced(workspace, moved))
    return moved


@action
def read_number(workspace: Workspace, value: dict[str, str]) -> ActionResult:
    """Read the text of a box that a script handles, and change nothing."""
    return ActionResult(workspace, [], answer=typed_number(value["name"], value["text"]))


@action
def options(workspace: Workspace, value: dict[str, Any]) -> Workspace:
    """Set options of the open page. None removes one."""
    return workspace.with_options(**value)


@action
def option(workspace: Workspace, value: dict[str, Any]) -> Workspace:
    """From a box."""
    return workspace.with_options(**{value["id"]: value["to"]})


@action
def pair(workspace: Workspace, value: str) -> Workspace:
    """Choose which two of φ, R and a the sliders set."""
    source = workspace.shelf.get("pair", workspace.design)
    names = [source.names[1] if name == "R" else name for name in PAIRS[value]]
    fitted = edits.with_pair(
        source.changed(lattice=workspace.design.lattice, depth=workspace.design.depth), names
    )
    return workspace.changed(design=edits.with_profiles(workspace.design, fitted.profiles)).shelve(
        "pair", source
    )


@action
def inlet(workspace: Workspace, value: str) -> Workspace:
    """Choose the inlet condition."""
    return workspace.with_design(workspace.design.changed(inlet=value))


@action
def cells(workspace: Workspace, value: object) -> Workspace:
    """Set how many cells are drawn."""
    count = typed_number("The number of cells", value)
    if count % 1 or not 1 <= count <= MAX_CELLS:
        raise DesignError(f"The number of cells must be a whole number from 1 to {MAX_CELLS}, not {count:g}.")
    return workspace.with_design(workspace.design.changed(cells=int(count)))


@action
def rename(workspace: Workspace, value: str) -> Workspace:
    """Name the design."""
    return workspace.with_design(workspace.design.changed(name=value.strip()))


@action
def reverse(workspace: Workspace, _: object) -> Workspace:
    """Swap the inlet and the outlet."""
    return workspace.with_design(edits.reverse(unnamed(workspace).design))


@action
def reset(workspace: Workspace, _: object) -> Workspace:
    """Go back to the opening design. The pins stay."""
    return with_prepared(workspace, OPENING)


@action
def back_to_lattice(workspace: Workspace, _: object) -> Workspace:
    """Leave a real filter for the lattice that came before it, or else for the opening design."""
    lattice = workspace.shelf.get("lattice", OPENING)
    return workspace.shelve(workspace.design.kind.key, workspace.design).with_design(lattice)


@action
def preset(workspace: Workspace, value: str) -> Workspace:
    """Open a prepared design by its name."""
    return with_prepared(workspace, {d.name: d for group in PREPARED.values() for d in group}[value])


def unnamed(workspace: Workspace) -> Workspace:
    """A prepared design's name stops being true once the design is changed. A user's own name stays."""
    if any(workspace.design.name == design.name for group in PREPARED.values() for design in group):
        return workspace.with_design(workspace.design.changed(name=""))
    return workspace


@action
def pin(workspace: Workspace, _: object) -> Workspace:
    """Keep the design on the plots, to compare others with."""
    if len(workspace.pins) == MAX_PINS:
        raise DesignError(f"{MAX_PINS} designs are pinned, which is the most. Remove one first.")
    try:
        solve_filter(workspace.design)
    except DesignError:
        raise DesignError("An impossible design cannot be pinned. Mend it first.") from None
    return workspace.changed(pins=(*workspace.pins, workspace.design))


@action
def unpin(workspace: Workspace, value: int) -> Workspace:
    """Remove the pin with this index."""
    return workspace.changed(pins=tuple(pin for i, pin in enumerate(workspace.pins) if i != value))


@action
def recall(workspace: Workspace, value: int) -> Workspace:
    """Make the pin with this index the design."""
    return with_prepared(workspace, workspace.pins[value]) if value < len(workspace.pins) else workspace


@action
def open_file(workspace: Workspace, value: dict[str, str]) -> ActionResult:
    """Open an uploaded design file. The answer is the page that it was saved on, if that is another one."""
    try:
        document = from_json(decoded(value["data"]))
        stored = stored_workspace(document)
    except DesignError as error:
        raise DesignError(f"{value['name'][:80]} was not opened. {error}") from None
    workspace = opened(workspace, stored, {stored.page} if document.workspace else set())
    # What was saved on the first page is a design, which any page can show.
    is_elsewhere = stored.page in PAGES and stored.page not in ("/", workspace.page)
    return ActionResult(workspace, [], answer=stored.page if is_elsewhere else None)
