"""The table of a custom circle's whole usual region, from the shipped table in place of 200 solves."""

from contextlib import contextmanager
from unittest.mock import patch

import numpy as np

import homog_core as hc
from homog_core.medium.custom_shapes import custom_cells
from homog_core.tables import on_demand
from homog_core.tables.solves import ROWS

CIRCLE = hc.Circle(0.24)


@contextmanager
def pretend_to_solve():
    def solve_cells(cells, *_):
        cell = hc.properties(R=[shapes[0].R for _, shapes in cells], a=[a for a, _ in cells])
        return np.array([getattr(cell, name) for name in ROWS])

    allowed = on_demand._forbidden.set(False)
    with patch("homog_core.tables.custom.solve_cells", solve_cells):
        yield
    on_demand._forbidden.reset(allowed)


def tabulate_circle():
    with pretend_to_solve():
        custom_cells((CIRCLE,)).tabulate_usual()
