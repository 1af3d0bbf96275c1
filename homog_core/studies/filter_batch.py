"""`FilterBatch`: many filters that differ only in their numbers, solved together."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from ..errors import DesignError
from ..medium.cells import CellFamily
from ..medium.conditions import BatchConditions
from ..medium.fast_flow import DEPTH_EDGES, DecayDepth, entry_edges, with_fast_flow
from ..medium.lattices import MAX_SPACING, MIN_RADIUS
from ..medium.medium import Medium
from ..medium.profiles import Function, Linear, Piecewise, Profile
from ..medium.source import Coefficients
from ..tables.fast_flow import MAX_CELL_PECLET, SLACK
from ..transport import panels
from ..transport.batch import Results, lay_mesh, refine_mesh, rows_of, solve_mesh
from ..transport.steady import steady_state
from ..types import Array, Indices, Mask
from .measures import results_of

EDGES = np.linspace(0, 1, 13)
# A table of more points than this is solved as quickly one filter at a time.
MAX_KNOTS = 200
# Nearer than this to impossible, only `Medium` can say which side a filter is on.
FEASIBILITY_MARGIN = 1e-8


class Solved(NamedTuple):
    """NaN where a filter is impossible."""

    results: Array  # [field of Results; filter]
    curves: Array  # [C or pressure; filter; place]


def _rough(profile: Profile) -> bool:
    if isinstance(profile, Piecewise):
        return len(profile.x) > MAX_KNOTS or not np.diff(profile.x).all()
    return isinstance(profile, Function)


def cost_of(profiles: Mapping[str, Profile]) -> float:
    """About how long one filter of a family takes, with a linear one as the unit."""
    knots = sum(len(profile.x) for profile in profiles.values() if isinstance(profile, Piecewise))
    return 1 + knots / 15 + 20 * any(map(_rough, profiles.values()))


@dataclass(frozen=True)
class FilterBatch:
    """The conditions and both parts of each `Linear` are flat arrays. Other profiles are shared."""

    profiles: Mapping[str, Profile]
    conditions: BatchConditions
    lattice: str
    cells: CellFamily
    depth: float | None = None

    def __len__(self) -> int:
        return len(self.conditions.Pe)

    def given(self, owner: Indices, x: Array) -> dict[str, Array]:
        """The two profiles, of each filter `owner` at its place x."""
        return {
            name: p.mid[owner] + p.gradient[owner] * (x - 0.5) if isinstance(p, Linear) else p(x)
            for name, p in self.profiles.items()
        }

    def across(self, x: Array) -> dict[str, Array]:
        """Every filter at every place, flat and filter by filter."""
        count = len(self)
        return self.given(np.repeat(np.arange(count), len(x)), np.tile(x, count))

    def take(self, chosen: Indices | Mask) -> "FilterBatch":
        """The chosen filters."""
        profiles = {
            name: Linear(p.mid[chosen], p.gradient[chosen]) if isinstance(p, Linear) else p
            for name, p in self.profiles.items()
        }
        return replace(self, profiles=profiles, conditions=self.conditions.take(chosen))

    def uniform(self) -> "FilterBatch":
        """Each filter ungraded, with its cell at x = ½."""
        middle = self.across(np.array([0.5]))
        return replace(self, profiles={name: Linear(values, 0 * values) for name, values in middle.items()})

    def medium(self, index: int) -> Medium:
        """One filter, checked."""
        arguments: dict[str, Any] = {
            name: Linear(p.mid[index], p.gradient[index]) if isinstance(p, Linear) else p
            for name, p in self.profiles.items()
        }
        return Medium(**arguments, lattice=self.lattice, obstacles=self.cells.obstacles, depth=self.depth)

    def possible_cells(self) -> Array:
        """A row for each profile, at places along each possible filter."""
        x = panels.nodes(self._edges(np.linspace(0, 1, 17)))
        return np.array([*self.take(self._clearance(x).min(axis=(0, 2)) > 0).across(x).values()])

    def thinned(self, rows: Array) -> Array:
        """One of each group of cells that are within about 2 % of each other."""
        _, size, a, gaps = self.cells.geometry(dict(zip(self.profiles, rows, strict=True)))
        bins = np.rint(50 * np.log([size, a, gaps[0]]))
        return rows[:, np.unique([1, 1e4, 1e8] @ bins, return_index=True)[1]]

    def solve(self, places: Array | None = None) -> Solved:
        """`places` run from 0 to 1."""
        count = len(self)
        solved = Solved(
            np.full((len(Results._fields), count), np.nan),
            np.full((2, count, 0 if places is None else len(places)), np.nan),
        )
        edges = self._edges(EDGES if places is None else places)
        sure, uncertain = self._classify_feasibility(edges)
        fast = self.conditions.epsilon > 0
        for group in sure & ~fast, sure & fast:
            if group.any():
                solved.results[:, group], solved.curves[:, group] = self.take(group)._solve_vectorised(
                    edges, places
                )
        for index in np.flatnonzero(uncertain).tolist():
            with suppress(DesignError):
                solved.results[:, index], solved.curves[:, index] = self._alone(index, places)
        return solved

    def solve_with(self, other: "FilterBatch", places: Array) -> tuple[Solved, Solved]:
        """Solve another batch of the same cells too. Small batches of lines cost little more than one."""
        if not all(isinstance(p, Linear) for batch in (self, other) for p in batch.profiles.values()):
            return self.solve(places), other.solve(places)
        mine, theirs = (cast("Mapping[str, Linear]", batch.profiles) for batch in (self, other))
        profiles = {
            name: Linear(np.append(p.mid, theirs[name].mid), np.append(p.gradient, theirs[name].gradient))
            for name, p in mine.items()
        }
        conditions = self.conditions.joined(other.conditions)
        results, curves = replace(self, profiles=profiles, conditions=conditions).solve(places)
        count = len(self)
        return Solved(results[:, :count], curves[:, :count]), Solved(results[:, count:], curves[:, count:])

    def _edges(self, even: Array) -> Array:
        tables = [p.x for p in self.profiles.values() if isinstance(p, Piecewise) and len(p.x) <= MAX_KNOTS]
        return np.unique(np.concatenate([even, *tables]))

    def _clearance(self, x: Array) -> Array:
        """[rule; filter; place]"""
        with np.errstate(all="ignore"):
            given, fast = self.across(x), self.conditions.epsilon > 0
            rows = self.cells.clearance(given)
            if fast.any():
                margins = self.cells.fast_flow_margins(self.cells.geometry(given))
                rows = np.vstack([rows, np.where(np.repeat(fast, len(x)), margins, 1)])
        return np.where(np.isnan(rows), -1, np.clip(rows, -1, 1e100)).reshape(len(rows), len(self), len(x))

    def _classify_feasibility(self, edges: Array) -> tuple[Mask, Mask]:
        """Which filters are surely possible and smooth, and which must be asked one by one."""
        possible = self.conditions.possible() & (self.conditions.cell_peclet <= MAX_CELL_PECLET * (1 + SLACK))
        if any(map(_rough, self.profiles.values())):
            return np.zeros_like(possible), possible
        rows = self._clearance(panels.nodes(edges))
        left, middle, right = rows[..., :-1:2], rows[..., 1::2], rows[..., 2::2]
        # Between its nodes a smooth curve dips by less than its second difference.
        lowest = np.minimum(np.minimum(left, middle), right) - np.abs(left + right - 2 * middle)
        possible &= rows.min(axis=(0, 2)) > -FEASIBILITY_MARGIN
        with np.errstate(all="ignore"):
            ends = self.cells.geometry(self.across(edges))
            ordinary = (ends.size > MIN_RADIUS / FEASIBILITY_MARGIN) & (
                ends.a < MAX_SPACING * FEASIBILITY_MARGIN
            )
        sure = (
            possible
            & (lowest.min(axis=(0, 2)) > FEASIBILITY_MARGIN)
            & ordinary.reshape(-1, len(edges)).all(axis=1)
        )
        return sure, possible & ~sure

    def coefficients(self, owner: Indices, x: Array) -> Coefficients:
        """Of each filter `owner` at its place x. The filters must be possible, and all of one model."""
        geometry = self.cells.resolve(self.given(owner, x))
        rest = self.cells.at_rest(geometry, self.conditions.wall_rate[owner])
        if not self.conditions.epsilon.any():
            return rest
        table = self.cells.in_flow(geometry.size, geometry.a, self.conditions.cell_peclet[owner])
        return with_fast_flow(rest, table, self._decay_depth(x, owner), self.conditions.epsilon[owner])

    @cached_property
    def _decay_depth(self) -> DecayDepth:
        edges = self._edges(DEPTH_EDGES)
        x = panels.nodes(edges)
        _, size, a, _ = self.cells.resolve(self.across(x))
        table = self.cells.in_flow(size, a, np.repeat(self.conditions.cell_peclet, len(x)))
        return DecayDepth(edges, table.decay_rate)

    def _solve_vectorised(self, edges: Array, places: Array | None) -> tuple[Results, Array]:
        def rows(owner: Indices, x: Array) -> Array:
            return rows_of(self.coefficients(owner, x))

        epsilon = self.conditions.epsilon.min()
        if epsilon:
            edges = np.union1d(edges, entry_edges(epsilon, growth=2.5))
        mesh = refine_mesh(lay_mesh(rows, len(self), edges), rows, self.conditions)
        return solve_mesh(mesh, self.conditions, places)

    def _alone(self, index: int, places: Array | None) -> tuple[tuple[float, ...], list[Array]]:
        medium, conditions = self.medium(index), self.conditions.of(index)
        solution = steady_state(medium, conditions)
        x = np.empty(0) if places is None else places
        curves = [np.interp(x, solution.x, y) for y in (solution.C, solution.pressure)]
        return tuple(results_of(medium, conditions, solution).values()), curves
