"""The feeds of all the solutes, as straight pieces in time."""

from typing import NamedTuple

import numpy as np

from ...types import Array
from ..transient.feed import Feed
from .bed import PorousBed


class Ramp(NamedTuple):
    """A time in which every solute's feed is straight. `jumps` says whether one jumps at its start."""

    start: float
    end: float
    feed: Array
    slope: Array
    jumps: bool


def feed_ramps(bed: PorousBed) -> list[Ramp]:
    """The ramps in order, in bed volumes and as shares of the highest feeds. The last has no end."""
    feeds = []
    for solute, highest in zip(bed.solutes, bed.highest_feeds, strict=True):
        times, values = solute.feed_table()
        feeds.append(Feed(times / bed.contact_time, values / highest))
    starts = np.unique(np.concatenate([feed.changes for feed in feeds]))
    levels, slopes = np.empty((2, len(starts), len(feeds)))
    jumps = np.zeros(len(starts), dtype=bool)
    for index, feed in enumerate(feeds):
        own = np.array(feed.ramps)[np.searchsorted(feed.changes, starts, side="right") - 1]
        start, _, level, slope, jump = own.T
        levels[:, index], slopes[:, index] = level + slope * (starts - start), slope
        jumps |= (start == starts) & (jump > 0)
    ends = [*starts[1:].tolist(), np.inf]
    return [Ramp(*row) for row in zip(starts.tolist(), ends, levels, slopes, jumps.tolist(), strict=True)]


def total_fed(ramps: list[Ramp], time: float) -> Array:
    """What has been fed of each solute by a time, in bed volumes of its highest feed."""
    total = np.zeros_like(ramps[0].feed)
    for ramp in ramps:
        span = max(min(ramp.end, time) - ramp.start, 0)
        total += span * (ramp.feed + ramp.slope * span / 2)
    return total
