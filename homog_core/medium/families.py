"""The family of cells that a lattice's name, or a list of obstacles, stands for."""

from ..errors import DesignError, choice
from ..geometry.shapes import checked_obstacles
from .cells import CellFamily
from .circles import circles
from .lattices import LATTICES


def check_lattice(lattice: str, obstacles: object) -> None:
    choice("lattice", lattice, LATTICES)
    if obstacles is not None and lattice != "rectangular":
        raise DesignError(
            'Custom obstacles make their own lattice, so lattice must be "rectangular". '
            "To stagger them, give two: at (−0.25, −0.25) and (0.25, 0.25).",
            "lattice",
        )


def cells_of(lattice: str = "rectangular", obstacles: object = None) -> CellFamily:
    check_lattice(lattice, obstacles)
    if obstacles is None:
        return circles(lattice)
    from .custom_shapes import custom_cells

    return custom_cells(checked_obstacles(obstacles))
