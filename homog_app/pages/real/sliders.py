"""The sliders of `/real`. Each is in the unit that the maker of its kind of filter uses."""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from homog_core import DesignError, Linear

from ...framework.sliders import Interval, Scale, Slider
from ...framework.workspace import Workspace
from .shown import arguments, changed, real_filter, real_kind, shown, variety

UNITS = {
    "m": 1, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9, "cm/s": 1e-2, "mm/s": 1e-3, "µm/s": 1e-6, "m/h": 1 / 3600,
    "kg/m³": 1, "g/mL": 1e3, "mg/g": 1e-3, "mg/L": 1e-3, "µm²/s": 1e-12, "%": 1e-2, "×": 1,
}  # fmt: skip
STEPS = 600
# In air, a bed's slider covers a range this many times higher. Narrow tracks blend best.
IN_AIR = {"bed-velocity": 100, "bed-diffusivity": 1e4, "bed-adsorption": 1000}


class Setting(NamedTuple):
    """One of a maker's arguments on a slider. The unit "×" marks its ratio, of outlet to inlet."""

    kind: str
    argument: str
    name: str
    unit: str
    low: float
    high: float
    help: str
    group: str = "main"
    only: str | None = None  # the one variety of bed that has it

    @property
    def id(self) -> str:
        """That of its slider."""
        return f"{self.kind}-{self.argument.replace('_', '-')}{'-ratio' * (self.unit == '×')}"

    def read(self, workspace: Workspace) -> float | None:
        """In its unit. None where it does not apply, or a table gives it."""
        design = shown(workspace)
        if real_kind(design) != self.kind or self.only not in (None, variety(design)):
            return None
        line = _line(arguments(design).get(self.argument))
        if line is None:
            return None
        return float(f"{_ratio(line) if self.unit == '×' else line.mid / UNITS[self.unit]:.6g}")

    def write(self, workspace: Workspace, value: float) -> Workspace:
        """A graded quantity keeps its ratio as its middle moves, and its middle as its ratio does."""
        old = _line(arguments(shown(workspace)).get(self.argument)) or Linear(1.0)
        if self.unit == "×" and not value > 0:
            raise DesignError(f"The ratio is {value:g}, and must be above 0. It is 1 in a uniform filter.")
        mid, ratio = (
            (old.mid, value) if self.unit == "×" else (float(f"{value * UNITS[self.unit]:.15g}"), _ratio(old))
        )
        new = mid if ratio == 1 else Linear(mid, 2 * mid * (ratio - 1) / (ratio + 1))
        return changed(workspace, **{self.argument: new})

    def attainable(self, workspace: Workspace) -> Interval:
        """A chip must stay within the fast-flow tables."""
        if self.kind != "chip":
            return -math.inf, math.inf
        name = self.argument + " ratio" * (self.unit == "×")
        low, high = real_filter(shown(workspace)).attainable().get(name, (0, math.inf))
        return low / UNITS[self.unit], high / UNITS[self.unit]

    def slider(self) -> Slider:
        """Its steps are in equal ratios, but for a narrow range."""
        if self.high < 3 * self.low:
            scale = Scale.even(self.low, self.high, 0.05)
        else:
            steps = np.geomspace(self.low, self.high, STEPS + 1)
            scale = Scale.through(steps)._replace(logarithmic=True)
            if len(scale.values) < 500:
                scale = Scale(np.unique([float(f"{step:.4g}") for step in steps]), logarithmic=True)
        in_air = scale._replace(
            values=np.array([float(f"{v * IN_AIR.get(self.id, 1):.4g}") for v in scale.values])
        )

        def rescale(workspace: Workspace) -> Scale:
            return in_air if self.id in IN_AIR and arguments(shown(workspace))["fluid"] == "air" else scale

        return Slider(
            self.id,
            self.name,
            "",
            self.help,
            scale,
            self.read,
            self.write,
            self.attainable,
            self.argument,
            rescale,
        )


def _line(value: Any) -> Linear | None:
    return Linear(value) if isinstance(value, float) else value if isinstance(value, Linear) else None


def _ratio(line: Linear) -> float:
    return float((2 * line.mid + line.gradient) / (2 * line.mid - line.gradient)) if line.gradient else 1.0


mat, bed, chip = (partial(Setting, kind) for kind in ("mat", "bed", "chip"))
sorbent, sand = partial(bed, only="sorbent"), partial(bed, only="sand")
FACE = "The flow rate over the area of the whole face"
RATIO = "At the outlet, over that at the inlet. 1 is uniform"
SETTINGS = [
    mat("thickness", "Thickness", "mm", 0.01, 100, "Of the mat, along the flow"),
    mat("fibre_diameter", "Fibre diameter", "µm", 0.1, 100, "Finer fibres catch more, and resist more"),
    mat("solidity", "Solidity", "%", 0.3, 40, "The fibres' share of the volume: 1 − porosity"),
    mat("velocity", "Face velocity", "cm/s", 0.1, 1000, FACE),
    mat(
        "particle_diameter", "Particle diameter", "nm", 10, 10000, "The size that the headline is for", "feed"
    ),
    mat(
        "particle_density", "Particle density", "kg/m³", 200, 20000, "Oil is about 900, and salt 2160", "feed"
    ),
    mat("fibre_diameter", "Fibre diameter ratio", "×", 0.2, 5, RATIO, "grading"),
    mat("solidity", "Solidity ratio", "×", 0.2, 5, RATIO, "grading"),
    bed("thickness", "Bed depth", "m", 0.01, 10, "Along the flow"),
    bed("grain_diameter", "Grain diameter", "mm", 0.1, 10, "Finer grains take up faster, and resist more"),
    bed("phi", "Porosity", "%", 30, 75, "The share of the bed between the grains"),
    bed("velocity", "Face velocity", "m/h", 0.1, 100, FACE),
    sorbent("feed", "Feed concentration", "mg/L", 0.001, 1000, "Of the solute, as it enters", "feed"),
    sorbent(
        "capacity", "Capacity", "mg/g", 0.01, 1000, "What the grains hold when full, at this feed", "feed"
    ),
    sorbent(
        "threshold", "Breakthrough at", "%", 1, 95, "The share of the feed that may come through", "feed"
    ),
    sorbent(
        "grain_density",
        "Grain density",
        "g/mL",
        0.3,
        5,
        "The bulk density, over 1 less the porosity",
        "rates",
    ),
    sorbent(
        "diffusivity", "Diffusivity", "µm²/s", 10, 1e4, "A small molecule's is about 1000 in water", "rates"
    ),
    sorbent(
        "adsorption", "Uptake rate", "µm/s", 0.1, 1000, "Into a grain's surface, from a column test", "rates"
    ),
    sand(
        "particle_diameter", "Particle diameter", "µm", 0.01, 100, "The size that the headline is for", "feed"
    ),
    sand(
        "particle_density",
        "Particle density",
        "kg/m³",
        500,
        20000,
        "Flocs are about 1050, and clay 2600",
        "feed",
    ),
    sand(
        "sticking", "Sticking", "%", 0.1, 100, "Of the particles that touch a grain, those that stay", "feed"
    ),
    bed("grain_diameter", "Grain diameter ratio", "×", 0.2, 5, RATIO, "grading"),
    chip("thickness", "Length", "mm", 0.1, 100, "Of the array, along the flow"),
    chip("pillar_diameter", "Pillar diameter", "µm", 1, 1000, "Wider pillars leave narrower gaps"),
    chip("pitch", "Pitch", "µm", 1, 1000, "From the centre of one pillar to that of the next"),
    chip("depth", "Depth", "µm", 1, 1000, "From the floor to the lid, which add drag"),
    chip("velocity", "Face velocity", "mm/s", 0.001, 100, "The flow rate over the channel's cross-section"),
    chip("diffusivity", "Diffusivity", "µm²/s", 0.1, 10000, "A protein's is about 60 in water", "feed"),
    chip(
        "adsorption",
        "Binding rate",
        "µm/s",
        0.001,
        1000,
        "The flux into a wall, over the concentration",
        "feed",
    ),
    chip("pillar_diameter", "Pillar diameter ratio", "×", 0.2, 5, RATIO, "grading"),
]
SLIDERS = {setting.id: setting.slider() for setting in SETTINGS}
