"""A sweep as CSV, written so that an interrupt loses no finished row."""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..design.controls import controls_of, sweep_arguments
from ..design.design import Design
from ..errors import DesignError
from ..physical.rescaling import pascals_per_unit
from ..studies.lattice_grid import LatticeGrid
from ..transport.batch import Results
from ..types import Array, Progress


class SweepFile:
    """One row a design: its controls, whether it is feasible, and its results, which are empty if not."""

    def __init__(self, design: Design, values: Mapping[str, Array]) -> None:
        self._grid = LatticeGrid(**sweep_arguments(design, values))
        self._scales, self._controls = design.scales, list(controls_of(design))
        self._fast = bool(design.epsilon)
        self.size = self._grid.size
        digest = hashlib.sha256(design.model_dump_json().encode())
        for name, array in values.items():
            digest.update(f"{name} {array.shape}".encode() + array.tobytes())
        self._stamp = digest.hexdigest()[:12]

    def text(
        self, first: int = 0, workers: int | None = None, progress: Progress | None = None
    ) -> Iterator[str]:
        """The header if `first` is 0, then the rows from that one on, a block at a time."""
        # The log reduction comes last, and with the fast-flow model only, so that no other column moves.
        names = [
            *Results._fields[:-1],
            *["pressure_drop_Pa"] * bool(self._scales),
            *["log_reduction"] * self._fast,
        ]
        if not first:
            yield ",".join([*self._controls, "feasible", *names]) + "\n"
        inputs = "%.12g," * len(self._controls)
        solved, impossible = (
            inputs + "true" + ",%.7g" * len(names) + "\n",
            inputs + "false" + "," * len(names) + "\n",
        )
        for start, results in self._grid.blocks(first, workers=workers, progress=progress):
            numbers = self._grid.numbers(start, start + results.shape[1])
            columns = [*(numbers[name] for name in self._controls), *results[:-1]]
            if self._scales:
                columns.append(
                    pascals_per_unit(self._scales, numbers["Pe"]) * Results(*results).pressure_drop
                )
            if self._fast:
                columns.append(results[-1])
            yield "".join(
                impossible % row[: len(self._controls)] if missing else solved % row
                for row, missing in zip(
                    map(tuple, np.transpose(columns).tolist()), np.isnan(results[0]), strict=True
                )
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
