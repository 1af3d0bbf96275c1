"""A sweep as CSV, written so that an interrupt loses no finished row."""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..design.controls import controls_of, parameter_arguments, sweep_arguments
from ..design.design import Design
from ..errors import DesignError
from ..physical.rescaling import pascals_per_unit
from ..studies.grid import Grid
from ..studies.lattice_grid import LatticeGrid
from ..studies.parameter_grid import ParameterGrid
from ..transport.batch import Results
from ..types import Array, Progress


class SweepFile:
    """One row a design: its inputs, whether it is feasible, and its results, which are empty if it is not.

    `values` are a lattice's controls. With `arguments`, which are any others of `sweep`, they are instead a
    real filter's parameters in SI, and a name may end in "_gradient".
    """

    def __init__(
        self, design: Design, values: Mapping[str, Array], arguments: Mapping[str, Any] | None = None
    ) -> None:
        self._grid: Grid
        self._scales = None
        if arguments is None:
            self._grid = LatticeGrid(**sweep_arguments(design, values))
            self._scales, self._inputs = design.scales, list(controls_of(design))
            # The log reduction comes last, and in fast flow only, so that no other column moves.
            self._results = [*Results._fields[:-1], *["pressure_drop_Pa"] * bool(design.scales)]
            self._results += ["log_reduction"] * bool(design.epsilon)
        else:
            self._grid = ParameterGrid(design, {**parameter_arguments(design, values), **arguments})
            self._inputs, self._results = list(self._grid.inputs), list(self._grid.fields)
        self.size = self._grid.size
        digest = hashlib.sha256(
            design.model_dump_json().encode() + (repr(arguments) if arguments else "").encode()
        )
        for name, array in values.items():
            digest.update(f"{name} {array.shape}".encode() + array.tobytes())
        self._stamp = digest.hexdigest()[:12]

    def text(
        self, first: int = 0, workers: int | None = None, progress: Progress | None = None
    ) -> Iterator[str]:
        """The header if `first` is 0, then the rows from that one on, a block at a time."""
        if not first:
            yield ",".join([*self._inputs, "feasible", *self._results]) + "\n"
        inputs = "%.12g," * len(self._inputs)
        solved = inputs + "true" + ",%.7g" * len(self._results) + "\n"
        impossible = inputs + "false" + "," * len(self._results) + "\n"
        for start, block in self._grid.blocks(first, workers=workers, progress=progress):
            numbers = self._grid.numbers(start, start + block.shape[1])
            results = dict(zip(self._grid.fields, block, strict=True))
            if self._scales:
                unit = pascals_per_unit(self._scales, numbers["Pe"])
                results["pressure_drop_Pa"] = unit * results["pressure_drop"]
            columns = [numbers[name] for name in self._inputs] + [results[name] for name in self._results]
            rows = map(tuple, np.transpose(columns).tolist())
            yield "".join(
                impossible % row[: len(self._inputs)] if missing else solved % row
                for row, missing in zip(rows, np.isnan(block[0]), strict=True)
            )

    def write(self, path: Path, *, workers: int | None = None, progress: Progress | None = None) -> int:
        """Gives the number of rows kept from an earlier run. `path` appears only when it is whole."""
        if path.is_dir():
            raise DesignError(f"{path} is a folder. Give the name of a file.")
        partial = path.with_name(f"{path.name}.{self._stamp}.partial")
        try:
            with partial.open("a+b") as file:
                kept = _keep_whole_rows(file)
                for block in self.text(kept, workers, progress):
                    file.write(block.encode())
                    file.flush()
            partial.replace(path)
        except OSError as error:
            raise DesignError(f"{path} cannot be written: {error.strerror}.") from None
        return kept


def _keep_whole_rows(file: BinaryIO) -> int:
    file.seek(0)
    lines = size = 0
    for line in file:
        if not line.endswith(b"\n") or b"\0" in line:
            break
        lines, size = lines + 1, size + len(line)
    file.seek(file.truncate(size if lines > 1 else 0))
    return max(lines - 1, 0)
