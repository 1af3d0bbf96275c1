"""The table files: versioned JSON. Each has a `format`, a `version` and a `record` of how it was made.

`rectangular.json` holds the grid `log_gaps`, with `log_K11` and `log_D11` on it, as `build` defines them.

`staggered.json` has the format "homog-patched-table". It holds a grid `{patch}_log_{name}` for each patch and
each of K11, K22, D11 and D22. Rows are heights, columns are pitches, and K is in cell heights squared.

A table of the format "homog-fast-flow-table" names its `lattice`. `R` and `a` list its cells, and
`cell_peclet` the values of P. Each of these keys has a row for each cell, in the symbols of
`docs/theory/fast-flow.md`:

- `log_D11_growth` is ln((D11/D11 at rest − 1)/P²), so that D11 tends exactly to its value at rest.
- `log_D22_growth` is the same for D22, less ln √(1 − 2R/a) on the rectangular lattice.
- `log_sink_rate` and `log_decay_rate` are ln k_m and ln λ_m.
- `log_bend_plus_2` is ln(c + 2), and `scaled_entry_excess` is B/(0.1 + λ_m a).
- `log_entry_length` and `log_entry_exponent` are ln τ₀ and ln p, before they are adjusted for a small or
  negative B.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import DesignError
from ..types import Array
from .patches import PATCHES

FORMAT, PATCHED_FORMAT, VERSION = "homog-table", "homog-patched-table", 1
FAST_FLOW_FORMAT = "homog-fast-flow-table"
FAST_FLOW_LATTICES = "rectangular", "staggered"
NAMES = "K11", "K22", "D11", "D22"
FAST_FLOW_NAMES = (
    "log_D11_growth",
    "log_D22_growth",
    "log_sink_rate",
    "log_decay_rate",
    "log_bend_plus_2",
    "scaled_entry_excess",
    "log_entry_length",
    "log_entry_exponent",
)

_PACKAGE = Path(__file__).resolve().parents[1]
# Inside the package in a wheel, and beside it in a checkout.
SHIPPED = _PACKAGE / "precomputed" if (_PACKAGE / "precomputed").is_dir() else _PACKAGE.parent / "precomputed"


@dataclass(frozen=True, eq=False)
class Table:
    """Entry [i, j] is the cell whose gaps across and along x1 are exp(log_gaps[i]) and exp(log_gaps[j]).

    Lengths are in diameters, K11 included, so the transpose gives K22 and D22.
    """

    log_gaps: Array
    log_K11: Array
    log_D11: Array
    record: dict[str, Any]


@dataclass(frozen=True, eq=False)
class PatchedTable:
    """For each patch, the logarithms of `NAMES` at its Chebyshev nodes (4 × m × n). K is in cell heights."""

    logs: Mapping[str, Array]
    record: dict[str, Any]


@dataclass(frozen=True, eq=False)
class FastFlowSamples:
    """The `FAST_FLOW_NAMES` (name × cell × Péclet number) of scattered cells of one lattice."""

    lattice: str
    R: Array
    a: Array
    peclets: Array
    values: Array
    record: dict[str, Any]


def fast_flow_file(lattice: str) -> str:
    """The name of a lattice's fast-flow table."""
    return f"{lattice}-fast-flow.json"


def write_table(table: Table | PatchedTable | FastFlowSamples, path: Path) -> None:
    """Write a table of any form."""
    if isinstance(table, FastFlowSamples):
        form, axes = FAST_FLOW_FORMAT, {"R": table.R, "a": table.a, "cell_peclet": table.peclets}
        entries = [f'  "lattice": "{table.lattice}"']
        entries += [f'  "{name}": {json.dumps(axis.tolist())}' for name, axis in axes.items()]
        grids = dict(zip(FAST_FLOW_NAMES, table.values.round(5), strict=True))
    elif isinstance(table, Table):
        form, entries = FORMAT, [f'  "log_gaps": {json.dumps(table.log_gaps.tolist())}']
        grids = {"log_K11": table.log_K11, "log_D11": table.log_D11}
    else:
        form, entries = PATCHED_FORMAT, []
        grids = {
            f"{patch}_log_{name}": grid
            for patch, logs in table.logs.items()
            for name, grid in zip(NAMES, logs, strict=True)
        }
    head = json.dumps({"format": form, "version": VERSION, "record": table.record}, indent=2)[:-2]
    for name, grid in grids.items():
        rows = ",\n".join(f"    {json.dumps(row)}" for row in grid.round(12).tolist())
        entries.append(f'  "{name}": [\n{rows}\n  ]')
    # Written aside first, so that an interrupt never leaves half a table.
    draft = path.with_suffix(".part")
    draft.write_text(",\n".join([head, *entries]) + "\n}\n", encoding="utf-8")
    draft.replace(path)


def read_table(path: Path) -> Table:
    """Read the rectangular lattice's table of K and D."""
    with opened_table(path, FORMAT) as stored:
        gaps, K, D = (np.array(stored[name], dtype=float) for name in ("log_gaps", "log_K11", "log_D11"))
        if not (K.shape == D.shape == gaps.shape * 2 and np.isfinite(K + D + gaps).all()):
            raise ValueError("its values are incomplete")
        return Table(gaps, K, D, stored["record"])


def read_patched_table(path: Path) -> PatchedTable:
    """Read the staggered lattice's table of K and D."""
    with opened_table(path, PATCHED_FORMAT) as stored:
        logs = {p: np.array([stored[f"{p}_log_{name}"] for name in NAMES], dtype=float) for p in PATCHES}
        if not all(v.ndim == 3 and min(v.shape) > 1 and np.isfinite(v).all() for v in logs.values()):
            raise ValueError("its values are incomplete")
        return PatchedTable(logs, stored["record"])


def read_fast_flow_samples(path: Path) -> FastFlowSamples:
    """Read a fast-flow table."""
    with opened_table(path, FAST_FLOW_FORMAT) as stored:
        R, a, peclets = (np.array(stored[name], dtype=float) for name in ("R", "a", "cell_peclet"))
        values = np.array([stored[name] for name in FAST_FLOW_NAMES], dtype=float)
        shaped = R.ndim == peclets.ndim == 1 and values.shape[1:] == a.shape + peclets.shape
        if not (shaped and R.shape == a.shape and np.isfinite(values + (R + a)[:, None] + peclets).all()):
            raise ValueError("its values are incomplete")
        if stored["lattice"] not in FAST_FLOW_LATTICES:
            raise ValueError("its lattice is unknown")
        if len(peclets) < 2 or peclets[0] < 0 or (np.diff(peclets) <= 0).any():
            raise ValueError("its Péclet numbers do not rise from 0")
        if not (len(R) and ((R > 0) & (R < 0.5) & (a > R)).all()):
            raise ValueError("it holds an impossible cell")
        return FastFlowSamples(stored["lattice"], R, a, peclets, values, stored["record"])


def read_record(path: Path) -> dict[str, Any]:
    """How a table of any form was made."""
    with opened_table(path, FORMAT, PATCHED_FORMAT, FAST_FLOW_FORMAT) as stored:
        return dict(stored["record"])


@contextmanager
def opened_table(path: Path, *forms: str, remedy: str = "`homog tables`") -> Iterator[dict[str, Any]]:
    """The file's JSON, if it has one of these formats. A fault in reading it becomes a `DesignError`."""
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] not in forms or stored["version"] != VERSION:
            raise ValueError(
                f"it is {stored['format']} version {stored['version']}, not {forms[0]} {VERSION}"
            )
        yield stored
    except (OSError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise DesignError(f"The table {path} cannot be read: {cause}. {remedy} rebuilds it.") from None
