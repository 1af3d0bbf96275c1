"""`sweep`: the steady filter over arrays of designs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, choice, number_array
from ..medium.cells import CellFamily
from ..medium.families import cells_of
from ..medium.profiles import Function, Linear, Piecewise, Profile, ProfileLike, as_profile
from ..parallel import Pool
from ..transport.batch import Results
from ..transport.steady import INLETS, Inlet
from ..types import Array, Mask, Progress
from .filter_batch import FilterBatch

MAX_DESIGNS = 10_000_000
# A batch fits the processor's cache. A block is a worker's share, and a round of them is held at once.
BATCH, BLOCK, ROUND = 500, 10_000, 40
# Fewer designs are done before workers would have started.
MIN_DESIGNS_FOR_WORKERS = 100_000


@dataclass(frozen=True, eq=False)
class Sweep:
    """Each has the shape that the arguments broadcast to, and is NaN where the design is not feasible."""

    C_out: Array
    pressure_drop: Array
    removal_rate: Array
    fraction_removed: Array
    unevenness: Array  # the uptake's standard deviation along x, over its mean
    surface: Array  # ∫ φF dx
    feasible: Mask


def sweep(
    *,
    phi: ArrayLike | ProfileLike | None = None,
    R: ArrayLike | ProfileLike | None = None,
    a: ArrayLike | ProfileLike | None = None,
    scale: ArrayLike | ProfileLike | None = None,
    Pe: ArrayLike,
    gamma: ArrayLike,
    inlet: Inlet = "fixed",
    lattice: str = "rectangular",
    obstacles: Sequence[Any] | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Solve the steady filter for every design that the arguments broadcast to.

    Any number may be an array, those in a `Linear` too. A large sweep runs on all cores, or on `workers`.
    """
    grid = Grid(Pe, gamma, inlet, lattice, obstacles, phi=phi, R=R, scale=scale, a=a)
    return grid.solve(workers=workers, progress=progress)


class Grid:
    """The arguments of a sweep, checked. Its designs are numbered in C order, and made only as needed."""

    def __init__(
        self, Pe: ArrayLike, gamma: ArrayLike, inlet: str, lattice: str, obstacles: Any, **geometry: Any
    ) -> None:
        choice("inlet", inlet, INLETS)
        self._cells = cells_of(lattice, obstacles)
        names = self._cells.names
        given = [name for name, value in geometry.items() if value is not None]
        if len(given) != 2 or not set(given) <= set(names):
            raise DesignError(
                f"Give exactly two of {names[0]}, {names[1]} and {names[2]}, "
                f"not {' and '.join(given) or 'none'}. Any two fix the third."
            )
        self._shared = {"inlet": inlet, "lattice": lattice}
        self._profiles = {name: _as_profile(name, geometry[name]) for name in given}
        self._numbers = {"Pe": number_array("Pe", Pe), "gamma": number_array("gamma", gamma)}
        for name, line in self._profiles.items():
            if isinstance(line, Linear):
                self._numbers |= {name: np.asarray(line.mid), f"{name}_gradient": np.asarray(line.gradient)}
        self.shape = _common_shape(self._numbers)
        self.size = math.prod(self.shape)

    def numbers(self, start: int, stop: int) -> dict[str, Array]:
        """Pe, gamma, and each mid-point and gradient, of a run of designs."""
        return {name: np.broadcast_to(n, self.shape).flat[start:stop] for name, n in self._numbers.items()}

    def family(self, start: int, stop: int) -> FilterBatch:
        return _family(self.numbers(start, stop), self._fixed(), self._shared, self._cells)

    def usual(self) -> Self:
        """Custom shapes are held to the range that one table covers. Beyond it no design is feasible."""
        self._cells = self._cells.usual()
        return self

    def tabulated(self, progress: Progress | None = None) -> Self:
        if self._cells.obstacles and self.size:
            families = (self.family(start, start + BATCH) for start in range(0, self.size, BATCH))
            marks = np.empty((2, 0))
            for family in families:
                marks = family.thinned(np.hstack([marks, family.possible_cells()]))
            if marks.size:
                self._cells = self._cells.tabulated(dict(zip(family.profiles, marks, strict=True)), progress)
        return self

    def solve(self, *, workers: int | None = None, progress: Progress | None = None) -> Sweep:
        results = np.empty((len(Results._fields), self.size))
        for start, block in self.blocks(workers=workers, progress=progress):
            results[:, start : start + block.shape[1]] = block
        fields: list[Any] = [row.reshape(self.shape)[()] for row in (*results, ~np.isnan(results[0]))]
        return Sweep(*fields)

    def _fixed(self) -> dict[str, Profile]:
        return {name: p for name, p in self._profiles.items() if not isinstance(p, Linear)}

    def blocks(
        self, first: int = 0, *, workers: int | None = None, progress: Progress | None = None
    ) -> Iterator[tuple[int, Array]]:
        """Yield (start, rows of `Results`) in order, from design number `first`."""
        report = progress or (lambda done, total: None)
        self.tabulated(progress)
        report(first, self.size)
        with Pool(workers) as pool:
            for start, block in self._blocks(pool, range(first, self.size, BLOCK)):
                yield start, block
                report(start + block.shape[1], self.size)

    def _blocks(self, pool: Pool, starts: range) -> Iterator[tuple[int, Array]]:
        # A function cannot be sent to a worker, and custom shapes are tabulated in this machine's cache.
        fixed = self._fixed().values()
        here = self._cells.obstacles or any(isinstance(profile, Function) for profile in fixed)
        if here or self.size - starts.start < MIN_DESIGNS_FOR_WORKERS:
            yield from ((start, _solve(self.family(start, start + BLOCK))) for start in starts)
            return
        tables = {name: [p.x, p.values] for name, p in self._profiles.items() if isinstance(p, Piecewise)}
        for opening in range(0, len(starts), ROUND):
            due, early = list(these := starts[opening : opening + ROUND]), {}
            items = [[self.numbers(start, start + BLOCK), tables, self._shared] for start in these]
            for index, block in pool.map(solve_block, items):
                early[these[index]] = block
                while due and due[0] in early:
                    yield due[0], early.pop(due.pop(0))


def solve_block(item: list[Any]) -> Array:
    numbers, tables, shared = item
    fixed = {name: Piecewise(*table) for name, table in tables.items()}
    return _solve(_family(numbers, fixed, shared, cells_of(shared["lattice"])))


def _family(
    numbers: Mapping[str, Array], fixed: Mapping[str, Profile], shared: Mapping[str, Any], cells: CellFamily
) -> FilterBatch:
    names = [name for name in numbers if f"{name}_gradient" in numbers]
    lines = {name: Linear(numbers[name], numbers[f"{name}_gradient"]) for name in names}
    return FilterBatch({**lines, **fixed}, numbers["Pe"], numbers["gamma"], **shared, cells=cells)


def _solve(family: FilterBatch) -> Array:
    every = np.arange(len(family.Pe))
    return np.hstack([family.take(every[start : start + BATCH]).solve().results for start in every[::BATCH]])


def _as_profile(name: str, value: Any) -> Profile:
    if isinstance(value, Linear):
        return value
    return as_profile(name, value) if callable(value) else Linear(number_array(name, value))


def _common_shape(numbers: Mapping[str, Array]) -> tuple[int, ...]:
    depth = max(array.ndim for array in numbers.values())
    padded = [(1,) * (depth - array.ndim) + array.shape for array in numbers.values()]
    lengths = [set(axis) - {1} or {1} for axis in zip(*padded, strict=True)]
    if any(len(axis) > 1 for axis in lengths):
        shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in numbers.items() if array.ndim)
        raise DesignError(
            f"The arrays do not broadcast together: {shapes}. For every combination, "
            "give each its own axis, as values[:, None] does."
        )
    shape = tuple(axis.pop() for axis in lengths)
    if (size := math.prod(shape)) > MAX_DESIGNS:
        raise DesignError(f"The sweep has {size:,} designs, and the most is {MAX_DESIGNS:,}. Split it up.")
    return shape
