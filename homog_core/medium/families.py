"""The family of cells that a lattice's name, or a list of obstacles, stands for."""

from ..errors import DesignError, choice
from ..geometry.shapes import checked_obstacles
from .cells import CellFamily
from .circles import circles
from .lattices import LATTICES


def check_lattice(lattice: str, obstacles: object) -> None:
    """Refuse a lattice that is unknown, or that does not go with these obstacles."""
    choice("lattice", lattice, LATTICES)
    if obstacles is not None and lattice != "rectangular":
        raise DesignError(
            'Custom obstacles make their own lattice, so lattice must be "rectangular". '
            "To stagger them, give two: at (−0.25, −0.25) and (0.25, 0.25).",
            "lattice",
        )


def cells_of(
    lattice: str = "rectangular", obstacles: object = None, depth: float | None = None
) -> CellFamily:
    """The cells of a lattice, of its pillars between plates `depth` apart, or of custom `obstacles`."""
    check_lattice(lattice, obstacles)
    if obstacles is None:
        return circles(lattice, depth)
    if depth is not None:
        raise DesignError(
            "depth is tabulated for pillars on a lattice of circles, not for custom shapes.", "depth"
        )
    from .custom_shapes import custom_cells

    return custom_cells(checked_obstacles(obstacles))
