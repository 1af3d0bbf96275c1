"""What would make a part hard to make. The limits are our rules of thumb, and each process has its own."""

from typing import NamedTuple

import numpy as np
import shapely

from ...physical.units import format_quantity
from .obstacles import Obstacles, merged


class Feature(NamedTuple):
    """The size of a part's finest feature of some kind, and its distance from the inlet."""

    size: float
    x: float


def narrowest_gap(obstacles: Obstacles, width: float) -> Feature:
    """Between two separate bodies, of which each side wall is one."""
    reach = obstacles.reach()
    left, right = (obstacles.x - reach).min(), (obstacles.x + reach).max()
    walls = [shapely.box(left, -1, right, 0), shapely.box(left, width, right, width + 1)]
    bodies = merged(np.concatenate([obstacles.polygons(), walls]))
    if len(bodies) == 1:
        return Feature(0.0, 0.0)
    pairs, gaps = shapely.STRtree(bodies).query_nearest(bodies, exclusive=True, return_distance=True)
    across = shapely.shortest_line(*bodies[pairs[:, gaps.argmin()]])
    return Feature(float(gaps.min()), across.centroid.x)


def thinnest_obstacle(obstacles: Obstacles) -> Feature:
    """By the diameter of the largest circle that fits in it."""
    radii = [shapely.maximum_inscribed_circle(shapely.Polygon(each)).length for each in obstacles.outlines]
    diameters = 2 * obstacles.size * np.array(radii)[obstacles.shape]
    return Feature(float(diameters.min()), float(obstacles.x[diameters.argmin()]))


def hard_features(
    features: dict[str, Feature], depth: float | None, smallest: float, max_aspect_ratio: float
) -> list[str]:
    """A sentence for each feature that is too fine, or too deep for its width. Lengths are in metres."""
    warnings = []
    for words, (size, x) in features.items():
        found = f"The {words} is {length(size)} wide, {length(max(x, 0))} from the inlet"
        if size < smallest:
            warnings.append(f"{found}. A feature under {length(smallest)} is hard to make.")
        if depth and depth > max_aspect_ratio * size > 0:
            warnings.append(
                f"{found}, so its aspect ratio is {depth / size:.3g}. "
                f"A ratio over {max_aspect_ratio:g} is hard "
                f"to etch or to release from a mould. A depth of {length(max_aspect_ratio * size)} would do."
            )
    return warnings


def length(metres: float) -> str:
    """A length in a handy unit."""
    return format_quantity(metres, "length", 3)
