"""Results as a table, JSON or CSV on standard output. Remarks and progress go to standard error."""

import csv
import json
import math
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any

import typer

Row = Mapping[str, Any]
NOTHING: Row = {}
# Characters that would steer a terminal.
CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class Output:
    """Keys name the JSON fields and CSV columns, and end in their unit. `labels` words them for people."""

    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False

    def __post_init__(self) -> None:
        if self.as_json and self.as_csv:
            from homog_core import DesignError

            raise DesignError("Give --json or --csv, not both.")

    def record(self, values: Row, *, labels: Row = NOTHING, details: Row = NOTHING) -> None:
        """One result. `details` are nested facts, which only JSON can hold."""
        if self.as_json:
            _print_json({**values, **details})
        elif self.as_csv:
            _print_csv([values])
        else:
            _print_table(None, [(labels.get(key, key), value) for key, value in values.items()])

    def rows(self, rows: Sequence[Row], *, labels: Row = NOTHING, details: Row = NOTHING) -> None:
        """Many results. JSON holds them under "rows", beside the `details`."""
        if self.as_json:
            _print_json({"rows": rows, **details})
        elif self.as_csv:
            _print_csv(rows)
        else:
            keys = _keys(rows)
            _print_table([labels.get(key, key) for key in keys], [[*map(row.get, keys)] for row in rows])


def say(message: str) -> None:
    """Print a remark to standard error."""
    print(_printable(message), file=sys.stderr, flush=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives the `progress` argument that the core's long functions take."""
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
    )
    bar = progress.Progress(*columns, console=Console(stderr=True), redirect_stdout=False)
    task = bar.add_task(label, total=None)

    def report(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        bar.start()  # Only now, so that work which was cached shows no bar.

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()


def _keys(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(key for row in rows for key in row))


def _plain(value: Any) -> Any:
    """Without NumPy's types, and with None for NaN and infinity, which JSON lacks."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _printable(text: str) -> str:
    return CONTROLS.sub(lambda match: repr(match[0])[1:-1], text)


def _print_json(value: Row) -> None:
    print(json.dumps(_plain(value), indent=2))


def _print_csv(rows: Sequence[Row]) -> None:
    from ...figures.tables import safe_cell

    keys = _keys(rows)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for cells in (keys, *(_plain([*map(row.get, keys)]) for row in rows)):
        writer.writerow(_printable(cell) if isinstance(cell, str) else cell for cell in map(safe_cell, cells))


def _print_table(headings: Sequence[str] | None, rows: Sequence[Sequence[Any]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    def shown(value: Any) -> Text:
        if isinstance(value, float):
            # A removal that is short of 1 is never shown as 1.
            return Text(repr(value) if 0.9999995 <= value < 1 else f"{value:.6g}")
        return Text("–" if value is None else _printable(str(value)))

    columns = (Column(shown(heading), overflow="fold") for heading in headings or ("", ""))
    table = Table(*columns, show_header=bool(headings), box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in _plain(rows):
        table.add_row(*map(shown, row))
    console = Console()
    # A number folded over two lines cannot be read, so a table of many columns runs wide instead.
    if not console.is_terminal or len(table.columns) > 2:
        console = Console(width=1000)
    console.print(table)
