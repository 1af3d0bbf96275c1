"""`solve_sheet` against plain quadratic triangles from scikit-fem, which share none of its code."""

import resource
import time
from itertools import pairwise
from typing import Any

import numpy as np
import skfem as fem
from skfem.helpers import dot, grad, mul

import homog_core as hc
from homog_core.types import Array


def _crowded(marks: list[float], count: int) -> Array:
    """Edges that crowd towards every mark."""
    half = np.linspace(0, 1, count // 2 + 1) ** 4 / 2
    shares = np.r_[half, 1 - half[::-1]]
    return np.unique(np.round([a + (b - a) * shares for a, b in pairwise(sorted(set(marks)))], 13))


def peer(
    medium: hc.Medium,
    *,
    Pe: float,
    gamma: float,
    width: float,
    inlet: hc.Port,
    outlet: hc.Port,
    count: int = 20,
) -> tuple[float, float]:
    """C_out and ΔP, with `count` rectangles between marks. It is unstabilised, so Pe must be modest."""
    marks = [
        [0, 1, *(x for profile in medium.profiles.values() for x in getattr(profile, "x", ()))],
        [0, width],
    ]
    for port in inlet, outlet:
        marks[port.side in ("left", "right")] += [port.start, port.end]
    mesh = fem.MeshTri.init_tensor(*(_crowded(each, count) for each in marks))

    def facets(port: hc.Port) -> Any:
        axis, wall = {"left": (0, 0), "right": (0, 1), "bottom": (1, 0), "top": (1, width)}[port.side]
        return mesh.facets_satisfying(
            lambda p: (abs(p[axis] - wall) < 1e-13) & (port.start < p[1 - axis]) & (p[1 - axis] < port.end)
        )

    basis = fem.Basis(mesh, fem.ElementTriP2())
    c = medium.properties(np.array(basis.global_coordinates())[0])
    K, D = np.array([[c.K11, c.K12], [c.K12, c.K22]]), c.phi * np.array([[c.D11, c.D12], [c.D12, c.D22]])
    darcy = fem.BilinearForm(lambda u, v, _: dot(mul(K, grad(u)), grad(v))).assemble(basis)
    fed = fem.LinearForm(lambda v, _: v).assemble(basis.boundary(facets(inlet)))
    P = fem.solve(*fem.condense(darcy, fed, D=basis.get_dofs(facets(outlet))))
    q = -mul(K, grad(basis.interpolate(P)))

    @fem.BilinearForm
    def transport(u: Any, v: Any, _: Any) -> Array:
        return dot(mul(D, grad(u)), grad(v)) + (Pe * dot(q, grad(u)) + gamma * c.phi * c.F * u) * v

    held = basis.get_dofs(facets(inlet))
    C = fem.solve(*fem.condense(transport.assemble(basis), basis.zeros(), x=basis.ones(), D=held))
    return float((fed - darcy @ P) @ C / inlet.length), float(fed @ P / inlet.length)


def main() -> None:
    medium = hc.Medium(phi=hc.Linear(0.8, -0.3), R=0.4)
    ports = {"inlet": hc.Port("left", 0.1, 0.3), "outlet": hc.Port("right", 0.6, 0.9)}
    case: dict[str, Any] = {"Pe": 5, "gamma": 1, "width": 1} | ports

    def ours(**changes: Any) -> tuple[float, float]:
        sheet = hc.solve_sheet(medium, **case | changes)
        return sheet.C_out, sheet.pressure_drop

    ours(resolution=0.25)
    runs = {
        "solve_sheet": ours,
        "triangles": lambda: peer(medium, **case, count=24),
        "solve_sheet, resolution 3": lambda: ours(resolution=3),
    }
    for name, run in runs.items():
        start = time.process_time()
        C_out, drop = run()
        seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        errors = f"C_out off by {C_out - 0.517441:.0e}, ΔP by {drop / 53.3266 - 1:.0e}"
        print(f"{name:26} {seconds:5.2f} s  {peak:4.0f} MB so far  {errors}")


if __name__ == "__main__":
    main()
