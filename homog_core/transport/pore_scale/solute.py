"""∇²c = w·∇c in the strip, with ∂c/∂n = −κc on the obstacles, or c = 0 if they are perfect sinks."""

from typing import NamedTuple

import numpy as np

from ...cell.advection import advection_matrices, fit_stream_function
from ...cell.refinement import EDGE_ENDS, linked_groups
from ...cell.spaces import Spaces
from ...cell.systems import Condensed
from ...errors import DesignError
from ...types import Array, Indices, Mask
from .layout import HEIGHT, Notch
from .sides import ROUNDING
from .strip import Strip

# Above this κ, a wall differs from a perfect sink by less than rounding.
PERFECT_SINK = 1e15
# A solve is trusted down to this C. Where it falls lower, the unknowns are rescaled and solved again.
SMALLEST = 1e-250


class Solute(NamedTuple):
    """The concentration, and its integrals."""

    C: Array  # element × node
    outlet: float  # the plain mean
    attenuation: float  # −ln of the flow-weighted mean at the outlet
    adsorbed: float  # the flux into all the strip's walls


def solve_solute(
    strip: Strip,
    velocity: Array,
    peclet: float,
    kappa: float,
    fixed_inlet: bool,
    advection: Array | None = None,
) -> Solute:
    """`velocity` has a mean of 1 over a cross-section, `peclet` is εPe, and `kappa` is ε²γ.

    Many solves in one flow can share its `advection`, from `strip_advection`.
    """
    spaces, walls, inlet, outlet = strip.spaces, strip.walls, strip.inlet, strip.outlet
    perfect = kappa > PERFECT_SINK
    weight, hidden = _bridges(strip, min(kappa, PERFECT_SINK), fixed_inlet)

    local = peclet * (strip_advection(strip, velocity) if advection is None else advection)
    local += spaces.stiffness
    if not perfect:
        np.add.at(local, walls.element, kappa * walls.mass(weight[:, None]))
    sinks = strip.on(walls) & perfect
    fed = strip.on(inlet) & ~sinks & fixed_inlet
    loads = -np.einsum("eij,ej->ei", local, 1.0 * fed)
    if not fixed_inlet:
        entering = inlet.mass(peclet * inlet.of(velocity[0]))
        np.add.at(local, inlet.element, entering)
        np.add.at(loads, inlet.element, entering.sum(axis=2))
    scaled, depth = _solve_scaled(spaces, local, loads, fed | sinks)
    C = scaled * np.exp(-depth)

    on_walls = (walls.of(C + fed) * walls.ds).sum(axis=1)
    # What a perfect sink takes is what its own equations leave unbalanced.
    adsorbed = (
        (loads - np.einsum("eij,ej->ei", local, C))[sinks].sum() if perfect else kappa * weight @ on_walls
    )
    total, length = np.sum(outlet.of(C) * outlet.ds), outlet.ds.sum()
    for bridge, notch_depth, share in hidden:
        total += notch_depth * share * on_walls[bridge].sum() / walls.ds[bridge].sum()
        length += notch_depth
    flow = outlet.of(velocity[0]) * outlet.ds
    mixed = np.sum(outlet.of(scaled) * flow) / flow.sum()
    if not mixed > 0:
        raise DesignError(
            "The mesh cannot follow the fall in concentration. Raise the resolution.", "resolution"
        )
    attenuation = depth[outlet.element][outlet.nodes].max() - np.log(mixed)
    return Solute(C + fed, float(total / length), max(float(attenuation), 0.0), float(adsorbed))


def strip_advection(strip: Strip, velocity: Array) -> Array:
    """∫ v w·∇u. In fast flow the slight divergence of w would matter, so its stream function is used."""
    spaces = strip.spaces
    if not strip.layers:
        return spaces.advection(velocity)
    # The boundary is two streamlines, the bottom and the top.
    sides, dofs = (strip.walls, strip.mirrors), spaces.field.dofs
    ends = [spaces.vertices[:, EDGE_ENDS][each.chosen] for each in sides]
    line = linked_groups(np.vstack(ends), spaces.vertices.max() + 1)
    top = line[np.vstack(ends)[np.concatenate([each.middle.imag for each in sides]).argmax(), 0]]
    known = np.zeros(dofs.max() + 1)
    for each, own in zip(sides, ends, strict=True):
        known[dofs[each.element][each.nodes & (line[own[:, :1]] == top)]] = HEIGHT
    return advection_matrices(spaces, fit_stream_function(spaces, velocity, known[dofs], strip.on(*sides)))


def _solve_scaled(spaces: Spaces, local: Array, loads: Array, held: Mask) -> tuple[Array, Array]:
    """u and d, where the solution is u exp(−d). d is 0 unless that solution would underflow."""
    dofs, shared = spaces.field.dofs, slice(None, -spaces.field.inner)
    x, depth = np.zeros(dofs.max() + 1), np.zeros(dofs.max() + 1)
    x[dofs] = spaces.nodes[0]
    # Nodes on the outlet must share one scale, whatever their rounding.
    place = np.unique(np.minimum(x, x.max() - ROUNDING), return_inverse=True)[1]
    matrices = local
    while True:
        system = Condensed(matrices, dofs[:, shared], spaces.field.rank, held[:, shared])
        scaled = system.solve((loads * np.exp(depth[dofs] * (loads != 0)))[..., None])[..., 0]
        largest = np.full(place.max() + 1, SMALLEST)
        np.maximum.at(largest, place[dofs], np.abs(scaled))
        if largest[-1] > SMALLEST or not scaled.any():
            return scaled, depth[dofs]
        depth -= np.log(np.maximum.accumulate(largest[::-1])[::-1])[place]
        matrices = local * np.exp(depth[dofs][:, :, None] - depth[dofs][:, None, :])


def _bridges(
    strip: Strip, kappa: float, fixed_inlet: bool
) -> tuple[Array, list[tuple[Indices, float, float]]]:
    """A weight for each side of the walls, so that a bridge adsorbs as much as the notch behind it would.

    Also, for each notch on the outlet: its bridge's sides, its depth and its `_efficiency`.
    """
    walls, ends = strip.walls, (strip.spaces.nodes[0].min(), strip.spaces.nodes[0].max())
    weight = np.ones(len(walls.ds))
    hidden: list[tuple[Indices, float, float]] = []
    for notch in strip.notches:
        half = abs(notch.widths[-1])
        bridge = np.flatnonzero(walls.level & (np.abs(walls.middle - notch.bridge) < 0.55 * half + ROUNDING))
        at_inlet, at_outlet = (abs(notch.bridge.real - end) < half for end in ends)
        share = 1.0 if at_inlet and fixed_inlet else _efficiency(notch, kappa)
        weight[bridge] = share * notch.walls.sum() / walls.ds[bridge].sum()
        if at_outlet:
            hidden.append((bridge, notch.depth, share))
    return weight, hidden


def _efficiency(notch: Notch, kappa: float) -> float:
    """The mean of c on the notch's walls over c at its mouth. It is thin, so it is solved as a fin."""
    step, wall = notch.depth / len(notch.widths), 0.0
    for width, more in zip(notch.widths.tolist(), notch.walls.tolist(), strict=True):
        wall += more / 2
        wall = wall / (1 + kappa * wall * step / width) + more / 2
    return wall / notch.walls.sum()
