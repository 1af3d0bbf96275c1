"""The flags that put obstacles of any shape in a cell."""

import re
import reprlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from homog_core.geometry.shapes import Shape

# How many numbers each may have, and an example.
FORMS = {"circle": ((1, 3), "0.2,0.1,0"), "ellipse": ((2, 3, 5), "0.3,0.1,30")}
TRIANGLE = '"0,0 0.3,0 0,0.3"'


def _shapes(form: str, help: str) -> Any:
    return typer.Option(metavar=form, help=help)


@dataclass(frozen=True)
class ShapeFlags:
    """One flag for each kind of shape."""

    circle: Annotated[list[str] | None, _shapes("R[,X,Y]", "An obstacle. Repeat and mix these four.")] = None
    ellipse: Annotated[list[str] | None, _shapes("A,B[,ANGLE[,X,Y]]", "Semi-axes, and degrees.")] = None
    polygon: Annotated[list[str] | None, _shapes("POINTS", f"Its corners, such as {TRIANGLE}.")] = None
    spline: Annotated[list[str] | None, _shapes("POINTS", "A smooth outline through these points.")] = None

    def obstacles(self) -> list["Shape"]:
        """The shapes that the flags give."""
        return [_shape(kind, text) for kind, texts in vars(self).items() for text in texts or ()]


def _words(kind: str, text: str) -> list[str]:
    """Commas separate the numbers, unless spaces or semicolons do and no number has a decimal point."""
    spaced = [word.strip(",") for word in re.findall(r"[^\s;()\[\]]+", text)]
    in_pairs = ";" in text and all(len(point.split()) == 2 for point in text.strip("; ").split(";"))
    if (
        not re.search("[./]", text)
        and (kind in FORMS or in_pairs)
        and max(w.count(",") for w in [*spaced, ""]) == 1
    ):
        return spaced
    return re.findall(r"[^\s,;()\[\]]+", text)


def _shape(kind: str, text: str) -> "Shape":
    from homog_core import Circle, DesignError, Ellipse, Polygon, Spline
    from homog_core.physical.units import parse_number

    try:
        numbers = [parse_number(word) for word in _words(kind, text)]
    except ValueError:
        numbers = []
    counts, example = FORMS.get(kind, (range(2, len(numbers) + 1, 2), TRIANGLE))
    if len(numbers) not in counts:
        raise DesignError(f"--{kind} cannot be {reprlib.repr(text)}. Try --{kind} {example}.", "obstacles")
    if kind == "circle":
        R, x, y = [*numbers, 0, 0][:3]
        return Circle(R, (x, y))
    if kind == "ellipse":
        a, b, angle, x, y = [*numbers, 0, 0, 0][:5]
        return Ellipse(a, b, angle, (x, y))
    return (Polygon if kind == "polygon" else Spline)(list(zip(numbers[::2], numbers[1::2], strict=True)))
