"""A whole kind of filter in one file, which `test_new_kind.py` adds to the product."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np

import homog_core as hc
from homog_core.design.parameters import Parameter
from homog_core.design.real import Example, RealFilter

VISCOSITY, MASS_TRANSFER = 1e-3, 1e-5


@dataclass(frozen=True)
class FoamSource(hc.CoefficientSource):
    """Plug flow through pores of one size d, whose surface is 3/d and whose permeability is d²/100."""

    thickness: float
    pore_size: float
    velocity: float

    def coefficients(self, x, conditions):
        one = np.ones_like(x)
        surface = 3 / self.pore_size * self.thickness
        resistance = VISCOSITY * self.velocity * self.thickness * 100 / self.pore_size**2
        return hc.Coefficients(
            0.9 * one, one / resistance, 0 * one, surface * one, MASS_TRANSFER * surface / self.velocity * one
        )


class Foam(RealFilter):
    key, label, words = "foam", "Foam", "a foam"
    examples: ClassVar = {
        "sponge": Example(
            "Sponge", {"thickness": "10 mm", "pore_size": "300 µm"}, "These numbers are made up."
        )
    }

    def source(self):
        return FoamSource(self.thickness, self.pore_size, self.velocity)


@Foam.declare
def foam(
    *,
    thickness: Annotated[str, Parameter("Thickness", "Along the flow", "length", "mm", (1, 100))],
    pore_size: Annotated[
        str, Parameter("Pore size", "Of the cells", "length", "µm", (10, 3000), search=(1e-5, 3e-3))
    ],
    velocity: Annotated[str, Parameter("Face velocity", "Of the water", "velocity", "mm/s")] = "1 mm/s",
    name: str = "",
):
    return Foam.make(locals())
