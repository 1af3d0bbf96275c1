"""Where the elements' edges go: close together at the ports' ends, at steps and in thin layers."""

from itertools import pairwise

import numpy as np

from ...medium.conditions import Conditions
from ...types import Array
from .layers import LayerAverages
from .ports import Port, is_far, normal_axis

# Sizes, as shares: of a side; of the distance to the nearest mark; and of a port, at a sharp or mild mark.
LARGEST, GROWTH, SINGULAR, MILD = 1 / 20, 0.6, 2e-3, 0.02
MAX_GRADED_STEPS, MAX_SPLITS, MISFIT, PINCHED = 6, 100, 1e-6, 0.03

Mark = tuple[float, float]
"""A place that must be an edge, and the size of the elements beside it."""


def mesh_edges(
    layers: LayerAverages, width: float, ports: tuple[Port, Port], conditions: Conditions, resolution: float
) -> tuple[Array, Array]:
    """The elements' edges along x and along y."""
    spans = 1.0, width
    marks: tuple[list[Mark], list[Mark]] = [], []
    for port in ports:
        normal, along = normal_axis(port.side), 1 - normal_axis(port.side)
        wall = spans[normal] * is_far(port.side)
        for end in port.start, min(port.end, spans[along]):
            x = end if normal else wall
            # Where a port ends on a straight wall, or in a corner of a tilted medium, gradients are infinite.
            singular = layers.tilted or 0 < end < spans[along]
            sizes = _reach(layers, x, port, spans) * (SINGULAR / resolution if singular else MILD)
            if ports[0].side == ports[1].side and _meet(ports, end):
                sizes /= 5  # All the flow crowds into this end of the outlet.
            if port is ports[0]:
                decay = _decay_lengths(layers, x, conditions.Pe * (np.arange(2) == normal))
                sizes = np.clip(decay / 8, sizes * 1e-4, sizes)
                if 1e-7 < decay[normal] / spans[normal] < LARGEST:
                    marks[normal].append((abs(wall - 2 * decay[normal]), decay[normal] / 2))
            marks[normal].append((wall, sizes[normal]))
            marks[along].append((end, sizes[along]))
        if normal:
            # Where the medium at a bottom or top port is nearly closed across, flow turns in a thin layer.
            x, stretch = _tightest(layers, port)
            if stretch < PINCHED:
                marks[0].append((x, SINGULAR * port.length / 10))
                marks[1].append((wall, SINGULAR * max(stretch, 1e-4) * min(port.length, width) / 2))
    for x in layers.steps[:MAX_GRADED_STEPS]:
        marks[0].append((x, MILD * min(_reach(layers, x, port, spans)[0] for port in ports)))
        for port in ports:
            if normal_axis(port.side) and port.start < x < port.end:  # The flux jumps along the port.
                sizes = SINGULAR * _reach(layers, x, port, spans) / resolution
                marks[0].append((x, sizes[0]))
                marks[1].append((width * is_far(port.side), sizes[1]))
    for axis, span in enumerate(spans):
        marks[axis].extend((end, MILD * min(span, 4 * spans[1 - axis]) / 4) for end in (0, span))
    return _follow(layers, _graded(marks[0], 1, resolution), resolution), _graded(marks[1], width, resolution)


def _tightest(layers: LayerAverages, port: Port) -> tuple[float, float]:
    """The place along a bottom or top port where √(K22/K11) is least, and that value."""
    x = np.r_[port.start, layers.x[(layers.x > port.start) & (layers.x < port.end)], min(port.end, 1)]
    K11, _, K22 = layers.at(x).K + 1e-100
    least = np.argmin(K22 / K11)
    return float(x[least]), float(np.sqrt(K22[least] / K11[least]))


def _meet(ports: tuple[Port, Port], place: float) -> bool:
    return all(min(abs(place - port.start), abs(place - port.end)) < port.length / 10 for port in ports)


def _reach(layers: LayerAverages, x: float, port: Port, spans: tuple[float, float]) -> Array:
    """How far a port is felt along x and along y. Anisotropy shortens it in the harder direction."""
    K, D, _ = layers.at(np.clip([x - 1e-9, x + 1e-9], 0, 1))
    T11, _, T22 = np.hstack([K, D]) + 1e-100
    stretch = np.array([np.ones_like(T11), np.sqrt(T22 / T11)])
    room = np.array(spans)
    room[1 - normal_axis(port.side)] = port.length
    reach = (stretch * (room[:, None] / stretch).min(axis=0)).min(axis=1)
    return np.maximum(reach, 0.03 * room.min())


def _decay_lengths(layers: LayerAverages, x: float, speed: Array) -> Array:
    """Over which uptake empties the feed, along x and along y."""
    _, D, surface = layers.at(np.array([x]))
    sink = layers.rate * surface[0] + 1e-100
    lengths = (speed + np.sqrt(speed**2 + 4 * D[::2, 0] * sink)) / (2 * sink)
    return np.where(lengths > 0, lengths, np.inf)


def _graded(marks: list[Mark], span: float, resolution: float) -> Array:
    places, sizes = np.array(marks).T
    sizes = np.maximum(sizes, 1e-10 * span)
    fixed = [0.0, span]
    for place in places:
        if np.abs(np.subtract(fixed, place)).min() > sizes.min() / 100:
            fixed.append(place)
    edges = [np.zeros(1)]
    for low, high in pairwise(sorted(fixed)):
        near = np.geomspace(min(sizes.min() / (high - low), 0.1) / 4, 0.5, 300)
        s = low + (high - low) * np.r_[0, near, 1 - near[-2::-1], 1]
        size = np.minimum((sizes + GROWTH * np.abs(s[:, None] - places)).min(axis=1), LARGEST * span)
        count = np.r_[0, np.cumsum(2 * resolution * np.diff(s) / (size[:-1] + size[1:]))]
        inner = np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1])) + 1)[1:-1], count, s)
        edges.append(np.r_[inner, high])
    return np.concatenate(edges)


def _follow(layers: LayerAverages, edges: Array, resolution: float) -> Array:
    """Split the elements that fit the medium worst: at their largest step, or else in half."""
    most = len(edges) + int(MAX_SPLITS * resolution)
    while len(edges) < most:
        misfit = layers.fit(edges).misfit * (np.diff(edges) > 1e-8)
        bar = max(MISFIT / resolution**4, misfit.max() / 30)
        worst = np.argsort(-misfit)[: min(np.count_nonzero(misfit > bar), most - len(edges))]
        if not worst.size:
            break
        cuts = []
        for low, high in zip(edges[worst], edges[worst + 1], strict=True):
            inside = layers.steps[np.abs(layers.steps - (low + high) / 2) < 0.499 * (high - low)]
            cuts.append(inside[0] if 0 < len(inside) < 4 else (low + high) / 2)
        edges = np.union1d(edges, cuts)
    return edges
