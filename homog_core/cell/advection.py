"""Advection by the curl of a stream function.

That flow is exactly free of divergence and tangent to the walls, so the discrete operator conserves solute
and has no energy of its own. It needs no stabilisation, and adds no false diffusion across streamlines.
"""

import numpy as np
from skfem.quadrature import get_quadrature_tri

from ..types import Array, Mask
from .spaces import FIELD, SLOPES, VALUES, Spaces, shape_functions
from .systems import Condensed


def _reference_integrals() -> Array:
    """∫ v (ψ_η u_ξ − ψ_ξ u_η), as ψ × v × u. The same on every element, but for its sign."""
    points, weights = get_quadrature_tri(10)
    values, slopes = shape_functions(FIELD, points)
    half = np.einsum("iq,kq,jq->kij", values * weights, slopes[:, 1], slopes[:, 0])
    return half - half.transpose(2, 1, 0)


_INTEGRALS = _reference_integrals()


def advection_matrices(spaces: Spaces, psi: Array) -> Array:
    """∫ v w·∇u (element × v × u), for w = (∂ψ/∂x2, −∂ψ/∂x1) and ψ given as element × node."""
    orientation = np.sign(np.linalg.det(spaces.inverse[..., 0]))
    return np.tensordot((psi - psi[:, :1]) * orientation[:, None], _INTEGRALS, 1)


def fit_stream_function(spaces: Spaces, velocity: Array, known: Array, held: Mask) -> Array:
    """The ψ whose curl is nearest to `velocity`. It is `known` where `held`, and has the same jumps."""
    turned = (np.array([-velocity[1], velocity[0]]) @ VALUES) * spaces.dx
    loads = np.einsum("erq,nrq->en", np.einsum("erdq,deq->erq", spaces.inverse, turned), SLOPES)
    loads -= np.einsum("eij,ej->ei", spaces.stiffness, known - known[:, :1])
    shared = slice(None, -spaces.field.inner)
    system = Condensed(spaces.stiffness, spaces.field.dofs[:, shared], spaces.field.rank, held[:, shared])
    return known + system.solve(loads[..., None])[..., 0]
