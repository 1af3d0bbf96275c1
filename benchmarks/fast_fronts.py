"""Fronts in fast flow against resolved lattices, and the likely error that `solve_transient` warns of.

The resolved front is found in the Laplace domain. At each frequency, half a period is condensed onto its two
ends and chained along the filter. A staggered filter starts and ends at the middle of a column.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

import homog_core as hc
from homog_core.cell.channel import HEIGHT, Channel, Outline, build_channel, solve_flow
from homog_core.cell.fast_flow import LAYER_PECLETS, _flux_mass
from homog_core.cell.spaces import VALUES
from homog_core.medium.conditions import Conditions
from homog_core.transport.transient.column import Column
from homog_core.transport.transient.front_error import MAX_SILENT_ERROR, likely_front_error
from homog_core.types import Array

PORE_VOLUMES = np.linspace(0, 2.5, 251)
FREQUENCIES, DAMPING = 96, 7.5


class Case(NamedTuple):
    """A uniform lattice of `columns` columns, at the cell Péclet number P and the Damköhler number Da."""

    lattice: str
    R: float
    a: float
    columns: int
    P: float
    Da: float

    @property
    def phi(self) -> float:
        return 1 - np.pi * self.R**2 / self.a


def resolved_front(case: Case, pore_volumes: Array) -> Array:
    """Return the flow-weighted outlet concentration after a step at a flux inlet."""
    outline = Outline(case.R, (0j,), 0, case.a / 2)
    if case.lattice == "staggered":
        outline = Outline(case.R, (0j, complex(case.a, HEIGHT)), 0, case.a)
    channel = build_channel(outline, solve_flow(outline, 0.7), int(np.searchsorted(LAYER_PECLETS, case.P)))
    steady = channel.spaces.stiffness + case.Da * channel.wall_mass + case.P * channel.advection
    mass = np.einsum("eq,iq,jq->eij", channel.spaces.dx, VALUES, VALUES)
    steady, mass = _assemble(channel, steady), _assemble(channel, mass)

    times = pore_volumes * case.phi * case.columns * case.a / case.P
    period, orders = 1.4 * times.max(), np.arange(FREQUENCIES)
    rates = (DAMPING + 2j * np.pi * orders) / period
    transforms = np.array([_transmitted(case, channel, steady + rate * mass) / rate for rate in rates])
    # The filter keeps the series from ringing at a sharp front.
    weights = np.exp(-8 * (orders / FREQUENCIES) ** 8)
    weights[0] = 0.5
    return 2 / period * (np.exp(np.outer(times, rates)) @ (weights * transforms)).real


def _assemble(channel: Channel, local: Array) -> Any:
    dofs = channel.spaces.field.dofs
    rows, columns = np.repeat(dofs, dofs.shape[1], axis=1), np.tile(dofs, dofs.shape[1])
    return coo_array((local.ravel(), (rows.ravel(), columns.ravel()))).tocsr()


def _transmitted(case: Case, channel: Channel, matrix: Any) -> complex:
    """Return the share of a unit feed that leaves the filter, given the matrix of half a period."""
    ends = np.concatenate(channel.ends)
    inner = np.setdiff1d(channel.spaces.field.dofs, ends)
    factors = splu(matrix[inner][:, inner].tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    half = matrix[ends][:, ends] - matrix[ends][:, inner] @ factors.solve(matrix[inner][:, ends].toarray())
    first, last = slice(len(channel.ends[0])), slice(len(channel.ends[0]), None)
    flux = case.P * _flux_mass(channel, 1)
    # The mirror image has the flow reversed, which transposes the matrix but for the fluxes at its ends.
    mirrored = half.T.copy()
    mirrored[first, first] -= case.P * _flux_mass(channel, 0)
    mirrored[last, last] -= flux
    upstream, load = flux, flux.sum(axis=1)
    for _ in range(case.columns // 2 if case.lattice == "staggered" else case.columns):
        for block, entry, leaving in (mirrored, last, first), (half, first, last):
            passed = np.linalg.solve(upstream + block[entry, entry], np.c_[block[entry, leaving], load])
            upstream = block[leaving, leaving] - block[leaving, entry] @ passed[:, :-1]
            load = -block[leaving, entry] @ passed[:, -1]
    return complex(flux.sum(axis=0) @ np.linalg.solve(upstream, load) / flux.sum())


def compare(case: Case) -> tuple[float, float]:
    """Return the model's largest error as a share of the feed, and the error that it thinks likely."""
    medium, epsilon = hc.Medium(R=case.R, a=case.a, lattice=case.lattice), 1 / (case.columns * case.a)
    Pe, gamma = case.P / epsilon, case.Da / epsilon**2
    times = PORE_VOLUMES * case.phi / Pe
    run = hc.solve_transient(medium, Pe=Pe, gamma=gamma, epsilon=epsilon, inlet="flux", times=times)
    error = float(np.abs(run.C_out - resolved_front(case, PORE_VOLUMES)).max())
    return error, likely_front_error(Column(medium, Conditions(Pe, gamma, "flux", epsilon)))


def random_case(random: np.random.Generator) -> Case:
    """Draw a lattice of 6 to 200 columns, with P from 3 to 3,000, and walls from inert to fast."""
    a = float(random.choice([0.6, 1, 1, 1.5]))
    R = random.uniform(0.16, 0.9) * min(a, 1) / 2
    lattice, columns = (
        str(random.choice(["rectangular", "staggered"])),
        2 * round(10 ** random.uniform(0.5, 2)),
    )
    Da = float(random.choice([0, 1, 1]) * 10 ** random.uniform(-1, 2))
    return Case(lattice, R, a, columns, 3 * 10 ** random.uniform(0, 3), Da)


def main(seed: int = 2, count: int = 60) -> None:
    random = np.random.default_rng(seed)
    errors, likely = np.array([compare(random_case(random)) for _ in range(count)]).T
    silent = likely <= MAX_SILENT_ERROR
    print(f"{silent.sum()} fronts with no warning are within {errors[silent].max():.3f} of the feed")
    ratios = errors[~silent] / likely[~silent]
    print(
        f"{len(ratios)} with a warning are out by {np.median(ratios):.2f} of its figure typically, and by "
        f"{ratios.max():.2f} of it at most. "
        f"{(errors[~silent] <= 0.03).sum()} of them are within 0.03"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
