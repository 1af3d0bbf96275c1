"""The fields of a cell as a VTU file, for ParaView."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ..cell.cached import SolvedCell
from ..cell.patches import doubled_areas, patches, pressure_at_nodes
from ..cell.spaces import FIELD
from ..cell.streams import gradient, join_nodes, shape_gradients
from ..errors import DesignError
from ..types import Array


def vtu(solved: SolvedCell) -> bytes:
    """One period of the fluid, as triangles between the elements' nodes.

    The triangles tile the plane once a period, but need not lie inside the cell's own rectangle. For the unit
    gradient e_j, `velocity_j` is the w of ∇²w − ∇π + e_j = 0, `pressure_j` is π − x_j, and
    `stream_function_j` is the ψ of w = (∂ψ/∂x₂, −∂ψ/∂x₁). `Gamma_j` is the periodic corrector Γ_j,
    `concentration_j` is Γ_j − x_j, and `diffusive_flux_j` is e_j − ∇Γ_j.
    """
    import meshio

    fields, streams = solved.cell.fields, solved.streams
    if not solved.cell.elements:
        raise DesignError("The obstacles seal in all the fluid, so the cell has no fields to save.")
    # Copies of a node are merged, but not its periodic images.
    numbers, nodes = join_nodes(fields).ravel(), fields.nodes.reshape(2, -1).T
    images = np.rint((nodes - nodes[np.unique(numbers, return_index=True)[1]][numbers]) / [fields.a, 1])
    point = np.unique(np.column_stack([numbers, images.astype(int)]), axis=0, return_inverse=True)[1].ravel()

    def scalar(nodal: Array) -> Array:
        return np.bincount(point, nodal.ravel()) / np.bincount(point)

    def vector(nodal: Array) -> Array:
        return np.column_stack([*map(scalar, nodal), np.zeros(point.max() + 1)])

    points = vector(fields.nodes)
    triangles = point.reshape(fields.nodes.shape[1:])[:, patches()].reshape(-1, 3)
    clockwise = doubled_areas((points @ [1, 1j, 0])[triangles]) < 0
    triangles[clockwise] = triangles[clockwise, ::-1]
    flux = gradient(fields.potential, shape_gradients(fields, FIELD.doflocs.T)[0])
    data: dict[str, Any] = {}
    for j, pressure in enumerate(pressure_at_nodes(fields)):
        data |= {
            f"velocity_{j + 1}": vector(fields.velocity[j]),
            f"pressure_{j + 1}": scalar(pressure),
            f"stream_function_{j + 1}": scalar(streams.psi[0, j]),
            f"concentration_{j + 1}": scalar(-fields.potential[j]),
            f"Gamma_{j + 1}": scalar(fields.nodes[j] - fields.potential[j]),
            f"diffusive_flux_{j + 1}": vector(flux[j]),
        }
    with TemporaryDirectory() as folder:
        path = Path(folder) / "cell.vtu"
        meshio.Mesh(points, [("triangle", triangles)], point_data=data).write(path)
        return path.read_bytes()
