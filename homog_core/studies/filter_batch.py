"""`FilterBatch`: many filters that differ only in their numbers, solved together."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import DesignError
from ..medium.cells import CellFamily
from ..medium.lattices import MAX_SPACING, MIN_RADIUS
from ..medium.medium import Medium
from ..medium.profiles import Function, Linear, Piecewise, Profile
from ..transport import panels
from ..transport.batch import Results, lay_mesh, refine_mesh, solve_mesh
from ..transport.steady import MAX_RATE, solve_filter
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
    """Pe, γ and both parts of each `Linear` are flat arrays of one length. Other profiles are shared."""

    profiles: Mapping[str, Profile]
    Pe: Array
    gamma: Array
    inlet: str
    lattice: str
    cells: CellFamily

    def given(self, owner: Indices, x: Array) -> dict[str, Array]:
        return {
            name: p.mid[owner] + p.gradient[owner] * (x - 0.5) if isinstance(p, Linear) else p(x)
            for name, p in self.profiles.items()
        }

    def across(self, x: Array) -> dict[str, Array]:
        """Every filter at every place, flat and filter by filter."""
        count = len(self.Pe)
        return self.given(np.repeat(np.arange(count), len(x)), np.tile(x, count))

    def take(self, chosen: Indices | Mask) -> "FilterBatch":
        profiles = {
            name: Linear(p.mid[chosen], p.gradient[chosen]) if isinstance(p, Linear) else p
            for name, p in self.profiles.items()
        }
        return replace(self, profiles=profiles, Pe=self.Pe[chosen], gamma=self.gamma[chosen])

    def uniform(self) -> "FilterBatch":
        """Each filter ungraded, with its cell at x = ½."""
        middle = self.across(np.array([0.5]))
        return replace(self, profiles={name: Linear(values, 0 * values) for name, values in middle.items()})

    def medium(self, index: int) -> Medium:
        arguments: dict[str, Any] = {
            name: Linear(p.mid[index], p.gradient[index]) if isinstance(p, Linear) else p
            for name, p in self.profiles.items()
        }
        return Medium(**arguments, lattice=self.lattice, obstacles=self.cells.obstacles)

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
        count = len(self.Pe)
        solved = Solved(
            np.full((len(Results._fields), count), np.nan),
            np.full((2, count, 0 if places is None else len(places)), np.nan),
        )
        edges = self._edges(EDGES if places is None else places)
        sure, doubtful = self._judge(edges)
        if sure.any():
            solved.results[:, sure], solved.curves[:, sure] = self.take(sure)._together(edges, places)
        for index in np.flatnonzero(doubtful).tolist():
            with suppress(DesignError):
                solved.results[:, index], solved.curves[:, index] = self._alone(index, places)
        return solved

    def _edges(self, even: Array) -> Array:
        tables = [p.x for p in self.profiles.values() if isinstance(p, Piecewise) and len(p.x) <= MAX_KNOTS]
        return np.unique(np.concatenate([even, *tables]))

    def _clearance(self, x: Array) -> Array:
        """[rule; filter; place]"""
        with np.errstate(all="ignore"):
            rows = self.cells.clearance(self.across(x))
        return np.where(np.isnan(rows), -1, np.clip(rows, -1, 1e100)).reshape(len(rows), len(self.Pe), len(x))

    def _judge(self, edges: Array) -> tuple[Mask, Mask]:
        """Which filters are surely possible and smooth, and which must be asked one by one."""
        rates = np.array([self.Pe, self.gamma])
        hopeful = ((rates >= 0) & (rates <= MAX_RATE)).all(axis=0) & ((self.Pe > 0) | (self.inlet != "flux"))
        if any(map(_rough, self.profiles.values())):
            return np.zeros_like(hopeful), hopeful
        rows = self._clearance(panels.nodes(edges))
        left, middle, right = rows[..., :-1:2], rows[..., 1::2], rows[..., 2::2]
        # Between its nodes a smooth curve dips by less than its second difference.
        lowest = np.minimum(np.minimum(left, middle), right) - np.abs(left + right - 2 * middle)
        hopeful &= rows.min(axis=(0, 2)) > -FEASIBILITY_MARGIN
        with np.errstate(all="ignore"):
            ends = self.cells.geometry(self.across(edges))
            ordinary = (ends.R > MIN_RADIUS / FEASIBILITY_MARGIN) & (
                ends.a < MAX_SPACING * FEASIBILITY_MARGIN
            )
        sure = (
            hopeful
            & (lowest.min(axis=(0, 2)) > FEASIBILITY_MARGIN)
            & ordinary.reshape(-1, len(edges)).all(axis=1)
        )
        return sure, hopeful & ~sure

    def _together(self, edges: Array, places: Array | None) -> tuple[Results, Array]:
        def coefficients(owner: Indices, x: Array) -> Array:
            return self.cells.coefficients(self.given(owner, x))

        mesh = refine_mesh(lay_mesh(coefficients, len(self.Pe), edges), coefficients, self.Pe, self.gamma)
        return solve_mesh(mesh, self.Pe, self.gamma, self.inlet, places)

    def _alone(self, index: int, places: Array | None) -> tuple[tuple[float, ...], list[Array]]:
        conditions: dict[str, Any] = {"Pe": self.Pe[index], "gamma": self.gamma[index], "inlet": self.inlet}
        medium = self.medium(index)
        solution = solve_filter(medium, **conditions)
        x = np.empty(0) if places is None else places
        curves = [np.interp(x, solution.x, y) for y in (solution.C, solution.pressure)]
        return tuple(results_of(medium, solution).values()), curves
