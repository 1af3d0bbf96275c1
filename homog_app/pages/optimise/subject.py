"""`Subject`: all that the map, the form and the results need to know of the filter that is being optimised.

The core has two kinds of problem. A lattice is studied in dimensionless numbers (`lattice_subject.py`), and
any other filter by the parameters that its kind declares (`real_subject.py`).
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from homog_core import Design
from homog_core.types import Array

from ...figures.sweep_map import Axis
from ...framework.page import Frame
from ...framework.sliders import Slider
from ...framework.workspace import Workspace


class Column(NamedTuple):
    """A result as the page shows it. `size` is that of its `unit`, in the units of the core's results."""

    label: str  # on a button, and over a table's column
    words: str  # in a script's output
    title: str  # on an axis
    colour: str
    unit: str = ""
    size: float = 1.0


class Objective(NamedTuple):
    """An objective's button, the line that explains it, and the key of the column that shows it."""

    label: str
    aim: str
    column: str


class Control(NamedTuple):
    """A number that can be an axis of the map. Its value and its axis's usual ends are in its `unit`."""

    label: str
    title: str
    value: float
    ends: tuple[float, float]
    spans_decades: bool
    sets: str  # Two controls that set the same quantity cannot share a map.
    unit: str = ""


class Box(NamedTuple):
    """A box of the form. It holds `default` until it is typed in, and `origin` says where that is from."""

    label: str
    default: str = ""
    hint: str = "no limit"
    origin: str = ""


class Variable(NamedTuple):
    """A quantity that the search may vary. `held` describes it if it does not, and is empty if it must."""

    label: str
    varies: bool = True
    held: str = ""


class Curves(NamedTuple):
    """What one plot shows of a filter. `dashes` and `values` are by the curve's name."""

    x_title: str
    y_title: str
    colour: str
    x: Array
    values: Mapping[str, Array]
    dashes: Mapping[str, str]


class Subject(ABC):
    """The design of a workspace, with the settings that were made for its kind of filter."""

    # The page that shows a filter that was found: its address, and its name on a button.
    address: ClassVar[str]
    page_name: ClassVar[str]
    pressure_column: ClassVar[str]
    # The argument that says at how many places a graded quantity is chosen.
    places: ClassVar[str]

    def __init__(self, workspace: Workspace, prefix: str) -> None:
        self.workspace, self.design = workspace, workspace.design
        # Each kind has its own options, so that a mat's limits are neither lost to a bed nor applied to it.
        self.prefix = prefix

    def option(self, name: str, default: str = "") -> str:
        """Return the text of one of its settings."""
        return self.workspace.options.get(self.prefix + name, default).strip()

    def chosen(self, name: str, choices: Collection[str]) -> str:
        """Return the choice of one of its switches. The first stands in for one that it cannot have."""
        return self.workspace.chosen(self.prefix + name, choices)

    def with_options(self, **options: object) -> Workspace:
        """Return the workspace with these of its settings. None removes one."""
        return self.workspace.with_options(**{self.prefix + name: text for name, text in options.items()})

    def aims(self, trading: bool) -> list[str]:
        """Return the objective, and for a trade-off the second one too."""
        offered = list(self.objectives())
        objective = self.chosen("objective", offered)
        if not trading:
            return [objective]
        usual = offered[0] if objective == "pressure_drop" else "pressure_drop"
        return [objective, self.chosen("against", [usual, *offered])]

    def text(self, name: str, box: Box) -> str:
        """Return what a box of the form holds."""
        return self.option(name, box.default)

    @abstractmethod
    def columns(self) -> dict[str, Column]:
        """Return each result that the page can show, by the name of its attribute."""

    @abstractmethod
    def notice(self) -> Any:
        """Return the cautions on the design, for the top of the page. An impossible one raises its fault."""

    def panel_frame(self) -> Frame:
        """Return the numbers that the panel of sliders shows."""
        return {}

    # The map.

    @abstractmethod
    def controls(self) -> dict[str, Control]:
        """Return what the map's axes may be. The first two that can share a map are the usual ones."""

    @abstractmethod
    def colours(self) -> list[str]:
        """Return the columns that can colour the map."""

    def is_slow(self, columns: Collection[str]) -> bool:
        """Say whether any of these columns costs a solve in time."""
        return False

    @abstractmethod
    def map_points(self, colour: str) -> int:
        """Return how many designs the map has along each side."""

    @abstractmethod
    def frame_counts(self, slider: Slider) -> tuple[int, int]:
        """Return the fewest and the most coarse maps that preview a drag of this slider."""

    @abstractmethod
    def end_option(self, side: str, name: str, end: str) -> str:
        """Return the setting that holds one end of the axis `side`, while it shows the control `name`."""

    @abstractmethod
    def read_end(self, name: str, text: str) -> tuple[float, str]:
        """Return the end of an axis in its control's unit, and the text to keep for it."""

    @abstractmethod
    def with_controls(self, values: Mapping[str, float]) -> Design:
        """Return the design at a point of the map."""

    @abstractmethod
    def map_key(self, axes: Mapping[str, Axis]) -> str:
        """Return text that is the same for two designs only if their maps over these axes are."""

    @abstractmethod
    def map_values(self, axes: Mapping[str, Axis], colour: str) -> tuple[Array, Array]:
        """Return the column `colour` and the pressure drop over the map, in their columns' units."""

    def map_inputs(self, axes: Mapping[str, Axis], colour: str) -> dict[str, Any]:
        """Return the inputs of the job that draws a map of a slow column."""
        raise NotImplementedError

    @abstractmethod
    def map_script(self, axes: Mapping[str, Axis], colour: str) -> str:
        """Return Python that sweeps the map's designs into `found`, once each axis is a variable."""

    # The form.

    @abstractmethod
    def objectives(self) -> dict[str, Objective]:
        """Return the objectives that this filter can have. The first is the usual one."""

    @abstractmethod
    def variables(self) -> dict[str, Variable]:
        """Return what the search may vary. The range of each is in the boxes name_from and name_to."""

    @abstractmethod
    def boxes(self, tab: str) -> dict[str, Box]:
        """Return the boxes that this tab shows."""

    @abstractmethod
    def switches(self, tab: str) -> dict[str, Sequence[str]]:
        """Return the choices of each switch and menu that this tab shows, other than the objectives."""

    def completed(self, name: str, text: str) -> str:
        """Return the text to keep for what was typed in a box."""
        return text

    @abstractmethod
    def read_as(self, name: str, text: str) -> str:
        """Return how the text of a box is understood, or raise the reason why it is not."""

    @abstractmethod
    def form_help(self) -> str:
        """Return the line under the form."""

    # The searches.

    @abstractmethod
    def search(self, tab: str) -> tuple[Design, dict[str, Any]]:
        """Return the design to start from, and the other arguments of `optimise` or `trade_off`."""

    @abstractmethod
    def script_start(self) -> tuple[str, str]:
        """Return the lines of Python that come before a search, and what its call takes first."""

    @abstractmethod
    def measured(self, design: Design, names: Sequence[str], arguments: Mapping[str, Any]) -> dict[str, Any]:
        """Return these columns of a design in their units, as a search with `arguments` would find them."""

    @abstractmethod
    def curves(self, x: Array | None = None) -> tuple[Curves, Curves]:
        """Return the geometry and the concentration along the design, at these shares of its length."""

    def layers(self) -> list[dict[str, str]]:
        """Return a row of text for each of the design's layers, by heading. A lattice has none."""
        return []
