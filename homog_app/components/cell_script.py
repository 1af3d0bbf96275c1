"""A Python script that reproduces the cell's numbers."""

from ..loop.exports import File, export
from ..loop.workspace import Workspace
from .cell_panel import picked, plane

TABLED = """\
import homog_core as hc

cell = hc.properties({arguments})
for name in ("phi", "R", "a", "F", "K11", "K22", "D11", "D22"):
    print(f"{{name}} = {{getattr(cell, name):.6g}}")
print(f"phiD11 = {{cell.phi * cell.D11:.6g}}")
print(f"phiD22 = {{cell.phi * cell.D22:.6g}}")
"""


@export
def cell_python(workspace: Workspace, _: object) -> File:
    cell = picked(workspace)
    arguments = ", ".join(f"{name}={float(getattr(cell, name))!r}" for name in (plane(workspace), "a"))
    return "cell.py", TABLED.format(arguments=arguments)
