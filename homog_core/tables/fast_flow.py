"""The coefficients of the fast-flow model, anywhere in the tables' range of R, a and cell Péclet number.

Between the solved cells they are interpolated by multiquadric radial basis functions, and between the solved
Péclet numbers by a spline. `build_fast_flow` gives the method.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..errors import DesignError
from ..numerics import make_interp_spline
from ..types import Array
from .entry import entry_terms
from .fast_flow_nodes import MAX_CELL_PECLET, MIN_DIAGONAL_GAP, RADIUS_RANGE, SPACING_RANGE, coordinates
from .multiquadric import Multiquadrics
from .store import FAST_FLOW_LATTICES, SHIPPED, FastFlowSamples, fast_flow_file, read_fast_flow_samples

__all__ = [
    "MAX_CELL_PECLET",
    "MIN_DIAGONAL_GAP",
    "RADIUS_RANGE",
    "SPACING_RANGE",
    "FastFlowCoefficients",
    "FastFlowTable",
    "shipped_fast_flow_table",
]

# The spline is in ln(P + PECLET_OFFSET).
PECLET_OFFSET, DEGREE = 0.1, 5
# Rounding may put a value this far outside a range, relatively.
SLACK = 1e-9
# Cells read at once, which bounds the memory.
BATCH = 4096


class FastFlowCoefficients(NamedTuple):
    """The fast-flow model's coefficients, each an array with one value for each cell.

    Lengths are in cell heights, and rates in diffusivities over the square of a cell height.
    """

    D11_ratio: Array
    """The dispersion coefficient D11 over its value at rest. Exactly 1 at P = 0."""
    D22_ratio: Array
    """The same for D22. Where circles touch along the flow, D22 is 0 at every P, and this is 1."""
    sink_rate: Array
    """k_m, the sink far from the inlet when the walls are perfect sinks."""
    decay_rate: Array
    """λ_m: there, C falls as exp(−λ_m X)."""
    bend: Array
    """c, which shapes the passage from slow adsorption to a perfect sink."""
    entry_excess: Array
    """B. It is negative where the first columns take less than later ones, but B dg/dτ stays above −1."""
    entry_length: Array
    """τ₀, in g = 1 − exp(−(τ/τ₀)^p)."""
    entry_exponent: Array
    """p."""


class FastFlowTable:
    """Interpolates one lattice's `FastFlowSamples`. R and a are flat arrays of possible cells."""

    def __init__(self, samples: FastFlowSamples) -> None:
        self.lattice, self.record = samples.lattice, samples.record
        self._basis = Multiquadrics(coordinates(self.lattice, samples.R, samples.a))
        values = samples.values.transpose(1, 2, 0)
        self._all_weights = self._basis.weights(values.reshape(len(values), -1))
        weights = self._all_weights.reshape(values.shape).swapaxes(0, 1)
        nodes = np.log(samples.peclets + PECLET_OFFSET)
        self._weights = make_interp_spline(nodes, weights, k=min(DEGREE, len(nodes) - 1))
        self._shares = make_interp_spline(nodes, np.eye(len(nodes)), k=self._weights.k)
        self._weights_at = lru_cache(64)(lambda P: self._weights(np.log(P + PECLET_OFFSET)))

    def __call__(self, R: Array, a: Array, cell_peclet: float) -> FastFlowCoefficients:
        """The coefficients of these cells at one Péclet number. Outside the table, raise a `DesignError`."""
        self._check(R, a, cell_peclet, cell_peclet)
        weights = self._weights_at(float(cell_peclet))
        values = [self._kernel(R[part], a[part]) @ weights for part in _batches(len(R))]
        return self._coefficients(np.vstack(values).T.copy(), R, a, cell_peclet)

    def pointwise(self, R: Array, a: Array, cell_peclet: Array) -> FastFlowCoefficients:
        """The same, with a Péclet number for each cell."""
        self._check(R, a, cell_peclet.min(initial=0), cell_peclet.max(initial=0))
        values = np.empty((len(FastFlowCoefficients._fields), len(R)))
        for part in _batches(len(R)):
            shares = self._shares(np.log(cell_peclet[part] + PECLET_OFFSET))
            at_nodes = (self._kernel(R[part], a[part]) @ self._all_weights).reshape(
                *shares.shape, len(values)
            )
            values[:, part] = np.einsum("cp,cpq->qc", shares, at_nodes)
        return self._coefficients(values, R, a, cell_peclet)

    def _kernel(self, R: Array, a: Array) -> Array:
        return self._basis(coordinates(self.lattice, R, a))

    def _coefficients(self, values: Array, R: Array, a: Array, P: Array | float) -> FastFlowCoefficients:
        along, across, sink_rate, decay_rate, bend = np.exp(values[:5])
        return FastFlowCoefficients(
            1 + P * P * along,
            1 + P * P * across * transverse_scale(self.lattice, R, a),
            sink_rate,
            decay_rate,
            bend - 2,
            *entry_terms(values[5:], decay_rate * a),
        )

    def _check(self, R: Array, a: Array, least_peclet: float, most_peclet: float) -> None:
        for P in least_peclet, most_peclet:
            if not 0 <= P <= MAX_CELL_PECLET * (1 + SLACK):
                raise DesignError(
                    f"The cell Péclet number εPe is {P:.6g}, and the fast-flow tables cover "
                    f"0 to {MAX_CELL_PECLET:,.0f}.",
                    "cell_peclet",
                )
        if not len(R):
            return
        for name, values, (low, high) in ("R", R, RADIUS_RANGE), ("a", a, SPACING_RANGE):
            for value in values.min(), values.max():
                if not low * (1 - SLACK) <= value <= high * (1 + SLACK):
                    raise DesignError(
                        f"{name} reaches {value:.6g}, and the fast-flow tables cover {name} from {low:g} to "
                        f"{high:g}. Keep {name} in that range, or use the paper's model.",
                        name,
                    )
        if self.lattice == "staggered":
            gap = (np.sqrt(a * a + 0.25) / R).min() / 2 - 1
            if gap < MIN_DIAGONAL_GAP - 10 * SLACK:
                raise DesignError(
                    f"The gap between diagonal neighbours falls to {max(gap, 0):.3g} diameters, and the "
                    f"fast-flow tables cover gaps from {MIN_DIAGONAL_GAP:g}. Reduce R, or increase a.",
                    "R",
                )


def transverse_scale(lattice: str, R: Array, a: Array) -> Array | float:
    """As a row of circles closes, the flow's share of D22 falls as the square root of the gap."""
    return 1.0 if lattice == "staggered" else np.sqrt(np.maximum(1 - 2 * R / a, 0))


def _batches(count: int) -> list[slice]:
    return [slice(start, start + BATCH) for start in range(0, max(count, 1), BATCH)]


@cache
def shipped_fast_flow_table(lattice: str) -> FastFlowTable:
    """The table of the `rectangular` or the `staggered` lattice."""
    if lattice not in FAST_FLOW_LATTICES:
        raise DesignError(
            f"There is no fast-flow table for the {lattice} lattice. Use the paper's model, "
            f"or one of these lattices: {', '.join(FAST_FLOW_LATTICES)}.",
            "lattice",
        )
    return FastFlowTable(read_fast_flow_samples(SHIPPED / fast_flow_file(lattice)))
