"""Stokes flow round pillars between two plates, on prisms that reach from one plate to the other.

Each basis function is a Taylor–Hood function on a triangle times a polynomial across the depth. So each
matrix is a Kronecker product, and the eigenvectors of its two factors make the viscous term diagonal at every
depth (the fast diagonalisation of Lynch, Rice and Thomas). That leaves one dense system, for the pressure.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial.legendre import Legendre, leggauss
from scipy import sparse
from scipy.linalg import cholesky, eigh, solve, solve_triangular
from scipy.spatial import KDTree
from skfem import Basis, BilinearForm, ElementTriP3, ElementTriP4, LinearForm
from skfem.models import laplace, mass, unit_load

from ...types import Array, Mask
from .pillar_mesh import pillar_mesh

TOLERANCE = 1e-9


class PillarCell:
    """Flow along `axis` (0 or 1) through a lattice of circles. A staggered one needs a ≥ ½.

    `K` and `net_D` are the two-dimensional K and φD along that axis, on the same mesh. `pore_width` is
    √(12 K/φD): the width of a straight slit that has them.
    """

    def __init__(self, lattice: str, R: float, a: float, axis: int, resolution: float = 1.0) -> None:
        self._staggered, self._a, self._resolution = lattice == "staggered", a, resolution
        velocity = Basis(pillar_mesh(lattice, R, a, resolution), ElementTriP4(), intorder=8)
        pressure = velocity.with_element(ElementTriP3())
        stiffness, masses, area = laplace.assemble(velocity), mass.assemble(velocity), a / 4

        # By symmetry, the flow crosses the planes normal to it squarely, and slides along the others.
        planes, pillar = self._boundaries(velocity)
        fixed = [pillar if i == axis else pillar | planes[0] | planes[1] for i in (0, 1)]
        spaces = [self._space(velocity, each, 1) for each in fixed]
        spaces.append(self._space(velocity, pillar | planes[axis], -1))
        pressures = self._space(pressure, np.zeros(pressure.N, dtype=bool), -1)

        self._eigenvalues, self._divergences = [], []
        for i, space in enumerate(spaces):
            values, vectors = eigh(*((space.T @ each @ space).toarray() for each in (stiffness, masses)))
            form = BilinearForm(lambda u, q, _, i=i: u.grad[i] * q) if i < 2 else mass
            self._eigenvalues.append(values)
            self._divergences.append(pressures.T @ form.assemble(velocity, pressure) @ space @ vectors)
            if i == axis:
                self._load = vectors.T @ (space.T @ unit_load.assemble(velocity)) / math.sqrt(area)
        self._axis = axis

        self.K = self._flow([np.zeros(1)] * 2, [np.ones((1, 1))] * 2, np.ones(1))
        space = self._space(velocity, planes[axis], -1)
        load = space.T @ LinearForm(lambda v, _: v.grad[axis]).assemble(velocity)
        self.net_D = float(masses.sum() - load @ solve((space.T @ stiffness @ space).toarray(), load)) / area
        self.pore_width = math.sqrt(12 * self.K / self.net_D)

    def permeability(self, depth: float) -> float:
        """K over the whole section between plates this far apart."""
        # The boundary layers on the plates are about as thick as the pores are wide.
        count = math.ceil(self._resolution * (1.5 + 1.1 * math.sqrt(depth / self.pore_width)))
        z, weights = leggauss(2 * count + 2)
        weights /= 2

        def at_points(degrees: range, vanish: bool, derivative: int = 0) -> Array:
            basis = [Legendre.basis(n) - (Legendre.basis(n + 2) if vanish else 0) for n in degrees]
            return np.array([each.deriv(derivative)(z) for each in basis]) * (2 / depth) ** derivative

        # The pressure and the velocity along the plates are even about the mid-plane. That across is odd.
        even, odd = range(0, 2 * count, 2), range(1, 2 * count, 2)
        pressures = at_points(even, vanish=False) * weights
        modes = []
        for degrees in even, odd:
            values, slopes = (at_points(degrees, True, derivative) for derivative in (0, 1))
            eigenvalues, vectors = eigh(slopes * weights @ slopes.T, values * weights @ values.T)
            modes.append((eigenvalues, pressures @ (values if degrees is even else slopes).T @ vectors))
        eigenvalues, couplings = zip(modes[0], modes[0], modes[1], strict=True)
        # The first pressure is 1, so its couplings are the means of the modes.
        return self._flow(eigenvalues, couplings, couplings[0][0])

    def _flow(self, eigenvalues: Any, couplings: Any, means: Array) -> float:
        """fᵀA⁻¹f − gᵀ(BA⁻¹Bᵀ)⁻¹g with g = BA⁻¹f, from each component's modes across the depth."""
        in_plane, in_depth = [], []
        for i, (values, coupling) in enumerate(zip(eigenvalues, couplings, strict=True)):
            for value, column in zip(values, coupling.T, strict=True):
                scaled = self._divergences[i] / np.sqrt(self._eigenvalues[i] + value)
                in_plane.append(scaled @ scaled.T)
                in_depth.append(np.outer(column, column))
        size = len(in_plane[0]) * len(in_depth[0])
        schur = np.tensordot(in_depth, in_plane, (0, 0)).swapaxes(1, 2).reshape(size, size)
        load = np.outer(means, self._load)
        unopposed = load / np.add.outer(eigenvalues[self._axis], self._eigenvalues[self._axis])
        divergence = couplings[self._axis] @ unopposed @ self._divergences[self._axis].T
        factor = cholesky(schur.T, lower=True, overwrite_a=True, check_finite=False)
        opposed = solve_triangular(factor, divergence.ravel(), lower=True, check_finite=False)
        return float(np.vdot(load, unopposed) - opposed @ opposed)

    def _boundaries(self, basis: Basis) -> tuple[list[Mask], Mask]:
        """The nodes on the planes of symmetry normal to x and to y, and those on the pillar."""
        x, y = basis.doflocs
        far_side = (x > self._a / 2 - TOLERANCE) & (not self._staggered)
        planes = [(x < TOLERANCE) | far_side, (y < TOLERANCE) | (y > 0.5 - TOLERANCE)]
        mesh = basis.mesh
        radii = np.hypot(*mesh.p[:, mesh.facets]).max(axis=0)
        pillar = np.zeros(basis.N, dtype=bool)
        pillar[basis.get_dofs(np.flatnonzero(radii < radii.min() + TOLERANCE)).all()] = True
        return planes, pillar

    def _space(self, basis: Basis, fixed: Mask, parity: int) -> Any:
        """The functions that vanish at the `fixed` nodes, as columns.

        A half turn about its middle maps a staggered cell's slanted side to itself, and multiplies each
        function by its `parity`. That ties the side's nodes in pairs.
        """
        nodes = np.arange(basis.N)
        partner, paired = nodes, np.zeros(basis.N, dtype=bool)
        if self._staggered:
            places = basis.doflocs.T
            distance, nearest = KDTree(places).query([self._a, 0.5] - places)
            paired = distance < TOLERANCE
            partner = np.where(paired, nearest, nodes)
        ties = sparse.csc_array((parity * paired, (partner, nodes)), shape=(basis.N, basis.N))
        vanishes = fixed | fixed[partner] | (paired & (partner == nodes) & (parity < 0))
        return (sparse.eye_array(basis.N, format="csc") + ties)[:, nodes[~vanishes & (nodes <= partner)]]
