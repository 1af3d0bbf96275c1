"""A Python script that reproduces the cell's numbers."""

from dataclasses import fields

from homog_core.geometry.shapes import Shape

from ...framework.exports import File, export
from ...framework.workspace import Workspace
from .choice import PECLET, depth, lattice, obstacles, picked, plane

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
cell = hc.solve_cell(a={a!r}, obstacles=obstacles{flow})
print(f"phi = {{cell.phi:.6g}}")
print(f"F = {{cell.F:.6g}}")
for name, tensor in (("K", cell.K), ("D", cell.D), ("phiD", cell.phi * cell.D)):
    for i, j in ((0, 0), (1, 1), (0, 1)):
        print(f"{{name}}{{i + 1}}{{j + 1}} = {{tensor[i, j]:.6g}}")
"""
PHYSICAL = """\
h = {h!r}  # The cell height, in m
print(f"K11 = {{{K11} * h**2:.6g}} m^2")
print(f"K22 = {{{K22} * h**2:.6g}} m^2")
"""


def _call(shape: Shape) -> str:
    arguments = ", ".join(f"{field.name}={getattr(shape, field.name)!r}" for field in fields(shape))
    return f"    hc.{type(shape).__name__}({arguments}),\n"


@export
def cell_python(workspace: Workspace, _: object) -> File:
    """The script for "Copy as Python"."""

    def physical(K11: str, K22: str) -> str:
        scales = workspace.design.scales
        return PHYSICAL.format(h=scales.cell_height, K11=K11, K22=K22) if scales else ""

    flow = f", cell_peclet={peclet!r}" if (peclet := PECLET.checked(workspace)) else ""
    if lattice(workspace) == "own":
        a, shapes = obstacles(workspace)
        script = SOLVED.format(a=a, flow=flow, obstacles="".join(map(_call, shapes)))
        return "cell.py", script + physical("cell.K[0, 0]", "cell.K[1, 1]")
    cell = picked(workspace)
    given = "".join(f"{name}={float(getattr(cell, name))!r}, " for name in (plane(workspace), "a"))
    given += f"depth={depth(workspace)!r}, " if depth(workspace) else ""
    script = TABLED.format(arguments=f"{given}lattice={lattice(workspace)!r}{flow}")
    return "cell.py", script + physical("cell.K11", "cell.K22")
