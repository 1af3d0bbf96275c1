"""A first resolution from the bed's transfer units, and finer ones after it.

The rules are ours. They were set on seeded random beds, which `benchmarks/sorption.py` solves again.
"""

import math
from itertools import pairwise

import numpy as np

from ...types import Array
from .bed import PorousBed
from .column import Resolution

ELEMENT_NODES, TOLERANCE = 7, 3.5e-4
MAX_ELEMENTS, MAX_GRAIN_NODES, MAX_KINKS = 200, 48, 200
# How many times wider an element is than the next one downstream, and than it is once refined.
GRADING, REFINEMENT = 1.8, 1.5


def first_resolution(bed: PorousBed) -> Resolution:
    """A resolution at which most beds have an error below 1e-3 of the feed."""
    ends = np.array([0.0, *(sorbent.end for sorbent in bed.sorbents)])
    local, time = bed.at(np.r_[0.01, 0.99, (ends[1:] + ends[:-1]) / 2]), bed.contact_time
    partition = bed.partitions(bed.highest_feeds)[local.layer]
    inner = local.porosity * local.pore_diffusivity + partition * local.surface_diffusivity
    # The numbers of transfer units of the film and of the grains, and the inverse of the Péclet number.
    film = 3 * (1 - local.phi) * local.film * time / local.radius
    grain = 15 * (1 - local.phi) * inner * time / local.radius**2
    dispersion = local.dispersion * time / bed.packing.thickness**2
    # This is 0 for a linear isotherm, and 1 for one that is flat at the feed.
    at_half = bed.partitions(bed.highest_feeds / 2)[local.layer]
    curvature = np.minimum(np.abs(np.log2(at_half / partition)), 1).max(axis=1, keepdims=True)

    # A linear isotherm's front spreads as the root of the distance. A favourable one's keeps its width, and
    # forgets what happened to it upstream, unless it pushes another solute ahead.
    units = float((1 / (1 / film + 1 / grain + dispersion)).max())
    sharpness = float((curvature / (1 / np.minimum(film, 2 * grain) + dispersion)).max())
    widest = min(0.6, 4.5 / math.sqrt(units))
    last = min(widest, 5 / max(sharpness, 1e-9))
    if bed.solutes_compete:
        widest = min(widest, 2 * last)
    widest, last = max(widest, 1 / 40), max(last, 1e-3)

    # With fast films and slow grains, the solute stays in a thin shell. Pore diffusion sharpens its edge.
    biot = float((5 * film / grain).max())
    shell = min(float(1 / grain.min()), biot / 30)
    edge = max(0.25, float((curvature * local.porosity * local.pore_diffusivity / inner).max()))
    grain_nodes = min(int(4.3 + 0.5 * edge * math.sqrt(min(biot, 30)) + 3.7 * math.sqrt(shell)), 24)
    # A front that does not sharpen itself gathers the errors of all the steps.
    steps = math.sqrt(units) * (1 - float(curvature.min())) ** 4
    tolerance = TOLERANCE / max(1 + bed.solutes_compete, steps / 3)
    return Resolution(_with_breaks(_graded(last, widest), bed), ELEMENT_NODES, grain_nodes, tolerance)


def refined(resolution: Resolution, bed: PorousBed, along: bool, inside: bool) -> Resolution:
    """The next resolution, with shorter steps, and more nodes `along` the bed and `inside` the grains."""
    edges, nodes = resolution.edges, resolution.grain_nodes
    if along:
        edges = _with_breaks(edges, bed, min(REFINEMENT, MAX_ELEMENTS / (len(edges) - 1)))
    if inside:
        nodes = min(math.ceil(REFINEMENT * nodes), MAX_GRAIN_NODES)
    return Resolution(edges, resolution.element_nodes, nodes, max(0.6 * resolution.tolerance, 2e-6))


def follows_profiles(bed: PorousBed) -> bool:
    """Whether the elements end at every kink of the porosity and of the grain size."""
    return len(bed.packing.knots) <= MAX_KINKS


def _graded(last: float, widest: float) -> Array:
    """Edges whose spacing grows from `last` at the outlet up to `widest`."""
    distances, width = [0.0], last
    while distances[-1] < 1:
        distances.append(distances[-1] + width)
        width = min(GRADING * width, widest)
    return 1 - np.array(distances[::-1]) / distances[-1]


def _with_breaks(edges: Array, bed: PorousBed, factor: float = 1.0) -> Array:
    """Edges that are `factor` times as close as these, and that fall on every change of layer."""
    breaks = np.array([0.0, *(sorbent.end for sorbent in bed.sorbents)])
    if follows_profiles(bed):
        breaks = np.union1d(breaks, bed.packing.knots)
    breaks = np.r_[0, breaks[1:][np.diff(breaks) > 1e-9][:-1], 1]
    counts = np.arange(len(edges))
    parts = [np.zeros(1)]
    for start, end in pairwise(breaks):
        first, last = np.interp([start, end], edges, counts)
        own = np.linspace(first, last, max(math.ceil(factor * (last - first) - 0.01), 1) + 1)
        parts.append(np.r_[np.interp(own[1:-1], counts, edges), end])
    return np.concatenate(parts)
