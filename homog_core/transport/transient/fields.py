"""C and θ at places close enough for straight lines between them, within their physical bounds."""

import numpy as np
from scipy.sparse import csr_array

from ...types import Array
from .column import Column
from .elements import ElementMesh
from .feed import Feed
from .history import States
from .lobatto import reference_element
from .refinement import MAX_VALUES

STRAIGHTNESS = 1.5  # how many tolerances a field may stray from a line between places
_PARTS = 8  # of an element, each with a spacing of its own


def sample(
    column: Column, mesh: ElementMesh, states: States, feed: Feed, tolerance: float
) -> tuple[Array, Array, Array]:
    """x, and C and θ there. The times must rise."""
    C = states.C.take(mesh.nodes.ravel(), axis=1)
    x = _places(column, mesh, C / (C.max() or 1), states.coverage, tolerance)
    xi = np.interp(x, column.x, column.xi)
    owner = np.searchsorted(mesh.edges[1:-1], xi)
    local = 2 * (xi - mesh.edges[owner]) / np.diff(mesh.edges)[owner] - 1
    width = mesh.order + 1
    columns = (width * owner[:, None] + np.arange(width)).ravel()
    weights = reference_element(mesh.order).basis(local).ravel()
    matrix = csr_array((weights, columns, width * np.arange(len(x) + 1)), (len(x), C.shape[1]))

    # The equations keep both within these bounds, so this takes off only the method's error.
    C = np.clip(matrix @ C.T, 0, feed.values.max())
    if feed.never_falls:
        C = np.minimum.accumulate(np.maximum.accumulate(C, axis=1), axis=0)
    if not states.coverage.size:
        return x, C.T, np.zeros(C.T.shape)
    return x, C.T, np.maximum.accumulate(np.clip(matrix @ states.coverage.T, 0, 1), axis=1).T


def totals(states: States) -> Array:
    """The rows fed, passed, held and adsorbed."""
    # A part that the method's error takes below 0 is made up from the others, which keeps their sum.
    fed, parts = np.maximum(states.totals[:, 0], 0), np.maximum(states.totals[:, 1:].T, 0)
    short = (states.totals < 0).any(axis=1)
    parts[:, short] *= np.maximum(states.totals[short, 1:].sum(axis=1), 0) / (
        parts[:, short].sum(axis=0) + 1e-300
    )
    return np.vstack([fed, parts])


def _places(column: Column, mesh: ElementMesh, C: Array, coverage: Array, tolerance: float) -> Array:
    most = MAX_VALUES // (2 * len(C))
    if mesh.order == 1:
        slopes = np.abs(C[:, 1::2] - C[:, ::2]).max(axis=0) / np.diff(mesh.edges)
        return column.places(mesh.edges, slopes, tolerance, most)
    basis = reference_element(mesh.order).basis(np.linspace(-1, 1, 2 * _PARTS + 1))
    bows, rises = (basis[:-1:2] + basis[2::2]) / 2 - basis[1::2], basis[2::2] - basis[:-1:2]

    def largest(field: Array, measure: Array) -> Array:
        return np.abs(field.reshape(-1, mesh.order + 1) @ measure.T).reshape(len(field), -1).max(axis=0)

    bow = np.maximum(largest(C, bows), largest(coverage, bows) / 2) if coverage.size else largest(C, bows)
    counts = np.sqrt(bow / (STRAIGHTNESS * tolerance)) + 0.5
    counts = np.ceil(counts * min(1, most / counts.sum()))
    ends = np.r_[mesh.places(np.linspace(-1, 1, _PARTS + 1)[:-1]).ravel(), mesh.edges[-1]]
    xi = np.interp(np.arange(counts.sum() + 1), np.r_[0, np.cumsum(counts)], ends)
    slopes = np.repeat(largest(C, rises) / np.diff(ends), counts.astype(int))
    return column.places(xi, slopes, tolerance, most)
