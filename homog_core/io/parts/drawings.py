"""A part's plan as DXF and as SVG, both to scale and in millimetres."""

from io import StringIO
from typing import Any

from ...errors import DesignError
from .plan import Plan, rings

LAYER_COLOURS = {"BLOCK": 8, "CHANNEL": 5, "OBSTACLES": 7, "PORTS": 1}  # by AutoCAD's index


def dxf(plan: Plan, pitch_mm: float) -> bytes:
    """Closed polylines and true circles, on the layers of `LAYER_COLOURS`."""
    try:
        import ezdxf
    except ImportError:
        raise DesignError("Writing DXF needs ezdxf. Install it with: pip install ezdxf") from None

    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    for name, colour in LAYER_COLOURS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()
    for layer, geometry in ("BLOCK", plan.block), ("CHANNEL", plan.channel), ("OBSTACLES", plan.islands):
        for ring in rings(geometry):
            space.add_lwpolyline((pitch_mm * ring).tolist(), "xy", close=True, dxfattribs={"layer": layer})
    for layer, circles in ("OBSTACLES", zip(*plan.circles[:3], strict=True)), ("PORTS", plan.ports):
        for x, y, radius in circles:
            space.add_circle((pitch_mm * x, pitch_mm * y), pitch_mm * radius, dxfattribs={"layer": layer})
    left, bottom, right, top = (pitch_mm * bound for bound in plan.block.bounds)
    document.set_modelspace_vport(max(right - left, top - bottom), ((left + right) / 2, (bottom + top) / 2))
    text = StringIO()
    document.write(text)
    return text.getvalue().encode()


def svg(plan: Plan, pitch_mm: float) -> bytes:
    """A mask with black solid and white fluid. The drawing's y runs down, so its coordinates are (x, −y)."""

    def mm(value: float) -> str:
        return f"{pitch_mm * value + 0:.10g}"

    def path(geometry: Any) -> str:
        loops = (
            "M" + "L".join(f"{mm(x)} {mm(-y)}" for x, y in ring.tolist()) + "Z" for ring in rings(geometry)
        )
        return f'<path d="{"".join(loops)}"/>'

    def circle(x: float, y: float, radius: float) -> str:
        return f'<circle cx="{mm(x)}" cy="{mm(-y)}" r="{mm(radius)}"/>'

    left, bottom, right, top = plan.block.bounds
    width, height = mm(right - left), mm(top - bottom)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="{mm(left)} {mm(-top)} {width} {height}" fill-rule="evenodd">',
        f'<g id="block" fill="black">{path(plan.block)}</g>',
        f'<g id="channel" fill="white">{path(plan.channel)}</g>',
        '<g id="obstacles" fill="black">',
        *map(circle, *plan.circles[:3]),
        *map(path, plan.islands),
        "</g>",
        '<g id="ports" fill="white">',
        *(circle(*port) for port in plan.ports),
        "</g>",
        "</svg>",
    ]
    return "\n".join(lines).encode()
