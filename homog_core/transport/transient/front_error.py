"""How far a front in fast flow is likely to be from that of the resolved lattice.

One dispersion coefficient describes a front only once solute has spread across the stream, which takes many
cells. The estimate is ours, and is fitted to resolved lattices: `benchmarks/fast_fronts.py` checks it.
"""

import math

from ..slabs import exponents
from .column import Column

# A run warns of a likely error above this share of the feed, so that one with no warning is within 0.03.
MAX_SILENT_ERROR = 0.02
LARGEST_ERROR = 0.4  # No resolved front was out by much more.


def likely_front_error(column: Column, capacity: float = math.inf) -> float:
    """Estimate the largest error in C_out after a unit step, as a share of the feed."""
    conditions = column.conditions
    # With dispersion, this is the time for mixing across a cell over the time for mixing along the filter.
    unmixed = conditions.epsilon**2 / float(column.xi[-1])
    attenuation = float(exponents(column.resistance, column.sink, conditions.Pe)[1].sum())
    leak = math.exp(-attenuation)
    # The error is in what travels with the fluid: the leak of a clean filter, or a front that is barely held.
    retention = capacity * float(column.surface.sum() / column.volume.sum())
    skew = 0.12 * unmixed ** (1 / 3) * max(leak, 1 / (1 + retention))
    # Walls take the slow fluid beside them, so what gets through comes sooner than the mean flow.
    early_arrival = 0.25 * unmixed**0.2 * attenuation * leak
    return min(column.dispersive_share * (skew + early_arrival), LARGEST_ERROR)
