"""The two-parameter fit of least relative misfit, under linear limits."""

import numpy as np

from ..types import Array

MAX_STEPS, TOLERANCE, SLACK = 200, 1e-11, 1e-9


def fit_logarithms(basis: Array, logs: Array, rows: Array, least: Array) -> Array:
    """Return the pair x that minimises |ln(basis x) − logs|², among those with rows x ≥ least.

    The method is Gauss and Newton's, and each step solves its quadratic programme exactly. `basis` is not
    negative. If no pair is within the limits, they are ignored.
    """

    def misfit(x: Array) -> float:
        return float(np.square(np.log(basis @ x) - logs).sum())

    start = np.exp(logs[[0, -1]])
    rows, least = np.vstack([np.eye(2), rows]), np.r_[1e-6, 1e-6, least]
    x = _nearest_allowed(start, np.eye(2), rows, least)
    if x is None:
        return fit_logarithms(basis, logs, rows[:0], least[:0])
    for _ in range(MAX_STEPS):
        values = basis @ x
        jacobian = basis / values[:, None]
        free = x + np.linalg.lstsq(jacobian, logs - np.log(values))[0]
        allowed = _nearest_allowed(free, jacobian.T @ jacobian, rows, least)
        if allowed is None:
            break
        step = allowed - x
        while misfit(x + step) > misfit(x) and np.abs(step / x).max() > TOLERANCE:
            step /= 2
        x = x + step
        if np.abs(step / x).max() <= TOLERANCE:
            break
    return x


def _nearest_allowed(point: Array, metric: Array, rows: Array, least: Array) -> Array | None:
    """Return the x with rows x ≥ least that is nearest `point` in this metric, or None if there is none."""
    broken = rows @ point < least
    if not broken.any():
        return point
    # The answer lies on the line of a limit that the point breaks, within the stretch that the others allow.
    normals = rows[broken]
    origins = normals * (least[broken] / np.square(normals).sum(axis=1))[:, None]
    directions = normals[:, ::-1] * [1, -1]
    rates, shortfalls = directions @ rows.T, least - origins @ rows.T
    crossings = np.divide(shortfalls, rates, out=np.zeros_like(rates), where=np.abs(rates) > SLACK)
    first = np.where(rates > SLACK, crossings, -np.inf).max(axis=1)
    last = np.where(rates < -SLACK, crossings, np.inf).min(axis=1)
    pulls = directions @ metric
    along = (pulls * (point - origins)).sum(axis=1) / ((pulls * directions).sum(axis=1) + 1e-300)
    candidates = origins + directions * np.clip(along, first, last)[:, None]
    candidates = candidates[(candidates @ rows.T >= least - SLACK * (1 + np.abs(least))).all(axis=1)]
    if not len(candidates):
        return None
    offsets = candidates - point
    return candidates[(offsets @ metric * offsets).sum(axis=1).argmin()]
