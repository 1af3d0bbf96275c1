"""`solve_cell`: from obstacles to the permeability and diffusivity tensors."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import DesignError, number_between
from ..geometry.arcs import Arcs
from ..geometry.shapes import Shape
from ..geometry.tips import without_tips
from ..geometry.union import refuse_fine_gaps
from ..geometry.walls import Walls, measure_cell
from ..types import Array
from .corners import grade
from .fields import CellFields
from .mesh import triangulate
from .problems import solve_diffusion, solve_stokes
from .spaces import FIELD, PRESSURE, build_spaces

RESOLUTIONS = 0.5, 4
MAX_ANISOTROPY = 1e16
# The error is estimated as this many times the change on a mesh this much finer, plus rounding.
SAFETY, FINER, ROUNDING = 2, 1.6, 1e-9


@dataclass(frozen=True, eq=False)
class CellSolution:
    """`pockets` holds the areas of sealed pockets of fluid, which count towards neither `phi` nor `F`.

    `K_error` and `D_error` estimate each tensor's error over its largest entry, if that was asked for.
    """

    phi: float
    F: float
    K: Array
    D: Array
    pockets: tuple[float, ...]
    elements: int
    _fields: CellFields = field(repr=False)
    K_error: float | None = None
    D_error: float | None = None

    @property
    def blocked(self) -> tuple[float, ...]:
        """The directions in which nothing passes, in degrees anticlockwise from x1."""
        passable = self._fields.passable
        return {0: (0.0, 90.0), 1: (_angle(np.eye(2) - passable),), 2: ()}[round(passable.trace())]

    @property
    def K_principal(self) -> Array:
        """The principal values, largest first."""
        return self._principal(self.K)

    @property
    def D_principal(self) -> Array:
        return self._principal(self.D)

    @property
    def K_angle(self) -> float:
        """The major axis, in degrees anticlockwise from x1: above −90, and up to 90."""
        return _angle(self.K)

    @property
    def D_angle(self) -> float:
        return _angle(self.D)

    @property
    def K_axes(self) -> Array:
        """The principal axes, as unit columns in the order of the values."""
        return _axes(self.K_angle)

    @property
    def D_axes(self) -> Array:
        return _axes(self.D_angle)

    def _principal(self, tensor: Array) -> Array:
        (p, q), (_, r) = tensor
        major = (p + r) / 2 + np.hypot((p - r) / 2, q)
        # From the determinant, which keeps a minor value that is far below the major one.
        return np.array([major, 0.0 if self.blocked else min((p * r - q * q) / major, major)])


def _angle(tensor: Array) -> float:
    (p, q), (_, r) = tensor
    # Entries within the solver's error would give an isotropic cell an arbitrary axis.
    stretch, shear = (value if abs(value) > 1e-6 * (p + r) else 0.0 for value in (p - r, 2 * q))
    return float(np.degrees(np.arctan2(shear, stretch)) / 2)


def _axes(degrees: float) -> Array:
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin], [sin, cos]])


def solve_cell(
    a: float, obstacles: Sequence[Shape], *, resolution: float = 1, estimate_error: bool = False
) -> CellSolution:
    """Solve the Stokes and diffusion problems of a periodic a × 1 cell, by finite elements.

    Obstacles may cross the cell's edge, and merge where they overlap. `resolution` divides every element's
    size. `estimate_error` solves again on a finer mesh, which takes about three times as long again.
    """
    resolution = number_between("resolution", resolution, *RESOLUTIONS)
    walls = measure_cell(a, obstacles)
    if not walls.open:
        return replace(_sealed(walls), K_error=0.0, D_error=0.0) if estimate_error else _sealed(walls)
    loops = without_tips(walls.open, walls.period)
    refuse_fine_gaps(loops, walls.period)
    cell = _solve(walls, loops, resolution)
    if not estimate_error:
        return cell
    try:
        other = _solve(walls, loops, resolution * FINER)
    except DesignError:
        # A coarser mesh overstates the error, but stays within the limit on size.
        other = _solve(walls, loops, max(resolution / FINER, 0.4))
    K_error, D_error = (
        float(SAFETY * np.abs(ours - theirs).max() / ours.max() + ROUNDING)
        for ours, theirs in ((cell.K, other.K), (cell.D, other.D))
    )
    return replace(cell, K_error=K_error, D_error=D_error)


def _solve(walls: Walls, loops: list[Arcs], resolution: float) -> CellSolution:
    mesh = grade(triangulate(loops, walls.period, resolution), resolution)
    a, passable = float(walls.period[0]), walls.passable
    spaces = build_spaces(mesh)
    flow, diffusion = solve_stokes(spaces), solve_diffusion(spaces)
    K, D = (passable @ energy @ passable for energy in (flow.dissipation, diffusion.dissipation))
    if passable.trace() > 1.5 and K.diagonal().min() < K.diagonal().max() / MAX_ANISOTROPY:
        raise DesignError(
            f"K11 and K22 differ by more than {MAX_ANISOTROPY:g} times, so the smaller is lost in rounding. "
            "Widen the gap, or bring a nearer to 1."
        )
    return CellSolution(
        phi=walls.phi,
        F=walls.F,
        K=(K + K.T) / (2 * a) + 0.0,
        D=(D + D.T) / (2 * walls.fluid_area) + 0.0,
        pockets=walls.pockets,
        elements=len(mesh.triangles),
        _fields=CellFields(a, spaces.nodes, flow.velocity, flow.head, diffusion.potential, passable),
    )


def _sealed(walls: Walls) -> CellSolution:
    nodes, corners = len(FIELD.doflocs), len(PRESSURE.doflocs)
    shapes = (2, 0, nodes), (2, 2, 0, nodes), (2, 0, corners), (2, 0, nodes), (2, 2)
    fields = CellFields(float(walls.period[0]), *map(np.zeros, shapes))
    return CellSolution(walls.phi, walls.F, np.zeros((2, 2)), np.zeros((2, 2)), walls.pockets, 0, fields)
