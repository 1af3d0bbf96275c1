"""Diffusion through the pores, by finite volumes on the pixels.

The concentration is C = Γ − x along the driven axis, so the flux across a face is 1 − ΔΓ along that axis and
−ΔΓ along the others. Γ is periodic in a cell. In a sample it is zero on the two end faces, half a pixel from
the first centres, and no flux crosses the sides.
"""

import numpy as np

from ..types import Mask
from .grid import Grid, Transport, layer, no_transport, section_sums
from .krylov import Report, conjugate_gradients, dot
from .multigrid import Multigrid
from .network import PixelNodes, Values


def solve_diffusion(grid: Grid, reports: list[Report]) -> Transport:
    """φD from the dissipation, whose error is the square of the field's. Each open axis has a report."""
    mask = grid.pores.mask
    links = [grid.links(mask, axis) for axis in range(mask.ndim)]
    potentials = _potentials(grid, links, reports)
    fluxes = {axis: _flux(potential, links, axis) for axis, potential in potentials.items()}
    tensor = np.zeros((mask.ndim, mask.ndim))
    for row in fluxes:
        for column in fluxes:
            tensor[row, column] = sum(map(dot, fluxes[row], fluxes[column])) / mask.size
    if 0 not in fluxes:
        return no_transport(tensor, mask.shape)

    potential, flux = potentials[0], fluxes[0]
    along, *across = (section_sums(part, part) for part in flux)
    dissipation = (along + np.roll(along, 1)) / 2 + np.sum(across, axis=0)
    beside_walls = _beside_walls(grid, links, flux)
    if not grid.periodic:
        inflow, outflow = (1 - 2 * potential[0]) * mask[0], (1 + 2 * potential[-1]) * mask[-1]
        dissipation[0] += dot(inflow, inflow) / 2
        dissipation[-1] += dot(outflow, outflow) / 2
        flux[0][-1] = outflow
        tensor[0, 0] = dissipation.sum() / mask.size
    return Transport(tensor, dissipation, beside_walls / dissipation.sum(), potential, flux)


def _potentials(grid: Grid, links: list[Mask], reports: list[Report]) -> dict[int, Values]:
    mask = grid.pores.mask
    nodes = PixelNodes(mask, grid.periodic)
    ground = np.zeros(mask.shape, np.int8)
    ground.flat[grid.pores.anchors] = 1
    if not grid.periodic:
        ground[[0, -1]] = 2
    network = nodes.network(ground, grid.dtype, grid.threads)
    multigrid = Multigrid(network, nodes)
    potentials = {}
    for axis, report in zip(grid.pores.axes, reports, strict=True):
        # The flux of Γ = 0 piles up in the pixels in front of a wall.
        excess = np.roll(links[axis], 1, axis).view(np.int8) - links[axis].view(np.int8)
        energy = float(np.count_nonzero(links[axis]))
        if not grid.periodic:
            excess[0] += mask[0]
            excess[-1] -= mask[-1]
            energy += np.count_nonzero(mask[[0, -1]]) / 2
        source = nodes.gather(excess).astype(grid.dtype)
        solution = conjugate_gradients(network.outflow, multigrid, source, energy, grid.tolerance, report)
        potentials[axis] = nodes.scatter(solution)
    return potentials


def _flux(potential: Values, links: list[Mask], driven: int) -> list[Values]:
    flux = []
    for axis, linked in enumerate(links):
        part = np.roll(potential, -1, axis)
        np.subtract(potential, part, out=part)
        if axis == driven:
            part += 1
        part *= linked
        flux.append(part)
    return flux


def _beside_walls(grid: Grid, links: list[Mask], flux: list[Values]) -> float:
    """The dissipation in the links beside a step in a wall, where pixels misrepresent a smooth surface."""
    mask, total = grid.pores.mask, 0.0
    for axis, part in enumerate(flux):
        steps = np.zeros(mask.shape, np.uint8)
        # A link is beside a step if its neighbour across the flux has a pore at only one end.
        broken = (mask ^ np.roll(mask, -1, axis)).view(np.uint8)
        for other in set(range(mask.ndim)) - {axis}:
            for shift, edge in (1, 0), (-1, -1):
                beside = np.roll(broken, shift, other)
                if not grid.periodic:
                    beside[layer(other, edge)] = 0
                steps += beside
        total += dot(part * steps, part)
    return total / (mask.ndim - 1)
