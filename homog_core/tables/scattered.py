"""Interpolation between scattered cells, which are placed only where they are needed.

Each new cell is predicted before it is solved. Its neighbourhood is finished once the prediction was good.
"""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

from ..errors import DesignError
from ..types import Array, Indices, Mask

# The predictions are made before their own cells join the table, so the table is a few times better.
TOLERANCE = 6e-4
MAX_NODES = 800
WIDTH, NUGGET = 3.0, 1e-13
MAX_CANDIDATES, CHUNK = 20_000, 512


def _kernel(points: Array, nodes: Array) -> Array:
    """Matérn's 7/2. Analytic kernels oscillate near a kink."""
    r = cdist(points, nodes) * (1 / WIDTH)
    return (1 + r * (1 + r * (0.4 + r / 15))) * np.exp(-r)


class Interpolant:
    """A plane fitted to the values (a row for each node), and radial basis functions for its residual."""

    def __init__(self, nodes: Array, values: Array) -> None:
        self._nodes, self._centre, self._mean = nodes, nodes.mean(axis=0), values.mean(axis=0)
        self._slope = np.linalg.lstsq(nodes - self._centre, values - self._mean, rcond=1e-3)[0]
        matrix = _kernel(nodes, nodes) + NUGGET * np.eye(len(nodes))
        self._weights = np.linalg.solve(matrix, values - self._plane(nodes))

    def _plane(self, points: Array) -> Array:
        return self._mean + (points - self._centre) @ self._slope

    def __call__(self, points: Array) -> Array:
        values = self._plane(points)
        for start in range(0, len(points), CHUNK):
            values[start : start + CHUNK] += (
                _kernel(points[start : start + CHUNK], self._nodes) @ self._weights
            )
        return values


def thin_out(points: Array) -> Indices:
    """Indices of a subset with no duplicates, which still covers every neighbourhood."""
    kept = np.unique((points / 5e-5).round(), axis=0, return_index=True)[1]
    if len(kept) <= MAX_CANDIDATES:
        return kept
    spread = kept[np.unique((points[kept] / 0.03).round(), axis=0, return_index=True)[1]]
    return np.union1d(spread, kept[:: len(kept) // MAX_CANDIDATES + 1])


def sample(points: Array, measure: Callable[[Indices], Array]) -> tuple[Indices, Array, float]:
    """Adaptive sampling: the indices of the points solved, their values, and the estimated error."""
    nodes = np.array([cdist(points, [points.mean(axis=0)]).argmax()])
    distance = cdist(points, points[nodes])[:, 0]
    while len(nodes) < 4 and distance.any():
        nodes = np.r_[nodes, distance.argmax()]
        distance = np.minimum(distance, cdist(points, points[nodes[-1:]])[:, 0])
    values, error_estimate = measure(nodes), np.where(distance > 0, np.inf, 0)
    while (error_estimate > TOLERANCE).any():
        probes, around = _probes(points, distance, error_estimate > TOLERANCE)
        if len(nodes) + len(probes) > MAX_NODES:
            raise DesignError(
                f"K and D of these obstacles vary too sharply to tabulate with {MAX_NODES} cells. "
                "Grade them over a narrower range, or widen the narrowest gap.",
                "obstacles",
            )
        found = measure(probes)
        prediction_error = np.abs(Interpolant(points[nodes], values)(points[probes]) - found).max(axis=1)
        worst = np.where(around, prediction_error[:, None], -1).max(axis=0)
        nodes, values = np.r_[nodes, probes], np.vstack([values, found])
        distance = np.minimum(distance, cdist(points, points[probes]).min(axis=1))
        error_estimate = np.where(distance == 0, 0, np.where(worst < 0, error_estimate, worst))
    return nodes, values, float(error_estimate.max())


def _probes(points: Array, distance: Array, unconverged: Mask) -> tuple[Indices, Mask]:
    """The centres of the widest holes among the unconverged points, and the neighbourhood of each."""
    left = np.where(unconverged, distance, 0)
    probes, around, widest = [], [], left.max()
    while left.max() > widest / 2:
        probes.append(probe := left.argmax())
        away = cdist(points, points[[probe]])[:, 0]
        around.append(away <= 1.2 * distance[probe])
        left[away <= 1.5 * distance[probe]] = 0
    return np.array(probes), np.array(around)
