"""The lives of many filters at once, to about 1 %, for previews.

The unknown and the clock are those of `growth`. All the filters share one fixed mesh, and step together by
the two-step Adams–Bashforth method.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit

from ...errors import DesignError
from ...medium import fast_flow
from ...medium.circles import circles
from ...medium.conditions import BatchConditions
from ...medium.medium import Medium
from ...medium.source import Coefficients
from ...types import Array, Indices
from .. import panels
from ..slabs import inlet_concentration, solve_runs
from .growth import NARROWEST, Operation, size_limits

# Closer together at the ends, where a graded filter chokes and where strong adsorption makes a thin layer.
EDGES = np.r_[0, np.geomspace(2e-4, 0.05, 6), np.linspace(0.125, 0.875, 7), 0.95, 0.985, 0.997, 1]
MAX_EDGES, STRAY = 80, 5e-3
# A life takes about this many steps, unless that would make them longer than `MAX_STEP` on the clock.
STEPS, MAX_STEP, MAX_STEPS = 16, 0.2, 150


class RoughLife(NamedTuple):
    """The parts of a `CloggingSolution` that a preview needs. Fields have a row for each time."""

    x: Array
    times: Array
    captured: Array
    filtered: Array
    resistance: Array
    Pe: Array
    R: Array
    throat: Array
    C: Array
    choke_x: float


def rough_lives(media: Sequence[Medium], operations: Sequence[Operation]) -> list[RoughLife | None]:
    """The life of each medium under its operation, or None if it cannot be followed.

    The media are of round obstacles on one lattice. The operations share their model, inlet and hold.
    """
    filters = _Filters(_shared_edges(media), media, operations)
    records, counts = filters.march()
    return [filters.life(k, records[:count, k]) if count else None for k, count in enumerate(counts)]


def _shared_edges(media: Sequence[Medium]) -> Array:
    """With the rows of short tables. A long table must be smooth enough to do without its own."""
    own = [medium.mesh_edges(EDGES) for medium in media]
    if len(edges := np.unique(np.concatenate(own))) <= MAX_EDGES:
        return edges
    x = panels.nodes(edges := np.union1d(EDGES, np.linspace(0, 1, 17)))
    for medium, rows in zip(media, own, strict=True):
        for sampled, exact in zip(medium.geometry(x)[1:3], medium.geometry(rows)[1:3], strict=True):
            if np.abs(np.interp(rows, x, sampled) / exact - 1).max() > STRAY:
                raise DesignError("This profile has too much detail for a rough life.")
    return edges


class _Filters:
    """Arrays have a row for each filter. A state is τ, the solute captured, the volume filtered, and R."""

    def __init__(self, edges: Array, media: Sequence[Medium], operations: Sequence[Operation]) -> None:
        self.edges, self.x, first = edges, panels.nodes(edges), operations[0]
        self.cells, self.hold = circles(media[0].lattice, media[0].depth), first.hold
        self.R, self.a = np.array([medium.geometry(self.x)[1:3] for medium in media]).swapaxes(0, 1)
        Pe, gamma, epsilon = np.array([(c.Pe, c.gamma, c.epsilon) for c, *_ in operations]).T
        self.conditions = BatchConditions(Pe, gamma, first.conditions.inlet, epsilon)
        self.span = np.log([operation.pressure_ratio for operation in operations])
        limits = size_limits(self.cells.lattice, self.a.ravel(), bool(epsilon[0]))
        self.meet, self.shut, self.last = (limit.reshape(self.R.shape) for limit in limits)
        self.speed = np.where(gamma == np.inf, self.conditions.wall_rate * epsilon**2, 1)
        self.clean = np.zeros(len(media))

    def march(self) -> tuple[Array, Indices]:
        """Records as [step; filter; value], and each filter's number of steps. The last is past its end."""
        count = len(self.R)
        start, end = (
            np.log(R / np.maximum(self.shut - R, NARROWEST * self.shut)) for R in (self.R, self.last)
        )
        state = np.c_[np.zeros((count, 3)), start]
        live, counts = np.arange(count), np.zeros(count, int)
        records: list[Any] = []
        step, before, progress = np.zeros(count), np.zeros_like(state), np.zeros(count)
        while len(live) and len(records) < MAX_STEPS:
            R = self.shut[live] * np.minimum(expit(state[live, 3:]), 1 - NARROWEST)
            rates, resistance, Pe, C = self._moment(live, R)
            # The share of its life that each has run: to the pressure ratio, or to contact.
            grown = (state[live, 3:] - start[live]) / np.maximum(end[live] - start[live], 1e-9)
            now = np.maximum(np.log(resistance / self.clean[live]) / self.span[live], grown.max(axis=1))
            records.append(np.zeros((count, 6 + 2 * len(self.x))))
            records[-1][live] = np.c_[now, state[live, :3], np.log(resistance), Pe, R, C]
            if len(records) == 1:
                # The resistance of a throat rises at most as the 5/2 power of the unknown's exponential.
                room = np.maximum(end - start, 1e-9).min(axis=1)
                taken = np.minimum(np.minimum(self.span / 2.5, room) / STEPS, MAX_STEP) / 2
                change = rates
            else:
                aimed = step[live] / np.maximum(STEPS * (now - progress[live]), 0.5)
                taken = np.minimum(aimed, MAX_STEP)
                change = rates + (rates - before[live]) * (taken / (2 * step[live]))[:, None]
            state[live] += taken[:, None] * np.maximum(change, rates / 2)
            step[live], before[live], progress[live] = taken, rates, now
            counts[live[now >= 1]] = len(records)
            live = live[now < 1]
        return np.array(records), counts

    def life(self, k: int, records: Array) -> RoughLife:
        """Its records, with the last moved back to the end of the life."""
        before, past = records[-2:]
        records[-1] = before + (past - before) * (1 - before[0]) / (past[0] - before[0])
        _, times, captured, filtered, log_resistance, Pe = records[:, :6].T
        R, C = np.hsplit(records[:, 6:], 2)
        R = np.minimum(R, np.maximum(self.last[k], self.R[k]))
        K = self._at_rest(np.array([k]), R[-1:]).permeability
        throat = np.minimum(2 * (self.shut[k] - R), 1 - 2 * R)
        choke = float(self.x[np.argmax(K.min() * (1 + 1e-12) >= K)])
        return RoughLife(self.x, times, captured, filtered, np.exp(log_resistance), Pe, R, throat, C, choke)

    def _at_rest(self, live: Indices, R: Array) -> Coefficients:
        """Past contact, where only a last step goes, the cell stretches with its obstacle."""
        a = self.a[live] * np.maximum(R / self.meet[live], 1)
        wall_rate = np.repeat(self.conditions.wall_rate[live], len(self.x))
        return self.cells.at_rest(self.cells.unchecked(R.ravel(), a.ravel()), wall_rate)

    def _moment(self, live: Indices, R: Array) -> tuple[Array, Array, Array, Array]:
        """The steady filters: the state's rates on the clock, the resistance, Pe and C."""
        conditions, width, nodes = self.conditions.take(live), np.diff(self.edges), len(self.x)
        coefficients = self._at_rest(live, R)
        drag = 1 / coefficients.permeability.reshape(R.shape)
        resistance = (drag[:, :-1:2] + 4 * drag[:, 1::2] + drag[:, 2::2]) @ width / 6
        self.clean[live] = np.where(self.clean[live], self.clean[live], resistance)
        Pe = conditions.Pe * (np.minimum(self.clean[live] / resistance, 1) if self.hold == "pressure" else 1)
        share: Array | float = 0.0
        if conditions.epsilon.any():
            epsilon, tabulated = np.repeat(conditions.epsilon, nodes), np.minimum(R, self.last[live])
            table = self.cells.in_flow(
                tabulated.ravel(), self.a[live].ravel(), epsilon * np.repeat(Pe, nodes)
            )
            depth = fast_flow.DecayDepth(self.edges, table.decay_rate).at_nodes()
            coefficients = fast_flow.with_fast_flow(coefficients, table, depth, epsilon)
            share = np.asarray(coefficients.dispersive_share)[::nodes]
        rows = coefficients.integrands()[1:].reshape(2, len(live), nodes)
        thirds = (part.reshape(2, -1) for part in (rows[..., :-1:2], rows[..., 1::2], rows[..., 2::2]))
        slabs = panels.share(np.tile(width, len(live)), *thirds)[0]
        ends = (nodes - 1) * np.arange(1, len(live) + 1) - 1
        after, q, _ = solve_runs(slabs[0], slabs[1], np.repeat(Pe, nodes - 1), ends)
        feed = inlet_concentration(Pe, q, 1.0 if conditions.inlet == "flux" else share)
        C = feed[:, None] * np.c_[np.ones(len(live)), after.reshape(len(live), -1)]
        growth = (C.ravel() * coefficients.effectiveness()).reshape(R.shape) * self.speed[live, None]
        speed = growth / (R * (1 - R / self.shut[live]))
        weight = (speed / speed.max(axis=1, keepdims=True)) ** 6
        clock = weight.sum(axis=1) / (weight * speed).sum(axis=1)
        removal = feed * (Pe * (1 - after[ends]) + q)
        return np.c_[np.ones(len(live)), removal, Pe, speed] * clock[:, None], resistance, Pe, C
