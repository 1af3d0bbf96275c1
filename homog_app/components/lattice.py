"""The picture of the lattice. `assets/0-shared/lattice.js` paints it from these values of a frame."""

import numpy as np

from homog_core import Design, Medium
from homog_core.design.lattice import MAX_CELLS, NO_LATTICE
from homog_core.medium.custom_shapes import custom_cells
from homog_core.medium.lattices import LATTICES
from homog_core.medium.placement import place_obstacles

from ..figures.readings import SolvedDesign
from ..framework.page import Frame, Props

DEFAULT_LATTICE: str = NO_LATTICE.lattice
TINTS = np.linspace(0, 1, 41)


def cells_drawn(design: Design, medium: Medium | None = None) -> tuple[int, Props]:
    """How many cells to draw, and the caption that says so."""
    cells, note = design.cells, ""
    if real := design.real_cells(medium):
        cells = max(round(real), 1) if real <= MAX_CELLS else design.cells
        note = f"{real:,.0f} cells long" if real <= MAX_CELLS else f"drawn, of {real:,.0f}"
    hidden = real is not None and real <= MAX_CELLS
    return cells, {
        "cells-field": {"hidden": hidden},
        "cells-note": {"children": note},
    }


def lattice_pattern(design: Design) -> Frame:
    """What a drag does not change. An outline is its centroid, then its points from there, each as x, y."""
    outlines = []
    if design.obstacles:
        contacts = custom_cells(design.obstacles).contacts
        outlines = [
            np.r_[z, outline] for z, outline in zip(contacts.centroids, contacts.outlines, strict=True)
        ]
    return {
        "lattice-shift": LATTICES[design.lattice].shift,
        "lattice-dimensions": LATTICES[design.lattice].dimensions,
        "lattice-outlines": np.concatenate([[], *outlines]).view(float).round(6),
        "lattice-counts": [len(outline) for outline in outlines],
    }


def lattice_frame(reading: SolvedDesign, cells: int) -> Frame:
    """The obstacles of one row, and the concentration that tints the fluid."""
    epsilon, x, R = place_obstacles(reading.medium, cells)
    tint = np.interp(TINTS, reading.solution.x, reading.solution.C)
    return {
        "lattice-epsilon": epsilon,
        "lattice-x": x,
        "lattice-R": R,
        "lattice-tint": tint,
        "lattice-length": reading.length,
    }
