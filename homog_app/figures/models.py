"""The two models side by side: their names, and one design under the other."""

import numpy as np
from numpy.typing import ArrayLike

from homog_core import Design
from homog_core.design import edits
from homog_core.medium.lattices import LATTICES
from homog_core.types import Array, Mask

MODELS = {"paper": "The paper's model", "fast": "With fast flow"}
# The paper's model has no perfect sink, so it is compared at this ε²γ.
STAND_IN_DAMKOHLER = 1000
# The least difference in C that shows on a plot. It needs more than this εPe, or than this ε²γ.
VISIBLE, MIN_CELL_PECLET, MIN_DAMKOHLER = 0.01, 0.2, 0.01


def fast_flow_lacks(design: Design) -> str | None:
    """The design's obstacles in words, if the fast-flow tables do not hold them."""
    if design.obstacles:
        return "custom shapes"
    return design.lattice if LATTICES[design.lattice].dimensions != 2 else None


def is_plain_circles(design: Design) -> bool:
    """Whether it is of rigid circles in two dimensions: the one kind that has measured errors."""
    return not (fast_flow_lacks(design) or design.depth or design.stiffness)


def finite_gamma(gamma: ArrayLike, epsilon: Array | float) -> Array:
    """γ as the paper's model can take it."""
    return np.where(np.isinf(gamma), STAND_IN_DAMKOHLER / np.square(epsilon), gamma)


def may_differ(Pe: Array | float, gamma: Array | float, epsilon: Array | float) -> Mask:
    """Whether it is worth solving the other model, to see if it differs visibly."""
    return np.logical_or(epsilon * Pe > MIN_CELL_PECLET, epsilon**2 * gamma > MIN_DAMKOHLER)


def under_other_model(design: Design) -> Design:
    """The same filter with fast flow if it has the paper's model, and the other way round."""
    if not design.epsilon:
        return edits.with_fast_flow(design)
    gamma = float(finite_gamma(design.gamma, design.epsilon))
    return design.changed(scales=None, epsilon=0.0, gamma=gamma)


def other_model_name(design: Design) -> str:
    """The legend's words for `under_other_model`."""
    stand_in = f", ε²γ = {STAND_IN_DAMKOHLER}" if design.gamma == np.inf else ""
    return MODELS["paper"] + stand_in if design.epsilon else MODELS["fast"]
