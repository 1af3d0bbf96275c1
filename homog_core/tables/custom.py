"""K, D and the walls' length of a cell of custom obstacles, at any scale and spacing in a tabulated range.

Cells are solved only where the filter needs them, until every logarithm of K11, K22, D11, D22 and F is
predicted to 6e-4. K12 and D12 are held to the same share of √(K11 K22) and √(D11 D22). The interpolant is a
sum of Matérn functions of the logarithms of the scale, the spacing and each gap, so a closing throat costs
few nodes.
"""

from collections.abc import Sequence

import numpy as np

from ..errors import DesignError
from ..geometry.shapes import Shape
from ..parallel import Pool
from ..types import Array, Indices, Progress
from .contacts import Contacts
from .scattered import Interpolant, sample, thin_out
from .solves import Cell, solve_cells

RESOLUTION = 0.5
# A node's scale and a, the error of the unseen cells, and seven values.
COLUMNS = 10


def scaled_cell(obstacles: Sequence[Shape], scale: float, a: float) -> Cell:
    """Each obstacle is scaled about its centroid, which moves from (x, y) to (ax, y)."""
    return a, [shape.scaled(scale, (a * shape.centroid[0], shape.centroid[1])) for shape in obstacles]


def build_custom_table(
    obstacles: Sequence[Shape], contacts: Contacts, scale: Array, a: Array, progress: Progress | None = None
) -> Array:
    """Rows of `COLUMNS` numbers, which give all these cells to 1e-3. The total in `progress` is a guess."""
    chosen = thin_out(places := contacts.coordinates(scale, a))
    places, scale, a = places[chosen], scale[chosen], a[chosen]
    perimeter, report = sum(shape.perimeter for shape in obstacles), progress or (lambda done, total: None)
    expected, solved = min(len(a), int(4 + 1.5 * len(np.unique((2 * places).round(), axis=0)))), 0

    def measure(nodes: Indices) -> Array:
        nonlocal solved
        cells = [scaled_cell(obstacles, float(scale[k]), float(a[k])) for k in nodes]
        total = max(expected, int(1.2 * (solved + len(nodes))) + 1)
        try:
            rows = solve_cells(cells, RESOLUTION, pool, lambda done, _: report(solved + done, total))
        except DesignError as error:
            raise DesignError(f"These obstacles cannot be tabulated. {error}", "obstacles") from None
        solved += len(nodes)
        diagonal, (phi, F) = rows[:4], rows[6:]
        if not (diagonal > 0).all():
            k = nodes[(diagonal > 0).all(axis=0).argmin()]
            raise DesignError(
                f"The obstacles form a wall at λ = {scale[k]:.4g}, a = {a[k]:.4g}.", "obstacles"
            )
        skew = np.arctanh(np.clip(rows[4:6] / np.sqrt(diagonal[::2] * diagonal[1::2]), -1 + 1e-15, 1 - 1e-15))
        exposed = F * phi * a[nodes] / (perimeter * scale[nodes])
        return np.column_stack([*np.log(diagonal), *skew, np.log(exposed)])

    with Pool() as pool:
        nodes, values, error = sample(places, measure)
    report(solved, solved)
    return np.column_stack([scale[nodes], a[nodes], np.full(len(nodes), error), values])


class CustomTable:
    """Interpolates the rows that `build_custom_table` gives."""

    def __init__(self, contacts: Contacts, stored: Array) -> None:
        rows = stored.reshape(-1, COLUMNS)
        self.solves, self.error = len(rows), float(rows[0, 2])
        self._contacts = contacts
        self._interpolant = Interpolant(contacts.coordinates(rows[:, 0], rows[:, 1]), rows[:, 3:])

    def __call__(self, scale: Array, a: Array) -> Array:
        """Rows K11, K22, D11, D22, K12, D12, and the share of the obstacles' perimeter that is wet."""
        values = self._interpolant(self._contacts.coordinates(scale, a)).T
        values[2:4] = np.minimum(values[2:4], 0)  # D cannot pass 1.
        diagonal = np.exp(values[:4])
        skew = np.tanh(values[4:6]) * np.sqrt(diagonal[::2] * diagonal[1::2])
        return np.vstack([diagonal, skew, np.exp(values[6]) if self._contacts.merges else np.ones(len(a))])
