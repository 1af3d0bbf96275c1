"""`solve_cell`: from obstacles to the permeability and diffusivity tensors."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from ..errors import DesignError, number_between
from ..types import Array
from .fields import CellFields
from .mesh import Mesh, triangulate
from .problems import solve_diffusion, solve_stokes
from .shapes import Shape
from .spaces import build_spaces
from .walls import find_walls

SPACINGS = 1e-4, 1e4
RESOLUTIONS = 0.5, 4
MOST_ANISOTROPY = 1e16


@dataclass(frozen=True, eq=False)
class CellSolution:
    phi: float
    F: float
    K: Array
    D: Array
    elements: int
    _fields: CellFields = field(repr=False)


def solve_cell(a: float, obstacles: Sequence[Shape], *, resolution: float = 1) -> CellSolution:
    """Solve the Stokes and diffusion problems of a periodic a × 1 cell, by finite elements.

    `resolution` divides every element's size. At 1, K and D of a circle are good to 1e-6.
    """
    a = number_between("a", a, *SPACINGS)
    resolution = number_between("resolution", resolution, *RESOLUTIONS)
    if not isinstance(obstacles, Sequence) or not all(isinstance(shape, Shape) for shape in obstacles):
        raise DesignError("obstacles must be a list of shapes, such as [Circle(0.25)].", "obstacles")
    period = np.array([a, 1.0])
    walls = find_walls(obstacles, period)
    mesh = triangulate(walls.loops, period, resolution)
    spaces = build_spaces(mesh)
    passable = _passable_directions(mesh)
    flow, diffusion = solve_stokes(spaces), solve_diffusion(spaces)
    K = passable @ flow.dissipation @ passable / a
    if passable.trace() > 1.5 and K.diagonal().min() < K.diagonal().max() / MOST_ANISOTROPY:
        raise DesignError(
            f"K11 and K22 differ by more than {MOST_ANISOTROPY:g} times, so the smaller is lost in rounding. "
            "Widen the gap, or bring a nearer to 1."
        )
    return CellSolution(
        phi=float(walls.fluid_area / a),
        F=float(walls.length / walls.fluid_area),
        K=K,
        D=passable @ diffusion.dissipation @ passable / walls.fluid_area,
        elements=len(mesh.triangles),
        _fields=CellFields(a, spaces.mapping.nodes, flow.velocity, flow.head, diffusion.potential, passable),
    )


def _passable_directions(mesh: Mesh) -> Array:
    """The projection onto the directions in which the fluid joins up with its own images."""
    tail, head = mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()
    step = (np.roll(mesh.images, -1, axis=1) - mesh.images).reshape(-1, 2)
    side = sparse.csr_array((np.arange(1, len(tail) + 1), (tail, head)))
    order, parent = breadth_first_order(side, 0)
    image = np.zeros((side.shape[0], 2), dtype=int)
    for vertex, move in zip(order[1:], step[side[parent[order[1:]], order[1:]] - 1], strict=True):
        image[vertex] = image[parent[vertex]] + move
    windings = image[tail] + step - image[head]
    if not windings.any():
        return np.zeros((2, 2))
    if np.linalg.matrix_rank(windings) == 2:
        return np.eye(2)
    direction = windings[windings.any(axis=1)][0] * mesh.period
    return np.outer(direction, direction) / (direction @ direction)
