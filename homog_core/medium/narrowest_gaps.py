"""Where round obstacles come closest along straight profiles, found exactly from polynomials."""

import math
from collections.abc import Mapping

import numpy as np

from ..types import Array, Indices
from .cells import Given
from .lattices import Lattice
from .profiles import Linear, Profile


def narrowest_places(lattice: Lattice, start: Given, end: Given) -> tuple[Indices, Array]:
    """(piece, share) of each place inside a straight piece where a gap may be narrower than at its ends."""
    # The gap in a row is linear in what was given. So is that in a column, if R was given.
    plain = lattice.dimensions == 2 and not lattice.table_ranges
    if "R" in start and ("a" in start or plain) and not lattice.has_diagonals:
        return np.empty(0, int), np.empty(0)
    line = {name: np.array([start[name], end[name] - start[name]]) for name in start}
    one = np.array([[1.0], [0.0]]) + 0 * next(iter(start.values()))
    diagonals = [(each.columns**2, each.heights**2) for each in lattice.neighbours if each.diagonal]
    # Each margin is (pitch)² − (2R)² = n²a² + h² − 4R², up to a constant.
    with np.errstate(all="ignore"):
        if "phi" not in line:
            a2, R2 = _times(line["a"], line["a"]), _times(line["R"], line["R"])
            margins = [n2 * a2 - 4 * R2 for n2, _ in diagonals]
        elif "R" not in line:
            squared = 4 / np.pi * _times(one - line["phi"], line["a"])  # (2R)²
            margins = [-squared, *(n2 * _times(line["a"], line["a"]) - squared for n2, _ in diagonals)]
        else:
            # Times (1 − φ)².
            R2, solid2 = _times(line["R"], line["R"]), _times(one - line["phi"], one - line["phi"])
            margins = [
                n2 * np.pi**2 * _times(R2, R2) + _times(solid2, h2 * _times(one, one) - 4 * R2)
                for n2, h2 in diagonals
            ]
        if not plain and "phi" in line:
            margins += _more_margins(lattice, line, one - line["phi"])
        pieces, shares = zip(*map(_lowest_points, margins), strict=True)
    return np.concatenate(pieces), np.concatenate(shares)


def _more_margins(lattice: Lattice, line: Mapping[str, Array], solid: Array) -> list[Array]:
    """Quadratics that are least where spheres in a row are closest, and where a derived a is least."""
    lifted, n = np.vstack([solid, 0 * solid[:1]]), lattice.dimensions
    if "a" in line:
        return [_times(line["a"], line["a"]) - 6 / np.pi * lifted]
    # The slope of ln a = n ln R − ln(1 − φ) has the sign of a straight line. This is its integral.
    slope = n * line["R"][1] * solid - solid[1] * line["R"]
    return [
        2 / 3 * np.pi * _times(line["R"], line["R"]) - lifted,
        np.array([0 * slope[0], slope[0], slope[1] / 2]),
    ]


def clearly_apart(lattice: Lattice, profiles: Mapping[str, Profile]) -> bool:
    """A quick bound for straight profiles, on any lattice: the largest circle fits the shortest cell."""
    if lattice.table_ranges or lattice.dimensions != 2:
        return False
    ends = {}
    for name, line in profiles.items():
        if not isinstance(line, Linear):
            return False
        middle, half = 1 - line.mid if name == "phi" else line.mid, abs(line.gradient) / 2
        if not 1e-6 < middle - half <= middle + half < 1e6:
            return False
        ends[name] = middle - half, middle + half
    if "R" not in ends:
        # 2R ≤ 1 and 2R ≤ a, with R² = (1 − φ) a/π.
        return ends["phi"][1] * max(ends["a"][1], 1 / ends["a"][0]) < 0.999 * math.pi / 4
    shortest = ends["a"][0] if "a" in ends else math.pi * ends["R"][0] ** 2 / ends["phi"][1]
    return 2 * ends["R"][1] < 0.999 * min(shortest, 1)


def _times(first: Array, second: Array) -> Array:
    """The product of polynomials whose rows are the coefficients, lowest first."""
    product = np.zeros((len(first) + len(second) - 1, first.shape[1]))
    for power, row in enumerate(first):
        product[power : power + len(second)] += row * second
    return product


def _lowest_points(polynomials: Array) -> tuple[Indices, Array]:
    """Columns and places in (0, 1) that include every minimum of these quadratics or quartics."""
    if len(polynomials) == 3:
        place = -polynomials[1] / (2 * polynomials[2])
        pieces = np.flatnonzero((polynomials[2] > 0) & (place > 0) & (place < 1))
        return pieces, place[pieces]
    # Only a quartic that may come near to zero is worth its roots.
    doubtful = polynomials[0] + np.minimum(polynomials[1:], 0).sum(axis=0) < 1e-9 * polynomials[0]
    pieces = np.flatnonzero(doubtful & np.isfinite(polynomials).all(axis=0) & polynomials[1:].any(axis=0))
    slope = polynomials[1:, pieces] * np.arange(1, 5)[:, None]
    slope /= np.abs(slope).max(axis=0, initial=0)
    companion = np.tile(np.eye(3, k=-1), (len(pieces), 1, 1))
    companion[..., -1] = (-slope[:3] / np.where(np.abs(slope[3]) < 1e-10, 1e-10, slope[3])).T
    roots = np.linalg.eigvals(companion).real
    piece, root = np.nonzero((roots > 0) & (roots < 1))
    return pieces[piece], roots[piece, root].astype(float)
