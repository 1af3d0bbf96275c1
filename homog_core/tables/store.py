"""The table file: versioned JSON. `docs/formats.md` describes it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import DesignError
from ..types import Array

FORMAT, VERSION = "homog-table", 1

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


def write_table(table: Table, path: Path) -> None:
    head = json.dumps({"format": FORMAT, "version": VERSION, "record": table.record}, indent=2)[:-2]
    entries = [head, f'  "log_gaps": {json.dumps(table.log_gaps.tolist())}']
    for name in ("log_K11", "log_D11"):
        rows = ",\n".join(f"    {json.dumps(row)}" for row in getattr(table, name).round(12).tolist())
        entries.append(f'  "{name}": [\n{rows}\n  ]')
    # Written aside first, so that an interrupt never leaves half a table.
    draft = path.with_suffix(".part")
    draft.write_text(",\n".join(entries) + "\n}\n", encoding="utf-8")
    draft.replace(path)


def read_table(path: Path) -> Table:
    try:
        stored = json.loads(path.read_bytes())
        if (stored["format"], stored["version"]) != (FORMAT, VERSION):
            raise ValueError(f"it is {stored['format']} version {stored['version']}, not {FORMAT} {VERSION}")
        gaps, K, D = (np.array(stored[name], dtype=float) for name in ("log_gaps", "log_K11", "log_D11"))
        if not (K.shape == D.shape == gaps.shape * 2 and np.isfinite(K + D + gaps).all()):
            raise ValueError("its values are incomplete")
        return Table(gaps, K, D, stored["record"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise DesignError(f"The table {path} cannot be read: {cause}. `homog tables` rebuilds it.") from None
