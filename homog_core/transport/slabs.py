"""The steady equation solved exactly on slabs of constant coefficients.

With the diffusive flux q = −φD11 C′, the pair (C, q) is carried from the outlet to the inlet by matrices
whose entries are all positive. Nothing cancels, so C is positive and monotone at any Pe and γ.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dtbsv

from ..types import Array

TINY = 1e-150


class Slabs(NamedTuple):
    C: Array  # at each face, with C = 1 at the inlet
    q: Array
    removal: float
    bow: Array  # a bound on how far C strays from a straight line in each slab


def solve_slabs(resistance: Array, sink: Array, Pe: float) -> Slabs:
    """`resistance` is each slab's ∫dx/(φD11), and `sink` its ∫γφF dx."""
    advection, reaction = Pe * resistance, resistance * sink
    # Across a slab, one solution falls by exp(−decay) and the other rises by exp(spread − decay).
    spread = np.hypot(advection, 2 * np.sqrt(reaction)) + TINY
    decay = 2 * reaction / (advection + spread)
    rise = spread - decay
    mean = _mean_of_decay(spread)
    lost = decay * mean
    C, q, growth = _march(1 - lost, resistance * mean, sink * mean, np.exp(-spread) + lost)

    scale = np.zeros(len(C))
    np.cumsum(decay + growth, out=scale[1:])
    scale = np.exp(-scale) / C[0]
    C, q = C * scale, q * scale
    C[0] = 1
    C = np.minimum.accumulate(C)  # Against rounding only.

    falling = (rise * C[:-1] + resistance * q[:-1]) * _mean_of_decay(decay + TINY)
    rising = (decay * C[1:] - resistance * q[1:]) * _mean_of_decay(rise)
    bow = np.abs(q[1:] - q[:-1]) * resistance / np.maximum(0.5 * spread, 8)
    return Slabs(C, q, float((sink / spread) @ (falling + rising)), bow)


def _mean_of_decay(rate: Array) -> Array:
    negative = -rate
    return np.expm1(negative) / negative


def _march(CC: Array, Cq: Array, qC: Array, qq: Array) -> tuple[Array, Array, Array | float]:
    """Multiply out the slabs' matrices from (C, q) = (1, 0) at the outlet, as one triangular banded solve.

    Many contrasting layers can overflow. The march restarts there, and `growth` holds the log taken out.
    """
    faces = len(CC) + 1
    # Upper band storage, transposed: [face, C or q, distance above the diagonal from 3 down to 0].
    band = np.zeros((faces, 2, 4))
    band[1:, 0, 1], band[1:, 0, 2], band[1:, 1, 0], band[1:, 1, 1] = CC, qC, Cq, qq
    matrix = -band.reshape(-1, 4).T
    state = np.zeros((faces, 2))
    state[-1, 0] = 1
    growth: Array | float = 0.0
    while True:
        part = dtbsv(3, matrix[:, : 2 * faces], state[:faces].ravel(), diag=1).reshape(-1, 2)
        if TINY < part[0, 0] < 1 / TINY:
            state[:faces] = part
            return state[:, 0], state[:, 1], growth
        wild = np.flatnonzero(~((part[:, 0] > 1e-50) & (part[:, 0] < 1e50)))[-1]
        state[wild:faces] = part[wild:]
        state[wild] /= part[wild, 0]
        growth = growth + np.log(part[wild, 0]) * (np.arange(len(CC)) == wild)
        faces = wild + 1
