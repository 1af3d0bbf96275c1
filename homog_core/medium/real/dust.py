"""A mat that fills with dust. The model is ours, after Bergman's and Thomas's: dust becomes more fibres."""

from collections.abc import Callable

import numpy as np

from ...types import Array
from .deposit import DepositLaw, Slices
from .fibres import capped, single_fibre
from .particle_filter import ParticleFilter

# A trace of dust that keeps the mean size of an empty store defined.
TRACE = 1e-40


class DustLaw(DepositLaw):
    """Dust adds drag and capture. What a full slice catches joins a cake on the face of its layer.

    `filling` is the share of the pores that dust can fill, and so also the solidity of a cake.
    `slip_factor` gives the share of the fibres' drag that slip leaves, from their solidity and diameter.
    """

    def __init__(
        self,
        mat: ParticleFilter,
        sizes: Array,
        slices: Slices,
        filling: float,
        slip_factor: Callable[[Array, Array], Array | float],
    ) -> None:
        self.slices, self._flow, self._filling = slices, mat.flow, filling
        self._particles = mat.particles.sized(sizes[:, None])
        # A cake is a store with no fibres, before the first slice of its layer.
        self._cakes = slices.faces + np.arange(len(slices.faces))

        def with_cakes(values: Array, cake: float = 0.0) -> Array:
            return np.insert(values, slices.faces, cake, axis=-1)

        solidity, diameter = mat.at(slices.middles)
        thickness = np.diff(slices.edges) * mat.thickness
        self.clean = with_cakes(np.maximum(np.diff(mat.attenuation_up_to(sizes, slices.edges)), 0))
        self.capacity = with_cakes(filling * (1 - solidity) * thickness * mat.particles.density, np.inf)
        self._thickness, self._solidity = with_cakes(thickness), with_cakes(solidity)
        self._fibre_surface = with_cakes(solidity / diameter)
        self._fibre_drag = with_cakes(solidity * (slip_factor(solidity, diameter) / diameter) ** 2)
        # These turn masses into the sums of volume, volume over size, and volume over (size × slip)².
        slipping = sizes * mat.particles.sized(sizes).slip(mat.flow)
        self._moments = np.array([np.ones_like(sizes), 1 / sizes, slipping**-2]) / mat.particles.density
        # The middles stand for the slices, so the clean drop that they give is set right by this much.
        self._drop_error = 0.0
        self._drop_error = self.pressure_drop(0 * self.clean) - mat.incompressible_drop(np.ones(1))[0]

    def _dust(self, held: Array) -> tuple[Array, Array]:
        """The thickness of each store, and its three `_moments` per volume. The first is β, the second A."""
        moments = self._moments @ (held + TRACE)
        thickness = self._thickness.copy()
        thickness[self._cakes] = moments[0, self._cakes] / self._filling
        per_volume = moments / thickness
        # The trace must not be the seed of a cake, which would grow from it.
        thickness[self._cakes] *= held[:, self._cakes].any(axis=0)
        return thickness, per_volume

    def attenuation(self, held: Array) -> Array:
        """The clean fibres', and that of fibres as thick as the dust's mean size."""
        thickness, (volume, surface, _) = self._dust(held)
        diameter = volume / surface
        first, *others = single_fibre(self._flow, self._solidity + volume, diameter, self._particles).values()
        efficiency = capped(sum(others, first), diameter, self._particles)
        return self.clean + efficiency * (4 / np.pi * surface * thickness)

    def pressure_drop(self, held: Array) -> float:
        """Bergman's form, which is Davies's law when the mat is clean."""
        thickness, (volume, surface, drag) = self._dust(held)
        crowding = 1 + 56 * (self._solidity + volume) ** 3
        gradient = np.sqrt(self._fibre_drag + drag) * (self._fibre_surface + surface) * crowding
        return float(
            64 * self._flow.viscosity * self._flow.velocity * (gradient @ thickness) - self._drop_error
        )

    def overflow(self, held: Array) -> Array:
        """A full slice's excess has the mix of sizes that it holds."""
        kept = held / np.maximum(held.sum(axis=0) / self.capacity, 1)
        kept[:, self._cakes] += np.add.reduceat(held - kept, self._cakes, axis=1)
        return kept

    def split(self, held: Array) -> tuple[Array, Array]:
        """From totals whose last axis runs over the stores, those of the slices and those of the cakes."""
        return np.delete(held, self._cakes, axis=-1), held[..., self._cakes]
