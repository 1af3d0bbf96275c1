"""Everything that one browser tab holds. The server keeps nothing between requests."""

from collections.abc import Collection
from typing import Annotated

from pydantic import Field

from homog_core import DesignError
from homog_core.design.design import Design, Number, StoredScales
from homog_core.design.presets import OPENING
from homog_core.io.documents import Document

Text = Annotated[str, Field(max_length=3700)]


class Workspace(Document):
    """The design and its pins, the open page's options, and what a switch has set aside."""

    design: Design = OPENING
    # What the design was before its pair was switched, so that switching back loses nothing.
    unswitched: Design | None = None
    # The design as it was before circles took the place of its own obstacles.
    shelved: Design | None = None
    # The lattice that a mat or a bed took the place of.
    shelved_lattice: Design | None = None
    # The physical scales that were last switched off, so that switching them on again loses nothing.
    shelved_scales: StoredScales | None = None
    # Likewise ε while the paper's model is on, and γ while the walls are perfect sinks.
    shelved_epsilon: Number | None = None
    shelved_gamma: Number | None = None
    # And the stiffness and the preload while the filter is rigid.
    shelved_load: tuple[Number, Number] | None = None
    # The settings of the page that is open: the query of its address.
    options: dict[Text, Text] = Field(default_factory=dict, max_length=40)

    @property
    def document(self) -> Document:
        """The part that a link or a file holds."""
        return Document(design=self.design, pins=self.pins)

    def with_design(self, design: Design) -> "Workspace":
        """With another design, and with what that one displaces set aside."""
        if design.random_medium and not self.design.random_medium:
            return self.changed(design=design, shelved_lattice=self.design)
        same = (design.profiles, design.obstacles) == (self.design.profiles, self.design.obstacles)
        shelved = None if design.obstacles else self.design if self.design.obstacles else self.shelved
        return self.changed(design=design, unswitched=self.unswitched if same else None, shelved=shelved)

    def with_options(self, **options: object) -> "Workspace":
        """None removes an option."""
        merged = self.options | options
        return self.changed(options={name: str(value) for name, value in merged.items() if value is not None})

    def chosen(self, option: str, choices: Collection[str]) -> str:
        """The first choice stands in for one that is absent or unknown."""
        return key if (key := self.options.get(option, "")) in choices else next(iter(choices))

    def number(self, option: str, default: float) -> float:
        """An option that holds a finite number."""
        try:
            value = float(self.options.get(option, default))
        except ValueError:
            value = float("nan")
        if not abs(value) < float("inf"):
            raise DesignError(f"{option} must be a number, not {self.options[option][:30]!r}.", option)
        return value
