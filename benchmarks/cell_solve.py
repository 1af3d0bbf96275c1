"""Both tensors of a cell to 1e-5, meshing included, against NGSolve at order 5. One thread each.

Needs the `benchmark` extra. Each gets the coarsest mesh, of those tried, that reaches 1e-5.
`solve_cell` is also timed at its default.
"""

import json
import resource
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import homog_core as hc
from homog_core.types import Array

CASE = json.loads((Path(__file__).parents[1] / "tests/reference/shapes.json").read_text())[0]
A, ELLIPSE = CASE["a"], CASE["obstacles"][0]
TOLERANCE = 1e-5

Tensors = tuple[Array, Array]


def ours(resolution: float = 1) -> Tensors:
    major, minor = ELLIPSE["semi_axes"]
    cell = hc.solve_cell(A, [hc.Ellipse(major, minor, ELLIPSE["angle"])], resolution=resolution)
    return cell.K, cell.D


def peer(size: float, order: int = 5) -> Tensors:
    import ngsolve as ng
    from netgen import occ

    box = occ.MoveTo(-A / 2, -0.5).Rectangle(A, 1).Face()
    hole = (
        occ.WorkPlane()
        .Ellipse(*ELLIPSE["semi_axes"])
        .Face()
        .Rotate(occ.Axis((0, 0, 0), occ.Z), ELLIPSE["angle"])
    )
    hole.edges.name = "wall"
    fluid = box - hole
    for name, axis in ("x", occ.X), ("y", occ.Y):
        fluid.edges.Min(axis).Identify(fluid.edges.Max(axis), name, occ.IdentificationType.PERIODIC)
    mesh = ng.Mesh(occ.OCCGeometry(fluid, dim=2).GenerateMesh(maxh=size)).Curve(order)
    drives = ng.CF((1, 0)), ng.CF((0, 1))

    def energies(form: ng.BilinearForm, loads: list[ng.LinearForm]) -> Array:
        inverse = form.Assemble().mat.Inverse(form.space.FreeDofs(), inverse="sparsecholesky")
        vectors = [load.Assemble().vec for load in loads]
        solutions = [(inverse * vector).Evaluate() for vector in vectors]
        return np.array([[ng.InnerProduct(f, u) for u in solutions] for f in vectors])

    space = ng.Periodic(ng.VectorH1(mesh, order=order, dirichlet="wall")) * ng.Periodic(
        ng.H1(mesh, order=order - 1)
    )
    (u, p), (v, q) = space.TnT()
    stokes = ng.InnerProduct(ng.grad(u), ng.grad(v)) - ng.div(u) * q - ng.div(v) * p - 1e-8 * p * q
    K = energies(
        ng.BilinearForm(stokes * ng.dx, symmetric=True), [ng.LinearForm(e * v * ng.dx) for e in drives]
    )
    u, v = ng.Periodic(ng.H1(mesh, order=order)).TnT()
    laplace = ng.BilinearForm((ng.grad(u) * ng.grad(v) + 1e-9 * u * v) * ng.dx, symmetric=True)
    lost = energies(laplace, [ng.LinearForm(e * ng.grad(v) * ng.dx) for e in drives])
    return K / A, np.eye(2) - lost / ng.Integrate(1, mesh, order=2 * order)


def error(tensors: Tensors) -> float:
    return max(
        np.abs(T - CASE[name]).max() / np.max(CASE[name]) for name, T in zip("KD", tensors, strict=True)
    )


def seconds(call: Callable[[], object]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def main() -> None:
    threadpool_limits(1)
    size = next(size for size in (1, 0.6, 0.4, 0.3, 0.2, 0.1, 0.05) if error(peer(size)) < TOLERANCE)
    least = next(each for each in (0.5, 0.6, 0.7, 0.8, 0.9, 1) if error(ours(each)) < TOLERANCE)
    calls: dict[str, Callable[[], Tensors]] = {
        f"NGSolve, maxh = {size}": partial(peer, size),
        f"solve_cell, resolution = {least}": partial(ours, least),
        "solve_cell, by default": ours,
    }
    times = np.min([[seconds(call) for call in calls.values()] for _ in range(15)], axis=0)
    for (name, call), spent in zip(calls.items(), times, strict=True):
        print(f"{name:30} {spent:.3f} s  ×{spent / times[0]:.2f}  error {error(call()):.0e}")
    for side in 1, 3, 7:
        places = np.indices((side, side)).reshape(2, -1).T / side
        many = [hc.Ellipse(0.35 / side, 0.2 / side, 40 * k, tuple(at)) for k, at in enumerate(places)]
        start, cell = time.process_time(), hc.solve_cell(1, many)
        spent, memory = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{side**2:2} ellipses: {cell.elements:6} elements, {spent:.2f} s, peak {memory:.0f} MB")


if __name__ == "__main__":
    main()
