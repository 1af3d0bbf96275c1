"""The kinds of obstacle. A new one is a file here, and an entry in `KINDS`."""

import reprlib
from collections.abc import Sequence
from dataclasses import MISSING, fields

from ...errors import DesignError, choice
from ...errors import number as number
from ...errors import number_array as number_array
from ...errors import number_between as number_between
from ...types import Array as Array
from ..arcs import Arcs as Arcs
from ..arcs import Curve as Curve
from ..arcs import Loop as Loop
from ..arcs import as_complex as as_complex
from ..arcs import as_pairs as as_pairs
from ..arcs import fit_arcs as fit_arcs
from ..arcs import line as line
from ..arcs import part as part
from .ellipses import Circle as Circle
from .ellipses import Ellipse as Ellipse
from .shape import FARTHEST as FARTHEST
from .shape import SHORTEST as SHORTEST
from .shape import Point as Point
from .shape import Shape as Shape
from .shape import length as length
from .shape import point as point
from .through_points import MAX_POINTS as MAX_POINTS
from .through_points import Polygon as Polygon
from .through_points import Spline as Spline
from .through_points import ThroughPoints as ThroughPoints

MAX_OBSTACLES, MAX_POINTS_IN_ALL = 50, 1000
KINDS: dict[str, type[Shape]] = {shape.kind: shape for shape in (Circle, Ellipse, Polygon, Spline)}


def checked_obstacles(obstacles: object) -> tuple[Shape, ...]:
    """The obstacles of one cell, within the limits on their number and their points."""
    if not isinstance(obstacles, Sequence) or not all(isinstance(shape, Shape) for shape in obstacles):
        raise DesignError("obstacles must be a list of shapes, such as [Circle(0.25)].", "obstacles")
    if not 1 <= len(obstacles) <= MAX_OBSTACLES:
        raise DesignError(
            f"A cell needs 1 to {MAX_OBSTACLES} obstacles, not {len(obstacles)}. Try [Circle(0.25)].",
            "obstacles",
        )
    if (count := sum(len(getattr(shape, "points", ())) for shape in obstacles)) > MAX_POINTS_IN_ALL:
        raise DesignError(
            f"The obstacles have {count:,} points in all, and the most is {MAX_POINTS_IN_ALL:,}.",
            "obstacles",
        )
    return tuple(obstacles)


def shape_from_stored(stored: object) -> Shape:
    """The shape that `Shape.stored` wrote."""
    if not isinstance(stored, dict):
        example = Circle(0.25).stored()
        raise DesignError(f"A shape must be like {example}, not {reprlib.repr(stored)}.", "obstacles")
    choice("kind", stored.get("kind"), KINDS)
    shape = KINDS[stored["kind"]]
    values = {name: value for name, value in stored.items() if name != "kind"}
    for name in values:
        choice(f"Each entry of this {shape.kind}", name, [f.name for f in fields(shape)])
    for f in fields(shape):
        if f.default is MISSING and f.name not in values:
            raise DesignError(f"This {shape.kind} lacks its {f.name!r}.", f.name)
    return shape(**values)
