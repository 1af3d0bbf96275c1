"""The part of a long mesh that is changing, so that a thin front costs only the elements near it."""

import numpy as np

from ...types import Array
from .column import Column
from .elements import ElementMesh, Equations
from .problem import Problem
from .stepper import Stepper

MIN_ELEMENTS = 28  # a shorter mesh is solved whole
MARGIN, SLACK = 2, 4  # elements that are needed beyond the changes, and that are added so as to move seldom
# Shares of C's size. Upstream, C is the feed's to the first, and downstream it is below the second.
SETTLED, UNTOUCHED = 3e-7, 1e-10


class Window:
    """The equations on the elements from `first` up to `last`, with a flux inlet where it is cut."""

    def __init__(self, column: Column, mesh: ElementMesh, problem: Problem, first: int, last: int) -> None:
        self.first, self.last, order = first, last, mesh.order
        self.nodes = slice(first * order, last * order + 1)
        self.at_outlet = last == len(mesh.volume)
        share = 1.0 if first else column.inlet_share
        self.equations = Equations(column, mesh.part(first, last), problem.capacity, share)
        split = slice(first * (order + 1), last * (order + 1))
        self.walls = split if self.equations.split_walls else self.nodes
        self.stepper = Stepper(self.equations, problem.feed.level)
        # From C to the rates at which solute passes, and is lost to walls that never fill: columns 1 and 2.
        self.outflows = np.zeros((self.equations.size, 3))
        self.outflows[-1, 1], self.outflows[:, 2] = self.equations.Pe, self.equations.sink

    def suits(self, first: int, last: int) -> bool:
        """Whether it covers these elements, and not many more."""
        return 0 <= first - self.first <= 2 * SLACK and 0 <= self.last - last <= 2 * SLACK


def changing(whole: Equations, C: Array, coverage: Array, feed: float | None, size: float) -> tuple[int, int]:
    """The first and last elements to solve. `feed` is None unless it is constant."""
    order, count = whole.order, len(whole.mesh.volume)
    touched = np.flatnonzero(np.abs(C) > UNTOUCHED * size)
    last = min((touched[-1] if touched.size else 0) // order + 1 + MARGIN, count)
    if feed is None or not whole.Pe or (feed and whole.sink.any()):
        return 0, last
    first = int(np.argmax(np.abs(C - feed) > SETTLED * size)) // order
    if feed and whole.saturates:
        first = min(first, int(np.argmax(coverage < 1 - SETTLED)) // (order + whole.split_walls))
    # The cut is a flux inlet, so it must lie further upstream than solute can diffuse against the flow.
    first, edges = min(first, last), whole.mesh.edges
    clear = int(np.searchsorted(edges, edges[first] - 20 / whole.Pe)) - 1
    return max(min(first - MARGIN, clear), 0), last
