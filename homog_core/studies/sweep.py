"""`sweep`: the steady filter over arrays of designs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, choice, number_array
from ..medium.cells import CellFamily
from ..medium.conditions import INLETS, BatchConditions, Inlet, perfect_sink_error
from ..medium.families import cells_of
from ..medium.profiles import Function, Linear, Piecewise, Profile, ProfileLike, as_profile
from ..parallel import Pool
from ..results import Result, data_frame
from ..transport.batch import Results
from ..types import Array, Mask, Progress
from .designs import accepts_design
from .filter_batch import FilterBatch
from .real.sweep import sweep_real

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_DESIGNS = 10_000_000
# A batch fits the processor's cache. A block is a worker's share, and a round of them is held at once.
BATCH, BLOCK, ROUND = 500, 10_000, 40
# Fewer designs are done before workers would have started.
MIN_DESIGNS_FOR_WORKERS = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """The steady results of many designs. All are dimensionless.

    Each array has the shape that the arguments broadcast to, and is NaN where the design is not feasible.

    Attributes
    ----------
    C_out, log_reduction, pressure_drop, removal_rate, fraction_removed : array
        As in `FilterSolution`.
    unevenness : array
        The uptake's standard deviation along x, over its mean.
    surface : array
        The wall area, ∫ φF dx.
    feasible : array of bool
        False where obstacles overlap or block the filter, where the conditions are impossible, and in fast
        flow beyond the tables.
    inputs : dict of arrays
        The conditions and each profile's mid-point and gradient, each in the shape that it was given in.
    """

    C_out: Array
    pressure_drop: Array
    removal_rate: Array
    fraction_removed: Array
    unevenness: Array
    surface: Array
    feasible: Mask
    log_reduction: Array
    inputs: Mapping[str, Array]

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each design: its inputs, and then its results."""
        inputs = {name: np.broadcast_to(each, np.shape(self.feasible)) for name, each in self.inputs.items()}
        return data_frame(inputs | {name: getattr(self, name) for name in ("feasible", *Results._fields)})


@accepts_design(sweep_real, geometry=True)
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
    depth: float | None = None,
    epsilon: ArrayLike = 0,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Solve the steady filter, as `solve_filter` does, for every design that the arguments broadcast to.

    Any number may be an array, those in a `Linear` too. An impossible design is marked, and is no error.

    A `Design` may come first, and gives whatever is left out. For a real filter, sweep its maker's arguments
    instead, as in `sweep(mat, velocity=["5 cm/s", "10 cm/s"])`. The result is then a `RealSweep`.

    Parameters
    ----------
    phi, R, a, scale, lattice, obstacles, depth
        As for `Medium`. Lengths are in cell heights.
    Pe, gamma, inlet, epsilon
        As for `solve_filter`, and all dimensionless.
    workers : int, optional
        How many processes a large sweep uses. Otherwise one for each core.
    progress : callable, optional
        Called with (done, total) designs.

    Returns
    -------
    Sweep
        Arrays of results, in the shape that the arguments broadcast to.

    Examples
    --------
    >>> import numpy as np, homog_core as hc
    >>> gradients = np.array([-0.3, 0, 0.3, 0.6])
    >>> found = hc.sweep(phi=hc.Linear(0.8, gradients), a=1, Pe=1, gamma=1, inlet="flux")
    >>> found.C_out.round(3).tolist(), found.feasible.tolist()
    ([0.332, 0.324, 0.332, nan], [True, True, True, False])
    """
    grid = SweepGrid(Pe, gamma, inlet, lattice, obstacles, epsilon, depth, phi=phi, R=R, scale=scale, a=a)
    return grid.solve(workers=workers, progress=progress)


class SweepGrid:
    """The arguments of a sweep, checked. Its designs are numbered in C order, and made only as needed."""

    def __init__(
        self,
        Pe: ArrayLike,
        gamma: ArrayLike,
        inlet: str,
        lattice: str,
        obstacles: Any,
        epsilon: ArrayLike = 0,
        depth: float | None = None,
        **geometry: Any,
    ) -> None:
        choice("inlet", inlet, INLETS)
        self._cells = cells_of(lattice, obstacles, depth)
        names = self._cells.names
        given = [name for name, value in geometry.items() if value is not None]
        if len(given) != 2 or not set(given) <= set(names):
            raise DesignError(
                f"Give exactly two of {names[0]}, {names[1]} and {names[2]}, "
                f"not {' and '.join(given) or 'none'}. Any two fix the third."
            )
        self._shared = {"inlet": inlet, "lattice": lattice, "depth": depth and float(depth)}
        self._profiles = {name: _as_profile(name, geometry[name]) for name in given}
        self._numbers = {"Pe": number_array("Pe", Pe), "gamma": number_array("gamma", gamma, infinite=True)}
        if (epsilons := number_array("epsilon", epsilon)).any():
            self._numbers["epsilon"] = epsilons
            self._cells.in_flow(np.empty(0), np.empty(0), 0.0)  # Refuses cells that have no such model.
        elif np.isinf(self._numbers["gamma"]).any():
            raise perfect_sink_error()
        elif epsilons.ndim:
            self._numbers["epsilon"] = epsilons
        for name, line in self._profiles.items():
            if isinstance(line, Linear):
                self._numbers |= {name: np.asarray(line.mid), f"{name}_gradient": np.asarray(line.gradient)}
        self.shape = _common_shape(self._numbers)
        self.size = math.prod(self.shape)

    def numbers(self, start: int, stop: int) -> dict[str, Array]:
        """The conditions, and each mid-point and gradient, of a run of designs."""
        return {name: np.broadcast_to(n, self.shape).flat[start:stop] for name, n in self._numbers.items()}

    def family(self, start: int, stop: int) -> FilterBatch:
        """A run of designs, ready to solve."""
        return _family(self.numbers(start, stop), self._fixed(), self._shared, self._cells)

    def usual(self) -> Self:
        """Custom shapes are held to the range that one table covers. Beyond it no design is feasible."""
        self._cells = self._cells.usual()
        return self

    def tabulated(self, progress: Progress | None = None) -> Self:
        """Build the table of custom shapes that the designs need, if they need one."""
        if self._cells.obstacles and self.size:
            families = (self.family(start, start + BATCH) for start in range(0, self.size, BATCH))
            marks = np.empty((2, 0))
            for family in families:
                marks = family.thinned(np.hstack([marks, family.possible_cells()]))
            if marks.size:
                self._cells = self._cells.tabulated(dict(zip(family.profiles, marks, strict=True)), progress)
        return self

    def solve(self, *, workers: int | None = None, progress: Progress | None = None) -> Sweep:
        """Every design."""
        results = np.empty((len(Results._fields), self.size))
        for start, block in self.blocks(workers=workers, progress=progress):
            results[:, start : start + block.shape[1]] = block
        rows: dict[str, Any] = Results(*results)._asdict() | {"feasible": ~np.isnan(results[0])}
        return Sweep(
            **{name: row.reshape(self.shape)[()] for name, row in rows.items()}, inputs=self._numbers
        )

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
    """A worker's share of a sweep, from plain data."""
    numbers, tables, shared = item
    fixed = {name: Piecewise(*table) for name, table in tables.items()}
    return _solve(_family(numbers, fixed, shared, cells_of(shared["lattice"], depth=shared["depth"])))


def _family(
    numbers: Mapping[str, Array], fixed: Mapping[str, Profile], shared: Mapping[str, Any], cells: CellFamily
) -> FilterBatch:
    names = [name for name in numbers if f"{name}_gradient" in numbers]
    lines = {name: Linear(numbers[name], numbers[f"{name}_gradient"]) for name in names}
    epsilon = numbers.get("epsilon", 0 * numbers["Pe"])
    conditions = BatchConditions(numbers["Pe"], numbers["gamma"], shared["inlet"], epsilon)
    return FilterBatch({**lines, **fixed}, conditions, shared["lattice"], cells, shared["depth"])


def _solve(family: FilterBatch) -> Array:
    every = np.arange(len(family))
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
