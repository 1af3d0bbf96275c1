"""The look-ups of spheres and pillars against that of circles, and pillars against solves on tetrahedra."""

from functools import partial

import numpy as np

import homog_core as hc
from homog_core.tables.lookup import shipped_lookup
from homog_core.tables.pillars import between_plates
from homog_core.tables.spheres import shipped_sphere_lookup

from .fast_flow_tables import seconds

# R, a, depth, and the size of the tetrahedra.
STAGGERED_CELLS = (0.3, 0.9, 0.4, 0.06), (0.25, 0.35, 0.25, 0.035), (0.44, 1.3, 0.5, 0.06), (0.1, 2, 1, 0.09)


def staggered_on_tetrahedra(R: float, a: float, depth: float, size: float) -> list[float]:
    """K11 and K22 by NGSolve, with two quarter pillars in a box. It shares no code with the tables."""
    import ngsolve as ng
    from netgen import occ

    fluid = occ.Box((0, 0, 0), (a, 0.5, depth / 2))
    for name, direction in ("x", occ.X), ("y", occ.Y), ("z", occ.Z):
        fluid.faces.Min(direction).name = fluid.faces.Max(direction).name = name
    fluid.faces.Max(occ.Z).name = "wall"
    for x, y in (0, 0), (a, 0.5):
        pillar = occ.Cylinder((x, y, -depth), occ.Z, r=R, h=2 * depth)
        pillar.faces.name = "wall"
        fluid -= pillar
    mesh = ng.Mesh(occ.OCCGeometry(fluid).GenerateMesh(maxh=size))
    mesh.Curve(3)

    found = []
    for axis, along in enumerate("xy"):
        fixed = ["wall" if name == along else f"wall|{along}|{name}" for name in "xyz"]
        space = ng.FESpace([*(ng.H1(mesh, order=3, dirichlet=each) for each in fixed), ng.H1(mesh, order=2)])
        (*u, p), (*v, q) = space.TnT()
        stokes = ng.BilinearForm(space, symmetric=True)
        stokes += -1e-8 * p * q * ng.dx
        for i in range(3):
            stokes += (ng.grad(u[i]) * ng.grad(v[i]) - ng.grad(u[i])[i] * q - ng.grad(v[i])[i] * p) * ng.dx
        force = ng.LinearForm(v[axis] * ng.dx).Assemble().vec
        flow = stokes.Assemble().mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * force
        found.append(ng.InnerProduct(force, flow.Evaluate()) / (a * depth / 4))
    return found


def main() -> None:
    R, a = np.linspace(0.1, 0.3, 130), np.linspace(0.8, 1.5, 130)
    circles = partial(shipped_lookup(), R, np.array([1 - 2 * R, a - 2 * R]) / (2 * R))
    K, D = np.split(circles(), 2)
    net_D = (1 - np.pi * R * R / a) * D
    look_ups = {
        "spheres": partial(shipped_sphere_lookup(), R, a),
        "rectangular pillars": partial(between_plates, "rectangular", R, a, 0.3, K, net_D),
        "staggered pillars": partial(between_plates, "staggered", R, a, 0.3, K, net_D),
    }
    for name, look_up in look_ups.items():
        first, own, peer = seconds(look_up, 1), seconds(look_up, 2000), seconds(circles, 2000)
        print(f"{name}: {1e3 * own:.3f} ms, {own / peer:.1f} times circles (first call {1e3 * first:.0f} ms)")
    for radius, spacing, depth, size in STAGGERED_CELLS:
        found = hc.properties(R=radius, a=spacing, depth=depth, lattice="staggered")
        errors = np.divide([found.K11, found.K22], staggered_on_tetrahedra(radius, spacing, depth, size)) - 1
        print(f"R = {radius}, a = {spacing}, H = {depth}: K11 {errors[0]:+.1e}, K22 {errors[1]:+.1e}")


if __name__ == "__main__":
    main()
