"""Conjugate gradients and MINRES, stopped on the error of the dissipation.

SciPy's versions stop on a norm of the residual, which says little about a coefficient: a winding sample
carries a small current, and needs a far smaller residual than an open one.
"""

import math
from collections.abc import Callable

import numpy as np

from ..errors import DesignError
from .network import Values

Operator = Callable[[Values], Values]
Report = Callable[[float], None]
"""Called with the share of a solve that is done."""

MAX_ITERATIONS = 3000
# The preconditioned residual can understate the error by about this factor.
MINRES_MARGIN = 3
# Dot products are summed in parts of this length. Single precision then loses nothing to their size, and BLAS
# starts no threads of its own, which would spin beside ours.
DOT_PART = 4096


def dot(one: Values, other: Values) -> float:
    """The dot product of two arrays of one shape."""
    one, other = one.ravel(), other.ravel()
    whole = len(one) - len(one) % DOT_PART
    parts = np.vecdot(one[:whole].reshape(-1, DOT_PART), other[:whole].reshape(-1, DOT_PART))
    return float(parts.sum(dtype=float) + float(one[whole:] @ other[whole:]))


def conjugate_gradients(
    matrix: Operator,
    preconditioner: Operator,
    source: Values,
    energy: float,
    tolerance: float,
    report: Report,
) -> Values:
    """Minimise `energy` − 2 source·x + x·matrix(x), until a step gains less than the share `tolerance`.

    `source` is overwritten, to save memory.
    """
    solution, residual, direction = np.zeros_like(source), source, np.zeros_like(source)
    previous, rounding = math.inf, float(np.finfo(source.dtype).eps) * energy
    for _ in range(MAX_ITERATIONS):
        smoothed = preconditioner(residual)
        product = dot(residual, smoothed)
        if product <= 0:
            return solution
        direction *= product / previous
        direction += smoothed
        del smoothed
        image = matrix(direction)
        step, previous = product / dot(direction, image), product
        solution += step * direction
        residual -= step * image
        del image
        energy -= step * product
        change = max(step, 1) * product / max(energy, rounding)
        if change < tolerance:
            return solution
        report(_share_done(change, tolerance))
    raise _no_convergence()


def minres(
    matrix: Operator, preconditioner: Operator, source: Values, tolerance: float, report: Report
) -> Values:
    """Solve a symmetric system by Paige and Saunders's method.

    It stops when the squared residual, in the preconditioner's norm, is well below the share `tolerance` of
    source·x.
    """
    solution = np.zeros_like(source)
    lanczos, old_lanczos = source.copy(), np.zeros_like(source)
    direction, old_direction = np.zeros_like(source), np.zeros_like(source)
    smoothed = preconditioner(lanczos)
    norm, old_norm = math.sqrt(dot(smoothed, lanczos)), 1.0
    residual, cosine, old_cosine, sine, old_sine = norm, 1.0, 1.0, 0.0, 0.0
    for _ in range(MAX_ITERATIONS):
        basis = smoothed / norm
        image = matrix(basis)
        diagonal = dot(image, basis)
        image -= (diagonal / norm) * lanczos
        image -= (norm / old_norm) * old_lanczos
        lanczos, old_lanczos = image, lanczos
        smoothed = preconditioner(lanczos)
        new_norm = math.sqrt(max(dot(smoothed, lanczos), 0))

        # Givens rotations keep the QR factors of the Lanczos matrix.
        rotated = cosine * diagonal - old_cosine * sine * norm
        pivot = math.hypot(rotated, new_norm)
        basis -= (sine * diagonal + old_cosine * cosine * norm) * direction
        basis -= (old_sine * norm) * old_direction
        basis /= pivot
        direction, old_direction = basis, direction
        cosine, old_cosine, sine, old_sine = rotated / pivot, cosine, new_norm / pivot, sine
        solution += (cosine * residual) * direction
        residual *= -sine
        norm, old_norm = new_norm, norm

        work = dot(source, solution)
        if MINRES_MARGIN * residual**2 <= tolerance * work:
            return solution
        if work > 0:
            report(_share_done(residual**2 / work, tolerance))
    raise _no_convergence()


def _share_done(error: float, tolerance: float) -> float:
    return min(max(math.log(error) / math.log(tolerance), 0), 1)


def _no_convergence() -> DesignError:
    return DesignError(
        f"The solve did not converge in {MAX_ITERATIONS:,} iterations. Raise the tolerance, "
        "or crop the picture.",
        "tolerance",
    )
