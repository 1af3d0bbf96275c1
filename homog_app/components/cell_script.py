"""A Python script that reproduces the cell's numbers."""

from dataclasses import fields

from homog_core.cell.shapes import Shape

from ..loop.exports import File, export
from ..loop.workspace import Workspace
from .cell_choice import lattice, obstacles, picked, plane

TABLED = """\
import homog_core as hc

cell = hc.properties({arguments})
for name in ("phi", "R", "a", "F", "K11", "K22", "D11", "D22"):
    print(f"{{name}} = {{getattr(cell, name):.6g}}")
print(f"phiD11 = {{cell.phi * cell.D11:.6g}}")
print(f"phiD22 = {{cell.phi * cell.D22:.6g}}")
"""
SOLVED = """\
import homog_core as hc

obstacles = [
{obstacles}]
cell = hc.solve_cell(a={a!r}, obstacles=obstacles)
print(f"phi = {{cell.phi:.6g}}")
print(f"F = {{cell.F:.6g}}")
for name, tensor in (("K", cell.K), ("D", cell.D), ("phiD", cell.phi * cell.D)):
    for i, j in ((0, 0), (1, 1), (0, 1)):
        print(f"{{name}}{{i + 1}}{{j + 1}} = {{tensor[i, j]:.6g}}")
"""


def _call(shape: Shape) -> str:
    arguments = ", ".join(f"{field.name}={getattr(shape, field.name)!r}" for field in fields(shape))
    return f"    hc.{type(shape).__name__}({arguments}),\n"


@export
def cell_python(workspace: Workspace, _: object) -> File:
    if lattice(workspace) == "own":
        a, shapes = obstacles(workspace)
        return "cell.py", SOLVED.format(a=a, obstacles="".join(map(_call, shapes)))
    cell = picked(workspace)
    given = "".join(f"{name}={float(getattr(cell, name))!r}, " for name in (plane(workspace), "a"))
    return "cell.py", TABLED.format(arguments=f"{given}lattice={lattice(workspace)!r}")
