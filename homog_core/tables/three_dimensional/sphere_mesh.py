"""Curved hexahedra on an eighth of the box round a sphere. It needs NGSolve.

A shell of three blocks joins the sphere to a core of the box, and plain bricks fill the rest. The mesh is
made round a box-shaped hole, half the size of the core, and then deformed. So it needs no mesh generator,
and holds when the sphere touches a face.
"""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from ...types import Array

# The corners of a hexahedron, and of each of its faces, in Netgen's order.
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
FACES = [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
BOUNDARIES = "x", "y", "z", "sphere"
# Where each side of the core is cut, as shares of it. The shorter part is beside the point of contact.
CUTS = np.array([0, 0.4, 1])
# The core is a cube, but takes in the whole of a side that is less than this many times the shortest.
MAX_CORE_ASPECT = 1.3
LAYER_GROWTH, BRICK_GROWTH = 1.9, 2.0


def sphere_mesh(R: float, a: float, order: int) -> Any:
    """The NGSolve mesh. Its boundaries are "sphere", and the planes normal to "x", "y" and "z"."""
    import ngsolve as ng

    box = np.array([a, 1, 1]) / 2
    core = np.where(box < MAX_CORE_ASPECT * box.min(), box, box.min())
    layers = max(2, math.ceil(math.log(np.linalg.norm(core) / R) / math.log(LAYER_GROWTH)))
    mesh = ng.Mesh(_netgen_mesh(np.array([*_shell(core, layers), *_bricks(core, box)]), core, box))

    place = ng.CF((ng.x, ng.y, ng.z))
    level = ng.x / core[0]  # ½ on the hole, and 1 on the faces of the core
    for other in ng.y / core[1], ng.z / core[2]:
        level = ng.IfPos(level - other, level, other)
    outer = place / level
    curved = outer * ng.exp(ng.log(R / ng.Norm(outer)) * (2 - 2 * level))
    deformation = ng.GridFunction(ng.VectorH1(mesh, order=order))
    deformation.Set(ng.IfPos(level - 1, ng.CF((0, 0, 0)), curved - place), dual=True)
    mesh.SetDeformation(deformation)
    return mesh


def _hexahedra(*cuts: Array) -> Iterator[Array]:
    for ends in product(*map(pairwise, cuts)):
        yield np.array([[end[side] for end, side in zip(ends, corner, strict=True)] for corner in CORNERS])


def _shell(core: Array, layers: int) -> Iterator[Array]:
    for corners in _hexahedra(np.linspace(0.5, 1, layers + 1), CUTS, CUTS):
        corners[:, 1:] *= corners[:, :1]
        yield from (np.roll(corners, axis, axis=1) * core for axis in range(3))


def _bricks(core: Array, box: Array) -> Iterator[Array]:
    cuts = []
    for inner, outer in zip(core, box, strict=True):
        count = math.ceil(math.log(outer / inner) / math.log(BRICK_GROWTH) - 1e-9)
        cuts.append(np.r_[inner * CUTS, np.geomspace(inner, outer, count + 1)[1:]])
    return (corners for corners in _hexahedra(*cuts) if (corners.mean(axis=0) > core).any())


def _netgen_mesh(hexahedra: Array, core: Array, box: Array) -> Any:
    from netgen import meshing

    mesh = meshing.Mesh(dim=3)
    fluid = mesh.AddRegion("fluid", dim=3)
    regions = [mesh.AddRegion(name, dim=2) for name in BOUNDARIES]
    points, numbers = np.unique(hexahedra.reshape(-1, 3).round(12), axis=0, return_inverse=True)
    vertices = [mesh.Add(meshing.MeshPoint(meshing.Pnt(*point))) for point in points]
    for element in numbers.reshape(-1, 8):
        mesh.Add(meshing.Element3D(fluid, [vertices[n] for n in element]))
        for face in element[FACES]:
            centre = points[face].mean(axis=0)
            found = [*(np.minimum(centre, box - centre) < 1e-9), (centre / core).max() < 0.5 + 1e-9]
            if any(found):
                mesh.Add(meshing.Element2D(regions[found.index(True)], [vertices[n] for n in face]))
    return mesh
