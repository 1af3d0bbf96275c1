"""Brenner's cell problem for dispersion, on a mesh that is refined until the tensor settles.

−∇²Γ_j + P w·∇Γ_j = P (w_j − δ_1j/φ), with ∂Γ_j/∂n = n_j on the walls. The flow w has a Darcy flux of e_1.

The solve starts on the mesh of the cell at rest. It quarters the elements on which a cubic misses most of Γ,
and solves again, until D changes by less than 3e-4 and the quartic terms hold under 1e-3 of the energy.
"""

import numpy as np

from ..errors import DesignError
from ..types import Array
from .advection import advection_matrices, fit_stream_function
from .fields import CellFields
from .patches import pressure_at_nodes
from .problems import dirichlet_energy
from .refinement import EDGE_ENDS, Elements, error_indicator, linked_groups, nodes_on, refine
from .spaces import AT_PRESSURE_NODES, VALUES, Spaces, spaces_on
from .systems import Condensed

MAX_CELL_PECLET = 1e4
MAX_ELEMENTS = 60_000
# At resolution 1, refinement ends once D changes by less than the first, and the quartic terms hold less
# than the second share of each field's energy.
TOLERANCE, MAX_INDICATOR = 3e-4, 1e-3
# Each pass refines the elements that hold this share of the error indicator (Dörfler's marking).
REFINED_SHARE = 0.9
# Separate channels whose mean velocities differ by less than this are copies of each other.
SAME_SPEED = 1e-4


def solve_dispersion(
    spaces: Spaces, at_rest: CellFields, K: Array, peclet: float, resolution: float
) -> tuple[Array, CellFields]:
    """The integral of ∇(x_i − Γ_i)·∇(x_j − Γ_j) over the fluid, and the fields on the final mesh."""
    passable, period = at_rest.passable, np.array([at_rest.a, 1])
    drives = np.linalg.solve(K + (np.eye(2) - passable), [1, 0])
    flow = at_rest.velocity.reshape(4, *spaces.field.dofs.shape), pressure_at_nodes(at_rest)
    elements = Elements(spaces.vertices, np.concatenate([spaces.nodes, *flow]))
    free, previous = np.flatnonzero(passable.diagonal() > 0.5), np.full((2, 2), np.inf)
    while True:
        velocity = elements.values[2:6].reshape(2, *spaces.nodes.shape)
        psi = _stream_function(spaces, elements, np.tensordot(drives, velocity, 1))
        potential = _potential(spaces, advection_matrices(spaces, psi), peclet)
        energy = dirichlet_energy(spaces, potential)
        scale = np.sqrt(energy.diagonal()[free])
        indicator = (error_indicator(spaces, potential[free]) / scale[:, None] ** 2).sum(axis=0)
        change = np.abs((energy - previous)[np.ix_(free, free)] / np.outer(scale, scale)).max()
        if change < TOLERANCE / resolution**4 and indicator.sum() < MAX_INDICATOR / resolution**4:
            head = elements.values[6:] @ AT_PRESSURE_NODES
            return energy, CellFields(at_rest.a, spaces.nodes, velocity, head, potential, passable)

        order = np.argsort(-indicator)
        elements = refine(
            elements, order[: 1 + np.searchsorted(indicator[order].cumsum(), REFINED_SHARE * indicator.sum())]
        )
        if len(elements.vertices) > MAX_ELEMENTS:
            raise DesignError(
                f"At a cell Péclet number of {peclet:g}, the wakes in this cell need more than "
                f"{MAX_ELEMENTS:,} elements. Lower cell_peclet or the resolution, or use fewer obstacles.",
                "cell_peclet",
            )
        spaces, previous = spaces_on(elements.vertices, elements.nodes, period), energy


def _stream_function(spaces: Spaces, elements: Elements, velocity: Array) -> Array:
    """ψ rises by 1 over a cell's height. A free fit finds its level on each wall, where a second holds it."""
    dofs, boundary = spaces.field.dofs, elements.on_boundary
    psi = fit_stream_function(spaces, velocity, spaces.nodes[1], np.isin(dofs, spaces.anchors))
    element, edge = np.nonzero(boundary)
    ends = elements.vertices[element[:, None], EDGE_ENDS[edge]]
    wall = linked_groups(ends, elements.vertices.max() + 1)[ends[:, 0]]
    row, node = np.nonzero(nodes_on(np.eye(3, dtype=bool)[edge]))
    # The images of a wall differ in ψ by whole numbers, so its level is averaged round a circle.
    phases = np.zeros(wall.max() + 1, dtype=complex)
    np.add.at(phases, wall[row], np.exp(2j * np.pi * psi[element[row], node]))
    level = np.full(dofs.max() + 1, np.nan)
    level[dofs[element[row], node]] = np.angle(phases[wall[row]]) / (2 * np.pi)
    held = ~np.isnan(level[dofs])
    known = np.where(held, level[dofs] + np.round(psi - level[dofs]), psi)
    return fit_stream_function(spaces, velocity, known, held)


def _potential(spaces: Spaces, advection: Array, peclet: float) -> Array:
    """x_j − Γ_j, as drive × element × node."""
    x = np.moveaxis(spaces.nodes - spaces.nodes[..., :1], 0, -1)
    source, mass = advection @ x, spaces.dx @ VALUES.T
    vertices = spaces.vertices
    channel = linked_groups(vertices[:, EDGE_ENDS].reshape(-1, 2), vertices.max() + 1)[vertices[:, 0]]
    speeds = np.bincount(channel, source[..., 0].sum(axis=1)) / np.bincount(channel, mass.sum(axis=1))
    if np.ptp(speeds) > SAME_SPEED * speeds.max():
        raise DesignError(
            "The obstacles wall off channels that flow at different speeds, so solute spreads without limit "
            "and there is no dispersion tensor. Open a gap between the channels, or set cell_peclet to 0.",
            "cell_peclet",
        )
    source[..., 0] -= speeds[channel, None] * mass
    dofs = spaces.field.dofs[:, : -spaces.field.inner]
    system = Condensed(
        spaces.stiffness + peclet * advection, dofs, spaces.field.rank, np.isin(dofs, spaces.anchors)
    )
    return spaces.nodes - np.moveaxis(system.solve(spaces.stiffness @ x + peclet * source), -1, 0)
