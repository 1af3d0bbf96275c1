"""Dispersion and capture in a uniform lattice of circles, at any cell Péclet number P.

Lengths are in cell heights.

- Both lattices are mirrored in y = 0 and y = ½, and in x through each column. So half a period is meshed,
  with curved quartic elements. Mirroring it in x reverses the flow, which transposes its matrix, so one
  factorisation serves both halves.
- The walls, and the mirror lines that carry the wakes, gain a layer of thin elements above P = 30, and a
  second above 1,500. The solute is carried by the curl of a stream function, as `advection` explains.
- A Schur complement condenses the period onto the unknowns of its two ends. Joining it to itself gives
  filters of 1, 2, 4, … periods, rescaled so that nothing underflows. λ is the decay per length once that has
  settled to 1e-6.
- A staggered filter's inlet is no mirror plane, so its first and last two columns have a flow of their own,
  as in `solve_pore_scale`.
"""

from typing import NamedTuple

import numpy as np

from ..types import Array, Indices
from .channel import HEIGHT, Channel, Outline, build_channel, solve_flow
from .segments import EndSystem, Factors, Segment

# Above each of these P, the mesh gains a boundary layer.
LAYER_PECLETS = 30, 1500
# Filters of 1, 2, 4, … periods are resolved, until the decay from one period to the next has settled.
LENGTHS, MOST_DOUBLINGS, TOLERANCE = 11, 22, 1e-6


class ResolvedLattice(NamedTuple):
    """What the finite elements give at one P. D is a fluid average, as in `solve_cell`."""

    D11_at_rest: float
    D22_at_rest: float
    D11_excess: float  # D11 less its value at rest
    D22_excess: float
    decay_rate: float  # λ_m: far from the inlet, C falls as exp(−λ_m X) between perfect sinks
    sink_rate: float  # k_m = φ D11 λ_m² + P λ_m
    bend: float  # c = k_m/k − 2, where k is the sink rate at Da = k_m/S
    attenuations: Array  # −ln C_out of filters with `column_counts` perfect sinks, and a flux inlet


def column_counts(lattice: str) -> Array:
    """The numbers of columns in the resolved filters."""
    periods: Array = np.exp2(np.arange(LENGTHS))
    return np.r_[3, 3 + 2 * periods[:-1]] if lattice == "staggered" else periods


def resolve_lattice(
    lattice: str, R: float, a: float, peclets: Array, resolution: float = 1
) -> list[ResolvedLattice]:
    """Solve at each P above 0. The mesh, the Stokes flow and the assembly are shared between them."""
    if lattice == "staggered":
        # The inlet is no mirror plane of this lattice, so the first two columns get a flow of their own.
        centres = 0j, complex(a, HEIGHT)
        outlines = [Outline(R, centres, 0, a), Outline(R, centres, -a / 2, a)]
    else:
        outlines = [Outline(R, (0j,), 0, a / 2)]
    flows = [solve_flow(outline, resolution) for outline in outlines]
    layers = np.searchsorted(LAYER_PECLETS, peclets)
    results: dict[float, ResolvedLattice] = {}
    for count in np.unique(layers):
        channels = [build_channel(*pair, count) for pair in zip(outlines, flows, strict=True)]
        solver = _HalfPeriod(*channels)
        results |= {P: solver.solve(P, R, a) for P in peclets[layers == count]}
    return [results[P] for P in peclets]


class _HalfPeriod:
    """The period is the mirror image of `channel`, followed by `channel` itself."""

    def __init__(self, channel: Channel, entrance: Channel | None = None) -> None:
        self.channel, self.entrance, spaces = channel, entrance, channel.spaces
        self.length = 2 * np.ptp(spaces.nodes[0])
        # Γ1 is even about the mirror lines, and Γ2 is odd.
        self.even, self.odd = EndSystem(channel, np.array([], dtype=int)), EndSystem(channel, channel.mirrors)
        self.absorbing = EndSystem(channel, channel.walls)
        self.wall_mass = self.even.entries(channel.wall_mass)
        self.flux_mass = _flux_mass(channel, 1)
        if entrance:
            self.entering = EndSystem(entrance, entrance.walls)
            self.entrance_masses = -_flux_mass(entrance, 0), _flux_mass(entrance, 1)
            self.projection = _interpolation(channel.heights[1], entrance.heights[1])

        x, self.area = (spaces.nodes - spaces.nodes[..., :1])[..., None], spaces.dx.sum()
        normal, source = (spaces.stiffness @ x)[..., 0], (channel.advection @ x)[..., 0]
        source[0] -= source[0].sum() / self.area * channel.mass
        self.problems, self.at_rest = [], []
        for j, (system, parity) in enumerate([(self.even, -1), (self.odd, 1)]):
            load = system.vector(normal[j])
            fields = Factors(system, system.stiffness).solve_with_mirror(load, parity * load)
            self.at_rest.append(1 - load @ fields[0] / self.area)
            self.problems.append((system, parity, load, system.vector(source[j]), fields))

    def solve(self, P: float, R: float, a: float) -> ResolvedLattice:
        excess = []
        for system, parity, load, source, at_rest in self.problems:
            factors = Factors(system, system.stiffness + P * system.advection)
            fields = factors.solve_with_mirror(load + P * source, parity * (load - P * source))
            # The field at rest has the least energy, so the excess is the energy of the difference.
            stiffness, changes = system.matrix(system.stiffness), np.subtract(fields, at_rest)
            excess.append(sum(change @ (stiffness @ change) for change in changes) / (2 * self.area))
        dispersion = (1 - np.pi * R * R / a) * (self.at_rest[0] + excess[0])

        decay, periods = self._decay(self.absorbing, 0.0, P)
        sink = dispersion * decay**2 + P * decay
        slower = self._decay(self.even, sink * a / (2 * np.pi * R) * self.wall_mass, P)[0]
        bend = sink / (dispersion * slower**2 + P * slower) - 2
        return ResolvedLattice._make(
            [*self.at_rest, *excess, decay, sink, bend, self._attenuations(periods, P)]
        )

    def _decay(self, system: EndSystem, wall: Array | float, P: float) -> tuple[float, list[Segment]]:
        """λ, and the segments of 1, 2, 4, … periods."""
        half = Factors(system, system.stiffness + P * system.advection + wall).segment
        periods, rates = [half.mirrored().then(half)], []
        for doublings in range(MOST_DOUBLINGS):
            periods.append(periods[-1].then(periods[-1]))
            rates.append((periods[-2].log_forward - periods[-1].log_forward) / (2**doublings * self.length))
            if len(periods) >= LENGTHS and abs(rates[-1] - rates[-2]) < TOLERANCE * rates[-1]:
                break
        return rates[-1], periods[:LENGTHS]

    def _attenuations(self, periods: list[Segment], P: float) -> Array:
        mass, kept = self.flux_mass, self.absorbing.kept[1]
        if self.entrance:
            system, (mass, joint) = self.entering, self.entrance_masses
            first = Factors(system, system.stiffness + P * system.advection).segment
            shortest = first.then(first.mirrored())
            # The two meshes and flows differ slightly where they meet. The flux of solute is kept continuous.
            mismatch = P / 2 * (self.projection.T @ joint @ self.projection - self.flux_mass)[kept][:, kept]
            onto = self.projection[system.kept[1]][:, kept]
            first = Segment(
                first.upstream,
                first.backward @ onto,
                onto.T @ first.forward,
                onto.T @ first.downstream @ onto,
            )
            last = first._replace(downstream=first.downstream - mismatch).mirrored()
            first = first._replace(downstream=first.downstream + mismatch)
            periods = [shortest, *(first.then(middle).then(last) for middle in periods[:-1])]
            kept = system.kept[0]
        return np.array(
            [each.attenuation(mass[kept][:, kept], mass.sum(axis=1)[kept], P) for each in periods]
        )


def _flux_mass(channel: Channel, end: int) -> Array:
    """∫ (w·n) v u over one end: the symmetric part of advection, which cancels everywhere else."""
    dofs, chosen = channel.spaces.field.dofs, channel.ends[end]
    touching = np.isin(dofs, chosen).any(axis=1)
    selection = (dofs[touching, :, None] == chosen).astype(float)
    half = (selection.swapaxes(1, 2) @ channel.advection[touching] @ selection).sum(axis=0)
    return half + half.T


def _interpolation(nodes: Array, places: Array) -> Array:
    """The matrix that evaluates quartic elements on a line, with these `nodes`, at other `places`."""
    first: Indices = 4 * np.searchsorted(nodes[4:-1:4], places)
    t = (places - nodes[first]) / (nodes[first + 4] - nodes[first])
    matrix = np.zeros((len(places), len(nodes)))
    weights = np.vander(t, 5) @ np.linalg.inv(np.vander(np.linspace(0, 1, 5)))
    np.put_along_axis(matrix, first[:, None] + np.arange(5), weights, axis=1)
    return matrix
