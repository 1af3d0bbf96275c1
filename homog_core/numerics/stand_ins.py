"""Stand-ins for routines of SciPy, in NumPy alone. Each has SciPy's name, and the options that homog uses."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement, product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..types import Array, Indices, Mask

BLOCK_SIDE = 16  # A larger block takes fewer calls into NumPy, and more arithmetic.


def _basis(knots: Array, degree: int, x: Array) -> tuple[Indices, list[Array]]:
    """Return the index of the first B-spline that is not zero at each x, and the values from that one on.

    This is the recursion of Cox and de Boor. Beyond either end, the last polynomial piece goes on.
    """
    interval = np.clip(np.searchsorted(knots, x, "right") - 1, degree, len(knots) - degree - 2)
    behind = [x - knots[interval - j] for j in range(degree)]
    ahead = [knots[interval + j + 1] - x for j in range(degree)]
    values = [np.ones(x.shape)]
    for order in range(degree):
        carried = np.zeros(x.shape)
        for j in range(order + 1):
            share = values[j] / (ahead[j] + behind[order - j])
            values[j] = carried + ahead[j] * share
            carried = behind[order - j] * share
        values.append(carried)
    return interval - degree, values


class NdBSpline:
    """A tensor product of B-splines of degree `k`, with the knots `t` on each axis and coefficients `c`."""

    def __init__(self, t: Sequence[Array], c: Array, k: int) -> None:
        self.t, self.c, self.k = t, c, k

    def __call__(self, points: ArrayLike) -> Array:
        """Return the values at `points`, whose last axis runs over the coordinates."""
        points, axes = np.asarray(points, float), len(self.t)
        flat = points.reshape(-1, axes)
        bases = [_basis(knots, self.k, flat[:, axis]) for axis, knots in enumerate(self.t)]
        first = np.ravel_multi_index([start for start, _ in bases], self.c.shape[:axes])
        rows = self.c.reshape(math.prod(self.c.shape[:axes]), -1)
        total = np.zeros((len(flat), rows.shape[1]))
        for offsets in product(range(self.k + 1), repeat=axes):
            weight = math.prod(values[j] for (_, values), j in zip(bases, offsets, strict=True))
            total += np.reshape(weight, (-1, 1)) * rows.take(
                first + np.ravel_multi_index(offsets, self.c.shape[:axes]), 0
            )
        return total.reshape(points.shape[:-1] + self.c.shape[axes:])


class BSpline:
    """A spline of degree `k` in one variable, with the knots `t` and the coefficients `c`."""

    def __init__(self, t: Array, c: Array, k: int) -> None:
        self.t, self.c, self.k = t, np.ascontiguousarray(c), k

    def __call__(self, x: ArrayLike) -> Array:
        """Return the values at `x`."""
        return NdBSpline([self.t], self.c, self.k)(np.asarray(x)[..., None])


def make_interp_spline(x: Array, y: Array, k: int = 3) -> BSpline:
    """Return the spline of degree `k` through the rows of `y` at `x`, with not-a-knot ends."""
    inner = x
    if k % 2 == 0:
        inner = (x[1:] + x[:-1]) / 2
    skipped = (k + 1) // 2
    knots = np.r_[[x[0]] * (k + 1), inner[skipped : len(inner) - skipped], [x[-1]] * (k + 1)]
    first, values = _basis(knots, k, x)
    matrix = np.zeros((len(x), len(x)))
    for j, column in enumerate(values):
        matrix[np.arange(len(x)), first + j] = column
    coefficients: Array = np.linalg.solve(matrix, y.reshape(len(x), -1)).astype(float)
    return BSpline(knots, coefficients.reshape(y.shape), k)


class RBFInterpolator:
    """Interpolates the values `d` at the points `y` by the fifth power of distance, and a quadratic."""

    def __init__(self, y: Array, d: Array, kernel: str) -> None:
        if kernel != "quintic":
            raise NotImplementedError(kernel)
        self._centres, self._shape = y, d.shape[1:]
        at_centres = self._functions(y)
        polynomials = at_centres[:, len(y) :].T
        matrix = np.vstack([at_centres, np.pad(polynomials, [(0, 0), (0, len(polynomials))])])
        self._weights = np.linalg.solve(
            matrix, np.pad(d.reshape(len(y), -1), [(0, len(polynomials)), (0, 0)])
        )

    def _functions(self, points: Array) -> Array:
        squares = np.square(points[:, None] - self._centres).sum(axis=2)
        low, high = self._centres.min(axis=0), self._centres.max(axis=0)
        factors = [np.ones(len(points)), *((2 * points - low - high) / (high - low)).T]
        monomials = [one * other for one, other in combinations_with_replacement(factors, 2)]
        return np.column_stack([-squares * squares * np.sqrt(squares), *monomials])

    def __call__(self, points: Array) -> Array:
        """Return the values at `points`, which has a row for each."""
        return (self._functions(points) @ self._weights).reshape(len(points), *self._shape)


def dtbsv(k: int, a: Array, x: Array, diag: int) -> Array:
    """Solve an upper triangular system with a unit diagonal and three bands above it, in BLAS's storage."""
    if (k, diag) != (3, 1):
        raise NotImplementedError((k, diag))
    # Each unknown needs the last, so NumPy cannot help, and Python's own floats are quicker than its scalars.
    third, second, first = (np.r_[np.zeros(3 - row), a[row, : 2 - row : -1]].tolist() for row in range(3))
    solution = []
    last = second_last = third_last = 0.0
    for value, one, two, three in zip(x[::-1].tolist(), first, second, third, strict=False):
        value = value - three * third_last - two * second_last - one * last
        solution.append(value)
        last, second_last, third_last = value, last, second_last
    return np.array(solution[::-1])


def distance_transform_edt(mask: Mask, return_indices: bool = False) -> Array | tuple[Array, Indices]:
    """Return each pixel's distance from the nearest False one in a small picture, and its indices."""
    rows, columns = (np.arange(count) for count in mask.shape)
    # First the nearest in each column, as [row, candidate row, column], and then the best of the columns.
    down = np.where(mask, np.inf, np.square(rows[:, None, None] - rows[:, None]))
    squares = down.min(axis=1)[:, None] + np.square(columns[:, None] - columns)
    distances = np.sqrt(squares.min(axis=2))
    if not return_indices:
        return distances
    column = squares.argmin(axis=2)
    row = np.take_along_axis(down.argmin(axis=1), column, axis=1)
    return distances, np.array([row, column])


def dgbtrf(ab: Array, kl: int, ku: int, overwrite_ab: int) -> tuple[Any, None, int]:
    """Factorise a matrix in LAPACK's band storage, for `dgbtrs`.

    The band is cut into a tridiagonal of dense blocks, so that NumPy does the work. Rows are exchanged only
    within a block. That suits an implicit time step, whose leading minors are never singular.
    """
    size, side = ab.shape[1], max(kl, ku, BLOCK_SIDE)
    count = -(-size // side)
    # Each block row holds the blocks below, on and above the diagonal, side by side.
    rows = np.zeros((count * side, 3 * side), ab.dtype)
    for offset in range(-kl, ku + 1):
        row = np.arange(max(-offset, 0), min(size - offset, size))
        rows[row, side + row % side + offset] = ab[kl + ku - offset, row + offset]
    padding = np.arange(size, count * side)
    rows[padding, side + padding % side] = 1
    blocks = rows.reshape(count, side, 3 * side)
    below, above = blocks[:, :, side - kl : side].copy(), blocks[:, :, 2 * side : 2 * side + ku].copy()
    inverses = blocks[:, :, side : 2 * side].copy()
    for i in range(count):
        if i:
            inverses[i, :, :ku] -= below[i] @ above[i - 1, side - kl :]
        inverses[i] = np.linalg.inv(inverses[i])
        above[i] = inverses[i] @ above[i]
    return (inverses, inverses @ below, above), None, 0


def dgbtrs(ab: Any, kl: int, ku: int, b: Array, ipiv: None, overwrite_b: int) -> tuple[Array, int]:
    """Solve with the factors from `dgbtrf`. The solution takes the place of `b`, which is flat."""
    inverses, below, above = ab
    count, side, _ = inverses.shape
    padded = np.zeros(count * side, inverses.dtype)
    padded[: len(b)] = b
    x = np.matvec(inverses, padded.reshape(count, side))
    for i in range(1, count):
        x[i] -= below[i] @ x[i - 1, side - kl :]
    for i in range(count - 2, -1, -1):
        x[i] -= above[i] @ x[i + 1, :ku]
    b[:] = x.ravel()[: len(b)]
    return b, 0


zgbtrf, zgbtrs = dgbtrf, dgbtrs


def idamax(x: Array) -> int:
    """Return the index of the largest magnitude."""
    return int(np.abs(x).argmax())


class csr_array:
    """A sparse matrix with no empty row, from its values, their columns and where each row starts."""

    def __init__(self, parts: tuple[Array, Indices, Indices], shape: tuple[int, int]) -> None:
        self._values, self._columns, self._starts = parts

    def __matmul__(self, matrix: Array) -> Array:
        return np.add.reduceat(self._values[:, None] * matrix[self._columns], self._starts[:-1])


def brentq(f: Callable[[float], float], a: float, b: float, xtol: float) -> float:
    """Return a root of `f`, whose signs at `a` and `b` differ, by bisection."""
    negative_at_a = f(a) < 0
    middle = (a + b) / 2
    while abs(b - a) > xtol and middle not in (a, b):
        if (f(middle) < 0) == negative_at_a:
            a = middle
        else:
            b = middle
        middle = (a + b) / 2
    return middle


def ndtr(x: ArrayLike) -> Array:
    """Return the normal distribution's cumulative probability."""
    return np.vectorize(math.erfc, otypes=[float])(np.asarray(x) / -math.sqrt(2)) / 2


def roots_jacobi(n: int, alpha: float, beta: float) -> tuple[Array, Array]:
    """Return the nodes and weights of Gauss–Jacobi quadrature, by Golub and Welsch's method."""
    k = np.arange(n)
    s = 2 * k + alpha + beta
    diagonal = (beta**2 - alpha**2) / (s * (s + 2))
    k, s = k[1:], s[1:]
    beside = 2 / s * np.sqrt(k * (k + alpha) * (k + beta) * (k + alpha + beta) / (s * s - 1))
    nodes, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(beside, -1))
    total = (
        2 ** (alpha + beta + 1) * math.gamma(alpha + 1) * math.gamma(beta + 1) / math.gamma(alpha + beta + 2)
    )
    return nodes, total * vectors[0] ** 2
