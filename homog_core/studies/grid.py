"""`Grid`: the designs of a sweep, for any kind of filter, solved a block at a time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import DesignError
from ..types import Array, Progress


class Grid(ABC):
    """The designs that some arrays broadcast to. They are numbered in C order, and made only as needed.

    Attributes
    ----------
    inputs : dict of arrays
        The numbers that are swept, each in the shape that it was given in.
    fields : sequence of str
        The names of a block's rows of results.
    """

    fields: Sequence[str]
    block_size = 100
    max_designs = 250_000

    def __init__(self, inputs: Mapping[str, Array]) -> None:
        self.inputs = inputs
        self.shape = _common_shape(inputs)
        self.size = math.prod(self.shape)
        if self.size > self.max_designs:
            raise DesignError(
                f"The sweep has {self.size:,} designs, and the most is {self.max_designs:,}. Split it up."
            )

    def numbers(self, start: int, stop: int) -> dict[str, Array]:
        """The inputs of a run of designs."""
        return {name: np.broadcast_to(n, self.shape).flat[start:stop] for name, n in self.inputs.items()}

    def solve(self, *, workers: int | None = None, progress: Progress | None = None) -> Any:
        """Solve every design."""
        results = np.empty((len(self.fields), self.size))
        for start, block in self.blocks(workers=workers, progress=progress):
            results[:, start : start + block.shape[1]] = block
        rows = dict(zip(self.fields, results, strict=True)) | {"feasible": ~np.isnan(results[0])}
        return self.result({name: row.reshape(self.shape)[()] for name, row in rows.items()})

    def blocks(
        self, first: int = 0, *, workers: int | None = None, progress: Progress | None = None
    ) -> Iterator[tuple[int, Array]]:
        """Yield (start, a row for each of `fields`) in order, from design number `first`."""
        report = progress or (lambda done, total: None)
        self.tabulated(progress)
        report(first, self.size)
        for start, block in self.solve_blocks(range(first, self.size, self.block_size), workers):
            yield start, block
            report(start + block.shape[1], self.size)

    def tabulated(self, progress: Progress | None = None) -> Any:
        """Itself, once it has built any table of coefficients that its designs need."""
        return self

    def solve_blocks(self, starts: range, workers: int | None) -> Iterator[tuple[int, Array]]:
        """Solve the designs one at a time in this process. A kind with a batched solve does better."""
        for start in starts:
            stop = min(start + self.block_size, self.size)
            columns = {name: values.tolist() for name, values in self.numbers(start, stop).items()}
            block = np.full((len(self.fields), stop - start), np.nan)
            for index in range(stop - start):
                try:
                    found = self.solve_one({name: values[index] for name, values in columns.items()})
                except DesignError:
                    continue
                block[:, index] = [found[name] for name in self.fields]
            yield start, block

    def solve_one(self, numbers: Mapping[str, float]) -> Mapping[str, float]:
        """The results of the design with these inputs. An impossible one raises `DesignError`."""
        raise NotImplementedError

    @abstractmethod
    def result(self, rows: dict[str, Any]) -> Any:
        """The public result that holds these arrays."""


def _common_shape(numbers: Mapping[str, Array]) -> tuple[int, ...]:
    # NumPy's own broadcasting would overflow before the limit on the size could be named.
    depth = max((array.ndim for array in numbers.values()), default=0)
    padded = [(1,) * (depth - array.ndim) + array.shape for array in numbers.values()]
    lengths = [set(axis) - {1} or {1} for axis in zip(*padded, strict=True)]
    if any(len(axis) > 1 for axis in lengths):
        shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in numbers.items() if array.ndim)
        raise DesignError(
            f"The arrays do not broadcast together: {shapes}. For every combination, "
            "give each its own axis, as values[:, None] does."
        )
    return tuple(axis.pop() for axis in lengths)
