"""Our model of fast flow: from a cell's tabulated numbers to the coefficients along a filter.

`docs/theory/fast-flow.md` states it. Its lengths are in cell heights, so a rate there is ε² times one here.
"""

import numpy as np

from ..errors import DesignError
from ..tables.fast_flow import (
    MIN_DIAGONAL_GAP,
    RADIUS_RANGE,
    SPACING_RANGE,
    FastFlowCoefficients,
    shipped_fast_flow_table,
)
from ..types import Array, Indices
from .lattices import Lattice
from .source import Coefficients

# In cell heights. Uptake is singular at the inlet's face, and is levelled off within this distance of it.
FACE = 0.02
# The panels on which the decay rate is integrated.
DEPTH_EDGES = np.linspace(0, 1, 17)


class DecayDepth:
    """∫₀ˣ λ dx along many filters, from the decay rate λ at the nodes of panels that they share."""

    def __init__(self, edges: Array, decay_rate: Array) -> None:
        rate = decay_rate.reshape(-1, 2 * len(edges) - 1)
        left, middle, right = rate[:, :-1:2], rate[:, 1::2], rate[:, 2::2]
        self._edges, self._widths = edges, edges[1:] - edges[:-1]
        # The integral of the parabola through a panel's three values is a cubic in the share of its width.
        cubic = np.empty((4, *left.shape))
        cubic[3] = (left + right - 2 * middle) * (2 / 3)
        cubic[2] = (right - left) / 2 - 1.5 * cubic[3]
        cubic[1] = left
        cubic[1:] *= self._widths
        whole = cubic[1:].sum(axis=0)
        cubic[0] = whole.cumsum(axis=1) - whole
        self._cubic = cubic

    def at_nodes(self) -> Array:
        """At the ends and middles of the panels, flat and filter after filter."""
        depth = np.zeros((self._cubic.shape[1], 2 * len(self._edges) - 1))
        depth[:, 1::2] = np.tensordot([1, 1 / 2, 1 / 4, 1 / 8], self._cubic, 1)
        depth[:, 2::2] = self._cubic.sum(axis=0)
        return np.maximum(depth.ravel(), 0)

    def __call__(self, x: Array, owner: Indices | int = 0) -> Array:
        """At the place x of each filter `owner`."""
        panel = self._edges[1:-1].searchsorted(x, "right")
        share = (x - self._edges[panel]) / self._widths[panel]
        start, linear, square, cube = self._cubic[:, owner, panel]
        # A parabola can dip below zero beside a step.
        return np.maximum(start + share * (linear + share * (square + share * cube)), 0)


def with_fast_flow(
    rest: Coefficients, cell: FastFlowCoefficients, depth: Array, epsilon: Array | float
) -> Coefficients:
    """Add dispersion and the film's resistance to the paper's coefficients. `depth` is the `DecayDepth`."""
    p = cell.entry_exponent
    # t is τ/τ₀. The entry's share g = 1 − exp(−tᵖ) is smoothed to 1 − exp(−t (t + δ)ᵖ⁻¹).
    t = np.minimum(depth / cell.entry_length, 1e12 * epsilon) / epsilon
    delta = FACE * cell.decay_rate / cell.entry_length
    power = (t + delta) ** (p - 1)
    slope = np.exp(-t * power) * power * (p * t + delta) / ((t + delta) * cell.entry_length)
    return rest._replace(
        diffusivity=rest.diffusivity * cell.D11_ratio,
        film_resistance=epsilon * epsilon / (cell.sink_rate * (1 + cell.entry_excess * slope)),
        bend=cell.bend,
        dispersive_share=1 - 1 / cell.D11_ratio,
    )


def entry_edges(epsilon: float, growth: float = 1.25, last: float = 1 / 16) -> Array:
    """Edges that resolve the first rows, which meet fresh fluid. Each is `growth` times the one before."""
    first = max(FACE * epsilon / 8, 1e-7)
    return last / growth ** (0.5 + np.arange(int(np.log(last / first) / np.log(growth)) + 1))


def table_margins(lattice: Lattice, R: Array, a: Array) -> Array:
    """Rows that are all above 0 just where a cell lies within the tables."""
    diagonals = lattice.gaps(R, a)[[neighbour.diagonal for neighbour in lattice.neighbours]]
    ranges = R - RADIUS_RANGE[0], RADIUS_RANGE[1] - R, a - SPACING_RANGE[0], SPACING_RANGE[1] - a
    return np.vstack([*ranges, diagonals - 2 * R * MIN_DIAGONAL_GAP])


def largest_tabulated_radius(lattice: Lattice, a: Array) -> Array:
    """The R at which a growing circle leaves the tables."""
    diagonals = lattice.pitches(a)[[neighbour.diagonal for neighbour in lattice.neighbours]]
    return (diagonals / (2 + 2 * MIN_DIAGONAL_GAP)).min(axis=0, initial=RADIUS_RANGE[1])


def look_up(lattice: Lattice, R: Array, a: Array, cell_peclet: Array | float) -> FastFlowCoefficients:
    """At one cell Péclet number, or one for each cell. Beyond the tables, a `DesignError`."""
    table = shipped_fast_flow_table(lattice.name)
    try:
        if isinstance(cell_peclet, float):
            return table(R, a, cell_peclet)
        if cell_peclet.size and not np.ptp(cell_peclet):
            return table(R, a, float(cell_peclet[0]))
        return table.pointwise(R, a, cell_peclet)
    except DesignError as error:
        if error.quantity == "cell_peclet":
            raise DesignError(f"{error} Slow the flow, or shrink the cells.", "Pe") from None
        raise
