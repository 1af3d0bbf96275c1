"""Round obstacles on a lattice: circles, where φ = 1 − πR²/a, or spheres."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ..errors import DesignError
from ..tables.fast_flow import MIN_DIAGONAL_GAP, RADIUS_RANGE, SPACING_RANGE, FastFlowCoefficients
from ..types import Array, Indices
from . import fast_flow
from .cells import CellFamily, Geometry, Given, Interval, Properties, Rule
from .circle_rules import rules_of
from .conditions import Conditions
from .lattices import MAX_SPACING, MIN_RADIUS, Lattice, lattice_named
from .narrowest_gaps import narrowest_places
from .source import Coefficients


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
        self.rules = rules_of(lattice)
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
        return narrowest_places(self.lattice, start, end)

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


_family = lru_cache(64)(Circles)


def circles(lattice: str = "rectangular", depth: float | None = None) -> Circles:
    """The cells of the lattice of this name."""
    return _family(lattice_named(lattice, depth))
