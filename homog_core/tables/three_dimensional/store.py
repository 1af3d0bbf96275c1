"""The files of the three-dimensional tables: versioned JSON, with a record of how each was made.

In a "homog-sphere-table", `fills` holds rising values of 2R/min(a, 1), up to 1. `spacings` holds rising
values of a, which include 1 and end with three long cells. `values` holds K11, K22, D11 and D22, as 4 × fill
× spacing.

In a "homog-pillar-table", `R` and `a` list the cells, `depths` holds rising values of H/ℓ, and `ratios` holds
K/K₀, as cell × axis × depth. `build_pillars` defines those symbols.
"""

import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from ...errors import DesignError
from ...types import Array

VERSION = 1


@dataclass(frozen=True, eq=False)
class StoredTable:
    """Every field but the record is an array of positive numbers."""

    FORMAT: ClassVar[str]
    record: dict[str, Any]

    def write(self, path: Path) -> None:
        """Write the table aside first, so that an interrupt never leaves half of it."""
        entries = [
            json.dumps({"format": self.FORMAT, "version": VERSION, "record": self.record}, indent=2)[:-2]
        ]
        for field in fields(self)[1:]:
            values = np.vectorize(lambda value: float(f"{value:.12g}"))(getattr(self, field.name))
            entries.append(f'  "{field.name}": ' + json.dumps(values.tolist()).replace("], ", "],\n    "))
        draft = path.with_suffix(".part")
        draft.write_text(",\n".join(entries) + "\n}\n", encoding="utf-8")
        draft.replace(path)

    @classmethod
    def read(cls, path: Path) -> Self:
        """The table, or a `DesignError` that says what is wrong with the file."""
        try:
            stored = json.loads(path.read_bytes())
            if (found := (stored["format"], stored["version"])) != (cls.FORMAT, VERSION):
                raise ValueError(f"it is {found[0]} version {found[1]}, not {cls.FORMAT} {VERSION}")
            arrays = [np.array(stored[field.name], dtype=float) for field in fields(cls)[1:]]
            table = cls(dict(stored["record"]), *arrays)
            if not (all(((each > 0) & (each < np.inf)).all() for each in arrays) and table._is_whole()):
                raise ValueError("its values are incomplete or impossible")
        except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise DesignError(
                f"The table {path} cannot be read: {cause}. `homog tables` rebuilds it."
            ) from None
        return table

    def _is_whole(self) -> bool:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class SphereTable(StoredTable):
    """`values[:, i, j]` is K11, K22, D11 and D22 where 2R/min(a, 1) is `fills[i]` and a is `spacings[j]`.

    The spacings include 1, and the last three are those of long cells.
    """

    FORMAT = "homog-sphere-table"
    fills: Array
    spacings: Array
    values: Array

    def _is_whole(self) -> bool:
        return (
            _rises(self.fills)
            and _rises(self.spacings)
            and self.values.shape == (4, len(self.fills), len(self.spacings))
            and self.fills[-1] == 1
            and 1 in self.spacings[1:-3]
        )


@dataclass(frozen=True, eq=False)
class PillarTable(StoredTable):
    """`ratios[i, j, k]` is K between plates over 1/(1/K + 12/(H² φD)).

    It is for the cell (`R[i]`, `a[i]`), along axis j, at a depth H of `depths[k]` times √(12 K/φD).
    """

    FORMAT = "homog-pillar-table"
    R: Array
    a: Array
    depths: Array
    ratios: Array

    def _is_whole(self) -> bool:
        shaped = self.R.ndim == 1 and self.ratios.shape == (*self.a.shape, 2, *self.depths.shape)
        return shaped and _rises(self.depths) and self.R.shape == self.a.shape and bool((self.R < 0.5).all())


def _rises(nodes: Array) -> bool:
    return nodes.ndim == 1 and len(nodes) > 0 and bool((np.diff(nodes) > 0).all())
