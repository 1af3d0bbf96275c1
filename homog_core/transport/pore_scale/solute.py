"""∇²c = w·∇c in the strip, with ∂c/∂n = −κc on the obstacles."""

from typing import NamedTuple

import numpy as np

from ...cell.systems import Condensed
from ...types import Array
from .layout import Notch
from .strip import ROUNDING, Strip


class Solute(NamedTuple):
    C: Array  # element × node
    outlet: float  # the plain mean
    adsorbed: float  # on the whole strip's walls, for each unit of κ


def solve_solute(strip: Strip, velocity: Array, kappa: float, fixed_inlet: bool) -> Solute:
    spaces, walls, inlet, outlet = strip.spaces, strip.walls, strip.inlet, strip.outlet
    ends = spaces.nodes[0].min(), spaces.nodes[0].max()
    # A bridge adsorbs as much as the notch behind it would.
    weight, hidden = np.ones(len(walls.ds)), []
    for notch in strip.notches:
        half = abs(notch.widths[-1])
        bridge = np.flatnonzero(walls.level & (np.abs(walls.middle - notch.bridge) < 0.55 * half + ROUNDING))
        at_inlet, at_outlet = (abs(notch.bridge.real - end) < half for end in ends)
        share = 1.0 if at_inlet and fixed_inlet else _efficiency(notch, kappa)
        weight[bridge] = share * notch.walls.sum() / walls.ds[bridge].sum()
        if at_outlet:
            hidden.append((bridge, notch.depth, share))

    local = spaces.advection(velocity)
    local += spaces.stiffness
    np.add.at(local, walls.element, kappa * walls.mass(weight[:, None]))
    held = strip.on(inlet) & fixed_inlet
    loads = np.zeros(held.shape)
    if fixed_inlet:
        loads -= np.einsum("eij,ej->ei", local, 1.0 * held)
    else:
        entering = inlet.mass(inlet.of(velocity[0]))
        np.add.at(local, inlet.element, entering)
        np.add.at(loads, inlet.element, entering.sum(axis=2))
    shared = slice(None, -spaces.field.inner)
    system = Condensed(local, spaces.field.dofs[:, shared], spaces.field.rank, held[:, shared])
    C = held + system.solve(loads[..., None])[..., 0]

    on_walls = (walls.of(C) * walls.ds).sum(axis=1)
    total, length = np.sum(outlet.of(C) * outlet.ds), outlet.ds.sum()
    for bridge, depth, share in hidden:
        total, length = (
            total + depth * share * on_walls[bridge].sum() / walls.ds[bridge].sum(),
            length + depth,
        )
    return Solute(C, float(total / length), float(weight @ on_walls))


def _efficiency(notch: Notch, kappa: float) -> float:
    """The mean of c on the notch's walls over c at its mouth. It is thin, so it is solved as a fin."""
    step, wall = notch.depth / len(notch.widths), 0.0
    for width, more in zip(notch.widths.tolist(), notch.walls.tolist(), strict=True):
        wall += more / 2
        wall = wall / (1 + kappa * wall * step / width) + more / 2
    return wall / notch.walls.sum()
