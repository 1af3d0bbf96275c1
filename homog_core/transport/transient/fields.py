"""C and θ at places close enough for straight lines between them, within their physical bounds."""

from functools import cache

import numpy as np

from ...numerics import csr_array
from ...types import Array, Indices
from .column import Column
from .elements import ElementMesh
from .feed import Feed
from .history import States
from .lobatto import reference_element
from .refinement import MAX_VALUES
from .short_arrays import differences, running_sum, union

INTERPOLATION_TOLERANCE = 1.5  # how many tolerances a field may stray from a line between places
_PARTS = 8  # of an element, each with a spacing of its own
_PART_STARTS = np.linspace(-1, 1, _PARTS + 1)[:-1]
_MAX_DENSE = 30_000  # entries: a smaller matrix costs less than setting up a sparse one


def sample(
    column: Column, mesh: ElementMesh, states: States, feed: Feed, tolerance: float
) -> tuple[Array, Array, Array]:
    """x, and C and θ there. The times must rise."""
    C = states.C.take(mesh.nodes.ravel(), axis=1)
    x = _places(column, mesh, C / (C.max() or 1), states.coverage, tolerance)
    xi = np.interp(x, column.x, column.xi)
    owner = np.searchsorted(mesh.edges[1:-1], xi)
    local = 2 * (xi - mesh.edges[owner]) / differences(mesh.edges)[owner] - 1
    matrix = _interpolation(reference_element(mesh.order).basis(local), owner, len(mesh.volume))

    # The equations keep both within these bounds, so this takes off only the method's error.
    C = (matrix @ C.T).clip(0, feed.values.max())
    if feed.never_falls:
        C = np.minimum.accumulate(np.maximum.accumulate(C, axis=1), axis=0)
    if not states.coverage.size:
        return x, C.T, np.zeros(C.T.shape)
    return x, C.T, np.maximum.accumulate((matrix @ states.coverage.T).clip(0, 1), axis=1).T


def totals(states: States) -> Array:
    """The rows fed, passed, held and adsorbed."""
    if states.totals.min() >= 0:
        return states.totals.T
    # A part that the method's error takes below 0 is made up from the others, which keeps their sum.
    fed, parts = np.maximum(states.totals[:, 0], 0), np.maximum(states.totals[:, 1:].T, 0)
    short = (states.totals < 0).any(axis=1)
    parts[:, short] *= np.maximum(states.totals[short, 1:].sum(axis=1), 0) / (
        parts[:, short].sum(axis=0) + 1e-300
    )
    return np.vstack([fed, parts])


def _interpolation(weights: Array, owner: Indices, elements: int) -> Array | csr_array:
    """The matrix from each element's nodes to places, given each place's element and weights."""
    count, width = weights.shape
    if weights.size * elements <= _MAX_DENSE:
        matrix = np.zeros((count, elements, width))
        matrix[np.arange(count), owner] = weights
        return matrix.reshape(count, -1)
    columns = (width * owner[:, None] + np.arange(width)).ravel()
    return csr_array((weights.ravel(), columns, width * np.arange(count + 1)), (count, elements * width))


@cache
def _measures(order: int) -> tuple[Array, Array]:
    """From an element's nodes, to how far each of its parts bows from a line, and to how far it rises."""
    basis = reference_element(order).basis(np.linspace(-1, 1, 2 * _PARTS + 1))
    return (basis[:-1:2] + basis[2::2]) / 2 - basis[1::2], basis[2::2] - basis[:-1:2]


def _places(column: Column, mesh: ElementMesh, C: Array, coverage: Array, tolerance: float) -> Array:
    most = MAX_VALUES // (2 * len(C))
    if mesh.order == 1:
        slopes = np.abs(C[:, 1::2] - C[:, ::2]).max(axis=0) / differences(mesh.edges)
        return column.places(mesh.edges, slopes, tolerance, most)
    bows, rises = _measures(mesh.order)

    def largest(field: Array, measure: Array) -> Array:
        return np.abs(field.reshape(-1, mesh.order + 1) @ measure.T).reshape(len(field), -1).max(axis=0)

    bow = np.maximum(largest(C, bows), largest(coverage, bows) / 2) if coverage.size else largest(C, bows)
    counts = np.sqrt(bow / (INTERPOLATION_TOLERANCE * tolerance)) + 0.5
    counts = np.ceil(counts * min(1, most / counts.sum()))
    ends = np.concatenate([mesh.places(_PART_STARTS).ravel(), mesh.edges[-1:]])
    xi = np.interp(np.arange(counts.sum() + 1), running_sum(counts), ends)
    if column.uniform:
        return union(xi / xi[-1])
    slopes = np.repeat(largest(C, rises) / differences(ends), counts.astype(int))
    return column.places(xi, slopes, tolerance, most)
