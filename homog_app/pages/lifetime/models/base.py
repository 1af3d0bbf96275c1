"""`Model`: what the page asks of each way of following a filter through time."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from homog_core import Design, DesignError
from homog_core.errors import number_between
from homog_core.types import Array

from ....figures.filter import PIN_LETTERS
from ....figures.style import Figure
from ....framework.sliders import Slider
from ....framework.workspace import Workspace
from ..background import cached_run
from ..runs import Settings
from ..timeline import MOVING, OWN, Entry, Timeline

POINTS_A_LINE = 48


class Headline(NamedTuple):
    """One of the numbers atop the page. Its `key` is that of the run's `numbers`, and of the frame."""

    key: str
    name: str
    quantity: str = ""  # whose unit it takes
    unit: str = ""  # if the runs are physical
    caption: str = ""
    digits: int = 4
    size: float = 1.0  # of that unit, in SI
    absent: str = "never"

    def value(self, timeline: Timeline, entry: Entry) -> float | None:
        """Return the entry's number, in the unit shown."""
        value = entry.run.numbers.get(self.key)
        return None if value is None else value * timeline.factor(entry, self.quantity) / self.size

    def unit_in(self, timeline: Timeline) -> str:
        """Return the unit shown, after a space."""
        unit = timeline.unit if self.quantity == "time" else self.unit
        return f" {unit}" if unit and timeline.physical else ""

    def text(self, timeline: Timeline, entry: Entry, digits: int | None = None) -> str:
        """Return the entry's number with its unit."""
        value = self.value(timeline, entry)
        if value is None:
            return self.absent
        return f"{figures(value, digits or self.digits)}{self.unit_in(timeline)}"


class Gauge(NamedTuple):
    """A curve that the film reads out beside each strip, as `words` with its value in place of {}."""

    curve: str
    words: str
    size: float = 1.0


class Line(NamedTuple):
    """A line of a drag's frame."""

    x: Any
    y: Any
    in_time: bool = True


class Model(ABC):
    """A model, set up for the design of one workspace. Making it checks the page's settings."""

    key: ClassVar[str]  # in the address
    label: ClassVar[str]  # on its button
    study: ClassVar[str]  # the key of `capabilities.STUDIES` that a filter must be able to do
    help: ClassVar[str]
    all_headlines: ClassVar[tuple[Headline, ...]]
    symbol: ClassVar[str] = "t"
    opens_at: ClassVar[float]  # the share of the run at which there is most to see
    settings: Settings

    def __init__(self, workspace: Workspace) -> None:
        self.design, self.pins = workspace.design, workspace.pins
        self.share = number_between("time", workspace.number("time", self.opens_at), 0, 1)

    @classmethod
    def suits(cls, design: Design) -> bool:
        """Say whether the design can be followed by this model."""
        return design.kind.can(cls.study)

    @classmethod
    def label_for(cls, design: Design) -> str:
        """Return the words on its button."""
        return cls.label

    @classmethod
    def rows(cls, workspace: Workspace) -> set[str]:
        """Return the names of the rows of controls that it shows."""
        return set()

    def entries(self) -> list[Entry]:
        """Solve the design, and any filters that are drawn beside it."""
        return [Entry(OWN, self.design, cached_run(self.design, self.settings))]

    def pinned(self) -> tuple[list[Entry], dict[str, tuple[Design, DesignError]]]:
        """Solve the pins under the same settings. Return their entries, and those that have none."""
        entries, failed = [], {}
        for letter, pin in zip(PIN_LETTERS, self.pins, strict=False):
            try:
                pin.kind.require(self.study)
                if not self.suits(pin):
                    raise DesignError("This model does not suit it. Open it to see its own.")
                entries.append(Entry(letter, pin, cached_run(pin, self.settings)))
            except DesignError as error:
                failed[letter] = pin, error
        return entries, failed

    @classmethod
    @abstractmethod
    def sketches(cls, models: Sequence[Self]) -> list[list[Entry] | None]:
        """Return quick, rough `entries` for each step of a track, with the same labels, or None."""

    @abstractmethod
    def points(self, slider: Slider) -> tuple[int, int]:
        """Return the fewest and the most frames of the slider's track."""

    @abstractmethod
    def figures(self, timeline: Timeline) -> dict[str, Figure]:
        """Return the three plots by their titles, the main one first."""

    def lines(self, timeline: Timeline) -> dict[str, Line]:
        """Return, by `uid`, each line of the plots that a drag moves, with a fixed number of points."""
        found, starts = {}, tuple(f"{run}-" for run in MOVING.values())
        for figure in self.figures(timeline).values():
            in_time = any(trace.get("uid") == "now" for trace in figure["data"])
            for trace in figure["data"]:
                if trace.get("uid", "").startswith(starts):
                    x, y = np.array(trace["x"], float), np.array(trace["y"], float)
                    if trace["mode"] == "lines":
                        places = spaced(x, y, POINTS_A_LINE)
                        x, y = places, np.interp(places, x, y)
                    found[trace["uid"]] = Line(x, y, in_time)
        return found

    def headlines(self, timeline: Timeline) -> Sequence[Headline]:
        """Return those of `all_headlines` that apply, in the units that suit the design."""
        return self.all_headlines

    def caption(self, timeline: Timeline, headline: Headline) -> str:
        """Return the words under a headline."""
        return headline.caption

    @abstractmethod
    def story(self, timeline: Timeline) -> tuple[Any, bool]:
        """Return what the run means in words, and whether they are a warning."""

    def ending(self, entry: Entry) -> str | None:
        """Return what ended the run, for the table of pins. None if the model has one ending only."""
        return None

    @abstractmethod
    def film(self, timeline: Timeline) -> dict[str, Any]:
        """Return how the browser draws the film.

        "most" is the value that is tinted fully. A filter with no cells is drawn in "lanes". Each names
        the field that gives its "tint", and any that gives its grains' "fill".
        """

    @abstractmethod
    def film_key(self, timeline: Timeline) -> list[Any]:
        """Return the key to the film's colours."""

    def lane_looks(self, timeline: Timeline, entry: Entry) -> list[dict[str, str]]:
        """Return the "name" and the "colour" of each lane in this strip, if they have any."""
        return []

    def gauges(self, timeline: Timeline) -> Sequence[Gauge]:
        """Return what the film reads out beside a filter that has no cells."""
        return ()

    def reading(self, entry: Entry) -> Array:
        """Return the curve that the film reads out beside a lattice."""
        return np.zeros_like(entry.run.times)

    def film_ending(self, entry: Entry) -> dict[str, Any] | None:
        """Return the "verb" for a strip whose run is over, and the place "x" to mark. None says nothing."""
        return None

    @abstractmethod
    def script(self, timeline: Timeline, entry: Entry) -> str:
        """Return Python that sets `numbers` to the entry's headlines in SI, or in the solver's own units."""


def spaced(x: Array, y: Array, count: int) -> Array:
    """Return values of x at equal distances along a curve that fills its plot."""
    steps = np.hypot(np.diff(x) / (x[-1] or 1), np.diff(y) / (np.ptp(y) + 1e-4))
    travelled = np.r_[0, np.cumsum(steps)]
    return np.interp(np.linspace(0, travelled[-1], count), travelled, x)


def figures(value: float, digits: int) -> str:
    """Write a number to this many figures, with no exponent below a million."""
    return f"{float(f'{value:.{digits}g}'):g}"
