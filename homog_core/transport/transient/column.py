"""The medium in the coordinate ξ = ∫dx/D, where D is φD11 or the dispersion coefficient.

There the equation is m C_t = C_ξξ − Pe C_ξ − s C, and the medium is only in the weights m and s.
Each node takes their exact integrals, so throats and noisy tables need no elements of their own.
"""

import numpy as np

from ...errors import DesignError
from ...medium.conditions import Conditions
from ...medium.source import CoefficientSource
from ...types import Array
from .. import panels
from ..slabs import exponents
from .short_arrays import differences, largest, running_sum, union

BACKGROUND = union(np.linspace(0, 1, 161), np.geomspace(1e-7, 0.01, 24))
MAX_KINKS, MAX_STEPS = 60, 200  # that get an element's edge
MAX_STAIR = 1.5e-4
MAX_PECLET = 1e12  # Pe/D of a source with no dispersion at all
# Beside a layer in plug flow, a layer with far more dispersion than this would vanish from ξ in rounding.
MAX_CONTRAST = 1e6


class Column:
    """A source of coefficients under given conditions, as thin slabs, or as one if it is uniform.

    Faces have `x`, `xi` and `depth`.
    """

    def __init__(self, source: CoefficientSource, conditions: Conditions) -> None:
        self.source, self.conditions = source, conditions
        Pe = conditions.Pe
        edges: Array | None = source.mesh_edges(BACKGROUND, conditions)
        while edges is not None:
            self.x = panels.nodes(edges)
            local = source.coefficients(self.x, conditions)
            sink = local.sink()
            least = max(Pe / MAX_PECLET, min(Pe, largest(local.diffusivity)) / MAX_CONTRAST)
            diffusivity = np.maximum(local.diffusivity, least)
            if not diffusivity.all():
                raise DesignError(
                    f"No solute can pass x = {self.x[diffusivity.argmin()]:.3g}, where there is neither "
                    "flow nor diffusivity. Raise Pe above 0.",
                    "Pe",
                )
            values = np.array([1 / diffusivity, local.phi, local.surface, sink]) + 1e-200
            self.uniform = bool((values == values[:, :1]).all())
            if self.uniform:
                self.x, slabs = self.x[[0, -1]], values[:, :1]
                break
            slabs, tilt, bend = panels.integrate(edges, values)
            # Slabs make a staircase of a gradient, which matters more the thinner the fronts are.
            sharpness = exponents(slabs[0], slabs[3], Pe)[1].sum() + np.sqrt(Pe * slabs[0].sum())
            stairs = np.abs(tilt).max(axis=0) * differences(edges) * min(sharpness, 200)
            edges = panels.refine(edges, np.maximum(bend / panels.BEND, stairs / MAX_STAIR))
        # Each slab's integrals of 1/D, φ, φF and the clean sink.
        self.resistance, self.volume, self.surface, self.sink = slabs
        self.adsorbs = bool(sink.any())
        self.sink *= self.adsorbs
        self.xi = running_sum(self.resistance)
        # The root of the time that diffusion takes to get this far.
        self.depth = running_sum(np.sqrt(self.resistance * self.volume))
        # About how long solute takes to cross the filter, by flow or by diffusion.
        self.transit_time = float(1 / (Pe / self.volume.sum() + self.depth[-1] ** -2))
        shares = np.ravel(local.dispersive_share)
        self.inlet_share = conditions.inlet_share(float(shares[0]))
        self.dispersive_share = float(largest(shares))
        # Whether the sink is in proportion to the free share of the wall.
        self.proportional = bool((np.abs(2 * local.sink(0.5) - sink) <= 1e-12 * sink).all())
        self.entry, self.steps, self.breaks = np.inf, self.xi[:0], self.xi
        if not self.uniform:
            # How far in the sink stays as it is at the inlet. In fast flow, the first rows take more.
            changed = np.abs(sink - sink[0]) > 0.01 * sink[0]
            self.entry = float(self.xi[changed.argmax()]) if changed.any() else np.inf
            self.steps = self._steps(values)
            self.breaks = self._breaks()

    def _steps(self, values: Array) -> Array:
        """The ξ of the largest steps in the medium."""
        thin = np.flatnonzero(differences(self.x[::2]) < 1e-12)
        if not thin.size:
            return self.xi[:0]
        jumps = np.abs(np.log(values[:, 2 * thin + 2] / values[:, 2 * thin])).max(axis=0)
        highest = np.argsort(-jumps)[:MAX_STEPS]
        return np.sort(self.xi[2 * thin[highest[jumps[highest] > 1e-3]] + 1])

    def _breaks(self) -> Array:
        """The ξ at which elements need edges: the ends, the steps, and the kinks if they are few."""
        kinks = self.source.mesh_edges(np.array([0.0, 1.0]))
        kinks = np.interp(kinks if len(kinks) <= MAX_KINKS else [], self.x, self.xi)
        inner, apart = union(self.xi[:1], self.steps, kinks), 1e-8 * self.xi[-1]
        inner = inner[1:][(differences(inner) > apart) & (inner[1:] < self.xi[-1] - apart)]
        return union(self.xi[[0, -1]], inner)

    def places(self, xi: Array, slopes: Array, tolerance: float, most: int) -> Array:
        """The x of `xi`, and more where C, though straight in ξ, bends in x: at steps and about throats.

        `slopes` holds the largest |dC/dξ| between each pair of `xi`.
        """
        x = union(np.interp(xi, self.xi, self.x))
        slopes = slopes[xi[1:-1].searchsorted(self.xi)]
        while len(x) < most:
            stray = np.abs(np.interp(self.x, x, np.interp(x, self.x, self.xi)) - self.xi) * slopes
            astray = np.flatnonzero(stray > tolerance)
            if not astray.size:
                break
            worst_first = astray[np.argsort(-stray[astray])]
            _, worst = np.unique(np.searchsorted(x, self.x[worst_first]), return_index=True)
            more = union(x, self.x[worst_first[worst]])
            if len(more) == len(x):
                break
            x = more
        return x
