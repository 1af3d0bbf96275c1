"""Build a lattice's fast-flow table from resolved cells, and measure its error on other cells.

At a large cell Péclet number P, dispersion changes abruptly where the eddies between neighbouring circles
merge. So about a third of the solved cells are spread evenly, and the rest are added in rounds where the
leave-one-out error is largest. Multiquadric radial basis functions join the cells, and a quintic spline in
ln(P + 0.1) joins 17 values of P. The rectangular table is solved down to a gap of 0.002 diameters, and goes
on to contact in the square root of the gap.

The record gives the largest relative error on 60 random cells that the table did not use, each at four random
P and on a finer mesh. That of −ln C_out is for uniform filters of perfect sinks, from seven columns up.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..cell.fast_flow import ResolvedLattice, column_counts, resolve_lattice
from ..parallel import Pool
from ..types import Array, Progress
from .build import package_versions
from .entry import fit_entry, model_attenuation
from .fast_flow import FastFlowTable, transverse_scale
from .fast_flow_nodes import MAX_CELL_PECLET, PECLETS, cells_between, coordinates, more_cells, spread_cells
from .limits import porosity
from .multiquadric import Multiquadrics
from .solves import solve_cached
from .store import FastFlowSamples

CELLS = {"rectangular": 464, "staggered": 400}
# So many cells are spread evenly. The rest are added in rounds, where the error is largest.
EVEN_CELLS, ROUND = {"rectangular": 144, "staggered": 160}, 20
# Below this porosity, eddies fill much of the pore, and the mesh is this much finer.
DENSE, DENSE_RESOLUTION = 0.5, 1.35
# Unseen cells are solved on finer meshes, so that the measured error includes that of the table's meshes.
CHECKS, CHECK_RESOLUTION = 60, 1.4
# Each unseen cell is solved at a random P in each of these ranges.
CHECK_PECLETS = np.array([0.01, 3, 60, 1000, MAX_CELL_PECLET])
# The error in −ln C_out is recorded for filters of at least this many columns.
FEWEST_COLUMNS = 7


def build_fast_flow_table(
    lattice: str,
    *,
    cells: int | None = None,
    peclets: Array = PECLETS,
    checks: int = CHECKS,
    workers: int | None = None,
    progress: Progress | None = None,
) -> FastFlowSamples:
    """Every cell is cached as it ends, so a build that was interrupted resumes."""
    count, report = cells or CELLS[lattice], progress or (lambda done, total: None)
    with Pool(workers) as pool:

        def resolve(R: Array, a: Array, P: Array, finer: float, before: int) -> Array:
            resolution = finer * np.where(porosity(R, a) < DENSE, DENSE_RESOLUTION, 1)
            columns = R, a, np.broadcast_to(P, (len(R), P.shape[-1])), resolution
            requests = [[lattice, *row] for row in zip(*(each.tolist() for each in columns), strict=True)]
            solved = solve_cached(
                "fast flow", resolve_request, requests, pool, lambda n, _: report(before + n, count + checks)
            )
            return solved.reshape(len(R), P.shape[-1], -1)

        chosen = spread_cells(lattice, min(EVEN_CELLS[lattice], count // 2 + 1))
        rows = resolve(chosen[0], chosen[1], peclets, 1, 0)
        while len(rows) < count:
            more = _worst_holes(lattice, chosen, peclets, rows, min(ROUND, count - len(rows)))
            rows = np.vstack([rows, resolve(more[0], more[1], peclets, 1, len(rows))])
            chosen = np.hstack([chosen, more])
        unseen = unseen_cells(lattice, checks)
        others = resolve(*unseen, CHECK_RESOLUTION, count)

    samples = tabulate(lattice, chosen[0], chosen[1], peclets, rows)
    errors = relative_errors(FastFlowTable(samples), *unseen, np.vstack(list(others)))
    return replace(samples, record=_record(samples, errors, unseen[2].ravel()))


def resolve_request(request: list[Any]) -> bytes:
    """Resolve [lattice, R, a, Péclet numbers, resolution]. The result has a row for each P."""
    lattice, R, a, peclets, resolution = request
    return np.array(
        [np.hstack(row) for row in resolve_lattice(lattice, R, a, np.array(peclets), resolution)]
    ).tobytes()


def tabulate(lattice: str, R: Array, a: Array, peclets: Array, rows: Array) -> FastFlowSamples:
    """From the resolved rows (cell × P × column) to the smooth quantities that the table stores."""
    cell, radius, spacing = _named(rows), R[:, None], a[:, None]
    dispersion = porosity(radius, spacing) * (cell.D11_at_rest + cell.D11_excess)
    entry = fit_entry(
        peclets, dispersion, cell.decay_rate, spacing, column_counts(lattice), cell.attenuations
    )
    return FastFlowSamples(
        lattice, R, a, peclets, np.vstack([_logarithms(lattice, R, a, peclets, cell), entry]), {}
    )


def unseen_cells(lattice: str, count: int, seed: int = 0) -> tuple[Array, Array, Array]:
    """Random R and a, spread as the table's own cells are, and a row of Péclet numbers for each."""
    random, logs = np.random.default_rng(seed), np.log(CHECK_PECLETS)
    R, a = cells_between(lattice, *random.uniform(size=(2, count)))
    return R, a, np.exp(random.uniform(logs[:-1], logs[1:], (count, len(logs) - 1)))


def relative_errors(
    table: FastFlowTable, R: Array, a: Array, peclets: Array, rows: Array
) -> dict[str, Array]:
    """The table's error at each of the resolved `rows`, which run through each cell's `peclets` in turn."""
    cell, R, a, P = _named(rows), R.repeat(peclets.shape[1]), a.repeat(peclets.shape[1]), peclets.ravel()
    read, columns = table.pointwise(R, a, P), column_counts(table.lattice)
    dispersion = porosity(R, a) * cell.D11_at_rest * read.D11_ratio
    model = model_attenuation(read[5:], P, dispersion, read.sink_rate, read.decay_rate, a * columns[:, None])
    ratios = {
        "D11": read.D11_ratio / (1 + cell.D11_excess / cell.D11_at_rest),
        "D22": read.D22_ratio / (1 + cell.D22_excess / cell.D22_at_rest),
        "sink_rate": read.sink_rate / cell.sink_rate,
        "decay_rate": read.decay_rate / cell.decay_rate,
        "bend_plus_2": (read.bend + 2) / (cell.bend + 2),
    }
    errors = {name: np.abs(ratio - 1) for name, ratio in ratios.items()}
    return errors | {
        "attenuation": np.abs(model / cell.attenuations.T - 1)[columns >= FEWEST_COLUMNS].max(axis=0)
    }


def _logarithms(lattice: str, R: Array, a: Array, peclets: Array, cell: Any) -> Array:
    growth = (
        cell.D11_excess / cell.D11_at_rest / peclets**2,
        cell.D22_excess / cell.D22_at_rest / peclets**2 / transverse_scale(lattice, R[:, None], a[:, None]),
    )
    return np.log([*growth, cell.sink_rate, cell.decay_rate, cell.bend + 2])


def _worst_holes(lattice: str, cells: Array, peclets: Array, rows: Array, count: int) -> Array:
    cell, basis = _named(rows), Multiquadrics(coordinates(lattice, *cells))
    errors = [
        basis.leave_one_out_errors(logs) for logs in _logarithms(lattice, cells[0], cells[1], peclets, cell)
    ]
    errors[0] *= cell.D11_excess / (cell.D11_at_rest + cell.D11_excess)
    errors[1] *= cell.D22_excess / (cell.D22_at_rest + cell.D22_excess)
    return more_cells(lattice, cells, np.max(errors, axis=(0, 2)), basis.spacing, count)


def _named(rows: Array) -> Any:
    """A `ResolvedLattice` of arrays."""
    count = len(ResolvedLattice._fields) - 1
    return ResolvedLattice._make([*np.moveaxis(rows[..., :count], -1, 0), rows[..., count:]])


def _record(samples: FastFlowSamples, errors: dict[str, Array], peclets: Array) -> dict[str, Any]:
    errors = errors | {"attenuation_to_P_1000": errors["attenuation"][peclets <= 1000]}
    return {
        "lattice": samples.lattice,
        "method": "P4 finite elements with boundary layers, on half a period condensed onto its ends",
        "resolution": 1,
        "solves": samples.values[0].size,
        "versions": package_versions(),
        "unseen_cells": len(peclets) // (len(CHECK_PECLETS) - 1),
        "largest_relative_error": {name: float(f"{error.max():.2g}") for name, error in errors.items()},
    }
