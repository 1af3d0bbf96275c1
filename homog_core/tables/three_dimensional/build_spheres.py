"""Build the table of spheres from cell solves, and measure its error on other cells.

NGSolve solves each cell with cubic velocity and quadratic pressure, and cubic elements for diffusion. The
table's coordinates are the fill 2R/min(a, 1) and log a, on Chebyshev nodes: 11 in the fill, 19 for a from 0.1
to 1, and 17 from 1 to 3. Near contact D has a term in the gap to the power √2, so the look-up has that among
its basis functions.

From a = 3 on, added length is open fluid. Then a/K11, a/(φD11) − a and a(1 − φD22) are constant, and aK22 −
a³/12 is quadratic in a. Solves at a = 6 and 12 fix that quadratic. Values are continuous where the pieces
meet, at a = 1 and 3, and the slope of a logarithm in a changes there by less than 0.01.
"""

from dataclasses import replace
from importlib.metadata import version
from importlib.util import find_spec

import numpy as np
from numpy.polynomial.chebyshev import chebpts2

from ...errors import DesignError
from ...types import Array, Progress
from ..store import NAMES
from .solves import solve_spheres
from .sphere_lookup import SPHERE_SPACING_RANGE, SphereLookup
from .store import SphereTable

# Chebyshev nodes in the fill 2R/min(a, 1), and in log a on each side of a = 1.
NODES = 11, 19, 17
# From the first of these spacings on, neighbouring sheets of spheres feel each other by less than 1e-5.
LONG_SPACINGS = 3.0, 6.0, 12.0
ORDER, CHECKS = 3, 30


def require_ngsolve() -> None:
    """Refuse, before any work is done, if NGSolve is missing."""
    if find_spec("ngsolve") is None:
        raise DesignError(
            "Only rebuilding the table of spheres needs NGSolve, which is not installed. "
            "Install it with `python -m pip install ngsolve`, or install homog with its extra `tables`."
        )


def build_sphere_table(
    workers: int | None = None,
    progress: Progress | None = None,
    *,
    nodes: tuple[int, int, int] = NODES,
    order: int = ORDER,
    checks: int = CHECKS,
) -> SphereTable:
    """Every solve is cached as it ends, so a build that was interrupted resumes."""
    require_ngsolve()
    fills, short, long = ((chebpts2(count) + 1) / 2 for count in nodes)
    spacings = np.r_[SPHERE_SPACING_RANGE[0] ** short[:0:-1], LONG_SPACINGS[0] ** long, LONG_SPACINGS[1:]]
    fills, spacings = fills[1:].round(6), spacings.round(6)
    requests = [(fill * min(a, 1) / 2, a, order) for fill in fills.tolist() for a in spacings.tolist()]
    unseen = _unseen_cells(checks)
    solved = solve_spheres(requests + [(*cell, order + 1) for cell in unseen.T.tolist()], workers, progress)
    values, direct = np.split(np.transpose(solved), [len(requests)], axis=1)

    table = SphereTable({}, fills, spacings, values.reshape(4, len(fills), -1))
    errors = np.abs(SphereLookup(table)(*unseen) / direct - 1).max(axis=1)
    record = {
        "lattice": "spheres",
        "method": f"Finite elements on curved hexahedra: Q{order} velocity with Q{order - 1} pressure, "
        f"and Q{order} for diffusion. The unseen cells are solved one order higher",
        "order": order,
        "solves": len(requests),
        "versions": {name: version(name) for name in ("homog", "ngsolve", "scipy", "numpy")},
        "unseen_cells": checks,
        "largest_relative_error": {name: float(f"{e:.2g}") for name, e in zip(NAMES, errors, strict=True)},
    }
    return replace(table, record=record)


def _unseen_cells(count: int) -> Array:
    """Rows R and a, at random. Many touch, and many are near a = 1, where the values change fastest."""
    fill, place = np.random.default_rng(0).uniform(size=(2, count))
    a = SPHERE_SPACING_RANGE[0] ** ((2 * place - 1) * np.abs(2 * place - 1))
    return np.array([np.clip(1.1 * np.sqrt(fill), 0.02, 1) * np.minimum(a, 1) / 2, a])
