"""`homog tables`."""

import os
import tempfile
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import typer

from .shared.output import Output, progress_bar, say

# Each kind of table, and the key of its record within that of the table at rest.
KINDS = {"at-rest": None, "fast-flow": "fast_flow", "pillars": "pillars"}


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
    only: Annotated[str | None, typer.Option(help="One kind: at-rest, fast-flow or pillars.")] = None,
) -> None:
    """Rebuild the shipped tables, or show their records.

    Each lattice has a table of K and D at rest. Circles also have one for fast flow, and one for pillars
    between plates. A rebuild takes some minutes for each, and that of spheres needs NGSolve. After Ctrl-C,
    the same command goes on from where it stopped.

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
    # Spheres come last, so that without NGSolve all the other tables are still built.
    tables = [
        (name, kind)
        for name, kind in product([lattice] if lattice else LATTICES, [only] if only else KINDS)
        if kind == "at-rest" or LATTICES[name].dimensions == 2
    ]
    if not tables:
        raise DesignError(f"There is no {only} table for {lattice}: only circles have one.")
    if not show:
        folder = _writable(folder)
        _rebuild(folder, tables, workers and min(workers, os.cpu_count() or 1))
    records = _records(folder or store.SHIPPED, tables)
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
    from homog_core.tables.pillars import pillar_file
    from homog_core.tables.store import fast_flow_file

    return {"fast-flow": fast_flow_file(lattice), "pillars": pillar_file(lattice)}.get(
        kind, f"{lattice}.json"
    )


def _records(folder: Path, tables: list[tuple[str, str]]) -> list[dict[str, Any]]:
    """One row for each lattice that has any of these tables."""
    from homog_core.tables.store import read_record
    from homog_core.tables.three_dimensional.store import PillarTable, SphereTable

    rows: dict[str, dict[str, Any]] = {}
    for lattice, kind in tables:
        if (path := folder / _file(lattice, kind)).exists():
            form = PillarTable if kind == "pillars" else SphereTable if lattice == "spheres" else None
            record = {"file": str(path)} | (form.read(path).record if form else read_record(path))
            key = KINDS[kind]
            rows.setdefault(lattice, {"lattice": lattice}).update({key: record} if key else record)
    return list(rows.values())


def _rebuild(folder: Path, tables: list[tuple[str, str]], workers: int | None) -> None:
    from homog_core import DesignError
    from homog_core.medium.lattices import LATTICES, lattice_named
    from homog_core.tables.build_fast_flow import build_fast_flow_table
    from homog_core.tables.store import write_table
    from homog_core.tables.three_dimensional.store import StoredTable

    for lattice, kind in tables:
        table: Any
        try:
            with progress_bar(f"Solving {lattice}, {kind.replace('-', ' ')}") as progress:
                if kind == "at-rest":
                    table = LATTICES[lattice].build_table(workers, progress)
                elif kind == "fast-flow":
                    table = build_fast_flow_table(lattice, workers=workers, progress=progress)
                else:
                    table = lattice_named(lattice, depth=1).build_table(workers, progress)
        except KeyboardInterrupt:
            say("Stopped. The cells solved so far are kept: run the same command to go on.")
            raise
        path = folder / _file(lattice, kind)
        try:
            if isinstance(table, StoredTable):
                table.write(path)
            else:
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
