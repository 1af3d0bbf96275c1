"""The user's own obstacles, and how the address holds them. `docs/guide/cell.md` describes the text."""

from typing import Any, NamedTuple

import numpy as np

from homog_core import DesignError
from homog_core.errors import choice, number_array, number_between
from homog_core.geometry.shapes import Shape, shape_from_stored

from ...framework.actions import action
from ...framework.sliders import Scale, option_slider
from ...framework.workspace import Workspace
from .gallery import GALLERY

Stored = dict[str, Any]
"""A shape as `Shape.stored` writes it. It may be impossible: it is the user's work while they mend it."""

VERSION = "v1"
# Together these keep the text within an option, and the address within what web servers accept.
MAX_OBSTACLES, MAX_POINTS, MAX_COORDINATE, DECIMALS = 16, 180, 99, 4
SCALES, SPACINGS = (0.01, 10), (0.025, 40)
SCALE, SPACING = OWN_SLIDERS = (
    option_slider(
        "cell-scale", "Scale", "λ", "Of each obstacle, about its centroid", Scale.even(0.1, 2, 0.002), 1
    ),
    option_slider("cell-spacing", "Spacing", "a", "Cell length over height", Scale.even(0.25, 4, 0.005), 1),
)
# The numbers that come before a shape's centre or points.
SIZES = {"circle": ("R",), "ellipse": ("a", "b", "angle"), "polygon": (), "spline": ()}


class Drawing(NamedTuple):
    """The shapes in the editor, with the scale and the spacing at which they are shown."""

    shapes: list[Stored]  # at scale = a = 1
    scale: float = 1
    a: float = 1

    def obstacles(self) -> list[Shape]:
        """As they stand in the a × 1 cell."""
        if not self.shapes:
            raise DesignError("The cell is empty. Add an obstacle, draw one, or pick from the gallery.")
        placed = []
        for i, stored in enumerate(self.shapes, 1):
            try:
                shape = shape_from_stored(stored)
                x, y = shape.centroid
                placed.append(
                    shape if self.scale == self.a == 1 else shape.scaled(self.scale, (self.a * x, y))
                )
            except DesignError as error:
                raise DesignError(f"Obstacle {i}: {error}") from None
        return placed


def _check_size(shapes: list[Stored]) -> None:
    if len(shapes) > MAX_OBSTACLES:
        raise DesignError(f"A drawing holds at most {MAX_OBSTACLES} obstacles, not {len(shapes)}.")
    if (points := sum(len(shape.get("points", ())) for shape in shapes)) > MAX_POINTS:
        raise DesignError(f"A drawing holds at most {MAX_POINTS} points, not {points}.")


def to_text(shapes: list[Stored]) -> str:
    """In characters that an address leaves as they are."""
    _check_size(shapes)
    parts = [VERSION]
    for shape in shapes:
        choice("kind", shape["kind"], SIZES)
        sizes = [shape[name] for name in SIZES[shape["kind"]]]
        places = number_array("points", shape["centre" if sizes else "points"])
        numbers = np.r_[number_array("size", sizes), places.ravel()].round(DECIMALS) + 0.0
        parts.append("_".join([shape["kind"], *(f"{value:.7g}" for value in numbers)]))
    from_text(text := "*".join(parts))
    return text


def _read_shape(text: str) -> Stored:
    kind, *words = text.split("_")
    choice("kind", kind, SIZES)
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        raise DesignError(f"This {kind} holds something that is not a number.") from None
    names = SIZES[kind]
    if len(numbers) != len(names) + 2 if names else len(numbers) < 6 or len(numbers) % 2:
        raise DesignError(f"This {kind} has the wrong count of numbers.")
    for name, value in zip([*names, *["A coordinate"] * len(numbers)], numbers, strict=False):
        most = 360 if name == "angle" else MAX_COORDINATE
        number_between(name, value, -most, most)
    if names:
        return {"kind": kind, **dict(zip(names, numbers, strict=False)), "centre": numbers[-2:]}
    return {"kind": kind, "points": np.reshape(numbers, (-1, 2)).tolist()}


def from_text(text: str) -> list[Stored]:
    """Read what `to_text` wrote."""
    version, *parts = text.split("*")
    choice("Their version", version, [VERSION])
    shapes = [_read_shape(part) for part in parts]
    _check_size(shapes)
    return shapes


def _default(workspace: Workspace) -> list[Stored]:
    return [shape.stored() for shape in workspace.design.obstacles or GALLERY["Ellipse"]]


def drawing(workspace: Workspace) -> Drawing:
    """The drawing that the address holds, or else the filter's obstacles."""
    text = workspace.options.get("cell-shapes")
    try:
        shapes = _default(workspace) if text is None else from_text(text)
    except DesignError as error:
        raise DesignError(
            f"The shapes in the link are damaged. {error} Pick from the gallery to go on."
        ) from None
    return Drawing(shapes, SCALE.checked(workspace, SCALES), SPACING.checked(workspace, SPACINGS))


def with_drawing(workspace: Workspace, new: Drawing) -> Workspace:
    """The filter's own obstacles are in the design already, exactly and whatever their size."""
    own = workspace.design.obstacles and new.shapes == _default(workspace)
    return workspace.with_options(
        **{
            "cell-lattice": "own",
            "cell-shapes": None if own else to_text(new.shapes),
            "cell-scale": None if new.scale == 1 else new.scale,
            "cell-spacing": None if new.a == 1 else new.a,
        }
    )


@action
def cell_draw(workspace: Workspace, value: dict[str, Any]) -> Workspace:
    """Take the editor's drawing."""
    return with_drawing(workspace, Drawing(**value))


@action
def cell_gallery(workspace: Workspace, name: str) -> Workspace:
    """Start from a cell of the gallery."""
    choice("shape", name, GALLERY)
    return with_drawing(workspace, Drawing([shape.stored() for shape in GALLERY[name]]))
