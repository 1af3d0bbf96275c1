"""The shortcut for a deep bed: a saturating front keeps a constant pattern, so only the end is solved.

It holds for a steady feed of 1 through a flux inlet, and a sink in proportion to the free capacity.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...medium.conditions import Conditions
from ...medium.source import Coefficients, CoefficientSource, nodes
from ...types import Array

# A front has forgotten how it began once it has moved this many of its relaxation lengths.
CONSTANT_PATTERN_LENGTHS = 25
_EVEN_EDGES = np.linspace(0, 1, 17)


class OutletSection(NamedTuple):
    """The last `share` of a bed, stretched to run from 0 to 1, under the same conditions and capacity.

    The section's time t is the whole bed's time `delay + share * t`. Before `delay`, nothing leaves the bed.
    """

    source: CoefficientSource
    share: float
    delay: float


def outlet_section(source: CoefficientSource, conditions: Conditions, capacity: float) -> OutletSection:
    """Find the part of a bed that shapes its breakthrough curve, which may be all of it.

    The rest is full before any solute reaches the outlet, so it only delays the curve by what it holds.
    """
    edges = source.mesh_edges(_EVEN_EDGES, conditions)
    local = source.coefficients(nodes(edges), conditions)
    storage = local.phi + capacity * local.surface
    # The slowest place anywhere sets the time, as a weak layer upstream goes on filling behind the front.
    needed = CONSTANT_PATTERN_LENGTHS * float(
        (storage * _relaxation_length(local, conditions, capacity)).max()
    )
    stored = np.r_[0, np.cumsum(np.diff(edges) * storage[1::2])]
    if needed >= stored[-1]:
        return OutletSection(source, 1.0, 0.0)
    cut = float(np.interp(stored[-1] - needed, stored, edges))
    upstream = np.r_[edges[edges < cut], cut]
    skipped = source.coefficients(nodes(upstream)[1::2], conditions)
    held = float(np.diff(upstream) @ (skipped.phi + capacity * skipped.surface))
    return OutletSection(_Stretched(source, 1 - cut), 1 - cut, held / conditions.Pe)


def _relaxation_length(local: Coefficients, conditions: Conditions, capacity: float) -> Array:
    """Return how far a front moves while its memory of the inlet falls by a factor of e."""
    mixing, uptake = local.diffusivity / conditions.Pe, local.wall_sink / conditions.Pe
    retention = capacity * local.surface / local.phi
    # Ahead of the front, the clean grains take up what runs on.
    ahead = (1 + np.sqrt(1 + 4 * uptake * mixing)) / (2 * uptake)
    # Dispersion carries the front's influence this far upstream, against the flow that overtakes it.
    upstream_reach = mixing * (1 + retention) / retention
    # That flow sweeps a disturbance back into the front, but slowly if the grains barely hold the front back.
    behind = upstream_reach * np.maximum(4 / retention, 0.5)
    return np.maximum(ahead, behind)


@dataclass(frozen=True)
class _Stretched(CoefficientSource):
    """The last `share` of a source, with its length and its time divided by `share`."""

    whole: CoefficientSource
    share: float

    def coefficients(self, x: Array, conditions: Conditions) -> Coefficients:
        local = self.whole.coefficients(1 - self.share * (1 - x), conditions)
        return local._replace(
            diffusivity=local.diffusivity / self.share, wall_sink=local.wall_sink * self.share
        )

    def breakpoints(self, conditions: Conditions | None = None) -> Array | None:
        places = self.whole.breakpoints(conditions)
        if places is None:
            return None
        stretched = 1 - (1 - places[places > 1 - self.share]) / self.share
        # Rounding must not move the two sides of a step onto one side of it.
        margin = min(1e-15 / self.share, 2e-13)
        inner = stretched[(stretched > 1e-9) & (stretched < 1 - 1e-9)]
        steps = np.flatnonzero(np.diff(inner) * self.share < 1e-14)
        inner[steps] -= margin
        inner[steps + 1] += margin
        return inner
