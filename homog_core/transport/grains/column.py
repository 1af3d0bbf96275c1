"""The bed's equations on a mesh. Time is in bed volumes, and a concentration is a share of its highest feed.

Along the bed they are in discontinuous Galerkin form, with upwind fluxes. At each node sits one grain.
Arrays run over the places along the bed, then the solutes, and then the nodes of a grain.
"""

from typing import NamedTuple

import numpy as np

from ...physical.sorption.fouling import fouled_tortuosity, remaining_strength
from ...types import Array
from .bases import element_basis, grain_basis
from .bed import PorousBed


class Resolution(NamedTuple):
    """The edges of the elements from 0 to 1, the nodes in each and in a grain, and a step's tolerance."""

    edges: Array
    element_nodes: int
    grain_nodes: int
    tolerance: float


class Column:
    """One vessel, or several equal ones in series.

    A grain holds w = s + ε p, where p is the concentration in its pores and s = ρ q is what is sorbed. With
    the grain's Laplacian Λ, and the flow's operator A:

        w_t = −Λ (pore × p + surface × s), and at the surface node + film × (c − p)
        storage × c_t = −A c − exchange × (c − p at the surface) + inflow × feed
    """

    def __init__(self, bed: PorousBed, resolution: Resolution, vessels: int = 1) -> None:
        self.bed, self.resolution = bed, resolution
        self.element, self.grain = (
            element_basis(resolution.element_nodes),
            grain_basis(resolution.grain_nodes),
        )
        widths = np.diff(resolution.edges)[:, None]
        # An element's last node must see its own layer, and not the next.
        x = resolution.edges[:-1, None] + widths * np.minimum(self.element.nodes, 1 - 1e-9)
        self.local = local = bed.at(np.tile(x.ravel(), vessels))
        self.volumes = np.tile((widths * self.element.weights).ravel(), vessels)[:, None]
        self.shape = len(local.layer), len(bed.solutes), resolution.grain_nodes
        self.ages = np.zeros((self.shape[0], 1, 1))  # of the grains at the start, in bed volumes

        time = bed.contact_time
        rate = 3 * local.film / local.radius * time
        self.porosity = local.porosity[..., None]
        self.pore = (local.porosity * local.pore_diffusivity * time / local.radius**2)[..., None]
        self.surface = (local.surface_diffusivity * time / local.radius**2)[..., None]
        self.film = rate / self.grain.weights[-1]
        self.storage = self.volumes * local.phi
        self.pore_volume = float(self.storage.sum())
        self.grain_volumes = self.volumes * (1 - local.phi)
        self.exchange = self.grain_volumes * rate
        self.capacities = bed.capacities[local.layer]
        self.bandwidth = resolution.element_nodes * self.shape[1]
        dispersion = local.dispersion * time / bed.packing.thickness**2
        self.flow = self._flow_operator(dispersion, len(widths))

        self._per_feed = np.ones(self.shape) / bed.highest_feeds[:, None]
        self._to_loading = 1 / (local.density[..., None] * self._per_feed)
        starts = np.flatnonzero(np.diff(local.layer, prepend=-1))
        self._groups = [
            (slice(start, end), group)
            for start, end in zip(starts, [*starts[1:], None], strict=True)
            for group in bed.groups[local.layer[start]]
        ]

    def _flow_operator(self, dispersion: Array, elements_in_vessel: int) -> Array:
        """Advection and dispersion, by the local discontinuous Galerkin method, in LAPACK's band storage."""
        element, (places, solutes, _) = self.element, self.shape
        count = len(element.nodes)
        elements = places // count
        # Each element's rows act on the node before it, and then on its own.
        inner = np.c_[np.zeros(count), element.weights[:, None] * element.slopes]
        upwind = inner + np.outer(element.inlet, np.r_[-1, element.inlet])
        gradient = np.tile(upwind, (elements, 1, 1))
        # Nothing disperses back out of a vessel's inlet.
        gradient[::elements_in_vessel] = inner
        conductance = (dispersion / self.volumes).reshape(elements, count, solutes)
        blocks = np.einsum("eki,eks,ekj->esij", gradient, conductance, gradient)
        blocks[:, :, 1:] += upwind

        # One spare place stands before the inlet. Its column is the feed's.
        band = np.zeros((places + 1, solutes, 3 * self.bandwidth + 1))
        row, column = np.indices((count + 1, count + 1))
        place = count * np.arange(elements)[:, None, None, None] + column
        solute = np.arange(solutes)[:, None, None]
        np.add.at(band, (place, solute, 2 * self.bandwidth + solutes * (row - column)), blocks)
        return band[1:]

    def concentrations(self, sorbed: Array, strength: Array | None) -> Array:
        """The concentrations p in equilibrium with s. Further axes may stand before the places."""
        loadings = sorbed * self._to_loading
        if len(self._groups) == 1:
            return self._groups[0][1].rule.concentrations(loadings, strength) * self._per_feed
        found = np.empty_like(loadings)
        for places, (solutes, rule) in self._groups:
            own = None if strength is None else strength[..., places, solutes, :]
            found[..., places, solutes, :] = rule.concentrations(loadings[..., places, solutes, :], own)
        return found * self._per_feed

    def fouling(self, times: Array) -> tuple[Array, Array]:
        """At each time, the share of the sorbent's strength that is left, and the coefficient `pore`."""
        assert self.bed.water is not None
        ages = (self.ages + times[:, None, None, None]) * self.bed.contact_time
        a, b = self.bed.fouling_constants[..., None]
        return remaining_strength(self.bed.water, a, b, ages), self.pore / fouled_tortuosity(ages)
