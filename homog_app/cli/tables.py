"""`homog tables`."""

import os
import tempfile
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import typer

from .shared.output import Output, progress_bar, say

KINDS = "at-rest", "fast-flow"


def command(
    output: Output,
    show: Annotated[
        bool, typer.Option("--show", help="Print how each table was made, and build none.")
    ] = False,
    folder: Annotated[
        Path | None, typer.Option("--output", "-o", help="The tables' folder. In a checkout, precomputed/.")
    ] = None,
    lattice: Annotated[str | None, typer.Option(help="One lattice. Otherwise all.")] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Otherwise one for each core.")] = None,
    only: Annotated[str | None, typer.Option(help="Rebuild one kind: at-rest or fast-flow.")] = None,
) -> None:
    """Rebuild the shipped tables, or show their records.

    Each lattice has a table of K and D at rest, and one of the fast-flow model's coefficients. A rebuild
    takes some minutes for each. After Ctrl-C, the same command goes on from where it stopped.

    \b
    Examples:
      homog tables
      homog tables --lattice staggered --output my-tables --workers 4
      homog tables --only fast-flow
      homog tables --show --json
    """
    from homog_core import DesignError
    from homog_core.errors import choice
    from homog_core.medium.lattices import LATTICES
    from homog_core.tables import store

    if lattice is not None:
        choice("--lattice", lattice, LATTICES)
    if only is not None:
        choice("--only", only, KINDS)
    lattices = [lattice] if lattice else [*LATTICES]
    if not show:
        folder = _writable(folder)
        _rebuild(
            folder, lattices, [only] if only else [*KINDS], workers and min(workers, os.cpu_count() or 1)
        )
    records = [record for name in lattices if (record := _record(folder or store.SHIPPED, name))]
    if not records:
        raise DesignError(f"There are no tables in {folder or store.SHIPPED}.")
    if output.as_json or output.as_csv:
        output.rows(records if output.as_json else [_flat(record) for record in records])
    else:
        for record in records:
            output.record(_flat(record))


def _writable(folder: Path | None) -> Path:
    """Checked first, so that no build is made in vain."""
    from homog_core import DesignError
    from homog_core.tables.store import SHIPPED

    folder = folder or SHIPPED
    installed = SHIPPED.parent.name == "homog_core" and (SHIPPED.parent / "__init__.py").exists()
    packages = SHIPPED.parent, SHIPPED.parent.with_name("homog_app")
    if installed and any(map(folder.resolve().is_relative_to, packages)):
        raise DesignError("homog never writes into its installed package. Name another folder with --output.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise DesignError(f"{folder} cannot be written: {error.strerror}.") from None
    return folder


def _file(lattice: str, kind: str) -> str:
    from homog_core.tables.store import fast_flow_file

    return fast_flow_file(lattice) if kind == "fast-flow" else f"{lattice}.json"


def _record(folder: Path, lattice: str) -> dict[str, Any]:
    """One row for a lattice. The fast-flow table's record stands within that of the table at rest."""
    from homog_core.tables.store import read_record

    paths = [folder / _file(lattice, kind) for kind in KINDS]
    at_rest, fast = ({"file": str(path)} | read_record(path) if path.exists() else {} for path in paths)
    return (at_rest or {"lattice": lattice}) | {"fast_flow": fast} if fast else at_rest


def _rebuild(folder: Path, lattices: list[str], kinds: list[str], workers: int | None) -> None:
    from homog_core import DesignError
    from homog_core.medium.lattices import LATTICES
    from homog_core.tables.build_fast_flow import build_fast_flow_table
    from homog_core.tables.store import FAST_FLOW_LATTICES, write_table

    for kind, lattice in product(kinds, lattices):
        if kind == "fast-flow" and lattice not in FAST_FLOW_LATTICES:
            continue
        try:
            with progress_bar(f"Solving {lattice} cells, {kind.replace('-', ' ')}") as progress:
                if kind == "fast-flow":
                    table = build_fast_flow_table(lattice, workers=workers, progress=progress)
                else:
                    table = LATTICES[lattice].build_table(workers, progress)
        except KeyboardInterrupt:
            say("Stopped. The cells solved so far are kept: run the same command to go on.")
            raise
        path = folder / _file(lattice, kind)
        try:
            write_table(table, path)
        except OSError as error:
            raise DesignError(f"{path} cannot be written: {error.strerror}. The solves are kept.") from None


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in record.items():
        flat |= (
            {f"{key}.{k}": v for k, v in _flat(value).items()} if isinstance(value, dict) else {key: value}
        )
    return flat
