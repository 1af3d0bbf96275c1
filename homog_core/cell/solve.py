"""`solve_cell`: from obstacles to the permeability and diffusivity tensors."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import DesignError, number_between
from ..geometry.arcs import Arcs
from ..geometry.shapes import Shape, checked_obstacles
from ..geometry.tips import without_tips
from ..geometry.union import refuse_fine_gaps
from ..geometry.walls import Walls, measure_cell
from ..results import Result
from ..types import Array
from .corners import grade
from .dispersion import MAX_CELL_PECLET, solve_dispersion
from .fields import CellFields
from .mesh import triangulate
from .problems import solve_diffusion, solve_stokes
from .spaces import FIELD, PRESSURE, build_spaces

RESOLUTIONS = 0.5, 4
MAX_ANISOTROPY = 1e16
# The error is estimated as this many times the change on a mesh this much finer, plus rounding.
SAFETY, FINER, ROUNDING = 2, 1.6, 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class CellSolution(Result):
    """The effective properties of one periodic cell. Lengths are in cell heights.

    Attributes
    ----------
    phi : float
        Porosity: the open fluid's share of the cell's area.
    F : float
        Wall length per unit area of open fluid, in 1/cell heights.
    K : ndarray, 2 × 2
        Permeability, in cell heights squared.
    D : ndarray, 2 × 2
        Effective diffusivity, averaged over the fluid, in molecular diffusivities. The net diffusivity is φD.
        With `cell_peclet` above 0 it is the dispersion tensor.
    pockets : tuple of float
        The areas of sealed pockets of fluid, which count towards neither `phi` nor `F`.
    elements : int
        The number of finite elements.
    fields : CellFields
        The velocity, pressure and concentration, element by element.
    K_error, D_error : float or None
        Estimates of each tensor's error over its largest entry, if `estimate_error` asked for them.
    cell_peclet : float
        The cell Péclet number at which `D` holds.
    obstacles : tuple of Shape
        The obstacles that were solved.

    Examples
    --------
    >>> cell = hc.solve_cell(1, [hc.Circle(0.25)])
    >>> cell.K_principal.round(4)
    array([0.0199, 0.0199])
    >>> cell.blocked
    ()
    """

    phi: float
    F: float
    K: Array
    D: Array
    pockets: tuple[float, ...]
    elements: int
    fields: CellFields = field(repr=False)
    K_error: float | None = None
    D_error: float | None = None
    cell_peclet: float = 0.0
    obstacles: tuple[Shape, ...] = field(default=(), repr=False)

    @property
    def blocked(self) -> tuple[float, ...]:
        """The directions in which nothing passes, in degrees anticlockwise from x1."""
        passable = self.fields.passable
        return {0: (0.0, 90.0), 1: (_angle(np.eye(2) - passable),), 2: ()}[round(passable.trace())]

    @property
    def K_principal(self) -> Array:
        """The principal values of K, largest first."""
        return self._principal(self.K)

    @property
    def D_principal(self) -> Array:
        """The principal values of D, largest first."""
        return self._principal(self.D)

    @property
    def K_angle(self) -> float:
        """The major axis of K, in degrees anticlockwise from x1: above −90, and up to 90."""
        return _angle(self.K)

    @property
    def D_angle(self) -> float:
        """The major axis of D, measured as `K_angle` is."""
        return _angle(self.D)

    @property
    def K_axes(self) -> Array:
        """The principal axes of K, as unit columns in the order of the values."""
        return _axes(self.K_angle)

    @property
    def D_axes(self) -> Array:
        """The principal axes of D, as unit columns in the order of the values."""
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
    a: float,
    obstacles: Sequence[Shape],
    *,
    resolution: float = 1,
    estimate_error: bool = False,
    cell_peclet: float = 0,
) -> CellSolution:
    """Solve the Stokes and diffusion problems of a periodic a × 1 cell, by finite elements.

    Column j of K is the integral of w over the fluid, divided by a, where ∇²w − ∇π + e_j = 0, ∇·w = 0 and
    w = 0 on the obstacles. D_ij is the fluid average of (e_i − ∇Γ_i)·(e_j − ∇Γ_j), where

        −∇²Γ_j + P w·∇Γ_j = P (w_j − δ_1j/φ),    ∂Γ_j/∂n = n_j on the obstacles.

    There P is `cell_peclet`, and w is the Stokes flow whose Darcy flux is 1 along x1 and 0 along x2.

    Parameters
    ----------
    a : float
        The cell's width, in cell heights.
    obstacles : sequence of Shape
        In cell heights, from the cell's centre. They may cross its edge, and merge where they overlap.
    resolution : float
        Divides every element's size. From 0.5 to 4.
    estimate_error : bool
        Solve again on a finer mesh, which takes about three times as long again.
    cell_peclet : float
        Darcy velocity × cell height / diffusivity, which is εPe. From 0 to 10,000. At 0, D is the paper's
        effective diffusivity. Above it, D is Brenner's dispersion tensor, and the mesh is refined in the
        wakes until D settles.

    Returns
    -------
    CellSolution

    Raises
    ------
    DesignError
        If the cell is impossible or needs too fine a mesh, or if `cell_peclet` is above 0 and no flow can
        pass along x1.

    Examples
    --------
    >>> round(float(hc.solve_cell(1, [hc.Circle(0.25)]).D[0, 0]), 4)
    0.8357
    >>> hc.solve_cell(1, [hc.Circle(0.25)], cell_peclet=100).D.diagonal().round(2)
    array([92.52,  1.19])
    """
    resolution = number_between("resolution", resolution, *RESOLUTIONS)
    peclet = number_between("cell_peclet", cell_peclet, 0, MAX_CELL_PECLET)
    shapes = tuple(checked_obstacles(obstacles))
    walls = measure_cell(a, shapes)
    if peclet and walls.passable[0, 0] < 1 - 1e-12:
        raise DesignError(
            "The obstacles block flow along x1, so the cell has no Péclet number. "
            "Open a gap, or set cell_peclet to 0.",
            "cell_peclet",
        )
    if not walls.open:
        sealed = replace(_sealed(walls), obstacles=shapes)
        return replace(sealed, K_error=0.0, D_error=0.0) if estimate_error else sealed
    loops = without_tips(walls.open, walls.period)
    refuse_fine_gaps(loops, walls.period)
    cell = replace(_solve(walls, loops, resolution, peclet), obstacles=shapes)
    if not estimate_error:
        return cell
    try:
        other = _solve(walls, loops, resolution * FINER, peclet)
    except DesignError:
        # A coarser mesh overstates the error, but stays within the limit on size.
        other = _solve(walls, loops, max(resolution / FINER, 0.4), peclet)
    K_error, D_error = (
        float(SAFETY * np.abs(ours - theirs).max() / ours.max() + ROUNDING)
        for ours, theirs in ((cell.K, other.K), (cell.D, other.D))
    )
    return replace(cell, K_error=K_error, D_error=D_error)


def _solve(walls: Walls, loops: list[Arcs], resolution: float, peclet: float) -> CellSolution:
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
    K = (K + K.T) / (2 * a) + 0.0
    fields = CellFields(a, spaces.nodes, flow.velocity, flow.head, diffusion.potential, passable)
    if peclet:
        energy, fields = solve_dispersion(spaces, fields, K, peclet, resolution)
        D = passable @ energy @ passable
    return CellSolution(
        phi=walls.phi,
        F=walls.F,
        K=K,
        D=(D + D.T) / (2 * walls.fluid_area) + 0.0,
        pockets=walls.pockets,
        elements=fields.nodes.shape[1],
        fields=fields,
        cell_peclet=peclet,
    )


def _sealed(walls: Walls) -> CellSolution:
    nodes, corners = len(FIELD.doflocs), len(PRESSURE.doflocs)
    shapes = (2, 0, nodes), (2, 2, 0, nodes), (2, 0, corners), (2, 0, nodes), (2, 2)
    fields = CellFields(float(walls.period[0]), *map(np.zeros, shapes))
    return CellSolution(walls.phi, walls.F, np.zeros((2, 2)), np.zeros((2, 2)), walls.pockets, 0, fields)
