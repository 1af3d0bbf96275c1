"""Many smooth filters at once, by the steady solver's own panels and slabs.

Each filter gets its own mesh, and the panels of all are held in one flat list, filter after filter.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..medium.conditions import BatchConditions
from ..medium.source import Coefficients
from ..types import Array, Indices, Mask
from . import panels
from .slabs import exponents, inlet_concentration, solve_runs

RowsAt = Callable[[Indices, Array], Array]
"""`rows_of` the coefficients, of these filters at these places."""

# Together these hold C_out and ΔP to 3e-5, as the tests of `sweep` measure.
BEND, TILT, INNER_JUMP, END_JUMP, DECAY = 0.02, 0.15, 5e-5, 2e-5, 0.4
MAX_HALVINGS = 200


class BatchMesh(NamedTuple):
    """The panels of all the filters."""

    owner: Indices  # the filter of each panel
    left: Array
    right: Array
    values: Array  # [left, middle or right; coefficient; panel]

    def take(self, chosen: Indices | Mask) -> "BatchMesh":
        """The chosen panels."""
        return BatchMesh._make(field[..., chosen] for field in self)


class Results(NamedTuple):
    """One value for each filter."""

    C_out: Array
    pressure_drop: Array
    removal_rate: Array
    fraction_removed: Array
    unevenness: Array
    surface: Array
    log_reduction: Array


def rows_of(coefficients: Coefficients) -> Array:
    """1/K11, 1/D* and s/γ. In fast flow, then φF and the share of D* that is there at rest."""
    rows = [1 / coefficients.permeability, 1 / coefficients.diffusivity, coefficients.surface]
    if isinstance(coefficients.film_resistance, np.ndarray):
        rows[2:2] = [coefficients.surface * coefficients.effectiveness()]
        rows.append(np.subtract(1, coefficients.dispersive_share))
    return np.array(rows)


def lay_mesh(coefficients: RowsAt, count: int, edges: Array) -> BatchMesh:
    """The same panels for every filter."""
    x, filters = panels.nodes(edges), np.arange(count)
    nodes = coefficients(np.repeat(filters, len(x)), np.tile(x, count)).reshape(-1, count, len(x))
    values = np.array([nodes[..., :-1:2], nodes[..., 1::2], nodes[..., 2::2]]).reshape(3, len(nodes), -1)
    owner = np.repeat(filters, len(edges) - 1)
    return BatchMesh(owner, np.tile(edges[:-1], count), np.tile(edges[1:], count), values)


def refine_mesh(mesh: BatchMesh, coefficients: RowsAt, conditions: BatchConditions) -> BatchMesh:
    """Halve panels until each is fine enough. That is judged panel by panel, with no solve."""
    finished = []
    for _ in range(MAX_HALVINGS):
        coarse = _too_coarse(mesh, conditions.Pe[mesh.owner], conditions.wall_rate[mesh.owner])
        if not coarse.any():
            break
        finished.append(mesh.take(~coarse))
        mesh = _halved(mesh.take(coarse), coefficients)
    if not finished:
        return mesh
    mesh = BatchMesh(*(np.concatenate(fields, axis=-1) for fields in zip(*finished, mesh, strict=True)))
    return mesh.take(np.lexsort((mesh.left, mesh.owner)))


def _too_coarse(mesh: BatchMesh, Pe: Array, gamma: Array) -> Mask:
    left, middle, right = mesh.values
    width = mesh.right - mesh.left
    bend = np.abs((left + right) / middle - 2).max(axis=0)
    tilt = np.abs((right[1:3] - left[1:3]) / middle[1:3]).max(axis=0) / 3
    spread, decay = exponents(width * middle[1], width * gamma * middle[2], Pe)
    # A slab that is thicker than the solution's layers reflects some of it at each jump in the
    # coefficients. Inside the filter those errors cancel to first order; at its ends they do not.
    jump = tilt * decay / spread * np.minimum(spread, 1) ** 2
    at_end = (mesh.left == 0) | (mesh.right == 1)
    coarse = (bend > BEND) | (tilt > TILT) | (jump * tilt > INNER_JUMP) | (at_end & (jump > END_JUMP))
    coarse |= decay * np.exp(-0.4 * decay * mesh.left / width) > DECAY
    return coarse & (width > 4e-15 * mesh.right)


def _halved(mesh: BatchMesh, coefficients: RowsAt) -> BatchMesh:
    centre = (mesh.left + mesh.right) / 2
    owner, left, right = np.tile(mesh.owner, 2), np.r_[mesh.left, centre], np.r_[centre, mesh.right]
    first, middle, last = mesh.values
    values = np.hstack([first, middle]), coefficients(owner, (left + right) / 2), np.hstack([middle, last])
    return BatchMesh(owner, left, right, np.array(values))


def solve_mesh(
    mesh: BatchMesh, conditions: BatchConditions, places: Array | None = None
) -> tuple[Results, Array]:
    """Also C and pressure as [either; filter; place], at `places` from 0 to 1 that are edges of panels."""
    width = mesh.right - mesh.left
    Pe, gamma, fast = conditions.Pe, conditions.wall_rate, mesh.values.shape[1] > 3
    slabs = panels.share(width, *mesh.values[:, :4])[0]
    drag, resistance, sink, surface = slabs[0], slabs[1], slabs[2], slabs[-1]
    starts = np.flatnonzero(mesh.left == 0)
    ends = np.r_[starts[1:], len(width)] - 1
    owner = np.repeat(mesh.owner, 2)
    after, q, attenuation = solve_runs(resistance, gamma[owner] * sink, Pe[owner], 2 * ends + 1)
    before = np.r_[1, after[1:-1:2]]
    before[starts] = 1

    inflow = Pe + q
    removal = Pe * (1 - after[2 * ends + 1]) + q
    fraction = np.minimum(removal / np.where(inflow > 0, inflow, 1), 1)
    share = 1 if conditions.inlet == "flux" else 1 - mesh.values[0, 4, starts] if fast else 0
    feed = inlet_concentration(Pe, q, share)
    uptake = mesh.values[:, 2] * np.array([before, after[::2], after[1::2]])
    results = Results(
        feed * after[2 * ends + 1],
        np.add.reduceat(drag, 2 * starts),
        feed * removal,
        fraction,
        unevenness(width, uptake, starts),
        np.add.reduceat(surface, 2 * starts),
        np.maximum(attenuation - np.log(np.maximum(feed, 5e-324)), 0) / np.log(10),
    )
    if places is None:
        return results, np.empty((2, len(Pe), 0))
    at = np.flatnonzero(np.isin(mesh.left, places))
    C = np.c_[feed[:, None] * before[at].reshape(len(Pe), -1), results.C_out]
    drops = np.c_[np.add.reduceat(drag, 2 * at).reshape(len(Pe), -1), np.zeros(len(Pe))]
    return results, np.array([C, np.cumsum(drops[:, ::-1], axis=1)[:, ::-1]])


def unevenness(width: Array, uptake: Array, starts: Indices) -> Array:
    """The uptake's standard deviation along x over its mean, from its rows at each panel's three nodes."""
    weights = width * np.array([[1], [4], [1]]) / 6
    mean = np.add.reduceat((weights * uptake).sum(axis=0), starts)
    relative = uptake / np.repeat(mean, np.diff(starts, append=len(width)))
    return np.sqrt(np.add.reduceat((weights * (relative - 1) ** 2).sum(axis=0), starts))
