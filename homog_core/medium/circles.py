"""Round obstacles on a lattice: circles, where φ = 1 − πR²/a, or spheres."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..errors import DesignError
from ..tables.fast_flow import MIN_DIAGONAL_GAP, RADIUS_RANGE, SPACING_RANGE, FastFlowCoefficients
from ..types import Array, Indices, Mask
from . import fast_flow
from .cells import VANISHING, CellFamily, Geometry, Given, Interval, Properties, Rule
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


def _table_rules(lattice: Lattice) -> Iterator[Rule]:
    kind = "pillars between plates" if lattice.depth else lattice.name
    for name, (low, high) in lattice.table_ranges.items():
        fault, limit = f"The table of {kind} has no such cell", f"it covers {name} from {low:g} to {high:g}"
        yield Rule(fault, name, -1, limit, partial(_past, name, -1, low))
        yield Rule(fault, name, 1, limit, partial(_past, name, 1, high))


def _past(name: str, side: int, end: float, geometry: Geometry) -> Mask:
    return side * (geometry.of(name) - end) > 1e-12 * end


class Circles(CellFamily):
    """The cells of one lattice, with K and D from its shipped table."""

    size = "R"
    lattice: Lattice

    def __init__(self, lattice: Lattice) -> None:
        self.lattice, self.blocking = lattice, lattice.blocking
        self.ranges: dict[str, Interval] = {
            "phi": (1 - lattice.max_solidity, 1.0),
            "R": (0.0, 0.5),
            "a": (0.0, np.inf),
        }
        overlaps = [_overlap_rule(gap, each) for gap, each in enumerate(lattice.neighbours) if each.columns]
        self.rules = [*OWN_RULES, *overlaps, *_table_rules(lattice)]
        self.ranges |= lattice.table_ranges

    def __reduce__(self) -> tuple[Any, ...]:
        return circles, (self.lattice.name, self.lattice.depth)

    def resolve(self, given: Given) -> Geometry:
        if "phi" not in given:
            R, a = given["R"], given["a"]
            phi = 1 - self.lattice.volume(R) / a
        elif "R" not in given:
            phi, a = given["phi"], given["a"]
            R = self.lattice.radius((1 - phi) * a)
        else:
            phi, R = given["phi"], given["R"]
            a = self.lattice.volume(R) / (1 - phi)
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
        if self.lattice.table_ranges:
            return super().broken_rule(given, geometry)
        if not R.size or (gaps.min() > 0 and R.min() >= MIN_RADIUS and a.max() <= MAX_SPACING):
            return None
        return super().broken_rule(given, geometry)

    def clearance(self, given: Given) -> Array:
        _, R, a, _ = geometry = self.geometry(given)
        ranges = self.lattice.table_ranges.items()
        margins = [
            row for name, (low, high) in ranges for row in (geometry.of(name) - low, high - geometry.of(name))
        ]
        with np.errstate(all="ignore"):
            return np.vstack([self.lattice.gaps(R, a), R - MIN_RADIUS, 1 - a / MAX_SPACING, *margins])

    def bounds(self, name: str, other: str, values: Array, near: Any = None) -> tuple[Array, Array]:
        low, high = self.ranges[other]
        possible = (values >= max(low, MIN_RADIUS)) & (values <= min(high, MAX_SPACING))
        possible &= (other != "phi") | (values < 1)
        v = np.where(possible, values, 0.5)
        limits: tuple[Array | float, Array | float]
        match name, other:
            case "phi", "a":
                limits = 1 - self.lattice.volume(self.largest(v)) / v, 1.0
            case "phi", "R":
                limits = 1 - self.lattice.volume(v) / self.lattice.least_spacing(2 * v), 1.0
            case "R", "a":
                limits = 0 * v, self.largest(v)
            case "a", "R":
                limits = self.lattice.least_spacing(2 * v), np.inf
            case "a", "phi":
                limits = self.lattice.spacings(1 - v, np.inf if near is None else near)
            case _:
                spacing = (
                    np.inf if near is None else self.lattice.volume(np.minimum(np.abs(near), 1e50)) / (1 - v)
                )
                least, most = self.lattice.radius(np.array(self.lattice.spacings(1 - v, spacing)) * (1 - v))
                limits = least, np.where(most > 0.5 - 1e-15, 0.5, most)
        found = np.where(possible, limits[0], np.inf), np.where(possible, limits[1], -np.inf)
        return self._within(self.lattice.table_ranges, found, name, other, values)

    def _within(
        self,
        ranges: Mapping[str, Interval],
        bounds: tuple[Array, Array],
        name: str,
        other: str,
        values: Array,
    ) -> tuple[Array, Array]:
        """The `bounds` on `name`, narrowed to the cells whose R and a are in these `ranges`."""
        low, high = bounds
        for held, ends in ranges.items():
            if held == other:
                least, most = np.where((values >= ends[0]) & (values <= ends[1]), -np.inf, np.inf), np.inf
            else:
                edges = [{other: np.ravel(values), held: np.full(np.size(values), end)} for end in ends]
                least, most = np.sort([self.geometry(edge).of(name) for edge in edges], axis=0).reshape(
                    2, *low.shape
                )
            low, high = np.fmax(low, least), np.fmin(high, most)
        return low, high

    def tightest(self, start: Given, end: Given) -> tuple[Indices, Array]:
        # The gap in a row is linear in what was given. So is that in a column, if R was given.
        plain = self.lattice.dimensions == 2 and not self.lattice.table_ranges
        if "R" in start and ("a" in start or plain) and not self.lattice.has_diagonals:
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
            if not plain and "phi" in line:
                margins += self._more_margins(line, one - line["phi"])
            pieces, shares = zip(*map(_lowest_points, margins), strict=True)
        return np.concatenate(pieces), np.concatenate(shares)

    def _more_margins(self, line: Mapping[str, Array], solid: Array) -> list[Array]:
        """Quadratics that are least where spheres in a row are closest, and where a derived a is least."""
        lifted, n = np.vstack([solid, 0 * solid[:1]]), self.lattice.dimensions
        if "a" in line:
            return [_times(line["a"], line["a"]) - 6 / np.pi * lifted]
        # The slope of ln a = n ln R − ln(1 − φ) has the sign of a straight line. This is its integral.
        slope = n * line["R"][1] * solid - solid[1] * line["R"]
        return [
            2 / 3 * np.pi * _times(line["R"], line["R"]) - lifted,
            np.array([0 * slope[0], slope[0], slope[1] / 2]),
        ]

    def look_up(self, geometry: Geometry) -> Properties:
        phi, R, a, gaps = geometry
        K11, K22, D11, D22 = self.lattice.tensors(R, gaps)
        return Properties(phi, R, a, K11, K22, D11, D22, self.lattice.wall_area(R) / (a * phi), 0 * R, 0 * R)

    def at_rest(self, geometry: Geometry, wall_rate: Array | float) -> Coefficients:
        phi, R, a, gaps = geometry
        K, D = self.lattice.along(R, gaps)
        surface = self.lattice.wall_area(R) / a
        return Coefficients(phi, K, phi * D, surface, wall_rate * surface)

    def in_flow(self, R: Array, a: Array, cell_peclet: Array | float) -> FastFlowCoefficients:
        if self.lattice.dimensions != 2:
            raise DesignError(
                f"The fast-flow model is tabulated for circles only, not for {self.lattice.name}. "
                "Use the paper's model (epsilon = 0), or circles.",
                "epsilon",
            )
        return fast_flow.look_up(self.lattice, R, a, cell_peclet)

    def fast_flow_margins(self, geometry: Geometry) -> Array:
        return fast_flow.table_margins(self.lattice, geometry.size, geometry.a)

    def fast_flow_bounds(self, name: str, other: str, values: Array, near: Any = None) -> tuple[Array, Array]:
        # Circles keep the tables' least diagonal gap if circles this much larger do not overlap.
        growth = 1 + MIN_DIAGONAL_GAP * self.lattice.has_diagonals
        grown = np.array(self.bounds(name, other, _grown(other, values, growth), near))
        low, high = _grown(name, grown, 1 / growth)
        return self._within({"R": RADIUS_RANGE, "a": SPACING_RANGE}, (low, high), name, other, values)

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
        return Geometry(
            1 - self.lattice.volume(R) / a, R, a, np.maximum(self.lattice.gaps(R, a), 0) / (2 * R)
        )


def _grown(name: str, values: Array, factor: float) -> Array:
    """φ, R or a, once the circles have grown by `factor` where they stand."""
    return 1 - (1 - values) * factor**2 if name == "phi" else values * factor if name == "R" else values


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


_family = lru_cache(64)(Circles)


def circles(lattice: str = "rectangular", depth: float | None = None) -> Circles:
    """The cells of the lattice of this name."""
    return _family(lattice_named(lattice, depth))
