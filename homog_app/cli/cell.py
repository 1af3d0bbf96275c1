"""`homog cell`."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from .shared.design import number_flag
from .shared.output import Output
from .shared.shapes import ShapeFlags

LABELS = {
    "phi": "Porosity φ",
    "R": "Radius R",
    "a": "Spacing a",
    "F": "Surface per fluid area F",
    "lattice": "Lattice",
    "method": "Method",
    "kozeny_carman": "Kozeny–Carman estimate of K",
    "bruggeman": "Bruggeman estimate of φD, φ²",
    "bruggeman_spheres": "The same for spheres, φ^1.5",
} | {
    f"{key}{ij}": label.format(ij)
    for ij in ("11", "22", "12")
    for key, label in {
        "K": "Permeability K{}",
        "D": "Diffusivity D{}",
        "phiD": "Net diffusivity φD{}",
        "tortuosity": "Tortuosity factor 1/D{}",
        "formation": "Formation factor 1/(φD{})",
    }.items()
}
ENTRIES = {"11": (0, 0), "22": (1, 1), "12": (0, 1)}


def command(
    shapes: ShapeFlags,
    output: Output,
    phi: Annotated[float | None, number_flag("--phi", "The porosity.")] = None,
    R: Annotated[float | None, number_flag("--R", "The circle's radius, in cell heights.")] = None,
    a: Annotated[float | None, number_flag("--a", "The cell's length, in cell heights.")] = None,
    lattice: Annotated[str, typer.Option(help="How the circles are arranged.")] = "rectangular",
    solve: Annotated[bool, typer.Option("--solve", help="Use finite elements, not the tables.")] = False,
) -> None:
    """Give the permeability and diffusivity of one cell.

    Any two of phi, R and a set a cell of circles. Other obstacles are always solved by finite elements.

    \b
    Examples:
      homog cell --phi 0.8 --a 2
      homog cell --R 0.3 --a 1.2 --solve --json
      homog cell --a 1.2 --ellipse 0.3,0.1,30 --circle 0.12,0.4,0.3
    """
    from homog_core import Circle, DesignError, properties
    from homog_core.medium.estimates import estimates

    if obstacles := shapes.obstacles():
        if phi is not None or R is not None or lattice != "rectangular":
            raise DesignError("Obstacles of your own take only --a.")
        values = _solved(1.0 if a is None else a, obstacles)
    else:
        cell = properties(phi=phi, R=R, a=a, lattice=lattice)
        values = {"lattice": lattice, "method": "tables"} | asdict(cell)
        if solve:
            values |= _solved(float(cell.a), [Circle(float(cell.R))])
    derived = asdict(estimates(*(values[name] for name in ("phi", "F", "D11", "D22"))))
    output.record(values | derived, labels=LABELS)


def _solved(a: float, obstacles: list[Any]) -> dict[str, Any]:
    from homog_core import solve_cell

    cell = solve_cell(a=a, obstacles=obstacles)
    tensors = {f"{name}{ij}": getattr(cell, name)[at] for name in "KD" for ij, at in ENTRIES.items()}
    return {"method": "finite elements", "phi": cell.phi, "a": a, "F": cell.F} | tensors
