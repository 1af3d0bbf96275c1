"""Darcy flow: q = −K∇P and ∇·q = 0, with a unit flux at the inlet and P = 0 at the outlet."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline

from ...errors import DesignError
from ...types import Array
from .ports import Port, normal_axis
from .space import GridSpace, joined, solve

ADVICE = "Move the ports, or part the obstacles that touch."


class DarcyFlow(NamedTuple):
    """The solved Darcy flow, and what enters and leaves at each node."""

    pressure: Array
    flux: Array  # q, at the elements' points
    fed: Array  # the flow that enters at each node
    drained: Array  # and that leaves

    @property
    def pressure_drop(self) -> float:
        """The inlet's mean pressure."""
        return float(self.fed @ self.pressure / self.fed.sum())


def solve_flow(space: GridSpace, K: Array, inlet: Port, outlet: Port) -> DarcyFlow:
    """Solve for the pressure and the flux."""
    fed, exits = space.port_lengths(inlet, K), space.port_lengths(outlet, K) > 0
    if fed.sum() < inlet.length * (1 - 1e-4):
        raise _sealed("inlet", inlet, "part" if fed.any() else "all")
    if not exits.any():
        raise _sealed("outlet", outlet, "all")
    stiffness = space.stiffness(K)
    reached = joined(stiffness, exits)
    if (stranded := space.side(fed * ~reached, inlet.side) > 0).any():
        places = (space.y, space.x)[normal_axis(inlet.side)].nodes[stranded]
        closed = " and ".join(name for name, row in (("along x", K[0]), ("along y", K[2])) if not row.all())
        raise DesignError(
            f"No open path joins the inlet to the outlet, at places from {places[0]:.3g} to {places[-1]:.3g} "
            f"on the {inlet.side} side: the medium is closed {closed}. {ADVICE}",
            "outlet",
        )

    def residual(P: Array) -> Array:
        return fed - space.divergence(space.flux(K, P))

    pressure = solve(stiffness, residual, np.zeros_like(fed), reached & ~exits)
    return DarcyFlow(pressure, space.flux(K, pressure), fed, residual(pressure) * exits)


def _sealed(name: str, port: Port, extent: str) -> DesignError:
    return DesignError(
        f"No open path joins the ports: the medium is closed along {'xy'[normal_axis(port.side)]} "
        f"at {extent} of the {name}, on the {port.side} side. {ADVICE}",
        name,
    )


def stream_function(space: GridSpace, flow: DarcyFlow, inlet: Port, outlet: Port) -> Array:
    """ψ, with q = (∂ψ/∂y, −∂ψ/∂x). It sums the flows between nodes, which balance exactly."""

    def entering(side: str) -> Array:
        sources = flow.fed * (inlet.side == side) - flow.drained * (outlet.side == side)
        return space.side(sources, side)

    onward = -np.cumsum(space.tested(space.slopes[0], flow.flux[0]).reshape(space.shape), axis=1)
    onward = np.column_stack([entering("left"), onward[:, :-1], -entering("right")])
    psi = np.cumsum(np.vstack([-np.cumsum(np.r_[0, entering("bottom")]), onward]), axis=0)
    for axis, line in enumerate((space.y, space.x)):
        between = np.r_[0, np.cumsum(line.value.T @ line.weights)]
        psi = make_interp_spline(between, psi, k=1, axis=axis)(line.nodes)
    return psi
