"""The ways in which a cell of round obstacles can be impossible, and the words that say so."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..types import Mask
from .cells import VANISHING, Geometry, Rule
from .lattices import MAX_SPACING, MIN_RADIUS, Lattice
from .lattices.lattice import Neighbour

OWN_RULES = [
    *VANISHING,
    Rule("The obstacles vanish", "R", -1, "must be above 0", lambda g: g.size <= 0, own=True),
    Rule(
        "The obstacles vanish",
        "R",
        -1,
        f"the least is {MIN_RADIUS:g}",
        lambda g: g.size < MIN_RADIUS,
        own=True,
    ),
    Rule(
        "The cell is too long",
        "a",
        1,
        f"the most is {MAX_SPACING:g}",
        lambda g: g.a > MAX_SPACING,
        own=True,
    ),
    Rule("Obstacles overlap", "R", 1, "the most is 0.5", lambda g: 0.5 + 1e-9 * (g.gaps[0] == 0) < g.size),
]


def _overlap_rule(gap: int, neighbour: Neighbour) -> Rule:
    columns, heights, limit = neighbour
    if neighbour.diagonal:
        return Rule(
            "Obstacles overlap diagonally",
            "R",
            1,
            lambda g: f"the most is {limit} = {np.hypot(columns * g.a, heights) / 2:.4g}",
            lambda g: g.gaps[gap] < 0,
            gap=gap,
        )
    return Rule(
        "Obstacles overlap along the flow",
        "a",
        -1,
        lambda g: f"the least is {limit} = {2 * g.size / columns:.4g}",
        lambda g: ~(g.gaps[gap] >= 0),
        gap=gap,
    )


def _table_rules(lattice: Lattice) -> Iterator[Rule]:
    kind = "pillars between plates" if lattice.depth else lattice.name
    for name, (low, high) in lattice.table_ranges.items():
        fault, limit = f"The table of {kind} has no such cell", f"it covers {name} from {low:g} to {high:g}"
        yield Rule(fault, name, -1, limit, partial(_past, name, -1, low))
        yield Rule(fault, name, 1, limit, partial(_past, name, 1, high))


def _past(name: str, side: int, end: float, geometry: Geometry) -> Mask:
    return side * (geometry.of(name) - end) > 1e-12 * end


def rules_of(lattice: Lattice) -> list[Rule]:
    """In the order in which they are reported."""
    overlaps = [_overlap_rule(gap, each) for gap, each in enumerate(lattice.neighbours) if each.columns]
    return [*OWN_RULES, *overlaps, *_table_rules(lattice)]
