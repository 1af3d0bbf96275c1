"""Cells to start from, and their pictures."""

from collections.abc import Sequence
from urllib.parse import quote

from dash import html

from homog_core import Circle, Ellipse, Polygon, Spline
from homog_core.geometry.shapes import Shape

from ...components.widgets import attributes, button

_ARM = [(0.3, -0.08), (0.3, 0.08), (0.08, 0.08)]
_CROSS = [(z.real, z.imag) for turn in (1, 1j, -1, -1j) for z in (turn * complex(*p) for p in _ARM)]

GALLERY: dict[str, list[Shape]] = {
    "Circle": [Circle(0.25)],
    "Ellipse": [Ellipse(0.35, 0.15, 30)],
    "Square": [Polygon([(-0.25, -0.25), (0.25, -0.25), (0.25, 0.25), (-0.25, 0.25)])],
    "Diamond": [Polygon([(0.35, 0), (0, 0.22), (-0.35, 0), (0, -0.22)])],
    "Triangle": [Polygon([(0.34, 0), (-0.17, 0.29), (-0.17, -0.29)])],
    "Cross": [Polygon(_CROSS)],
    "Drop": [Spline([(0.38, 0), (0.2, 0.09), (-0.15, 0.18), (-0.31, 0), (-0.15, -0.18), (0.2, -0.09)])],
    "Bean": [Spline([(0.3, 0.1), (0.16, 0.22), (0, 0.07), (-0.2, 0.14), (-0.31, -0.03), (0.02, -0.2)])],
    "Pair": [Circle(0.22, (-0.17, -0.14)), Circle(0.11, (0.28, 0.27))],
    "Chevron": [Ellipse(0.26, 0.07, 35, (0, 0.25)), Ellipse(0.26, 0.07, -35, (0, -0.25))],
    "Pocket": [Circle(0.17, centre) for centre in ((0.2, 0), (0, 0.2), (-0.2, 0), (0, -0.2))],
    "Wall": [Ellipse(0.15, 0.6)],
}


def _thumbnail(shapes: Sequence[Shape]) -> html.Span:
    """A mask, so that it takes the colour of the text."""
    loops = (" ".join(f"{x:.3f},{-y:.3f}" for x, y in shape.trace()) for shape in shapes)
    polygons = "".join(f'<polygon points="{points}"/>' for points in loops)
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-.5 -.5 1 1">{polygons}</svg>'
    return html.Span(className="thumbnail", style={"maskImage": f'url("data:image/svg+xml,{quote(svg)}")'})


def gallery() -> html.Div:
    """A button for each cell of the gallery."""
    tiles = [button([_thumbnail(shapes), name], "cell-gallery", name) for name, shapes in GALLERY.items()]
    return html.Div(tiles, id="cell-gallery", role="group", **attributes(aria_label="Gallery of shapes"))
