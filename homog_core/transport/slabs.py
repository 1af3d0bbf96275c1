"""The steady equation solved exactly on slabs of constant coefficients.

With the diffusive flux q = −D* C′, the pair (C, q) is carried from the outlet to the inlet by matrices
whose entries are all positive. Nothing cancels, so C is positive and monotone at any Pe and γ.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..numerics import dtbsv
from ..types import Array, Indices

TINY = 1e-150


class Slabs(NamedTuple):
    """The solution for C = 1 at the inlet."""

    C: Array  # at each face
    q: Array
    removal: float
    bow: Array  # a bound on how far C strays from a straight line in each slab
    attenuation: float  # −ln C at the outlet, which holds where C underflows


def solve_slabs(resistance: Array, sink: Array, Pe: float) -> Slabs:
    """`resistance` is each slab's ∫dx/D*, and `sink` its ∫s dx."""
    spread, decay = exponents(resistance, sink, Pe)
    rise = spread - decay
    mean = _mean_of_decay(spread)
    lost = decay * mean
    C, q, growth = _march(1 - lost, resistance * mean, sink * mean, np.exp(-spread) + lost)

    scale = np.zeros(len(C))
    np.cumsum(decay + growth, out=scale[1:])
    attenuation = float(scale[-1]) + math.log(C[0] / C[-1])
    scale = np.exp(-scale) / C[0]
    C, q = C * scale, q * scale
    C[0] = 1
    C = np.minimum.accumulate(C)  # Against rounding only.

    falling = (rise * C[:-1] + resistance * q[:-1]) * _mean_of_decay(decay + TINY)
    rising = (decay * C[1:] - resistance * q[1:]) * _mean_of_decay(rise)
    bow = np.abs(q[1:] - q[:-1]) * resistance / np.maximum(0.5 * spread, 8)
    return Slabs(C, q, float((sink / spread) @ (falling + rising)), bow, attenuation)


def solve_runs(resistance: Array, sink: Array, Pe: Array, ends: Indices) -> tuple[Array, Array, Array]:
    """As `solve_slabs`, for many smooth filters laid end to end: `ends` is the last slab of each.

    Gives C at the outlet side of every slab, and each filter's q at the inlet and attenuation.
    """
    spread, decay = exponents(resistance, sink, Pe)
    mean = _mean_of_decay(spread)
    lost = decay * mean
    CC, qC = 1 - lost, sink * mean
    band = _band(CC, resistance * mean, qC, np.exp(-spread) + lost)
    band[ends + 1] = 0
    state = np.zeros((len(CC), 2))
    state[ends, 0], state[ends, 1] = CC[ends], qC[ends]
    C, q = dtbsv(3, -band[:-1].reshape(-1, 4).T, state.ravel(), diag=1).reshape(-1, 2).T

    starts = np.r_[0, ends[:-1] + 1]
    after = np.r_[C[1:], 1]
    after[ends] = 1
    # Past 750, exp(−decay) is zero anyway.
    after *= np.exp(-_running_sums(np.minimum(decay, 750), starts))
    attenuation = np.add.reduceat(decay, starts) + np.log(C[starts])
    return np.minimum(after / np.repeat(C[starts], ends + 1 - starts), 1), q[starts] / C[starts], attenuation


def inlet_concentration(Pe: Any, q: Any, share: Any) -> Any:
    """C(0) under Pe (1 − C) = β q C, where β = `share` and `q` is the diffusive flux for C(0) = 1."""
    drawn = share * q
    return (Pe + (drawn == 0)) / (Pe + drawn + (drawn == 0))  # 1 if nothing is drawn, at Pe = 0 too


def _running_sums(values: Array, starts: Indices) -> Array:
    """Cumulative sums that begin again at each of `starts`, and carry no rounding over."""
    steps = values.copy()
    steps[starts[1:]] -= np.add.reduceat(values, starts)[:-1]
    sums = np.cumsum(steps)
    return sums - np.repeat(sums[starts] - values[starts], np.diff(starts, append=len(values)))


def exponents(resistance: Array, sink: Array, Pe: Array | float) -> tuple[Array, Array]:
    """Across a slab, one solution falls by exp(−decay) and the other rises by exp(spread − decay)."""
    advection, reaction = Pe * resistance, resistance * sink
    spread = np.hypot(advection, 2 * np.sqrt(reaction)) + TINY
    return spread, 2 * reaction / (advection + spread)


def _mean_of_decay(rate: Array) -> Array:
    negative = -rate
    return np.expm1(negative) / negative


def _band(CC: Array, Cq: Array, qC: Array, qq: Array) -> Array:
    """Upper band storage, transposed: [face, C or q, distance above the diagonal from 3 down to 0]."""
    band = np.zeros((len(CC) + 1, 2, 4))
    band[1:, 0, 1], band[1:, 0, 2], band[1:, 1, 0], band[1:, 1, 1] = CC, qC, Cq, qq
    return band


def _march(CC: Array, Cq: Array, qC: Array, qq: Array) -> tuple[Array, Array, Array | float]:
    """Multiply out the slabs' matrices from (C, q) = (1, 0) at the outlet, as one triangular banded solve.

    Many contrasting layers can overflow. The march restarts there, and `growth` holds the log taken out.
    """
    faces = len(CC) + 1
    matrix = -_band(CC, Cq, qC, qq).reshape(-1, 4).T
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
