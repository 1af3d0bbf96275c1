"""`homog cell`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import parse_qsl, urlsplit

import typer

from .shared.design import LATTICE_HELP
from .shared.numbers import number_flag
from .shared.output import Output
from .shared.shapes import ShapeFlags

if TYPE_CHECKING:
    from homog_core import Properties
    from homog_core.geometry.shapes import Shape

    # A lattice and a cell of its circles, or a spacing and obstacles.
    Cell = tuple[str, Properties] | tuple[float, Sequence[Shape]]

LABELS = {
    "phi": "Porosity φ",
    "R": "Radius R",
    "a": "Spacing a",
    "F": "Surface per fluid area F",
    "lattice": "Lattice",
    "depth": "Depth, in cell heights",
    "method": "Method",
    "K_major": "Greater principal K",
    "K_minor": "Lesser principal K",
    "K_angle_degrees": "K's major axis (degrees)",
    "D_major": "Greater principal D",
    "D_minor": "Lesser principal D",
    "D_angle_degrees": "D's major axis (degrees)",
    "sealed_pockets": "Sealed pockets of fluid",
    "K_error": "Estimated error of K",
    "D_error": "Estimated error of D",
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
DISPERSION_LABELS = {"cell_peclet": "Cell Péclet number"} | {
    f"D{ij}": f"Dispersion D{ij}" for ij in ("11", "22", "12")
}
SPHERE_LABELS = {"F": "Surface per fluid volume F", "bruggeman_spheres": "Bruggeman estimate of φD, φ^1.5"}
ENTRIES = {"11": (0, 0), "22": (1, 1), "12": (0, 1)}


def command(
    shapes: ShapeFlags,
    output: Output,
    source: Annotated[str | None, typer.Argument(help="A design file, or a link in quotes.")] = None,
    x: Annotated[float | None, number_flag("--x", "The place along that filter. Otherwise 0.5.")] = None,
    phi: Annotated[float | None, number_flag("--phi", "The porosity.")] = None,
    R: Annotated[float | None, number_flag("--R", "The circle's radius, in cell heights.")] = None,
    a: Annotated[float | None, number_flag("--a", "The cell's length, in cell heights.")] = None,
    lattice: Annotated[str | None, typer.Option(help=LATTICE_HELP)] = None,
    depth: Annotated[float | None, number_flag("--depth", "Between two plates, in cell heights.")] = None,
    cell_peclet: Annotated[
        float, number_flag("--cell-peclet", "The flow through the cell. Above 0, D is the dispersion.")
    ] = 0.0,
    solve: Annotated[bool, typer.Option("--solve", help="Use finite elements, not the tables.")] = False,
    error: Annotated[bool, typer.Option("--error", help="Solve, and estimate the error too.")] = False,
) -> None:
    """Give the permeability and diffusivity of one cell.

    Any two of phi, R and a set a cell of circles or spheres. Other obstacles need finite elements.

    \b
    Examples:
      homog cell --phi 0.8 --a 2
      homog cell --R 0.3 --a 1.2 --lattice staggered --solve --json
      homog cell --a 1.2 --ellipse 0.3,0.1,30 --circle 0.12,0.4,0.3
      homog cell design.json --x 0.25
    """
    from homog_core import DesignError, properties
    from homog_core.medium.estimates import estimates
    from homog_core.medium.lattices import LATTICES

    obstacles, circles = shapes.obstacles(), (phi, R, lattice, depth) != (None,) * 4
    cell: Cell
    values: dict[str, Any]
    if source is not None:
        if obstacles or circles or a is not None:
            raise DesignError("A design file or link sets the whole cell. Of the geometry, give only --x.")
        cell, depth = _from_source(source, x)
    elif x is not None:
        raise DesignError("--x is a place along a filter, so it needs a design file or a link.")
    elif obstacles and circles:
        raise DesignError("Obstacles of your own take only --a.")
    elif obstacles:
        cell = 1.0 if a is None else a, obstacles
    else:
        lattice = lattice or "rectangular"
        cell = lattice, properties(phi=phi, R=R, a=a, lattice=lattice, depth=depth)
    if depth and (solve or error):
        raise DesignError(
            "Finite elements here are two-dimensional, so they cannot take a depth. Leave out --solve and "
            "--error for the table's K, or the depth for the cell with no plates."
        )

    match cell:
        case str(name), found:
            if cell_peclet and not (solve or error):
                found = properties(R=found.R, a=found.a, lattice=name, depth=depth, cell_peclet=cell_peclet)
            values = {"lattice": name, "method": "tables"} | vars(found) | ({"depth": depth} if depth else {})
            if solve or error:
                values |= _solved(*LATTICES[name].cell(values["R"], values["a"]), error, cell_peclet) | {
                    "a": values["a"]
                }
        case _:
            values = _solved(*cell, error, cell_peclet)
    if cell_peclet:
        # The estimates and bounds are of diffusion, and say nothing of dispersion.
        return output.record(values | {"cell_peclet": cell_peclet}, labels=LABELS | DISPERSION_LABELS)
    derived = asdict(estimates(*(values[name] for name in ("phi", "F", "D11", "D22"))))
    labels = LABELS
    if LATTICES[values.get("lattice", "rectangular")].dimensions == 3:
        del derived["bruggeman"]  # It is for cylinders.
        labels = LABELS | SPHERE_LABELS
    output.record(values | derived, labels=labels)


def _from_source(source: str, x: float | None) -> "tuple[Cell, float | None]":
    """With its depth: the cell that a link to the cell page shows, or else a cell of the loaded filter."""
    import numpy as np

    from homog_core import read_design
    from homog_core.errors import number_between
    from homog_core.tables.custom import scaled_cell

    from ..framework.workspace import Workspace
    from ..pages.cell import choice as cell_choice

    address = urlsplit(source if source.lower().startswith(("http://", "https://")) else "")
    if x is None and address.path.endswith("/cell"):
        held: dict[str, Any] = {"design": read_design(source)} if address.fragment else {}
        page = Workspace(options=dict(parse_qsl(address.query)), **held)
        name = cell_choice.lattice(page)
        if name == "own":
            return cell_choice.obstacles(page), None
        return (name, cell_choice.picked(page)), cell_choice.depth(page)
    design, x = read_design(source).loaded(), 0.5 if x is None else number_between("--x", x, 0, 1)
    design.check_lattice()
    if not design.obstacles:
        return (design.lattice, design.medium().properties(x)), design.depth
    # One solve is quicker than the table that a medium would build.
    _, scale, a, _ = design.family.resolve({name: at(np.array([x])) for name, at in design.profiles.items()})
    return scaled_cell(design.obstacles, scale[0], a[0]), None


def _solved(a: float, obstacles: "Sequence[Shape]", error: bool, cell_peclet: float) -> dict[str, Any]:
    from homog_core import solve_cell

    cell = solve_cell(a=a, obstacles=obstacles, estimate_error=error, cell_peclet=cell_peclet)
    values = {"method": "finite elements", "phi": cell.phi, "a": a, "F": cell.F}
    for name in "KD":
        values |= {f"{name}{ij}": getattr(cell, name)[at] for ij, at in ENTRIES.items()}
        values[f"{name}_major"], values[f"{name}_minor"] = getattr(cell, f"{name}_principal")
        values[f"{name}_angle_degrees"] = getattr(cell, f"{name}_angle")
    errors = {"K_error": cell.K_error, "D_error": cell.D_error} if error else {}
    return values | {"sealed_pockets": len(cell.pockets)} | errors
