"""Linear systems given element by element, with static condensation of the unknowns inside each."""

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import SuperLU, splu

from ..types import Array, Indices, Mask


def _assemble(local: Array, dofs: Indices) -> csc_array:
    """Unknowns numbered −1 are left out. A product sums the rows, where triplets would need a sort."""
    size, width, kept = dofs.max() + 1, dofs.shape[1], dofs >= 0
    columns = np.tile(np.maximum(dofs, 0).astype(np.int32), width).ravel()
    starts = np.arange(0, local.size + 1, width, dtype=np.int32)
    rows = csr_array(((local * kept[:, None]).ravel(), columns, starts), shape=(dofs.size, size))
    places = dofs[kept].astype(np.int32), np.flatnonzero(kept).astype(np.int32)
    return (csr_array((np.ones(kept.sum()), places), shape=(size, dofs.size)) @ rows).tocsc()


def _factors(matrix: csc_array, ordering: str) -> SuperLU:
    # Vertices and edges are supernodes already. Padding them out, as SuperLU would, costs a quarter more.
    options = {"SymmetricMode": True}
    return splu(matrix, permc_spec=ordering, diag_pivot_thresh=0, relax=1, panel_size=4, options=options)


def elimination_order(members: Indices) -> Indices:
    """A minimum-degree rank for each element's vertices and edges: far quicker than one for each unknown."""
    local = np.broadcast_to(1 + np.eye(members.shape[1]), (len(members), members.shape[1], members.shape[1]))
    return _factors(_assemble(local, members), "MMD_AT_PLUS_A").perm_c[members]


class Condensed:
    """The factors of a system with these element matrices (element × row × column), without pivoting.

    `dofs`, `rank` and `fixed` describe the shared unknowns, which come first in each element.
    """

    def __init__(self, local: Array, dofs: Indices, rank: Indices, fixed: Mask) -> None:
        n = self._shared = dofs.shape[1]
        self._dofs = np.full(dofs.shape, -1)
        keys = rank.astype(np.int64) * (dofs.max() + 1) + dofs
        self._dofs[~fixed] = np.unique(keys[~fixed], return_inverse=True)[1]
        self._inverse = np.linalg.inv(local[:, n:, n:])
        self._down, self._up = local[:, :n, n:] @ self._inverse, self._inverse @ local[:, n:, :n]
        reduced = local[:, :n, :n] - local[:, :n, n:] @ self._up
        self._factors = _factors(_assemble(reduced, self._dofs), "NATURAL")

    def solve(self, loads: Array) -> Array:
        """From element loads to element solutions, both element × unknown × case. Fixed unknowns are zero."""
        shared, inner = loads[:, : self._shared], loads[:, self._shared :]
        reduced = (shared - self._down @ inner).reshape(self._dofs.size, -1)
        summed = np.array([np.bincount(self._dofs.ravel() + 1, case) for case in reduced.T]).T
        summed[0], summed[1:] = 0, self._factors.solve(summed[1:])
        values = summed[self._dofs + 1]
        return np.hstack([values, self._inverse @ inner - self._up @ values])
