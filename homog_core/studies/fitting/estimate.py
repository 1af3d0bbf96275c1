"""What a least-squares fit of two positive parameters leaves, and their covariance."""

from typing import NamedTuple

import numpy as np

from ...types import Array
from .column import UniformColumn


class Estimate(NamedTuple):
    """The best column. `jacobian` has the derivatives of `fitted` by the logarithm of each of `names`."""

    column: UniformColumn
    names: tuple[str, str]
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

    def unit_errors(self) -> tuple[Array, float]:
        """Relative standard errors for a noise of 1, from (JᵀJ)⁻¹, and the correlation of the two."""
        sizes = np.linalg.norm(self.jacobian, axis=0)
        sizes = np.maximum(sizes, 1e-100)
        first, second = (self.jacobian / sizes).T
        cosine = float(np.clip(first @ second, -1, 1))
        return 1 / (sizes * np.sqrt(max(1 - cosine**2, 1e-16))), -cosine


def near_bounds(names: tuple[str, str], x: Array, bounds: Array) -> tuple[str, ...]:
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
