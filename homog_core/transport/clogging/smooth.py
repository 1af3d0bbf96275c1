"""The lifetime as a smooth function of the geometry, for optimisers. Nothing here checks its input."""

from typing import NamedTuple

from scipy.integrate import OdeSolution
from scipy.optimize import brentq

from ...medium.lattices import Lattice
from ...types import Array
from .growth import Growth, Operation

STEP = 0.5


class Life(NamedTuple):
    """`solve_clogging`'s lifetime is the lesser of `choking` and `contact`."""

    choking: float  # when the pressure ratio is reached, had no contact ended the run
    contact: float  # when obstacles first meet, or outgrow the tables; at most twice `choking`
    clearance: Array  # each node's gap along the flow at `choking`; negative where they have met


def smooth_life(lattice: Lattice, edges: Array, R: Array, a: Array, operation: Operation) -> Life:
    """R and a are given at `panels.nodes(edges)`. Neither the panels nor the steps adapt."""
    growth = Growth(lattice, edges, R, a, operation)
    run = growth.run(stop_at_contact=False, method="RK45", rtol=1e3, first_step=STEP, max_step=STEP)
    choking, last = float(run.y[0, -1]), growth.radius(run.y[:, -1])
    # Past the end, each obstacle is taken to grow on at its last rate.
    contact = float(choking + ((growth.last - last) / (growth.moment(last).growth_rate + 1e-200)).min())
    if (last > growth.last).any():
        contact = _contact(growth, run.sol, run.t[-1])
    return Life(choking, min(contact, 2 * choking), 2 * (growth.meet - last))


def _contact(growth: Growth, states: OdeSolution, end: float) -> float:
    def overlap(clock: float) -> float:
        return (growth.radius(states(clock)) - growth.last).max()

    return float(states(brentq(overlap, 0, end, xtol=1e-14))[0]) if overlap(0) < 0 else 0.0
