"""Circles on a lattice, where φ = 1 − πR²/a."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from ..tables.fast_flow import MIN_DIAGONAL_GAP, RADIUS_RANGE, SPACING_RANGE, FastFlowCoefficients
from ..types import Array, Indices
from . import fast_flow
from .cells import VANISHING, CellFamily, Geometry, Given, Properties, Rule
from .conditions import Conditions
from .lattices import MAX_SPACING, MIN_RADIUS, Lattice, lattice_named
from .lattices.lattice import Neighbour
from .profiles import Linear, Profile
from .source import Coefficients

OWN_RULES = [
    *VANISHING,
    Rule("The obstacles vanish", "R", -1, "must be above 0", lambda g: g.size <= 0, own=True),
    Rule(
        "The obstacles vanish",
        "R",
        -1,
        f"the least is {MIN_RADIUS:g}",
        lambda g: g.size < MIN_RADIUS,
        own=True,
    ),
    Rule(
        "The cell is too long",
        "a",
        1,
        f"the most is {MAX_SPACING:g}",
        lambda g: g.a > MAX_SPACING,
        own=True,
    ),
    Rule("Obstacles overlap", "R", 1, "the most is 0.5", lambda g: 0.5 + 1e-9 * (g.gaps[0] == 0) < g.size),
]


def _overlap_rule(gap: int, neighbour: Neighbour) -> Rule:
    columns, heights, limit = neighbour
    if neighbour.diagonal:
        return Rule(
            "Obstacles overlap diagonally",
            "R",
            1,
            lambda g: f"the most is {limit} = {np.hypot(columns * g.a, heights) / 2:.4g}",
            lambda g: g.gaps[gap] < 0,
            gap=gap,
        )
    return Rule(
        "Obstacles overlap along the flow",
        "a",
        -1,
        lambda g: f"the least is {limit} = {2 * g.size / columns:.4g}",
        lambda g: ~(g.gaps[gap] >= 0),
        gap=gap,
    )


class Circles(CellFamily):
    """The cells of one lattice, with K and D from its shipped table."""

    size = "R"

    def __init__(self, lattice: Lattice) -> None:
        self.lattice, self.blocking = lattice, lattice.blocking
        self.ranges = {"phi": (1 - lattice.max_solidity, 1.0), "R": (0.0, 0.5), "a": (0.0, np.inf)}
        overlaps = [_overlap_rule(gap, each) for gap, each in enumerate(lattice.neighbours) if each.columns]
        self.rules = [*OWN_RULES, *overlaps]

    def __reduce__(self) -> tuple[Any, ...]:
        return circles, (self.lattice.name,)

    def resolve(self, given: Given) -> Geometry:
        if "phi" not in given:
            R, a = given["R"], given["a"]
            phi = 1 - np.pi * R * R / a
        elif "R" not in given:
            phi, a = given["phi"], given["a"]
            R = np.sqrt((1 - phi) * a / np.pi)
        else:
            phi, R = given["phi"], given["R"]
            a = np.pi * R * R / (1 - phi)
        gaps = (0.5 * self.lattice.pitches(a) - R) / R
        if gaps.size and not gaps.min() >= 1e-9:
            # Obstacles touch when the gap is within the rounding of what was given.
            rounding = np.minimum(1e-15 / (1 - phi), 1e-9) if "phi" in given else 1e-15
            gaps[np.abs(gaps) < rounding] = 0
        return Geometry(phi, R, a, gaps)

    def largest(self, a: Array) -> Array:
        return self.lattice.largest_radius(a)

    def broken_rule(self, given: Given, geometry: Geometry) -> Rule | None:
        R, a, gaps = geometry[1:]
        if not R.size or (gaps.min() > 0 and R.min() >= MIN_RADIUS and a.max() <= MAX_SPACING):
            return None
        return super().broken_rule(given, geometry)

    def clearance(self, given: Given) -> Array:
        _, R, a, _ = self.geometry(given)
        with np.errstate(all="ignore"):
            return np.vstack([self.lattice.gaps(R, a), R - MIN_RADIUS, 1 - a / MAX_SPACING])

    def bounds(self, name: str, other: str, values: Array, near: Any = None) -> tuple[Array, Array]:
        low, high = self.ranges[other]
        possible = (values >= max(low, MIN_RADIUS)) & (values <= min(high, MAX_SPACING))
        possible &= (other != "phi") | (values < 1)
        v = np.where(possible, values, 0.5)
        limits: tuple[Array | float, Array | float]
        match name, other:
            case "phi", "a":
                limits = 1 - np.pi * self.largest(v) ** 2 / v, 1.0
            case "phi", "R":
                limits = 1 - np.pi * v * v / self.lattice.least_spacing(2 * v), 1.0
            case "R", "a":
                limits = 0 * v, self.largest(v)
            case "a", "R":
                limits = self.lattice.least_spacing(2 * v), np.inf
            case "a", "phi":
                limits = self.lattice.spacings(1 - v, np.inf if near is None else near)
            case _:
                spacing = np.inf if near is None else np.pi * np.minimum(np.abs(near), 1e100) ** 2 / (1 - v)
                least, most = np.sqrt(np.array(self.lattice.spacings(1 - v, spacing)) * (1 - v) / np.pi)
                limits = least, np.where(most > 0.5 - 1e-15, 0.5, most)
        return np.where(possible, limits[0], np.inf), np.where(possible, limits[1], -np.inf)

    def tightest(self, start: Given, end: Given) -> tuple[Indices, Array]:
        # The gap in a row is linear in what was given. So is that in a column, if R was given.
        if "R" in start and not self.lattice.has_diagonals:
            return np.empty(0, int), np.empty(0)
        line = {name: np.array([start[name], end[name] - start[name]]) for name in start}
        one = np.array([[1.0], [0.0]]) + 0 * next(iter(start.values()))
        diagonals = [(each.columns**2, each.heights**2) for each in self.lattice.neighbours if each.diagonal]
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
            pieces, shares = zip(*map(_lowest_points, margins), strict=True)
        return np.concatenate(pieces), np.concatenate(shares)

    def look_up(self, geometry: Geometry) -> Properties:
        phi, R, a, gaps = geometry
        K11, K22, D11, D22 = self.lattice.tensors(R, gaps)
        return Properties(phi, R, a, K11, K22, D11, D22, 2 * np.pi * R / (a * phi), 0 * R, 0 * R)

    def at_rest(self, geometry: Geometry, wall_rate: Array | float) -> Coefficients:
        phi, R, a, gaps = geometry
        K, D = self.lattice.along(R, gaps)
        surface = 2 * np.pi * R / a
        return Coefficients(phi, K, phi * D, surface, wall_rate * surface)

    def in_flow(self, R: Array, a: Array, cell_peclet: Array | float) -> FastFlowCoefficients:
        return fast_flow.look_up(self.lattice, R, a, cell_peclet)

    def fast_flow_margins(self, geometry: Geometry) -> Array:
        return fast_flow.table_margins(self.lattice, geometry.size, geometry.a)

    def fast_flow_bounds(self, name: str, other: str, values: Array, near: Any = None) -> tuple[Array, Array]:
        # Circles keep the tables' least diagonal gap if circles this much larger do not overlap.
        growth = 1 + MIN_DIAGONAL_GAP * self.lattice.has_diagonals
        grown = np.array(self.bounds(name, other, _grown(other, values, growth), near))
        low, high = _grown(name, grown, 1 / growth)
        for held, ends in ("R", RADIUS_RANGE), ("a", SPACING_RANGE):
            if held == other:
                least, most = np.where((values >= ends[0]) & (values <= ends[1]), -np.inf, np.inf), np.inf
            else:
                edges = [{other: values, held: np.full_like(values, end)} for end in ends]
                least, most = np.sort([self.geometry(edge).of(name) for edge in edges], axis=0)
            low, high = np.maximum(low, least), np.minimum(high, most)
        return low, high

    def on_panels(self, edges: Array, R: Array, a: Array, conditions: Conditions) -> Coefficients:
        """Of filters whose R and a are given at the panels' nodes, flat and filter after filter."""
        rest = self.at_rest(self.unchecked(R, a), conditions.wall_rate)
        if not conditions.epsilon:
            return rest
        # A trial step may leave the tables. The caller refuses a result that does.
        a = np.clip(a, *SPACING_RANGE)
        R = np.clip(R, RADIUS_RANGE[0], fast_flow.largest_tabulated_radius(self.lattice, a))
        table = self.in_flow(np.minimum(R, self.largest(a)), a, conditions.cell_peclet)
        depth = fast_flow.DecayDepth(edges, table.decay_rate).at_nodes()
        return fast_flow.with_fast_flow(rest, table, depth, conditions.epsilon)

    def unchecked(self, R: Array, a: Array) -> Geometry:
        """For solvers that move R and a themselves. An overlap counts as contact."""
        return Geometry(1 - np.pi * R * R / a, R, a, np.maximum(self.lattice.gaps(R, a), 0) / (2 * R))


def _grown(name: str, values: Array, factor: float) -> Array:
    """φ, R or a, once the circles have grown by `factor` where they stand."""
    return 1 - (1 - values) * factor**2 if name == "phi" else values * factor if name == "R" else values


def clearly_apart(profiles: Mapping[str, Profile]) -> bool:
    """A quick bound for straight profiles, on any lattice: the largest circle fits the shortest cell."""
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


_family = cache(Circles)


def circles(lattice: str = "rectangular") -> Circles:
    """The cells of the lattice of this name."""
    return _family(lattice_named(lattice))
