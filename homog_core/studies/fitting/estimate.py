"""What a least-squares fit of positive parameters leaves, and their covariance."""

from dataclasses import dataclass

import numpy as np

from ...types import Array
from .column import UniformColumn


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """The best fit. `jacobian` has the derivatives of `fitted` by the logarithm of each of `names`."""

    names: tuple[str, ...]
    fitted: Array
    jacobian: Array
    converged: bool
    at_limit: tuple[str, ...]  # the parameters that ran to the end of the range searched

    def noise(self, values: Array) -> float:
        """The standard deviation of a reading, estimated from the residuals."""
        return float(np.sqrt(np.sum((values - self.fitted) ** 2) / (len(values) - len(self.names))))

    def readings_on_front(self, times_s: Array, noise: float) -> int:
        """Count the times at which the fitted curve is clearly between 0 and the feed's level."""
        on_front = np.minimum(self.fitted, 1 - self.fitted) > min(3 * noise, 0.1 * self.fitted.max())
        return len(np.unique(times_s[on_front]))

    def unit_covariance(self) -> tuple[Array, Array]:
        """Relative standard errors for a noise of 1, from (JᵀJ)⁻¹, and the matrix of their correlations."""
        sizes = np.maximum(np.linalg.norm(self.jacobian, axis=0), 1e-100)
        cosines = (self.jacobian / sizes).T @ (self.jacobian / sizes)
        np.fill_diagonal(cosines, 1)
        values, vectors = np.linalg.eigh(cosines)
        covariance = vectors / np.maximum(values, 1e-16) @ vectors.T
        spreads = np.sqrt(covariance.diagonal())
        return spreads / sizes, np.clip(covariance / np.outer(spreads, spreads), -1, 1)


@dataclass(frozen=True, eq=False)
class Estimate(LeastSquares):
    """The fit of two parameters of a uniform column, with that `column`."""

    column: UniformColumn

    def unit_errors(self) -> tuple[Array, float]:
        """Relative standard errors for a noise of 1, and the correlation of the two."""
        errors, correlations = self.unit_covariance()
        return errors, float(correlations[0, 1])


def near_bounds(names: tuple[str, ...], x: Array, bounds: Array) -> tuple[str, ...]:
    """The names whose logarithm in `x` is within 5 % of either row of `bounds`."""
    return tuple(name for name, gap in zip(names, np.abs(bounds - x).min(axis=0), strict=True) if gap < 0.05)


def thinned(times: Array, values: Array, most: int) -> tuple[Array, Array]:
    """In order of time, about `most` points that keep the curve's shape, for a rough search."""
    order = np.argsort(times, kind="stable")
    times, values = times[order], values[order]
    if len(times) <= most:
        return times, values
    even = np.linspace(0, len(times) - 1, most // 2).round().astype(int)
    # The rest go where the curve changes, so that a narrow peak in a long record is kept. The fourth power
    # puts a true change far ahead of noise.
    stride = max(1, len(times) // (4 * most))
    change = np.cumsum(np.abs(np.roll(values, -stride) - values)[:-stride] ** 4)
    changing = np.searchsorted(change, np.linspace(0, change[-1], most // 2)) + stride // 2
    kept = np.union1d(np.r_[even, changing], values.argmax())
    return times[kept], values[kept]
