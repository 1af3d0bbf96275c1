"""Layers of ever smaller elements round the corners at which the fields are singular."""

from dataclasses import replace

import numpy as np

from ..types import Array, Indices
from .mesh import Mesh

# Each layer's size over the one outside it.
RATIO = 0.4
# The share of a corner's energy that may be lost in the innermost layer, at resolution 1.
TOLERANCE = 1e-5


def layers_needed(angle: Array, resolution: float) -> Indices:
    """In a fluid angle ω the fields go as r^λ, with λ near π/ω. A mild corner holds little of that energy."""
    power = np.pi / np.maximum(angle, 1)
    strength = 4 * (1 - power) ** 2 * (angle > 2)
    excess = np.log(np.maximum(strength * resolution**5 / TOLERANCE, 1))
    return np.round(excess / (-2 * power * np.log(RATIO))).astype(int)


def grade(mesh: Mesh, resolution: float) -> Mesh:
    triangle, side = np.nonzero(mesh.wall >= 0)
    layers = np.zeros(mesh.triangles.max() + 1, dtype=int)
    angles = mesh.boundary.angle[mesh.wall[triangle, side]]
    layers[mesh.triangles[triangle, (side + 1) % 3]] = layers_needed(angles, resolution)
    rank = 1 + np.random.default_rng(0).permutation(len(layers))
    while layers.any():
        # Two corners of one triangle take turns.
        ranks = np.zeros(mesh.triangles.max() + 1, dtype=int)
        ranks[: len(layers)] = rank * (layers > 0)
        local = ranks[mesh.triangles]
        ranks[mesh.triangles[local < local.max(axis=1, keepdims=True)]] = 0
        layers -= ranks[: len(layers)] > 0
        mesh = _peel(mesh, *np.nonzero(ranks[mesh.triangles]))
    return mesh


def _peel(mesh: Mesh, fan: Indices, apex: Indices) -> Mesh:
    """Cut each triangle (c, p, q) into a small (c, p′, q′), and two that fill the rest."""
    turned = fan[:, None], (apex[:, None] + np.arange(3)) % 3
    vertices, corners, wall = mesh.triangles[turned], mesh.corners[turned], mesh.wall[turned]
    count = mesh.triangles.max() + 1
    new = count + np.unique(vertices[:, :1] * count + vertices[:, 1:], return_inverse=True)[1].reshape(-1, 2)
    places = corners[:, :1] + RATIO * (corners[:, 1:] - corners[:, :1])

    # Side 0 runs from c, against a segment that ends there. Side 2 runs against one that starts there.
    boundary, inner = mesh.boundary, np.full((len(fan), 2), -1)
    for k, side, tip, cut in (0, 0, 1, 1 - RATIO), (1, 2, 0, RATIO):
        rows = np.flatnonzero(wall[:, side] >= 0)
        old = wall[rows, side]
        split = boundary[old]
        places[rows, k] = corners[rows, 0] + split.at(cut) - split.at(tip)
        inner[rows, k] = len(boundary) + np.arange(len(old))
        boundary = boundary[np.r_[np.arange(len(boundary)), old]]
        t = split.start + cut * (split.end - split.start)
        before, after = (old, inner[rows, k]) if tip else (inner[rows, k], old)
        boundary.end[before] = boundary.start[after] = t

    # Points are numbered c, p, q, p′, q′, and sides cp, pq, qc, cp′, q′c, none.
    vertices, corners = np.hstack([vertices, new]), np.hstack([corners, places])
    wall = np.hstack([wall, inner, np.full((len(fan), 1), -1)])
    diagonals = np.linalg.norm(corners[:, [2, 1]] - corners[:, [3, 4]], axis=2)
    shorter = diagonals.argmin(axis=1)
    points = np.array([[[0, 3, 4], [3, 1, 2], [3, 2, 4]], [[0, 3, 4], [3, 1, 4], [4, 1, 2]]])[shorter]
    sides = np.array([[[3, 5, 4], [0, 1, 5], [5, 2, 5]], [[3, 5, 4], [0, 5, 5], [5, 1, 2]]])[shorter]
    row = np.arange(len(fan))[:, None, None]
    return replace(
        mesh,
        triangles=np.vstack([np.delete(mesh.triangles, fan, axis=0), vertices[row, points].reshape(-1, 3)]),
        corners=np.vstack([np.delete(mesh.corners, fan, axis=0), corners[row, points].reshape(-1, 3, 2)]),
        wall=np.vstack([np.delete(mesh.wall, fan, axis=0), wall[row, sides].reshape(-1, 3)]),
        boundary=boundary,
    )
