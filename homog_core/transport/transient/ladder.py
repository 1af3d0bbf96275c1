"""Meshes of n, 2n, 4n… cells, extrapolated to an infinitely fine one, until the answer stops changing."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...types import Array
from .grid import MAX_VALUES, Spacing
from .lines import Lines, Problem
from .march import Exhausted, History, march

MIN_CELLS, QUICK_CELLS, MAX_CELLS = 40, 2048, 16_384
# Past this estimate a front is too thin for the mesh, and extrapolating it would add ripples.
TRUSTED = 1e-3
FAINTEST = 1e-6  # of the feed: the least C that errors are measured against
STRAIGHTNESS = 3  # how many tolerances C may stray from a line between nodes


class Effort(NamedTuple):
    tolerance: float = 3e-5  # on C over its size, and on θ
    work: float = 1.2e8  # in cells × steps
    work_a_row: float = 3e5  # more, for each kink of the feed


class Answer(NamedTuple):
    xi: Array
    C: Array
    load: Array
    totals: Array
    breakthrough: float | None
    error: float


@dataclass
class Ladder:
    spacing: Spacing
    problem: Problem
    times: Array  # rising
    threshold: float | None
    tolerance: float
    work: float  # that is left

    def __post_init__(self) -> None:
        self.level = self.problem.feed.level

    def climb(self) -> Answer:
        most = min(MAX_CELLS, MAX_VALUES // len(self.times))
        # The third mesh is the first to give an answer, and must have Pe Δξ ≤ 2 so as not to oscillate.
        cells = int(np.diff(self.spacing.places(1024)).max() * 1024 * self.problem.Pe / 8) + 1
        try:
            if cells <= QUICK_CELLS / 4 and 4 * cells <= most and self.work > _front_work(cells):
                return self._double(max(cells, MIN_CELLS), most, central=True)
            # Such meshes are dear, and upwind ones will do unless a time catches the first front on its way.
            rough = self._double(64, min(QUICK_CELLS, most), central=False)
        except Exhausted as stop:
            raise DesignError(
                f"The run is too long to follow past t = {stop.args[0]:.3g}. "
                "End it by then, smooth the feed, or lower γ.",
                "times",
            ) from None
        if rough.error <= self.tolerance:
            return rough
        central = 4 * cells <= most and self.work > _front_work(cells)
        with suppress(Exhausted):
            if central or (most >= 2 * QUICK_CELLS and self.work > _front_work(QUICK_CELLS // 2)):
                fine = self._double(cells if central else QUICK_CELLS // 2, most, central=central)
                return min(rough, fine, key=lambda answer: answer.error)
        return rough

    def _double(self, cells: int, most: int, *, central: bool) -> Answer:
        rungs: list[History] = []
        answer = None
        while True:
            lines = Lines(self.spacing.nodes(cells), self.problem, central=central)
            try:
                rung = march(lines, self.times, self.threshold, self.tolerance / 40, self.level, self.work)
            except Exhausted:
                self.work = 0
                if answer:
                    return answer
                raise
            self.work -= rung.work
            # A brief pulse leaves little C, and is then followed to the same share of that.
            if (
                not rungs
                and (seen := max(rung.C.max(), FAINTEST * self.problem.feed.level)) < self.level / 20
            ):
                self.level = seen
                continue
            rungs = [*rungs[-2:], rung]
            cells *= 2
            if len(rungs) == 3:
                answer = _extrapolate(lines, rungs, self.level)
                bow = np.abs(np.diff(answer.C, 2)).max() / (8 * STRAIGHTNESS * self.level)
                if max(answer.error, bow) <= self.tolerance or cells > most or self.work < 2.5 * rung.work:
                    return answer


def _front_work(cells: int) -> float:
    """About what three meshes take to carry a front through the filter."""
    return 7 * (cells + 100) * (1000 + cells)


def _extrapolate(lines: Lines, rungs: list[History], level: float) -> Answer:
    """At each time the error is taken to halve or quarter with the cell, as the meshes bear out."""
    _, middle, fine = rungs
    capacity = lines.problem.capacity
    shared = [np.c_[r.C[:, :: 2**k] / level, r.load[:, :: 2**k] / capacity] for k, r in enumerate(rungs)]
    first, second = np.diff(shared, axis=0)
    # An extrapolation's error is a part of its change from the mesh before: 1/15 and 1/3 in theory.
    quartering, halving = (
        np.abs(4 * second - first).max(axis=1) / 24,
        np.abs(2 * second - first).max(axis=1) / 2,
    )
    error = np.minimum(quartering, halving)
    weight = np.where(error > TRUSTED, 0, np.where(quartering <= halving, 1 / 3, 1))[:, None]
    error = np.where(error > TRUSTED, np.maximum(2 * np.abs(second).max(axis=1), error), error)

    def corrected(coarse: Array, values: Array) -> Array:
        change = weight * (values[:, ::2] - coarse)
        values = values.copy()
        values[:, ::2] += change
        values[:, 1::2] += (change[:, :-1] + change[:, 1:]) / 2
        return values

    breakthrough, late = _breakthrough(rungs)
    return Answer(
        lines.nodes.xi,
        corrected(middle.C, fine.C),
        corrected(middle.load, fine.load),
        fine.totals + weight * (fine.totals - middle.totals),
        breakthrough,
        max(float(error.max()), late / level),
    )


def _breakthrough(rungs: list[History]) -> tuple[float | None, float]:
    """Its time, and the error in C_out that would move it as far as it is in doubt."""
    crossings = [rung.crossing for rung in rungs if rung.crossing]
    if not (last := rungs[-1].crossing) or len(crossings) < 3:
        return last and last[0], 0.0
    first, second = np.diff([time for time, _ in crossings])
    doubt, weight = min((abs(4 * second - first) / 24, 1 / 3), (abs(2 * second - first) / 2, 1))
    return float(last[0] + weight * second), float(doubt * last[1])
