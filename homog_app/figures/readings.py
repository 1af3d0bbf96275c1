"""A solved design, as the named curves and numbers that plots and tables show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from homog_core import Design, FilterSolution, Medium, solve_filter
from homog_core.medium import edits
from homog_core.types import Array


@dataclass(frozen=True)
class Reading:
    design: Design
    medium: Medium
    solution: FilterSolution

    @classmethod
    def of(cls, design: Design) -> "Reading":
        medium = design.medium()
        return cls(design, medium, solve_filter(medium, **design.conditions))

    @cached_property
    def uniform(self) -> "Reading":
        return Reading.of(edits.uniform(self.design))

    def curves(self, x: Array, physical: bool = False) -> dict[str, Array]:
        """At the places x. If `physical`, permeability and pressure are in SI."""
        scales = self.design.scales if physical else None
        cell, solution = self.medium.properties(x), self.solution
        C, pressure, uptake = (
            np.interp(x, solution.x, y) for y in (solution.C, solution.pressure, solution.uptake)
        )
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
            "pressure": scales.pressure_Pa(pressure) if scales else pressure,
            "uptake": uptake,
        }

    def numbers(self) -> dict[str, float]:
        """The pressure drop is in Pa if the design has scales."""
        drop, scales = self.solution.pressure_drop, self.design.scales
        numbers = {
            "C_out": self.solution.C_out,
            "pressure_drop": scales.pressure_Pa(drop) if scales else drop,
            "percent_removed": 100 * self.solution.fraction_removed,
        }
        if scales:
            numbers["permeability_m2"] = scales.permeability_m2(1 / drop)
            numbers["permeability_darcy"] = scales.permeability_darcy(1 / drop)
        return numbers
