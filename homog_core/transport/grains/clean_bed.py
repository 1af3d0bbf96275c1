"""A bed of porous grains before it holds anything, as the steady solvers see it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...medium.conditions import Conditions
from ...medium.profiles import Piecewise
from ...medium.real.bed import SorbentBed
from ...medium.source import Coefficients
from ...types import Array


@dataclass(frozen=True)
class GivenFilm(SorbentBed):
    """A bed whose film coefficient, in m/s, is given along its depth, and not taken from a correlation."""

    film: Piecewise = field(kw_only=True)

    def coefficients(self, x: Array, conditions: Conditions) -> Coefficients:
        """Clean grains take up all that crosses their film."""
        solidity, diameter = self.at(x)
        sink = 6 * solidity / diameter * self.film(x) * self.thickness / self.flow.velocity
        return super().coefficients(x, conditions)._replace(wall_sink=sink)

    @cached_property
    def knots(self) -> Array:
        """The profiles' own, and both sides of each step in the film coefficient."""
        steps = self.film.x[1:-1]
        return np.unique(np.r_[super().knots, steps, steps * (1 - 1e-15)])
