"""A solved design, as the named curves and numbers that plots and tables show."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from homog_core import Design, FilterSolution, Medium, Properties, Scales, solve_filter
from homog_core.design import edits
from homog_core.physical.rescaling import on_original_length, pascals_per_unit
from homog_core.physical.units import DARCY_M2
from homog_core.transport.batch import Results
from homog_core.transport.removal import log_removal
from homog_core.types import Array

# In place of the infinite logs of a filter with no flow, from which nothing leaves.
NOTHING_PASSES = 1e12


@dataclass(frozen=True)
class SolvedDesign:
    """A design with its medium and its steady solution.

    For a compressible design, these are of the loaded filter. Its curves and numbers are in the units of the
    `unloaded` one, so that they compare with a rigid filter's.
    """

    design: Design
    medium: Medium
    solution: FilterSolution
    unloaded: Design | None = None
    length: float = 1.0  # over the unloaded length

    uniform_label: ClassVar[str] = "Uniform, same mid-point"

    @classmethod
    def of(cls, design: Design) -> "SolvedDesign":
        """Solve the design."""
        if "profiles" in design.kind.traits:
            return SolvedMeasured(design, design.kind.source(), solve_filter(design))  # type: ignore[arg-type]
        if design.stiffness:
            return replace(cls.of(design.loaded()), unloaded=design, length=design.compression().length)
        medium = design.medium()
        return cls(design, medium, solve_filter(medium, **design.conditions))

    @property
    def given(self) -> Design:
        """The design as its user set it."""
        return self.unloaded or self.design

    @property
    def is_physical(self) -> bool:
        """Whether its pressures and permeabilities have units."""
        return "sizes" in self.design.kind.traits

    @cached_property
    def uniform(self) -> "SolvedDesign":
        """The ungraded filter with the same cell at x = ½."""
        return replace(SolvedDesign.of(edits.uniform(self.design)), length=self.length)

    def curves(self, x: Array, physical: bool = False) -> dict[str, Array]:
        """Return each curve at the places x. If `physical`, permeability and pressure are in SI."""
        solution = self.solution
        fields = (np.interp(x, solution.x, y) for y in (solution.C, solution.pressure, solution.uptake))
        scales = self.design.scales if physical else None
        curves = named_curves(self.medium.properties(x), *fields, scales=scales, Pe=self.design.Pe)
        curves |= on_original_length(self.length, uptake=curves["uptake"])
        if not scales:
            curves |= on_original_length(self.length, pressure=curves["pressure"])
        return curves

    def numbers(self) -> dict[str, float]:
        """Return the headline numbers, each under the key that a frame gives it."""
        numbers = named_numbers(self.solution, self.design.scales, self.design.Pe)
        if not self.design.scales:
            numbers |= on_original_length(self.length, pressure_drop=numbers["pressure_drop"])
        return numbers


class SolvedMeasured(SolvedDesign):
    """A filter of measured profiles. It has no coefficients across the flow, and no dimensionless K or P."""

    uniform_label = "Uniform, same means"

    @cached_property
    def uniform(self) -> SolvedDesign:
        """The ungraded filter with the same mean of each profile."""
        kind: Any = self.design.kind
        return SolvedDesign.of(self.design.changed(kind=kind.uniform()))

    def curves(self, x: Array, physical: bool = False) -> dict[str, Array]:
        """Return the curves that it has. Permeability and pressure are among them only if `physical`."""
        source: Any = self.medium
        solution, phi = self.solution, source.phi(x)
        curves = {
            "C": np.interp(x, solution.x, solution.C),
            "phi": phi,
            "phiD11": phi / source.tortuosity(x),
            # Its own unit of time is the bed volume, and the plots' is the time to diffuse through.
            "uptake": np.interp(x, solution.x, solution.uptake) * source.peclet,
        }
        if physical:
            curves |= {"K11": source.permeability(x), "pressure": np.interp(x, solution.x, solution.pressure)}
        return curves

    def numbers(self) -> dict[str, float]:
        """Return the headline numbers. The pressure drop is in Pa."""
        source: Any = self.medium
        K = source.mean_permeability(self.solution.pressure_drop)
        return named_numbers(self.solution, None, 1.0) | {
            "permeability_m2": K,
            "permeability_darcy": K / DARCY_M2,
        }


Reading = SolvedDesign  # The name under which it was released.


def named_curves(
    cell: Properties, C: Array, pressure: Array, uptake: Array, *, scales: Scales | None, Pe: Any
) -> dict[str, Array]:
    """Every curve that a plot along the filter may show, by key."""
    return {
        "C": C,
        "K11": scales.permeability_m2(cell.K11) if scales else cell.K11,
        "K22": scales.permeability_m2(cell.K22) if scales else cell.K22,
        "phiD11": cell.phi * cell.D11,
        "phiD22": cell.phi * cell.D22,
        "K_ratio": cell.K22 / cell.K11,
        "D_ratio": cell.D22 / cell.D11,
        "phi": cell.phi,
        "R": cell.R,
        "a": cell.a,
        "pressure": pressure * pascals_per_unit(scales, Pe) if scales else pressure,
        "uptake": uptake,
    }


def removal_text(percent: float, logs: float) -> str:
    """Such as "66.80 %", "99.97 %" or "7.32 log", and never "100 %". `paint.js` does likewise."""
    if logs >= NOTHING_PASSES:
        return "all"
    return f"{logs:.3g} log" if logs >= 6 else f"{percent:.{max(2, int(logs) - 1)}f} %"


def named_numbers(solution: FilterSolution | Results, scales: Scales | None, Pe: Any) -> dict[str, Any]:
    """The pressure drop is in Pa if there are scales. A key's ":logs" holds the digits that it would lose."""
    drop: Any = solution.pressure_drop
    numbers = {
        "C_out": solution.C_out,
        "pressure_drop": drop * pascals_per_unit(scales, Pe) if scales else drop,
        "percent_removed": 100 * solution.fraction_removed,
        "C_out:logs": np.maximum(solution.log_reduction, 0),
        "percent_removed:logs": np.minimum(log_removal(solution, Pe), NOTHING_PASSES),
    }
    if scales:
        numbers["permeability_m2"] = scales.permeability_m2(1 / drop)
        numbers["permeability_darcy"] = scales.permeability_darcy(1 / drop)
    return numbers
