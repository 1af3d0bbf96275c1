"""The two cell problems, each driven along x1 and along x2.

Each tensor is the stationary value of an energy. That makes it symmetric, and squares the fields' error.
"""

from dataclasses import dataclass

import numpy as np

from ..types import Array, Mask
from .spaces import AT_PRESSURE_NODES, VALUES, Spaces
from .systems import Condensed

COMPRESSIBILITY, TOLERANCE, MAX_REFINEMENTS = 1e-12, 1e-10, 8


@dataclass(frozen=True)
class StokesFlow:
    """The solution of the Stokes problem, for each direction in which it is driven."""

    velocity: Array  # drive × component × element × node
    head: Array  # drive × element × node: π − x_j, whose gradient drives the flow
    dissipation: Array  # drive × drive, over the whole fluid


@dataclass(frozen=True)
class Diffusion:
    """The solution of the diffusion problem, for each direction in which it is driven."""

    potential: Array  # drive × element × node: x_j − Γ_j
    dissipation: Array


def dirichlet_energy(spaces: Spaces, nodal: Array) -> Array:
    """∫ ∇u_i·∇u_j over the fluid, for fields given as drive × … × element × node."""
    weighted = (spaces.gradients(nodal) * np.sqrt(spaces.dx)[:, None]).reshape(len(nodal), -1)
    return weighted @ weighted.T


def solve_diffusion(spaces: Spaces) -> Diffusion:
    """Solve ∇²Γ_j = 0, with ∂Γ_j/∂n = n_j on the walls."""
    dofs = spaces.field.dofs[:, : -spaces.field.inner]
    system = Condensed(spaces.stiffness, dofs, spaces.field.rank, np.isin(dofs, spaces.anchors))
    loads = spaces.stiffness @ np.moveaxis(spaces.nodes - spaces.nodes[..., :1], 0, -1)
    potential = spaces.nodes - np.moveaxis(system.solve(loads), -1, 0)
    return Diffusion(potential, dirichlet_energy(spaces, potential))


def solve_stokes(spaces: Spaces) -> StokesFlow:
    """Solve ∇²w − ∇π + e_j = 0 and ∇·w = 0, with w = 0 on the walls."""
    # Drive with the gradient of x_j as the pressure space sees it. The pressure can then balance the
    # force exactly in a wide pore, where any remainder would swamp the flow through a narrow throat.
    head = -spaces.nodes @ AT_PRESSURE_NODES
    held_at_zero = np.isin(spaces.field.dofs, spaces.wall_dofs)
    pinned = np.isin(spaces.pressure.dofs, spaces.anchors)
    return stokes_flow(spaces, head, np.array([held_at_zero, held_at_zero]), pinned)


def stokes_flow(spaces: Spaces, head: Array, held_at_zero: Mask, pinned: Mask) -> StokesFlow:
    """Correct each `head` by a pressure that is zero where `pinned`, so that it drives a Stokes flow.

    `held_at_zero` (component × element × node) marks the velocities that the boundary conditions fix.
    """
    field, pressure, gradient = spaces.field, spaces.pressure, spaces.pressure_gradient
    n, m, count = field.dofs.shape[1], pressure.dofs.shape[1], field.dofs.max() + 1
    # Where each component's nodes, and the pressure's, stand in an element's matrix: inner nodes last.
    inner = np.r_[np.tile(np.arange(n) >= n - field.inner, 2), np.arange(m) >= m - pressure.inner]
    order = np.argsort(inner, kind="stable")
    u, v, p = np.split(np.argsort(order), [n, 2 * n])
    local = np.zeros((len(spaces.dx), 2 * n + m, 2 * n + m))
    for axis, w in enumerate((u, v)):
        local[:, w[:, None], w] = spaces.stiffness
        local[:, w[:, None], p] = local[:, p, w[:, None]] = gradient[:, axis]

    # A slight compressibility (a penalty) avoids pivoting. Iterative refinement then removes it.
    schur = np.einsum("edvp,ev->ep", gradient**2, 1 / np.einsum("evv->ev", spaces.stiffness))
    local[:, p, p] = -COMPRESSIBILITY * schur
    shared = order[: (~inner).sum()]
    dofs = np.hstack([field.dofs, field.dofs + count, pressure.dofs + 2 * count])[:, shared]
    rank = np.hstack([field.rank, field.rank, pressure.rank])
    system = Condensed(local, dofs, rank, np.hstack([*held_at_zero, pinned])[:, shared])
    local[:, p, p] = 0

    state = np.zeros((*local.shape[:2], len(head)))
    state[:, p] = np.moveaxis(head, 0, -1)
    for _ in range(MAX_REFINEMENTS):
        level = state.copy()
        level[:, p] -= state[:, p[:1]]
        step = system.solve(-local @ level)
        state += step
        # By energy: a slight error over a long pore can outweigh all the flow in a throat.
        change, whole = (
            sum(np.einsum("enc,enc->c", w, spaces.stiffness @ w) for w in (each[:, u], each[:, v]))
            for each in (step, state)
        )
        if np.all(change <= TOLERANCE * whole):
            break
    state = np.moveaxis(state, -1, 0)
    velocity, head = np.stack([state[..., u], state[..., v]], axis=1), state[..., p]
    work = -np.einsum("iedq,jdeq->ij", spaces.gradients(head) * spaces.dx[:, None], velocity @ VALUES)
    return StokesFlow(velocity, head, work + work.T - dirichlet_energy(spaces, velocity))
