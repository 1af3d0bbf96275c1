"""The two cell problems, each driven along x1 and along x2.

Each tensor is the stationary value of an energy. That makes it symmetric, and squares the fields' error.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm

from ..types import Array
from .spaces import FIELD, PRESSURE, Spaces, shape_functions

COMPRESSIBILITY, REFINEMENTS = 1e-12, 3


@dataclass(frozen=True)
class Flow:
    velocity: Array  # drive × component × element × node
    head: Array  # drive × element × node: π − x_j, whose gradient drives the flow
    dissipation: Array  # 2 × 2, over the whole fluid


@dataclass(frozen=True)
class Diffusion:
    potential: Array  # drive × element × node: x_j − Γ_j
    dissipation: Array


@BilinearForm
def pressure_gradient(p: Any, v: Any, w: Any) -> Array:
    return p.grad[w["axis"]] * v


def gradients(basis: Basis, nodal: Array) -> Array:
    """Gradients (… × 2 × element × point) of fields given node by node (… × element × node)."""
    shape = np.array([function[0].grad for function in basis.basis])
    return np.einsum("...en,ndeq->...deq", nodal - nodal[..., :1], shape, optimize=True)


def _energy(basis: Basis, nodal: Array) -> Array:
    weighted = (gradients(basis, nodal) * np.sqrt(basis.dx)).reshape(2, -1)
    return weighted @ weighted.T


def _gather(basis: Basis, local: Array) -> Array:
    """Sum element vectors (… × element × node) into global ones."""
    dofs = basis.element_dofs.T.ravel()
    rows = [np.bincount(dofs, row, basis.N) for row in local.reshape(-1, len(dofs))]
    return np.reshape(rows, (*local.shape[:-2], basis.N))


def _factorise(matrix: sparse.spmatrix) -> Callable[[Array], Array]:
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve


def solve_diffusion(spaces: Spaces) -> Diffusion:
    """Solve ∇²Γ_j = 0, with ∂Γ_j/∂n = n_j on the walls."""
    basis = spaces.field
    shape = np.array([function[0].grad for function in basis.basis])
    loads = _gather(basis, np.einsum("njeq,eq->jen", shape, basis.dx))
    corrector = np.zeros_like(loads)
    free = np.delete(np.arange(basis.N), spaces.anchors)
    corrector[:, free] = _factorise(spaces.stiffness[free][:, free])(loads[:, free].T).T
    potential = spaces.mapping.nodes - corrector[:, basis.element_dofs.T]
    return Diffusion(potential, _energy(basis, potential))


def solve_stokes(spaces: Spaces) -> Flow:
    """Solve ∇²w − ∇π + e_j = 0 and ∇·w = 0, with w = 0 on the walls."""
    basis, pressure = spaces.field, spaces.pressure
    free = np.setdiff1d(np.arange(basis.N), spaces.wall_dofs)
    viscous = spaces.stiffness[free][:, free]
    gradient = sparse.vstack([pressure_gradient.assemble(pressure, basis, axis=k)[free] for k in (0, 1)])

    # Drive with the gradient of x_j as the pressure space sees it. The pressure can then balance the
    # force exactly in a wide pore, where any remainder would swamp the flow through a narrow throat.
    position = spaces.mapping.F(PRESSURE.doflocs.T)
    force = gradients(pressure, position) * basis.dx
    values = shape_functions(FIELD, basis.X)[0]
    loads = _gather(basis, force @ values.T)[..., free].reshape(2, -1)

    loose, pi = np.delete(np.arange(pressure.N), spaces.anchors), np.zeros((2, pressure.N))
    w, pi[:, loose] = _solve_saddle(sparse.block_diag([viscous] * 2), gradient.tocsc()[:, loose], loads)
    velocity = np.zeros((2, 2, basis.N))
    velocity[..., free] = w.reshape(2, 2, -1)
    velocity = velocity[..., basis.element_dofs.T]
    head = pi[:, pressure.element_dofs.T] - position
    work = -np.einsum("ideq,jdeq->ij", gradients(pressure, head) * basis.dx, velocity @ values)
    return Flow(velocity, head, work + work.T - _energy(basis, velocity))


def _solve_saddle(viscous: sparse.spmatrix, gradient: sparse.spmatrix, loads: Array) -> tuple[Array, Array]:
    """A slight compressibility lets the factors do without pivoting; iteration then takes it out again."""
    matrix = sparse.bmat([[viscous, gradient], [gradient.T, None]], format="csc")
    schur = gradient.multiply(gradient).T @ (1 / viscous.diagonal())
    solve = _factorise(matrix - sparse.diags(np.r_[np.zeros(viscous.shape[0]), COMPRESSIBILITY * schur]))
    loads = np.pad(loads, ((0, 0), (0, len(schur)))).T
    solution = solve(loads)
    for _ in range(REFINEMENTS):
        solution += solve(loads - matrix @ solution)
    return solution[: -len(schur)].T, solution[-len(schur) :].T
