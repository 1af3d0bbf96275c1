"""Transport: ∇·(φD∇C) − Pe q·∇C = γφFC, with C = 1 at the inlet and no diffusive flux elsewhere."""

import numpy as np
from scipy.ndimage import maximum_filter, uniform_filter

from ...errors import DesignError
from ...medium.conditions import Conditions
from ...types import Array
from .flow import DarcyFlow
from .layers import LayerCoefficients
from .space import GridSpace, joined, solve

VISIBLE, MAX_SMOOTHINGS = 1e-3, 3


def solve_solute(
    space: GridSpace, medium: LayerCoefficients, flow: DarcyFlow, conditions: Conditions
) -> tuple[Array, Array]:
    """C as solved, whose integrals are the more exact, and C freed of any ringing."""
    velocity, inlet = conditions.Pe * flow.flux, flow.fed > 0
    # Fluid that no path joins to the inlet stays clean.
    reached = joined(space.stiffness(medium.D), inlet)
    if not (reached & ~inlet).any():
        raise DesignError(
            "No solute can enter the sheet: its inlet has neither flow nor diffusivity. Raise Pe above 0.",
            "Pe",
        )
    gamma = conditions.gamma
    if gamma == 0:
        return reached.astype(float), reached.astype(float)
    terms, upwinding = [(space.value, gamma * medium.surface, space.value)], np.zeros((3, *velocity[0].shape))
    for axis, size in enumerate((space.x.sizes, space.y.sizes[:, None])):
        # Where flow outruns diffusion in an element, wiggles show as its bow. Damping that is third order.
        excess = np.maximum(np.abs(velocity[axis]) * size / 4 - medium.D[2 * axis], 0)
        terms.append((space.value, velocity[axis], space.slopes[axis]))
        terms.append((space.bows[axis], excess / size**2, space.bows[axis]))
        upwinding[2 * axis] = excess
    others = sum(space.form(*term) for term in terms)

    def solved(D: Array) -> Array:
        def residual(C: Array) -> Array:
            rest = sum(space.tested(test, by * space.at_points(trial, C)) for test, by, trial in terms)
            return -(space.divergence(space.flux(D, C)) + rest)

        return solve(space.stiffness(D) + others, residual, inlet.astype(float), reached & ~inlet)

    # A front that is thinner than the mesh still rings. There alone, upwind it.
    first = C = solved(medium.D)
    share = np.zeros(space.shape)
    for _ in range(MAX_SMOOTHINGS):
        ringing = _ringing(C.reshape(space.shape))
        if ringing.max() < VISIBLE or not upwinding.any():
            break
        wanted = np.minimum(np.sqrt(ringing / (30 * VISIBLE)), 1) * (ringing > VISIBLE / 4)
        share = np.minimum(share + uniform_filter(maximum_filter(wanted, 7), 3), 1)
        C = solved(medium.D[:, None] + upwinding * space.at_points(space.value, share.ravel()))
    return first, C


def _ringing(C: Array) -> Array:
    """At each node: how far C is out of bounds, or the height of a zigzag through it."""
    ringing = np.maximum(np.maximum(-C, C - 1), 0)
    for values, found in (C, ringing), (C.T, ringing.T):
        rise = np.diff(values, axis=0)
        turn = np.where(rise[:-1] * rise[1:] < 0, np.minimum(np.abs(rise[:-1]), np.abs(rise[1:])), 0)
        # One turn is a plume's crest or a trough. Two close together are not.
        found[1:-3] = np.maximum(found[1:-3], np.minimum(turn[:-2], np.maximum(turn[1:-1], turn[2:])))
    return ringing
