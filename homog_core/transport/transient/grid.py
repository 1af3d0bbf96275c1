"""Nodes along the filter, in the coordinate ξ = ∫dx/(φD11).

There the equation is m C_t = C_ξξ − Pe C_ξ − γ s C, and the medium is only in the weights m and s.
Each node takes their exact integrals, so steps, throats and noisy tables need no nodes of their own.
"""

from typing import NamedTuple

import numpy as np

from ...medium.conditions import Conditions
from ...medium.medium import Medium
from ...types import Array
from .. import panels

BACKGROUND = np.union1d(np.linspace(0, 1, 513), np.geomspace(1e-7, 0.01, 60))
MAX_VALUES = 8_000_000  # in one field: nodes × times
# The shares of the nodes, against 1 for even spacing: to resistance, and to each e-fold of a layer at an end.
RESISTANCE, INLET, OUTLET = 1.0, 0.3, 0.06


class Nodes(NamedTuple):
    xi: Array
    volume: Array  # of fluid, about each node
    surface: Array


class Column:
    """The medium on the steady solver's slabs."""

    def __init__(self, medium: Medium) -> None:
        edges: Array | None = medium.mesh_edges(BACKGROUND)
        while edges is not None:
            self.x = panels.nodes(edges)
            cells = medium.coefficients(self.x, Conditions(1, 1))
            values = np.vstack([cells.integrands()[1:], cells.phi])
            (resistance, self.surface, self.volume), _, bend = panels.integrate(edges, values)
            edges = panels.refine(edges, bend / panels.BEND)
        self.xi = np.r_[0, np.cumsum(resistance)]
        # The root of the time that diffusion takes to get this far.
        self.depth = np.r_[0, np.cumsum(np.sqrt(resistance * self.volume))]

    def places(self, xi: Array, C: Array, tolerance: float) -> Array:
        """The nodes' x, and more where C, though straight in ξ, bends in x: at steps and about throats."""
        slopes = np.abs(np.diff(C)).max(axis=0) / np.diff(xi)
        slopes = slopes[np.searchsorted(xi[1:-1], self.xi)]
        x = np.unique(np.interp(xi, self.xi, self.x))
        while len(x) * len(C) < MAX_VALUES / 2:
            stray = np.abs(np.interp(self.x, x, np.interp(x, self.x, self.xi)) - self.xi) * slopes
            astray = np.flatnonzero(stray > tolerance)
            worst_first = astray[np.argsort(-stray[astray])]
            _, worst = np.unique(np.searchsorted(x, self.x[worst_first]), return_index=True)
            more = np.union1d(x, self.x[worst_first[worst]])
            if len(more) == len(x):
                break
            x = more
        return x


class Spacing:
    """One smooth map from [0, 1] to ξ, so that meshes of n and 2n cells have errors in the ratio 4 to 1."""

    def __init__(self, column: Column, Pe: float, gamma: float, age: float) -> None:
        self.column, total = column, column.xi[-1]
        sink = gamma * column.surface[0] / column.volume[0]
        speed = Pe * column.xi[1] / column.depth[1]
        decay = 2 * sink / (speed + np.hypot(speed, 2 * np.sqrt(sink)) + 1e-300)
        layer = 1 / max(decay, 1 / (np.sqrt(age) + speed * age * 0.2), 1e-9)
        near = np.geomspace(1e-12, 0.5, 3000) * total
        self._xi = np.unique(np.r_[column.xi, near, total - near[near > 1e-7 * total]])
        depth = np.interp(self._xi, column.xi, column.depth)
        self._share = (
            depth / depth[-1]
            + RESISTANCE * self._xi / total
            + INLET * np.log1p(depth / layer)
            - OUTLET * np.log1p((total - self._xi) * min(Pe, 1e5 / total))
        )

    def places(self, cells: int) -> Array:
        return np.interp(np.linspace(self._share[0], self._share[-1], cells + 1), self._share, self._xi)

    def nodes(self, cells: int) -> Nodes:
        """Each slab's volume and surface go to the two nodes about it, by the lever rule."""
        xi, column = self.places(cells), self.column
        cuts = np.union1d(xi, column.xi)
        left, width = cuts[:-1], np.diff(cuts)
        cell, slab = (np.searchsorted(faces, left, "right") - 1 for faces in (xi, column.xi))
        lever = (left - xi[cell] + width / 2) / np.diff(xi)[cell]
        part = width / np.diff(column.xi)[slab]
        volume, surface = (
            np.bincount(cell, amount * (1 - lever), cells + 1) + np.bincount(cell + 1, amount * lever)
            for amount in (column.volume[slab] * part, column.surface[slab] * part)
        )
        return Nodes(xi, volume.astype(float), surface.astype(float))
