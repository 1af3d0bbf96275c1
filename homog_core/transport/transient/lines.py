"""The equations on one mesh, as a banded system for a stiff integrator.

The state is the solute fed, then C and the load of the walls at each node, then the solute passed.
Their weighted sum is constant, and a multistep method keeps such a sum to rounding.
"""

from typing import NamedTuple

import numpy as np

from ...medium.conditions import Inlet
from ...types import Array
from .feed import Feed
from .grid import Nodes

BAND = 2
# A trace of solute everywhere keeps the far side of a front out of the slow, subnormal floats.
TRACE = 1e-120


class Problem(NamedTuple):
    Pe: float
    gamma: float
    inlet: Inlet
    capacity: float  # infinite without saturation
    feed: Feed


class Lines:
    """The load is capacity × θ: the solute on a unit of wall."""

    def __init__(self, nodes: Nodes, problem: Problem, *, central: bool = False) -> None:
        self.nodes, self.problem, self.fixed = nodes, problem, problem.inlet == "fixed"
        self.size = 2 * len(nodes.xi) + 2
        self._trace = TRACE * problem.feed.values.max() * np.cos(np.arange(len(nodes.xi))) ** 2
        # Central differences keep C positive in short cells. Longer ones go upwind, unless `central`.
        self._back = np.maximum(1 / np.diff(nodes.xi) - problem.Pe / 2, -np.inf if central else 0)

    def concentration(self, state: Array, feed: float) -> Array:
        C = state[1:-1:2].copy()
        if self.fixed:
            C[0] = feed
        return C

    def totals(self, state: Array, feed: float) -> Array:
        """The solute fed, passed, held in the fluid and adsorbed."""
        _, volume, surface = self.nodes
        fed = state[0] + self.fixed * volume[0] * feed
        return np.array([fed, state[-1], volume @ self.concentration(state, feed), surface @ state[2:-1:2]])

    def rates(self, state: Array, feed: float) -> Array:
        Pe, gamma, _, capacity, _ = self.problem
        _, volume, surface = self.nodes
        C = self.concentration(state, feed)
        loading = gamma * C * (1 - state[2:-1:2] / capacity)
        flux = np.empty(len(C) + 1)
        flux[1:] = Pe * C
        flux[1:-1] += self._back * (C[:-1] - C[1:])
        flux[0] = flux[1] + surface[0] * loading[0] if self.fixed else Pe * feed
        rates = np.empty(self.size)
        rates[0], rates[-1] = flux[0], flux[-1]
        rates[1:-1:2] = (flux[:-1] - flux[1:] - surface * loading + self._trace) / volume
        rates[2:-1:2] = loading
        if self.fixed:
            rates[1] = 0
        return rates

    def jacobian(self, state: Array, feed: float) -> Array:
        """Row BAND + 1 + i − j holds ∂rate_i/∂state_j. The top diagonal serves only the fixed inlet."""
        Pe, gamma, _, capacity, _ = self.problem
        _, volume, surface = self.nodes
        by_C = gamma * (1 - state[2:-1:2] / capacity)
        by_load = -gamma / capacity * self.concentration(state, feed)
        back = self._back
        band = np.zeros((2 * BAND + 2, self.size))
        of_C, of_load = band[1:, 1:-1:2], band[1:, 2:-1:2]
        of_C[0, 1:] = back / volume[:-1]
        of_C[2] = -(Pe + np.r_[back, 0] + np.r_[0, back] + surface * by_C) / volume
        of_C[3] = by_C
        of_C[4] = np.r_[(Pe + back) / volume[1:], Pe]
        of_load[1], of_load[2] = -surface * by_load / volume, by_load
        if self.fixed:
            of_C[:, 0] = of_C[0, 1] = of_load[1, 0] = 0
            band[0, 3], of_load[0, 0] = -back[0], surface[0] * by_load[0]
        return band
