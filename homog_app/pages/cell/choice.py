"""The picked cell: how the address holds it, and the actions that change it."""

from collections.abc import Mapping

import numpy as np

from homog_core import Circle, DesignError, Properties, properties
from homog_core.design import edits
from homog_core.design.presets import OPENING
from homog_core.errors import choice, number
from homog_core.geometry.shapes import Shape
from homog_core.medium.lattices import LATTICES, lattice_named

from ...components.model_actions import with_cells
from ...framework.actions import ACTIONS, ActionResult, action, unnamed
from ...framework.sliders import Scale, option_slider
from ...framework.workspace import Workspace
from .drawing import Drawing, drawing, with_drawing

DEFAULTS = {"phi": 0.8, "R": 0.25, "a": 1.0}
PLANES = {"phi": "φ and a", "R": "R and a"}
LATTICE_LABELS = {name: each.label for name, each in LATTICES.items()} | {"own": "Own shapes"}
PECLET = option_slider(
    "cell-peclet",
    "Cell Péclet number",
    "εPe",
    "Advection against diffusion across one cell. At 0, the left end, the fluid is at rest",
    Scale.decades(-1, 4, zero=True),
    0,
)


def lattice(workspace: Workspace) -> str:
    """The filter's, unless the address names one or implies one."""
    options, design = workspace.options, workspace.design
    if options.get("cell-lattice") in LATTICE_LABELS:
        return options["cell-lattice"]
    circle = "cell-R" in options or "cell-phi" in options
    return "own" if "cell-shapes" in options or (design.obstacles and not circle) else design.lattice


def dimensions(workspace: Workspace) -> int:
    """3 for spheres, and otherwise 2."""
    return 2 if (name := lattice(workspace)) == "own" else LATTICES[name].dimensions


def depth(workspace: Workspace) -> float | None:
    """The filter's, if the cell is of circles that can stand between its plates."""
    return workspace.design.depth if lattice(workspace) != "own" and dimensions(workspace) == 2 else None


def plane(workspace: Workspace) -> str:
    """Which of φ and R is given beside a. It is the map's horizontal axis too."""
    return "R" if "cell-R" in workspace.options else "phi"


def value(workspace: Workspace, name: str) -> float:
    """The cell's φ, R or a, as the address gives it."""
    if name == "a" and _named(workspace) == list(PLANES):
        return float(picked(workspace).a)
    return _given(workspace, name)


def _given(workspace: Workspace, name: str) -> float:
    """The opening filter starts on its own anisotropic cell. Any other link keeps the square one."""
    if name == "a" and not _named(workspace) and workspace.design.profiles == OPENING.profiles:
        return float(OPENING.profiles["a"](np.array(0.5)))
    return workspace.number(f"cell-{name}", DEFAULTS[name], name.replace("phi", "φ"))


def _named(workspace: Workspace) -> list[str]:
    return [name for name in DEFAULTS if f"cell-{name}" in workspace.options]


def picked(workspace: Workspace, cell_peclet: float = 0) -> Properties:
    """The cell of circles or spheres, at rest unless `cell_peclet` is given."""
    names = _named(workspace) if len(_named(workspace)) > 1 else [plane(workspace), "a"]
    given = {name: _given(workspace, name) for name in names}
    phi, R, a = map(given.get, DEFAULTS)
    return properties(
        phi=phi, R=R, a=a, lattice=lattice(workspace), depth=depth(workspace), cell_peclet=cell_peclet
    )


def obstacles(workspace: Workspace) -> tuple[float, list[Shape]]:
    """The picked cell as `solve_cell` takes it."""
    if lattice(workspace) == "own":
        return (own := drawing(workspace)).a, own.obstacles()
    cell = picked(workspace)
    width, circles = lattice_named(lattice(workspace)).cell(float(cell.R), float(cell.a))
    # One stands at the origin, so that it is in view however long the cell.
    x, y = circles[0].centre
    return width, [Circle(each.R, (each.centre[0] - x, each.centre[1] - y)) for each in circles]


def with_cell(workspace: Workspace, given: Mapping[str, object]) -> Workspace:
    """Put these of φ, R and a in the address, and drop the others."""
    return workspace.with_options(**{f"cell-{name}": given.get(name) for name in DEFAULTS})


def _with_possible_cell(workspace: Workspace, given: Mapping[str, float]) -> Workspace:
    picked(changed := with_cell(workspace, given))
    return changed


@action
def cell_plane(workspace: Workspace, name: str) -> Workspace:
    """Set the same cell by φ and a, or by R and a."""
    choice("plane", name, PLANES)
    cell = picked(workspace)
    return _with_possible_cell(workspace, {name: float(getattr(cell, name)), "a": float(cell.a)})


@action
def cell_pick(workspace: Workspace, at: dict[str, float]) -> Workspace:
    """A click on the map, rounded to what a pixel can tell."""
    x, a = round(number("x", at["x"]), 3), float(f"{number('a', at['a']):.3g}")
    try:
        return _with_possible_cell(workspace, {plane(workspace): x, "a": a})
    except DesignError as error:
        raise DesignError(f"No cell exists there. {error}") from None


@action
def cell_of_filter(workspace: Workspace, x: float) -> Workspace:
    """Pick the filter's own cell at x, as any load leaves it."""
    design, name = workspace.design.loaded(), plane(workspace)
    cell = design.medium().properties(x)
    workspace = workspace.with_options(**{PECLET.id: float(f"{design.epsilon * design.Pe:.6g}") or None})
    if design.obstacles:
        shapes = [shape.stored() for shape in design.obstacles]
        return with_drawing(workspace, Drawing(shapes, float(vars(cell)["scale"]), float(cell.a)))
    workspace = workspace.with_options(**{"cell-lattice": design.lattice})
    return with_cell(workspace, {name: float(getattr(cell, name)), "a": float(cell.a)})


@action
def cell_use(workspace: Workspace, _: object) -> Workspace | ActionResult:
    """Give the filter this lattice or these obstacles. The filter's page tabulates them."""
    if lattice(workspace) != "own":
        return ACTIONS["lattice"](workspace, lattice(workspace))
    a, shapes = obstacles(workspace)
    design = edits.with_obstacles(unnamed(workspace).design, shapes, a)
    workspace, lines, *_ = with_cells(workspace, design)
    design = workspace.design
    if "cell-shapes" in workspace.options or not design.obstacles:
        return ActionResult(workspace, lines)
    # The page shows the filter's obstacles, which the design may now hold at another size.
    scale = (shapes[0].area / design.obstacles[0].area) ** 0.5
    held = Drawing([shape.stored() for shape in design.obstacles], scale, a)
    return ActionResult(with_drawing(workspace, held), lines)
