"""What mats and beds that catch particles share: penetration by size, and of a whole aerosol."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...errors import DesignError
from ...types import Array
from ..profiles import Piecewise
from .deposit import DepositLaw, Slices, crowded_slices
from .particles import Particles, mixed_attenuation
from .source import RandomMedium

OUTLET = np.ones(1)
# Sizes are taken in batches of about this many pairs of a size and a place, which bounds the memory.
BATCH = 100_000
# For a loading run, the whole filter is cut into about so many slices, and each layer into at least so many.
SLICES, LAYER_SLICES, MAX_LOADED_LAYERS = 96, 24, 200


@dataclass(frozen=True)
class ParticleFilter(RandomMedium):
    """One that catches particles, by several mechanisms whose efficiencies add.

    Attenuation is −ln(penetration). In plug flow it is exactly ∫s dx/V.
    """

    # The share of the pores that a deposit can fill, unless the user says otherwise.
    usual_filling: ClassVar[float]

    particles: Particles

    @abstractmethod
    def mechanisms(self, solidity: Array, diameter: Array, particles: Particles) -> dict[str, Array]:
        """The efficiency of one fibre or grain by each mechanism."""

    @abstractmethod
    def sink_of(self, efficiency: Array, solidity: Array, diameter: Array, particles: Particles) -> Array:
        """s in 1/s, from the sum of the `mechanisms`."""

    @abstractmethod
    def deposit_law(
        self, sizes: Array, filling: float, density: float | None, refinement: float
    ) -> DepositLaw:
        """How it changes as it fills with particles of these sizes, on slices cut finer by `refinement`.

        The deposit can fill the share `filling` of the pores. `density` is its mass of solids per volume.
        """

    def slices(self, skin: float, refinement: float) -> Slices:
        """Cut it for a deposit that gathers within about `skin` metres of each layer's face."""
        tables = [each.x for each in self.profiles.values() if isinstance(each, Piecewise)]
        layer_edges = np.unique(np.concatenate([[0.0, 1.0], *(x[1:][np.diff(x) == 0] for x in tables)]))
        layers = len(layer_edges) - 1
        if layers > MAX_LOADED_LAYERS:
            raise DesignError(
                f"This filter has {layers:,} layers, and the most that can be loaded is {MAX_LOADED_LAYERS}. "
                "Give a measured profile as a smooth one, with no steps.",
                "thickness",
            )
        count = round(refinement * max(SLICES / layers, LAYER_SLICES))
        return crowded_slices(layer_edges, skin / self.thickness, count)

    @property
    def mixed_feed(self) -> bool:
        """Whether particles differ in how well they are caught, so that the feed changes with depth."""
        return self.particles.spread > 1

    def sink(self, solidity: Array, diameter: Array) -> Array:
        """In 1/s, by the `mechanisms`, for particles of the median size."""
        total: Any = sum(self.mechanisms(solidity, diameter, self.particles).values())
        return self.sink_of(total, solidity, diameter, self.particles)

    def sink_at(self, x: Array) -> Array:
        """In 1/s. Of a mixed feed, it is the rate at which the mass that has come so far is caught."""
        if not self.mixed_feed:
            return super().sink_at(x)
        # A difference that stays within the panel of each x, since the next may be another layer.
        edges = self.quadrature.edges
        panel = np.clip(np.searchsorted(edges, x, side="right") - 1, 0, len(edges) - 2)
        before_step = (np.diff(edges)[panel] < 1e-14) & (panel > 0)
        panel = panel - before_step
        low, high = np.maximum(x - 1e-7, edges[panel]), np.minimum(x + 1e-7, edges[panel + 1])
        first, second = np.split(self.aerosol_attenuation(np.r_[low, high])[0], 2)
        slope = np.maximum(second - first, 0) / np.maximum(high - low, 1e-300)
        return slope * self.flow.velocity / self.thickness

    def attenuations(self, sizes: Array) -> dict[str, Array]:
        """Each mechanism's part of the whole filter's attenuation, for each size."""
        batches = list(self._batches(sizes, OUTLET))
        return {name: np.concatenate([each[name][:, 0] for each in batches]) for name in batches[0]}

    def attenuation(self, sizes: Array) -> Array:
        """The whole filter's attenuation, for each size."""
        return self.attenuation_up_to(sizes, OUTLET)[:, 0]

    def attenuation_up_to(self, sizes: Array, x: Array) -> Array:
        """The attenuation from the inlet to each `x`, with a row for each size."""
        return np.vstack([np.sum(list(parts.values()), axis=0) for parts in self._batches(sizes, x)])

    def aerosol_attenuation(self, x: Array = OUTLET) -> tuple[Array, Array]:
        """The attenuation of the filter's own particles from the inlet to each `x`: by mass, and by count."""
        classes = self.particles.size_classes()
        by_size = self.attenuation_up_to(classes.diameters, x)
        by_mass = mixed_attenuation(by_size, classes.by_mass[:, None])
        return by_mass, mixed_attenuation(by_size, classes.by_count[:, None])

    @property
    def _classes_per_size(self) -> int:
        """About how many classes of particle, such as charges, each size is split into."""
        return 1

    def _batches(self, sizes: Array, x: Array) -> Iterator[dict[str, Array]]:
        pairs = max(len(x), len(self.quadrature.places)) * self._classes_per_size
        count = max(BATCH // pairs, 1)
        for start in range(0, len(sizes), count):
            yield self._attenuations(sizes[start : start + count], x)

    def _attenuations(self, sizes: Array, x: Array) -> dict[str, Array]:
        """Each mechanism's part of the attenuation up to each `x`, with a row for each size."""
        local = *self.at(self.quadrature.places), self.particles.sized(sizes[:, None])
        mechanisms = self.mechanisms(*local)
        parts = np.array(np.broadcast_arrays(*mechanisms.values()))
        total = parts.sum(axis=0)
        each = self.sink_of(total, *local) / total * (self.thickness / self.flow.velocity)
        return dict(zip(mechanisms, self.quadrature.up_to(x, parts * each), strict=True))
