"""A bed that fills with floc, by the simplest of Ives's family of laws: it has no ripening."""

import numpy as np

from ...types import Array
from .deposit import DepositLaw, Slices
from .particle_filter import ParticleFilter


class FlocLaw(DepositLaw):
    """Capture falls in a straight line with the deposit, and the deposit takes its volume from the pores.

    `density` is the mass of solids in a volume of deposit, and `filling` the share of the pores that it fills
    when capture stops.
    """

    def __init__(
        self, bed: ParticleFilter, sizes: Array, slices: Slices, filling: float, density: float
    ) -> None:
        self.slices, self._gradient = slices, bed.pressure_gradient
        self._solidity, self._diameter = bed.at(slices.middles)
        self._thickness = np.diff(slices.edges) * bed.thickness
        self._solid_mass = density * self._thickness
        self.clean = np.maximum(np.diff(bed.attenuation_up_to(sizes, slices.edges)), 0)
        self.capacity = filling * (1 - self._solidity) * self._solid_mass
        self._room_so_far = np.cumsum(self.capacity)
        # The middles stand for the slices, so the clean drop that they give is set right by this much.
        self._drop_error = 0.0
        self._drop_error = self.pressure_drop(0 * self.clean) - bed.incompressible_drop(np.ones(1))[0]

    def attenuation(self, held: Array) -> Array:
        """The clean bed's, times the share of each slice's capacity that is free."""
        return self.clean * np.maximum(1 - held.sum(axis=0) / self.capacity, 0)

    def pressure_drop(self, held: Array) -> float:
        """The bed's own law, at the porosity that the deposit leaves."""
        solidity = self._solidity + held.sum(axis=0) / self._solid_mass
        return float(self._gradient(solidity, self._diameter) @ self._thickness - self._drop_error)

    def overflow(self, held: Array) -> Array:
        """A full slice catches nothing, so an excess that one step has left there goes on downstream."""
        total = held.sum(axis=0)
        if (total <= self.capacity).all():
            return held
        excess = np.cumsum(total) - self._room_so_far
        passed_on = excess - np.minimum.accumulate(np.minimum(excess, 0))
        kept = np.maximum(total - np.diff(passed_on, prepend=0), 0)
        # All sizes are blocked alike, so only the total in a slice matters, and not its mix.
        return np.outer(held.sum(axis=1) / total.sum(), kept)
