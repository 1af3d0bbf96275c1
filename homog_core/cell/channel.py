"""A stretch of a circle lattice between the mirror lines y = 0 and y = ½: its mesh, flow and matrices.

Both lattices are also mirrored in x through each column of circles, and the rectangular one midway between
columns. On such a plane the flow has uniform pressure and no transverse velocity.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..geometry.arcs import Arcs, circular, join, straight
from ..types import Array, Indices, Mask
from .advection import advection_matrices, fit_stream_function
from .mesh import triangulate
from .problems import stokes_flow
from .refinement import EDGE_ENDS, Elements, add_layers, bisect, nodes_on
from .spaces import FIELD, PRESSURE, VALUES, Spaces, build_spaces, shape_functions, spaces_on

HEIGHT, PADDING, ROUNDING = 0.5, 0.2, 1e-9
# At resolution 1: the longest edge, and the resolution that the mesher is asked for.
LONGEST, FINENESS = 0.13, 0.45
# The longest edge in a throat, over its width. Longer ones cannot follow the decay to a perfect sink.
THROAT_EDGE = 0.85
# Each boundary layer's thickness over that of the one outside it.
LAYER_RATIO = 0.35
# A cusp between the first circle and the inlet is cut off where it is this narrow, in radii.
NARROWEST = 0.02


class Outline(NamedTuple):
    """The fluid from x = `start` to x = `end`, round circles of radius R at `centres` (complex)."""

    R: float
    centres: tuple[complex, ...]
    start: float
    end: float


@dataclass(frozen=True)
class Channel:
    """The finite elements of an `Outline`, with its Stokes flow at a unit Darcy velocity."""

    spaces: Spaces
    advection: Array  # ∫ v w·∇u, as element × v × u
    wall_mass: Array  # ∫ v u along the circles, as element × v × u
    walls: Indices  # the unknowns on the circles
    mirrors: Indices
    ends: tuple[Indices, Indices]  # upstream and downstream, each by rising y
    heights: tuple[Array, Array]  # their y

    @property
    def mass(self) -> Array:
        """∫ v, as element × v."""
        return self.spaces.dx @ VALUES.T


def solve_flow(outline: Outline, resolution: float) -> Elements:
    """Mesh the outline and solve its Stokes flow. The elements carry the two components of velocity."""
    period = np.array([max(outline.end - outline.start + PADDING, 1), HEIGHT + PADDING])
    mesh = triangulate([_boundary(outline)], period, FINENESS * resolution, longest=LONGEST / resolution)
    spaces, corner = build_spaces(mesh), np.array([outline.start, 0]) - PADDING / 2
    shifts = (spaces.nodes.mean(axis=2).T - corner) // period * period
    elements = Elements(spaces.vertices, spaces.nodes - shifts.T[..., None])

    walls, mirrors, upstream, downstream = (_on(spaces.field.dofs, e) for e in _edges(elements, outline))
    inlet, outlet = (
        np.isin(spaces.pressure.dofs, _pressure_dofs(spaces, e)) for e in _edges(elements, outline)[2:]
    )
    still = np.array([walls, walls | mirrors | upstream | downstream])
    flow = stokes_flow(spaces, inlet[None].astype(float), still, inlet | outlet)
    # Under a unit drop in pressure, the dissipation is the flux.
    velocity = flow.velocity[0] * HEIGHT / flow.dissipation[0, 0]
    elements = Elements(elements.vertices, np.concatenate([elements.nodes, velocity]))
    while (coarse := _too_long(elements, outline, THROAT_EDGE / resolution)).any():
        elements = bisect(elements, coarse)
    return elements


def build_channel(outline: Outline, elements: Elements, layers: int) -> Channel:
    """Add boundary layers along the circles, and along the mirror lines, which carry the wakes."""
    walls, mirrors, *_ = _edges(elements, outline)
    elements = add_layers(elements, walls | mirrors, layers, LAYER_RATIO)
    spaces = spaces_on(elements.vertices, elements.nodes, np.array([outline.end - outline.start, 1]))
    walls, mirrors, *ends = _edges(elements, outline)
    dofs, y = spaces.field.dofs, spaces.nodes[1]

    z, centres = spaces.nodes[0] + 1j * y, np.array(outline.centres)
    nearest = centres.imag[np.abs(z[..., None] - centres).argmin(axis=2)]
    held = _on(dofs, walls | mirrors)
    known = held * np.where(_on(dofs, walls), nearest, HEIGHT * (y > HEIGHT / 2))
    psi = fit_stream_function(spaces, elements.values[2:], known, held)

    level = np.zeros(dofs.max() + 1)
    level[dofs] = y
    upstream, downstream = (np.unique(dofs[nodes_on(end)]) for end in ends)
    upstream, downstream = (end[np.argsort(level[end])] for end in (upstream, downstream))
    return Channel(
        spaces,
        advection_matrices(spaces, psi),
        _edge_mass(z, walls),
        np.unique(dofs[nodes_on(walls)]),
        np.unique(dofs[nodes_on(mirrors)]),
        (upstream, downstream),
        (level[upstream], level[downstream]),
    )


def _boundary(outline: Outline) -> Arcs:
    """Clockwise round the fluid: along the top with the flow, and back along the bottom."""
    R, start, end = outline.R, outline.start, outline.end
    pieces: list[Arcs] = []
    for y, first, last, turn in (HEIGHT, start, end, 1), (0, end, start, -1):
        centres = sorted((c for c in outline.centres if c.imag == y), key=lambda c: turn * c.real)
        if not centres or centres[0].real != first:
            pieces.append(straight(complex(first, y), complex(first, y)))
        for centre in centres:
            angles, bridge = [np.pi / 2 * (centre.real == first), np.pi / (1 + (centre.real == last))], []
            if y == 0 and 0 < centre.real - start < R * (1 + NARROWEST / 2):
                angles[1] = np.arccos((start - centre.real) / R + NARROWEST)
                bridge = [straight(*[complex(start, R * np.sin(angles[1]))] * 2)]
            pieces += [circular(centre, R, *(np.pi * (turn > 0) + np.array(angles))), *bridge]
        if not centres or (centres[-1].real != last and not bridge):
            pieces.append(straight(complex(last, y), complex(last, y)))
    # The pieces of no length mark corners. Straight lines join each piece to the next.
    loop = []
    for piece, following in zip(pieces, [*pieces[1:], pieces[0]], strict=True):
        loop += [piece] * bool(piece.lengths().sum() > ROUNDING)
        loop.append(straight(piece.at(1)[-1], following.at(-1)[0]))
    return join(loop)


def _edges(elements: Elements, outline: Outline) -> tuple[Mask, Mask, Mask, Mask]:
    """Which edges (element × 3) lie on the circles, the mirror lines, and the two ends."""
    z = elements.edge_ends
    lines = (z.imag, 0), (z.imag, HEIGHT), (z.real, outline.start), (z.real, outline.end)
    boundary = elements.on_boundary
    bottom, top, first, last = (boundary & (np.abs(x - at) < ROUNDING).all(axis=2) for x, at in lines)
    return boundary & ~(bottom | top | first | last), bottom | top, first, last


def _on(dofs: Indices, edges: Mask) -> Mask:
    return np.isin(dofs, dofs[nodes_on(edges)])


def _pressure_dofs(spaces: Spaces, edges: Mask) -> Indices:
    barycentric = np.vstack([1 - PRESSURE.doflocs.sum(axis=1), PRESSURE.doflocs.T])
    return spaces.pressure.dofs[edges @ (np.abs(barycentric) < 1e-9)]


def _too_long(elements: Elements, outline: Outline, most: float) -> Mask:
    """Edges that are long beside the width of the stream, from a circle to one on the other mirror line."""
    ends, centres = elements.edge_ends, np.array(outline.centres)
    distance = np.abs(ends.mean(axis=2)[..., None] - centres) - outline.R
    low = centres.imag == 0
    below = distance[..., low].min(axis=2)
    above = np.minimum(
        distance[..., ~low].min(axis=2, initial=np.inf),
        np.abs(ends.mean(axis=2)[..., None] - centres[low] - 1j).min(axis=2) - outline.R,
    )
    return np.abs(ends[..., 1] - ends[..., 0]) > most * (below + above)


def _edge_mass(z: np.ndarray, edges: Mask) -> Array:
    gauss, weights = np.polynomial.legendre.leggauss(6)
    mass = np.zeros((*z.shape, z.shape[1]))
    for k, (p, q) in enumerate(FIELD.doflocs[EDGE_ENDS]):
        values, slopes = shape_functions(FIELD, np.outer(p, 1 - gauss) / 2 + np.outer(q, 1 + gauss) / 2)
        ds = np.abs(z[edges[:, k]] @ ((q - p) / 2 @ slopes)) * weights
        mass[edges[:, k]] += (values * ds[:, None]) @ values.T
    return mass
