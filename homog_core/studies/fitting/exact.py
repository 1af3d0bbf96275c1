"""Exact outlet curves of a uniform column. Time is in pore volumes, T = Vt/(φL), and Pe is VL/D*."""

import numpy as np
from scipy.special import erfc, erfcx, expit

from ...types import Array

# Each of the two forms of Brenner's solution drops terms below exp(−NEGLIGIBLE).
NEGLIGIBLE = 30.0
EIGENVALUES = 12


def tracer_outlet(T: Array, Pe: float, pulse: float | None = None) -> Array:
    """C_out of a tracer that is fed from T = 0, for a time `pulse` or for ever."""
    return tracer_step(T, Pe) - (0 if pulse is None else tracer_step(T - pulse, Pe))


def tracer_step(T: Array, Pe: float) -> Array:
    """Brenner's (1962) solution for the finite column with the flux inlet.

    Its series of eigenfunctions cancels to nothing at high Pe. There, and at early times, solute that the
    outlet has turned back has not yet returned from the inlet, and a closed form holds.
    """
    C = np.zeros(np.shape(T))
    begun = 1e-9 * min(Pe, 1) < T
    returned = begun & (Pe * ((T - 1) ** 2 + 8) < 4 * NEGLIGIBLE * T)
    C[begun & ~returned] = _first_passage(T[begun & ~returned], Pe)
    if returned.any():
        C[returned] = _eigenfunction_series(T[returned], Pe)
    return np.clip(C, 0, 1)


def _first_passage(T: Array, Pe: float) -> Array:
    scale, root = np.sqrt(Pe / (4 * T)), np.sqrt(Pe * T)
    ahead = scale * (1 - T)
    zeroth, first, second = _erfc_integrals(scale * (1 + T))
    return erfc(ahead) / 2 + np.exp(-(ahead**2)) * (3 * root * first - zeroth / 2 - 2 * root**2 * second)


def _erfc_integrals(z: Array) -> tuple[Array, Array, Array]:
    """exp(z²) iⁿerfc(z) for n = 0, 1 and 2. Upward recurrence cancels at large z, so there it runs down."""
    zeroth = erfcx(z)
    first = np.pi**-0.5 - z * zeroth
    second = (zeroth - 2 * z * first) / 4
    if (large := z > 8).any():
        twice, ratio = 2 * z[large], np.zeros(large.sum())
        for n in range(12, 1, -1):
            ratio = 1 / (twice + 2 * (n + 1) * ratio)
        first[large] = zeroth[large] / (twice + 4 * ratio)
        second[large] = first[large] * ratio
    return zeroth, first, second


def _eigenfunction_series(T: Array, Pe: float) -> Array:
    # The roots of β − 2 arctan(Pe/2β) = nπ. That is concave, so Newton's method from below cannot overshoot.
    turns = np.pi * np.arange(EIGENVALUES)
    beta = np.maximum(turns, 0.9 * min(np.sqrt(Pe), 1))
    for _ in range(7):
        beta -= (beta - 2 * np.arctan(Pe / (2 * beta)) - turns) / (1 + Pe / (beta**2 + Pe**2 / 4))
    weights = 2 * (-1) ** np.arange(EIGENVALUES) * beta**2 / (beta**2 + Pe**2 / 4 + Pe)
    # sin β is ±Pe β/(β² + Pe²/4) at a root, which keeps its digits where β is near nπ.
    weights *= Pe / (beta**2 + Pe**2 / 4)
    return 1 - np.exp(Pe / 2 - np.outer(T, Pe / 4 + beta**2 / Pe)) @ weights


def bohart_adams(T: Array, transfer_units: float, retention: float) -> Array:
    """C_out of a saturating bed in plug flow (Bohart and Adams, 1920), once the feed has arrived at T = 1.

    `transfer_units` is sL/V, and `retention` the capacity in pore volumes.
    """
    log_of_expm1 = transfer_units + np.log(-np.expm1(-transfer_units))
    return np.asarray(expit(transfer_units * (T - 1) / retention - log_of_expm1))
