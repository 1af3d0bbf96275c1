"""The sweep of a lattice, whose designs are solved together in batches."""

from collections.abc import Iterator, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, choice, number_array
from ..medium.cells import CellFamily
from ..medium.conditions import INLETS, BatchConditions, perfect_sink_error
from ..medium.families import cells_of
from ..medium.profiles import Function, Linear, Piecewise, Profile, as_profile
from ..parallel import Pool
from ..transport.batch import Results
from ..types import Array, Progress
from .filter_batch import FilterBatch
from .grid import Grid
from .sweep_results import Sweep

MAX_DESIGNS = 10_000_000
# A batch fits the processor's cache. A block is a worker's share, and a round of them is held at once.
BATCH, BLOCK, ROUND = 500, 10_000, 40
# Fewer designs are done before workers would have started.
MIN_DESIGNS_FOR_WORKERS = 100_000


class LatticeGrid(Grid):
    """The arguments of a lattice's sweep, checked."""

    fields = Results._fields
    max_designs = MAX_DESIGNS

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
        numbers = {"Pe": number_array("Pe", Pe), "gamma": number_array("gamma", gamma, infinite=True)}
        epsilons = number_array("epsilon", epsilon)
        if epsilons.any():
            numbers["epsilon"] = epsilons
            self._cells.in_flow(np.empty(0), np.empty(0), 0.0)  # Refuses cells that have no such model.
        elif np.isinf(numbers["gamma"]).any():
            raise perfect_sink_error()
        elif epsilons.ndim:
            numbers["epsilon"] = epsilons
        for name, line in self._profiles.items():
            if isinstance(line, Linear):
                numbers |= {name: np.asarray(line.mid), f"{name}_gradient": np.asarray(line.gradient)}
        self.block_size = BLOCK
        super().__init__(numbers)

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

    def result(self, rows: dict[str, Any]) -> Sweep:
        """The public result that holds these arrays."""
        return Sweep(**rows, inputs=self.inputs)

    def _fixed(self) -> dict[str, Profile]:
        return {name: p for name, p in self._profiles.items() if not isinstance(p, Linear)}

    def solve_blocks(self, starts: range, workers: int | None) -> Iterator[tuple[int, Array]]:
        """Solve each block in batches, and share a large sweep among workers."""
        with Pool(workers) as pool:
            yield from self._blocks(pool, starts)

    def _blocks(self, pool: Pool, starts: range) -> Iterator[tuple[int, Array]]:
        # A function cannot be sent to a worker, and custom shapes are tabulated in this machine's cache.
        fixed = self._fixed().values()
        here = self._cells.obstacles or any(isinstance(profile, Function) for profile in fixed)
        if here or self.size - starts.start < MIN_DESIGNS_FOR_WORKERS:
            yield from ((start, _solve(self.family(start, start + BLOCK))) for start in starts)
            return
        tables = {name: [p.x, p.values] for name, p in self._profiles.items() if isinstance(p, Piecewise)}
        for opening in range(0, len(starts), ROUND):
            these = starts[opening : opening + ROUND]
            due, early = list(these), {}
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
