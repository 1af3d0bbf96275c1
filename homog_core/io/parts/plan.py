"""The plan of a part: a channel with a port at each end, in a block. Lengths are in cell heights."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...types import Array, Mask
from .obstacles import Obstacles, merged

# The straight, empty channel before and after the array, in cell heights, in which the flow evens out.
LEAD_IN = 3


class Plan(NamedTuple):
    """Shapely's polygons of the block and of the channel, and what stands in the channel.

    An obstacle that meets a side wall is a bump in `channel`. Round obstacles that stand alone are exact
    `circles`, and every other body is one of the `islands`. `ports` has a row of x, y and radius for each.
    """

    block: Any
    channel: Any
    circles: Obstacles
    islands: Any
    ports: Array


def draw_plan(
    obstacles: Obstacles, is_round: bool, length: float, width: float, wall: float, port: float
) -> Plan:
    """The channel narrows at 45° to a port of diameter `port` at each end. With no ports it is open there."""
    reach = obstacles.reach()
    start = min(0, (obstacles.x - reach).min()) - LEAD_IN
    end = max(length, (obstacles.x + reach).max()) + LEAD_IN
    channel, ports = shapely.box(start, 0, end, width), np.zeros((0, 3))
    if port:
        neck = min(port / 2, width)
        taper = (width - neck) / 2
        ports = np.array(
            [[start - taper - port, width / 2, port / 2], [end + taper + port, width / 2, port / 2]]
        )
        lower = np.array([ports[0, 0], start - taper, start, end, end + taper, ports[1, 0]])
        heights = np.array([taper, taper, 0, 0, taper, taper])
        outline = np.column_stack([np.r_[lower, lower[::-1]], np.r_[heights, width - heights]])
        wells = shapely.buffer(shapely.points(ports[:, :2]), port / 2, quad_segs=32)
        channel = shapely.union_all([shapely.Polygon(outline), *wells])
    left, bottom, right, top = channel.bounds
    margin = wall if port else 0
    block = shapely.box(left - margin, bottom - wall, right + margin, top + wall)

    alone = _stand_alone(obstacles, width) & is_round
    bodies = merged(obstacles.chosen(~alone).polygons())
    bounds = shapely.bounds(bodies)
    on_wall = (bounds[:, 1] <= 0) | (bounds[:, 3] >= width)
    channel = (
        shapely.difference(channel, shapely.multipolygons(bodies[on_wall])) if on_wall.any() else channel
    )
    return Plan(block, channel, obstacles.chosen(alone), bodies[~on_wall], ports)


def _stand_alone(obstacles: Obstacles, width: float) -> Mask:
    """Which obstacles' enclosing circles touch neither a wall nor a near neighbour's."""
    reach, centres = obstacles.reach(), np.column_stack([obstacles.x, obstacles.y])
    distances, neighbours = KDTree(centres).query(centres, range(2, 8))
    apart = distances > (reach[:, None] + np.r_[reach, 0][neighbours]) * (1 + 1e-9)
    return apart.all(axis=1) & (obstacles.y > reach) & (obstacles.y < width - reach)


def rings(geometry: Any) -> list[Array]:
    """The corners of each closed outline of some polygons, holes included, without the first one repeated."""
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(shapely.get_parts(geometry))]
