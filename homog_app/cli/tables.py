"""`homog tables`."""

import os
import tempfile
from pathlib import Path
from typing import Annotated, Any

import typer

from .shared.output import Output, progress_bar, say


def command(
    output: Output,
    show: Annotated[
        bool, typer.Option("--show", help="Print how each table was made, and build none.")
    ] = False,
    folder: Annotated[
        Path | None, typer.Option("--output", "-o", help="The tables' folder. In a checkout, precomputed/.")
    ] = None,
    lattice: Annotated[str | None, typer.Option(help="rectangular or staggered. Otherwise both.")] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Otherwise one for each core.")] = None,
) -> None:
    """Rebuild the shipped tables of K and D, or show their records.

    A rebuild takes several minutes. After Ctrl-C, the same command goes on from where it stopped.

    \b
    Examples:
      homog tables
      homog tables --lattice staggered --output my-tables --workers 4
      homog tables --show --json
    """
    from homog_core import DesignError
    from homog_core.errors import choice
    from homog_core.medium.lattices import LATTICES
    from homog_core.tables import store

    if lattice is not None:
        choice("--lattice", lattice, LATTICES)
    lattices = [lattice] if lattice else [*LATTICES]
    if not show:
        folder = _writable(folder)
        _rebuild(folder, lattices, workers and min(workers, os.cpu_count() or 1))
    paths = [path for name in lattices if (path := (folder or store.SHIPPED) / f"{name}.json").exists()]
    if not paths:
        raise DesignError(f"There are no tables in {folder or store.SHIPPED}.")
    records = [{"file": str(path)} | store.read_record(path) for path in paths]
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


def _rebuild(folder: Path, lattices: list[str], workers: int | None) -> None:
    from homog_core import DesignError
    from homog_core.tables.build import build_table
    from homog_core.tables.build_staggered import build_staggered_table
    from homog_core.tables.store import write_table

    builders: dict[str, Any] = {"rectangular": build_table, "staggered": build_staggered_table}
    for lattice in lattices:
        try:
            with progress_bar(f"Solving {lattice} cells") as progress:
                table = builders[lattice](workers=workers, progress=progress)
        except KeyboardInterrupt:
            say("Stopped. The cells solved so far are kept: run the same command to go on.")
            raise
        path = folder / f"{lattice}.json"
        try:
            write_table(table, path)
        except OSError as error:
            raise DesignError(f"{path} cannot be written: {error.strerror}. The solves are kept.") from None


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in record.items():
        flat |= {f"{key}.{k}": v for k, v in value.items()} if isinstance(value, dict) else {key: value}
    return flat
