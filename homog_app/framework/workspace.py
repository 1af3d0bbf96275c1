"""Everything that one browser tab holds. The server keeps nothing between requests."""

from collections.abc import Collection
from typing import Annotated

from pydantic import Field

from homog_core import DesignError
from homog_core.design.design import Design
from homog_core.design.model import Model
from homog_core.design.presets import OPENING
from homog_core.io.documents import MAX_PINS, Document

from .uploads import HeldFile

MAX_TEXT = 3700
Text = Annotated[str, Field(max_length=MAX_TEXT)]
Options = Annotated[dict[Text, Text], Field(max_length=400)]
# Options that set the look of every page. They belong to the address, and are not a page's settings.
LOOK = "theme", "present", "embed"


class BoxText(Model):
    """What was typed in a box. It stands for as long as the page would itself show `in_place_of` there."""

    text: Text
    in_place_of: Text
    # For refused text: why, and the name of the place where that is shown.
    message: Text | None = None
    near: Text | None = None


class Workspace(Model):
    """The design and its pins, each page's settings and files, and what was typed or set aside."""

    design: Design = OPENING
    pins: Annotated[tuple[Design, ...], Field(max_length=MAX_PINS)] = ()
    # The path of the page that is open, and its settings, which are the query of its address.
    page: Text = "/"
    options: Options = Field(default_factory=dict)
    # The options of the other pages, by path.
    settings: dict[Text, Options] = Field(default_factory=dict, max_length=40)
    files: dict[Text, HeldFile] = Field(default_factory=dict, max_length=20)
    # Designs that a switch has set aside. Each has its own scales, so its values keep their units.
    shelf: dict[Text, Design] = Field(default_factory=dict, max_length=40)
    # By the id of the box: text that was taken, and text that was not. `boxes.py` keeps both.
    typed: dict[Text, BoxText] = Field(default_factory=dict, max_length=400)
    refused: dict[Text, BoxText] = Field(default_factory=dict, max_length=400)

    @property
    def document(self) -> Document:
        """The design and its pins alone."""
        return Document(design=self.design, pins=self.pins)

    def with_design(self, design: Design) -> "Workspace":
        """Take another design, and shelve the kind of filter or the obstacles that it displaces."""
        workspace = self.shelve("visited", None).changed(design=design)
        old, new = self.design.kind, design.kind
        if old.key != new.key and not (old.can("cells") and new.can("cells")):
            workspace = workspace.shelve(old.key, self.design)
        if not new.can("cells"):
            return workspace
        if (design.profiles, design.obstacles) != (self.design.profiles, self.design.obstacles):
            workspace = workspace.shelve("pair", None)
        if design.obstacles:
            return workspace.shelve("obstacles", None)
        if self.design.obstacles:
            return workspace.shelve("obstacles", self.design)
        return workspace

    def visiting(self, design: Design) -> "Workspace":
        """Take a design that the user has not chosen, but only been shown in place of their lattice."""
        return self.shelve("lattice", self.design).shelve("visited", design).changed(design=design)

    def after_visit(self) -> "Workspace":
        """Give the lattice back, if the design that `visiting` took has been neither chosen nor changed."""
        if self.shelf.get("visited") != self.design:
            return self
        lattice = self.shelf.get("lattice", OPENING)
        return self.shelve("lattice", None).shelve("visited", None).changed(design=lattice)

    def shelve(self, name: str, design: Design | None) -> "Workspace":
        """Set a design aside, where `shelf.get(name)` finds it. None clears that place."""
        if design is not None:
            return self.changed(shelf=self.shelf | {name: design})
        if name not in self.shelf:
            return self
        return self.changed(shelf={key: each for key, each in self.shelf.items() if key != name})

    def with_file(self, slot: str, name: str, contents: bytes | None) -> "Workspace":
        """Hold a file for the open page, where `files.get(slot)` finds it. None removes it."""
        if contents is None:
            return self.changed(files={key: file for key, file in self.files.items() if key != slot})
        return self.changed(files=self.files | {slot: HeldFile.of(name, contents, self.page)})

    @property
    def all_settings(self) -> dict[str, dict[str, str]]:
        """By path, the options of every page that has any, the open one included."""
        own = {name: text for name, text in self.options.items() if name not in LOOK}
        return {path: options for path, options in (self.settings | {self.page: own}).items() if options}

    def on_page(self, path: str, settings: dict[str, dict[str, str]]) -> "Workspace":
        """Open the page at `path`, given the options of every page. The look stays as it is."""
        look = {name: text for name, text in self.options.items() if name in LOOK}
        others = {key: options for key, options in settings.items() if key != path and options}
        return self.changed(page=path, options=settings.get(path, {}) | look, settings=others)

    def with_options(self, **options: object) -> "Workspace":
        """None removes an option."""
        merged = self.options | options
        return self.changed(options={name: str(value) for name, value in merged.items() if value is not None})

    def chosen(self, option: str, choices: Collection[str]) -> str:
        """The first choice stands in for one that is absent or unknown."""
        return key if (key := self.options.get(option, "")) in choices else next(iter(choices))

    def number(self, option: str, default: float, label: str | None = None) -> float:
        """Read an option that holds a finite number. A fault is named by the control's `label`."""
        try:
            value = float(self.options.get(option, default))
        except ValueError:
            value = float("nan")
        if not abs(value) < float("inf"):
            raise DesignError(
                f"{label or option} must be a number, not {self.options[option][:30]!r}.", option
            )
        return value
