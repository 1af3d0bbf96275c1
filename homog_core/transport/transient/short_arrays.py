"""NumPy's conveniences, without the checks that cost more than the arithmetic on a short array."""

import numpy as np

from ...numerics import idamax
from ...types import Array


def largest(values: Array) -> float:
    """The largest magnitude, or 0 if there are no values."""
    flat = values.ravel()
    return abs(flat.item(idamax(flat))) if flat.size else 0.0


def differences(values: Array) -> Array:
    """`np.diff` of a flat array."""
    return values[1:] - values[:-1]


def running_sum(values: Array) -> Array:
    """0, and then the sum up to each value."""
    sums = np.zeros(len(values) + 1)
    np.add.accumulate(values, out=sums[1:])
    return sums


def union(*parts: Array) -> Array:
    """The distinct values of flat arrays, rising."""
    values = np.concatenate(parts)
    values.sort()
    new = np.empty(len(values), bool)
    new[:1], new[1:] = True, values[1:] != values[:-1]
    return values[new]


def powers(values: Array, degree: int) -> Array:
    """Each value's powers from 0 to `degree`, one row a value."""
    table = np.empty((degree + 1, len(values)))
    table[0], table[1:] = 1, values
    return np.multiply.accumulate(table, out=table).T
