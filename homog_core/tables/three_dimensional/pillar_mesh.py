"""Curved triangles on a quarter of the fluid that is nearest to one pillar, seen from above.

They lie along rays from the pillar's centre to the sides of its Voronoi cell. So they are long and thin in a
narrow throat, and thinnest on the pillar, where a shallow cell has a boundary layer.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from skfem import MeshTri1, MeshTri2

Points = NDArray[np.complex128]  # x + iy

# At resolution 1: the most that an element spans of the stretched length of a side, and of log(radius).
SIDE_STEP, RADIAL_STEP, MIN_LAYERS = 0.9, 1.1, 3


def pillar_mesh(lattice: str, R: float, a: float, resolution: float) -> MeshTri2:
    """The pillar is at the origin. A staggered cell needs a ≥ ½."""
    if lattice == "staggered" and a < 0.5 - 1e-9:
        raise ValueError("Give this staggered cell a quarter turn first, so that a is at least ½.")
    outline = _outline(lattice, R, a, resolution)
    layers = math.ceil(resolution * max(MIN_LAYERS, 1 + math.log(np.abs(outline).max() / R) / RADIAL_STEP))
    levels = np.linspace(0, 1, layers + 1) ** 1.6
    steps = np.arange(len(outline), dtype=float)
    flat = MeshTri1.init_tensor(steps, levels)
    # Cubic and quartic elements are wrong unless each triangle's vertices are sorted.
    mesh = MeshTri2.from_mesh(MeshTri1(flat.p, np.sort(flat.t, axis=0)))
    step, level = mesh.doflocs
    outer = np.interp(step, steps, outline)
    curved = outer * (R / np.abs(outer)) ** (1 - level)
    return replace(mesh, doflocs=np.array([curved.real, curved.imag]))


def _outline(lattice: str, R: float, a: float, resolution: float) -> Points:
    """Points on the sides of the Voronoi cell, from the x axis to the y axis."""
    top = 0.5j
    if lattice == "rectangular":
        throat, corner = complex(a / 2), a / 2 + top
        first = _from_throat(throat, corner, R, resolution)
    else:
        throat, corner = a / 2 + top / 2, (a * a - 0.25) / (2 * a) + top
        half = _from_throat(throat, corner, R, resolution)
        first = np.r_[2 * throat - half[:0:-1], half]
    return np.r_[first, _from_throat(top, corner, R, resolution)[-2::-1]]


def _from_throat(throat: complex, corner: complex, R: float, resolution: float) -> Points:
    """Points along a side, closest together at its throat, over the length in which the gap doubles."""
    length, distance = abs(corner - throat), abs(throat)
    if length < 1e-9:
        return np.array([throat])
    scale = 0.6 * math.sqrt(distance**2 - R**2)
    end = math.asinh(length / scale)
    stretched = np.linspace(0, end, math.ceil(resolution * end / SIDE_STEP) + 1)
    return throat + (corner - throat) * np.sinh(stretched) / math.sinh(end)
