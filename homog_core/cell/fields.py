"""The finite-element fields of a solved cell, element by element."""

from dataclasses import dataclass

from ..types import Array


@dataclass(frozen=True, eq=False)
class CellFields:
    """The elements tile the plane once per period, but need not lie inside the cell's own rectangle.

    Nodes are those of `spaces.FIELD`, and for `head` those of `spaces.PRESSURE`. Drive 0 is along x1.
    """

    a: float
    nodes: Array  # 2 × element × node
    velocity: Array  # drive × component × element × node
    head: Array  # drive × element × node: π − x_j
    potential: Array  # drive × element × node: x_j − Γ_j
    passable: Array  # the projection onto the directions that are not blocked
