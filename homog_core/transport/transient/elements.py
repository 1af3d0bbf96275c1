"""Continuous spectral elements along a column, with diagonal masses."""

from typing import NamedTuple

import numpy as np

from ...types import Array, Indices
from .column import Column
from .lobatto import reference_element
from .short_arrays import differences, union

MAX_CELL_UPTAKE = 1.0  # of a linear element's node, against what flows and diffuses into it

# Each element's highest Legendre mode decays at this share of the flow's rate. Otherwise a layer that the
# mesh does not resolve sends ripples through the whole column.
RIPPLE_DAMPING = 0.6


class ElementMesh(NamedTuple):
    """The elements' edges in ξ, and each node's share of the medium, as [element, node]."""

    order: int
    edges: Array
    volume: Array
    surface: Array
    sink: Array
    moved: Array  # the part of each element's medium that was spread evenly, to keep its shares positive

    @classmethod
    def on(cls, column: Column, edges: Array, order: int) -> "ElementMesh":
        """Integrate the column's slabs against each node's polynomial."""
        element, widths = reference_element(order), differences(edges)
        if column.uniform:
            shares = (widths / (2 * column.xi[-1]))[:, None] * element.weights
            volume, surface, sink = column.volume * shares, column.surface * shares, column.sink * shares
            return cls(order, edges, volume, surface, sink, np.zeros(len(widths)))
        cuts = union(edges, column.xi)
        length = differences(cuts)
        owner, slab = (np.searchsorted(faces, cuts[:-1], "right") - 1 for faces in (edges, column.xi))
        half = length / widths[owner]
        middle = 2 * (cuts[:-1] - edges[owner]) / widths[owner] - 1 + half
        mean = element.mean_basis(middle, half)
        densities = np.array([column.volume[slab], column.surface[slab], column.sink[slab]])
        amounts = densities * (length / column.resistance[slab])
        starts = np.searchsorted(cuts, edges[:-1])
        shares = np.add.reduceat(amounts[:, :, None] * mean, starts, axis=1)
        # Across a sharp change a share can be negative. Mixing in even shares keeps the element's total.
        even = shares.sum(axis=2, keepdims=True) * element.weights / 2
        deficit = ((even - shares) / (even + 1e-300)).max(axis=2, keepdims=True)
        mix = 1 - 0.98 / np.maximum(deficit, 0.98)
        volume, surface, sink = shares + mix * (even - shares)
        return cls(order, edges, volume, surface, sink, mix.max(axis=(0, 2)))

    def part(self, first: int, last: int) -> "ElementMesh":
        """The elements from `first` up to `last`."""
        return ElementMesh(
            self.order, self.edges[first : last + 1], *(field[first:last] for field in self[2:])
        )

    @property
    def nodes(self) -> Indices:
        """The node that each [element, node] is."""
        return self.order * np.arange(len(self.volume))[:, None] + np.arange(self.order + 1)

    def places(self, local: Array) -> Array:
        """The ξ of places on the reference element, as [element, place]."""
        return self.edges[:-1, None] + differences(self.edges)[:, None] * (local + 1) / 2


class Equations:
    """mass C_t + room θ_t = transport(C) + inflow × feed, and θ_t = filling(θ) C, on one mesh.

    Without saturation there is no θ, and the sink is part of the transport.
    """

    def __init__(self, column: Column, mesh: ElementMesh, capacity: float, inlet_share: float) -> None:
        self.mesh, self.Pe = mesh, column.conditions.Pe
        self.order, element = mesh.order, reference_element(mesh.order)
        self._element_nodes = mesh.nodes
        self.nodes = self._element_nodes.ravel()
        self.size = int(self.nodes[-1]) + 1
        self.saturates = capacity < np.inf and column.adsorbs
        self.volume = _summed(self.nodes, mesh.volume)
        self.sink = _summed(self.nodes, mesh.sink) * (not self.saturates)

        conductance = 2 / differences(mesh.edges)
        if self.order == 1:
            # Linear elements go upwind where central differences would oscillate.
            conductance = np.maximum(conductance, self.Pe)
        self._blocks = self.Pe * element.advection - conductance[:, None, None] * element.stiffness
        if self.order > 1:
            self._blocks -= self.Pe * RIPPLE_DAMPING * element.highest_mode

        # Where C is fixed at the inlet, its node has no mass, and its equation is 0 = feed − C.
        self.fixed = inlet_share < 1e-9
        self.inflow = float(conductance[0]) if self.fixed else self.Pe / inlet_share
        self.mass = self.volume.copy()
        self.mass[0] *= not self.fixed
        self.band = self._band()

        # θ may jump at a step in the medium, so there each element has wall nodes of its own.
        self.split_walls = bool(column.steps.size)
        self.wall_nodes = np.arange(len(self.nodes)) if self.split_walls else self.nodes
        self.proportional = column.proportional
        if self.saturates:
            self._set_walls(column, capacity, conductance)

    def _set_walls(self, column: Column, capacity: float, conductance: Array) -> None:
        mesh, sink = self.mesh, self.mesh.sink
        if self.order == 1:
            # A front within one cell would fill it with a jolt. This spreads it over a few.
            sink = np.minimum(sink, MAX_CELL_UPTAKE * (conductance[:, None] + self.Pe) / 2)
        self.room = capacity * _summed(self.wall_nodes, mesh.surface)
        self.clean = _summed(self.wall_nodes, sink) / self.room
        if not column.proportional:
            # Just inside each element, so that a node at a step takes its own side's wall.
            xi = np.empty(len(self.room))
            xi[self.wall_nodes] = mesh.places(reference_element(self.order).nodes * (1 - 1e-6)).ravel()
            self._walls = column.source.coefficients(np.interp(xi, column.xi, column.x), column.conditions)
            self.clean /= np.maximum(self._walls.sink(), 1e-300)

    def at_walls(self, values: Array) -> Array:
        """From one value a node, along the last axis, to one a wall node."""
        return values.take(self.nodes, axis=-1) if self.split_walls else values

    def from_walls(self, amounts: Array) -> Array:
        """From one amount a wall node, along the last axis, to their sum at each node."""
        return self.gather(amounts) if self.split_walls else amounts

    def gather(self, values: Array) -> Array:
        """Sum values at each element's nodes, along the last axis, into one value a node."""
        rows = values.shape[:-1]
        values = values.reshape(*rows, -1, self.order + 1)
        total = np.empty((*rows, self.size), values.dtype)
        total[..., :-1] = values[..., :-1].reshape(*rows, -1)
        total[..., -1] = 0
        total[..., self.order :: self.order] += values[..., -1]
        return total

    def transport(self, C: Array, feed: Array) -> Array:
        """The net flux into each node, for rows of C that each have their own feed."""
        local = C.T.take(self._element_nodes, axis=0)
        # Differences, so that a uniform C has no flux at all, however small the elements.
        local = local - local[:, :1]
        fluxes = self._blocks @ local
        flux = np.zeros((self.size, len(C)))
        flux[:-1] = fluxes[:, :-1].reshape(-1, len(C))
        flux[self.order :: self.order] += fluxes[:, -1]
        flux = flux.T
        if not self.saturates:
            flux -= self.sink * C
        inflow = self.inflow * (feed - C[:, 0])
        flux[:, 0] = inflow if self.fixed else inflow + flux[:, 0]
        return flux

    def flux(self, C: Array, feed: float) -> Array:
        """`transport` for a single row, in fewer operations."""
        local = C[self._element_nodes]
        flux = _summed(self.nodes, self._blocks @ (local - local[:, :1])[:, :, None])
        if not self.saturates:
            flux -= self.sink * C
        flux[0] = self.inflow * (feed - C.item(0)) + (0 if self.fixed else flux.item(0))
        return flux

    def filling(self, coverage: Array) -> Array:
        """θ_t over C, where the sink is not `proportional`."""
        free = 1 - coverage
        # An iterate may pass θ = 1, where the sink must push it back.
        return self.clean * np.copysign(self._walls.sink(np.abs(free)), free)

    def filling_slope(self, coverage: Array) -> Array:
        """How fast `filling` falls with θ."""
        return self.clean * self._walls.sink_slope(np.abs(1 - coverage))

    def _band(self) -> Array:
        """−∂transport/∂C as LAPACK stores it, transposed: [j, 2 order + i − j]."""
        p = self.order
        width = 3 * p + 1
        places = width * self._element_nodes[:, :1] + reference_element(p).band_places
        band = _summed(places.ravel(), -self._blocks, self.size * width).reshape(-1, width)
        band[:, 2 * p] += self.sink
        if self.fixed:
            band.ravel()[places[0, : p + 1]] = 0
        band[0, 2 * p] += self.inflow
        return band


def _summed(places: Indices, values: Array, size: int = 0) -> Array:
    return np.bincount(places, values.ravel(), size)  # type: ignore[return-value]
