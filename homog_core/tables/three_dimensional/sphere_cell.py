"""The cell problems for one sphere in a box a × 1 × 1, on an eighth of it. It needs NGSolve."""

from typing import Any

import numpy as np

from ...types import Array
from .sphere_mesh import sphere_mesh

# Makes the Stokes matrix quasi-definite, so that it has an LDLᵀ factorisation with no pivoting.
COMPRESSIBILITY = 1e-8


def solve_sphere(R: float, a: float, order: int) -> Array:
    """K11, K22, D11 and D22, by Taylor–Hood elements whose velocity has this order."""
    mesh = sphere_mesh(R, a, order)
    box = a / 8
    fluid = box - np.pi * R**3 / 6
    K = [flow / box for flow in _flows(mesh, order)]
    return np.array(K + [1 - _hindrance(mesh, order, axis) / fluid for axis in (0, 1)])


def _flows(mesh: Any, order: int) -> list[float]:
    """The integral of w·e_j, where ∇²w − ∇π + e_j = 0, for j = 1 and 2."""
    import ngsolve as ng

    scalar = ng.H1(mesh, order=order)
    space = ng.FESpace([scalar, scalar, scalar, ng.H1(mesh, order=order - 1)])
    (*u, p), (*v, q) = space.TnT()
    dx = ng.dx(bonus_intorder=1)
    stokes = ng.BilinearForm(space, condense=True, symmetric=True)
    for i in range(3):
        stokes += ng.grad(u[i]) * ng.grad(v[i]) * dx
        stokes += -(ng.grad(u[i])[i] * q + ng.grad(v[i])[i] * p) * dx
    stokes += -COMPRESSIBILITY * p * q * dx
    stokes.Assemble()

    flows = []
    for axis, along in enumerate("xy"):
        # By symmetry, the flow crosses the planes normal to it squarely, and slides along the others.
        free = ng.BitArray(space.FreeDofs(coupling=True))
        for i, name in enumerate("xyz"):
            fixed = "sphere" if i == axis else f"sphere|{along}|{name}"
            for dof in np.flatnonzero(list(scalar.GetDofs(mesh.Boundaries(fixed)))).tolist():
                free.Clear(space.Range(i).start + dof)
        flows.append(_work(stokes, ng.LinearForm(v[axis] * dx), free))
    return flows


def _hindrance(mesh: Any, order: int, axis: int) -> float:
    """The integral of |∇Γ_j|², which is the fluid's volume times 1 − D_jj."""
    import ngsolve as ng

    space = ng.H1(mesh, order=order, dirichlet="xy"[axis])
    u, v = space.TnT()
    dx = ng.dx(bonus_intorder=2)
    laplace = ng.BilinearForm(ng.grad(u) * ng.grad(v) * dx, condense=True, symmetric=True).Assemble()
    return _work(laplace, ng.LinearForm(ng.grad(v)[axis] * dx), space.FreeDofs(coupling=True))


def _work(condensed: Any, load: Any, free: Any) -> float:
    """fᵀA⁻¹f, for a statically condensed A."""
    import ngsolve as ng

    force = load.Assemble().vec
    reduced = (force + condensed.harmonic_extension_trans * force).Evaluate()
    outer = (condensed.mat.Inverse(free, inverse="sparsecholesky") * reduced).Evaluate()
    return ng.InnerProduct(reduced, outer) + ng.InnerProduct(
        force, (condensed.inner_solve * force).Evaluate()
    )
