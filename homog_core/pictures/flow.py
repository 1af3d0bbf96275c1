"""Stokes flow through the pores, on a staggered grid with the walls on the faces of the pixels.

A unit force drives a fluid of unit viscosity. A sample has a uniform pressure and no transverse velocity on
each end, and free slip on its sides. MINRES solves for the velocity and the pressure together. The pressure's
preconditioner adds the two limits of its Schur complement: the identity inside a pore, and over many pores a
Darcy problem whose mobility is the velocity that a unit force would cause if the fluid could be compressed.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from ..types import Array, Mask
from .grid import Grid, Transport, layer, no_transport, section_sums
from .krylov import Report, dot, minres
from .multigrid import Multigrid
from .network import PixelNodes, Values
from .threads import Threads


class Component:
    """One component of the velocity, on the open face after each pixel.

    A sample's arrays have one more layer in front, which stands for the fluid before the inlet.
    """

    def __init__(self, grid: Grid, cells: PixelNodes, axis: int) -> None:
        mask, self.axis, self.grid = cells.mask, axis, grid
        before, after = mask.copy(), np.roll(mask, -1, axis)
        self.volume = np.ones((len(mask),) + (1,) * (mask.ndim - 1), grid.dtype)
        if not grid.periodic and axis == 0:
            before[0], after[-1] = mask[1], mask[-1]
            self.volume[[0, -1]] = 0.5
        elif not grid.periodic:
            after[layer(axis, -1)] = False
        faces = before & after
        self.nodes = PixelNodes(faces, grid.periodic)
        self.walls = self._walls(faces, before | after)
        self.ends = np.zeros_like(self.volume)
        if not grid.periodic and axis != 0:
            # The layer in front is the inlet, which holds this component at zero but is no wall.
            self.walls[1] -= 2 * faces[1]
            self.ends[1] += 2
            self.ends[-1] += 2
        widths = [np.broadcast_to(self._width(other), faces.shape).copy() for other in range(mask.ndim)]
        self.viscous = self.nodes.network(self.walls + self.ends, grid.dtype, Threads(), widths)
        self.multigrid = Multigrid(self.viscous, self.nodes)
        self.force = self.nodes.gather(faces * self.volume)
        self.gradient = self._gradient(cells)

    def _width(self, other: int) -> Values:
        """The conductance of the links along the axis `other`, which is halved within an end face."""
        return np.ones_like(self.volume) if other == 0 else self.volume

    def _walls(self, faces: Mask, wetted: Mask) -> Values:
        """The conductance to the walls: 1 for a closed face on a wall, and 2 for one inside the solid."""
        walls = np.zeros(faces.shape, self.grid.dtype)
        for other in range(faces.ndim):
            closed = (~faces).astype(self.grid.dtype)
            if other != self.axis:
                closed += ~wetted
            for shift, edge in (1, 0), (-1, -1):
                beside = np.roll(closed, shift, other)
                # A sample's side stops the flow into it, and lets the flow along it slip.
                into_side = other == self.axis and other != 0
                if not self.grid.periodic and not into_side:
                    beside[layer(other, edge)] = 0
                walls += beside * self._width(other)
        return walls * faces

    def _gradient(self, cells: PixelNodes) -> sparse.csr_array:
        """The pressure after each face less the pressure before it. Beyond a sample's ends it is zero."""
        numbers = cells.numbers()
        sides = np.column_stack(
            [self.nodes.gather(numbers), self.nodes.gather(np.roll(numbers, -1, self.axis))]
        )
        signs = (sides >= 0) * np.array([-1, 1], self.grid.dtype)
        starts = np.arange(0, sides.size + 1, 2, dtype=np.int32)
        return sparse.csr_array(
            (signs.ravel(), sides.clip(0).ravel(), starts), (len(sides), len(cells.pixels))
        )

    def mobility(self) -> Values:
        """The field of velocities that a unit force on every face would cause with no pressure, roughly."""
        ones = np.ones_like(self.force)
        return self.nodes.scatter(np.maximum(self.multigrid(ones), 1 / self.viscous.diagonal))

    def dissipation(self, velocity: Values) -> tuple[Array, float]:
        """The viscous dissipation of a field of this component in each layer, and the total at the walls."""
        at_walls = section_sums(self.walls * velocity, velocity)
        total, between = at_walls + section_sums(self.ends * velocity, velocity), np.zeros(len(velocity))
        for other in range(velocity.ndim):
            shear = (np.roll(velocity, -1, other) - velocity) * self.grid.links(self.nodes.mask, other)
            sums = section_sums(shear * self._width(other), shear)
            if other == 0:
                between = sums
            else:
                total += sums
        if self.axis != 0:
            return total + (between + np.roll(between, 1)) / 2, at_walls.sum()
        if not self.grid.periodic:
            total[[0, -1]] *= 2  # An end face belongs to one layer of pixels alone.
        return (total + np.roll(total, 1)) / 2 + np.roll(between, 1), at_walls.sum()


class Stokes:
    """The symmetric system of momentum and mass. A vector holds the velocities, then the pressure."""

    def __init__(self, grid: Grid) -> None:
        mask, self.threads = grid.pores.mask, grid.threads
        if not grid.periodic:
            mask = np.concatenate([np.zeros_like(mask[:1]), mask])
        self.cells = PixelNodes(mask, grid.periodic)
        self.components = self.threads.map(lambda axis: Component(grid, self.cells, axis), range(mask.ndim))
        sizes = [len(component.force) for component in self.components] + [len(self.cells.pixels)]
        self.parts = [slice(*ends) for ends in pairwise(np.cumsum([0, *sizes]).tolist())]

        mobility = self.threads.map(Component.mobility, self.components)
        ground = np.zeros(mask.shape, grid.dtype)
        ground.flat[grid.pores.anchors] = max(field.max() for field in mobility)
        if not grid.periodic:
            ground[1] += 2 * mobility[0][0]
            ground[-1] += 2 * mobility[0][-1]
        self.darcy = Multigrid(self.cells.network(ground, grid.dtype, Threads(), mobility), self.cells)

    def force(self, axis: int) -> Values:
        """The right-hand side for a unit force along an axis."""
        component = self.components[axis]
        source = np.zeros(self.parts[-1].stop, component.force.dtype)
        source[self.parts[axis]] = component.force
        return source

    def multiply(self, vector: Values) -> Values:
        """The matrix times a vector."""
        result = np.empty_like(vector)

        def momentum_and_mass(component: Component) -> Values:
            part = self.parts[component.axis]
            result[part] = (
                component.viscous.outflow(vector[part]) + component.gradient @ vector[self.parts[-1]]
            )
            return component.gradient.T @ vector[part]

        result[self.parts[-1]] = sum(self.threads.map(momentum_and_mass, self.components))
        return result

    def precondition(self, vector: Values) -> Values:
        """An approximate inverse of the viscous blocks and of the pressure's Schur complement."""
        cycles = [component.multigrid for component in self.components] + [self.darcy]
        blocks = self.threads.map(lambda index: cycles[index](vector[self.parts[index]]), range(len(cycles)))
        blocks[-1] += vector[self.parts[-1]]
        return np.concatenate(blocks)


def solve_flow(grid: Grid, reports: list[Report]) -> Transport:
    """K in pixels squared. The picture must have some solid, and each open axis has a report."""
    mask, stokes = grid.pores.mask, Stokes(grid)
    solutions = {
        axis: minres(stokes.multiply, stokes.precondition, stokes.force(axis), grid.tolerance, report)
        for axis, report in zip(grid.pores.axes, reports, strict=True)
    }
    tensor = np.zeros((mask.ndim, mask.ndim))
    for column, solution in solutions.items():
        residual = stokes.force(column) - stokes.multiply(solution)
        for row, other in solutions.items():
            # With the residual's term, the error is the product of the two fields' errors.
            tensor[row, column] = (dot(stokes.force(row), solution) + dot(other, residual)) / mask.size
    if 0 not in solutions:
        return no_transport(tensor, mask.shape)

    inside = slice(-len(mask), None)
    velocity = [each.nodes.scatter(solutions[0][stokes.parts[each.axis]]) for each in stokes.components]
    layers, at_walls = zip(*map(Component.dissipation, stokes.components, velocity), strict=True)
    dissipation = np.sum(layers, axis=0)[inside]
    pressure = stokes.cells.scatter(solutions[0][stokes.parts[-1]])[inside]
    flux = [part[inside] for part in velocity]
    return Transport((tensor + tensor.T) / 2, dissipation, sum(at_walls) / dissipation.sum(), pressure, flux)
