"""Transport: ∇·(φD∇C) − Pe q·∇C = γφFC, with C = 1 at the inlet and no diffusive flux elsewhere."""

import numpy as np

from ...types import Array
from .flow import Flow
from .layers import Coefficients
from .space import Space, joined, solve


def solve_solute(space: Space, medium: Coefficients, flow: Flow, Pe: float, gamma: float) -> Array:
    velocity, inlet = Pe * flow.flux, flow.fed > 0
    diffusion = space.stiffness(medium.D)
    sink = space.form(space.value, gamma * medium.surface, space.value)
    terms = []
    for axis, size in enumerate((space.x.sizes, space.y.sizes[:, None])):
        # Where flow outruns diffusion in an element, wiggles show as its bow. Damping that is third order.
        damping = np.maximum(np.abs(velocity[axis]) / 4 - medium.D[2 * axis] / size, 0) / size
        terms += [
            (space.value, velocity[axis], space.slopes[axis]),
            (space.bows[axis], damping, space.bows[axis]),
        ]

    def residual(C: Array) -> Array:
        carried = sum(space.tested(test, by * space.at_points(trial, C)) for test, by, trial in terms)
        return -(space.divergence(space.flux(medium.D, C)) + carried + sink @ C)

    # Fluid that no path joins to the inlet stays clean.
    reached = joined(diffusion, inlet)
    if gamma == 0:
        return reached.astype(float)
    matrix = diffusion + sink + sum(space.form(*term) for term in terms)
    return solve(matrix, residual, inlet.astype(float), reached & ~inlet)
