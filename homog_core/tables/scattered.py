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


def _kernel(places: Array, nodes: Array) -> Array:
    """Matérn's 7/2. Analytic kernels ring about a kink."""
    r = cdist(places, nodes) * (1 / WIDTH)
    return (1 + r * (1 + r * (0.4 + r / 15))) * np.exp(-r)


class Interpolant:
    """A plane fitted to the values (a row for each node), and radial functions for what it leaves."""

    def __init__(self, nodes: Array, values: Array) -> None:
        self._nodes, self._centre, self._mean = nodes, nodes.mean(axis=0), values.mean(axis=0)
        self._slope = np.linalg.lstsq(nodes - self._centre, values - self._mean, rcond=1e-3)[0]
        matrix = _kernel(nodes, nodes) + NUGGET * np.eye(len(nodes))
        self._weights = np.linalg.solve(matrix, values - self._plane(nodes))

    def _plane(self, places: Array) -> Array:
        return self._mean + (places - self._centre) @ self._slope

    def __call__(self, places: Array) -> Array:
        values = self._plane(places)
        for start in range(0, len(places), CHUNK):
            values[start : start + CHUNK] += (
                _kernel(places[start : start + CHUNK], self._nodes) @ self._weights
            )
        return values


def thin_out(places: Array) -> Indices:
    """Rows that stand for all: no two alike, and every neighbourhood kept."""
    kept = np.unique((places / 5e-5).round(), axis=0, return_index=True)[1]
    if len(kept) <= MAX_CANDIDATES:
        return kept
    spread = kept[np.unique((places[kept] / 0.03).round(), axis=0, return_index=True)[1]]
    return np.union1d(spread, kept[:: len(kept) // MAX_CANDIDATES + 1])


def sample(places: Array, measure: Callable[[Indices], Array]) -> tuple[Indices, Array, float]:
    """Measure enough of the places to interpolate the rest. Gives those, their values, and the error."""
    nodes = np.array([cdist(places, [places.mean(axis=0)]).argmax()])
    distance = cdist(places, places[nodes])[:, 0]
    while len(nodes) < 4 and distance.any():
        nodes = np.r_[nodes, distance.argmax()]
        distance = np.minimum(distance, cdist(places, places[nodes[-1:]])[:, 0])
    values, doubt = measure(nodes), np.where(distance > 0, np.inf, 0)
    while (doubt > TOLERANCE).any():
        probes, around = _probes(places, distance, doubt > TOLERANCE)
        if len(nodes) + len(probes) > MAX_NODES:
            raise DesignError(
                f"K and D of these obstacles vary too sharply to tabulate with {MAX_NODES} cells. "
                "Grade them over a narrower range, or widen the narrowest gap.",
                "obstacles",
            )
        found = measure(probes)
        missed = np.abs(Interpolant(places[nodes], values)(places[probes]) - found).max(axis=1)
        worst = np.where(around, missed[:, None], -1).max(axis=0)
        nodes, values = np.r_[nodes, probes], np.vstack([values, found])
        distance = np.minimum(distance, cdist(places, places[probes]).min(axis=1))
        doubt = np.where(distance == 0, 0, np.where(worst < 0, doubt, worst))
    return nodes, values, float(doubt.max())


def _probes(places: Array, distance: Array, doubtful: Mask) -> tuple[Indices, Mask]:
    """The middles of the widest gaps among the doubtful places, and the places that each speaks for."""
    left = np.where(doubtful, distance, 0)
    probes, around, widest = [], [], left.max()
    while left.max() > widest / 2:
        probes.append(probe := left.argmax())
        away = cdist(places, places[[probe]])[:, 0]
        around.append(away <= 1.2 * distance[probe])
        left[away <= 1.5 * distance[probe]] = 0
    return np.array(probes), np.array(around)
