"""`homog transient`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .shared.design import DesignFlags, assumptions
from .shared.output import Output, say

if TYPE_CHECKING:
    from homog_core import Scales

COLUMNS = "feed", "C_out", "fed", "passed", "held", "adsorbed"
# Of the times that are chosen for the user, a table for people shows every tenth.
SHOWN = 10


def command(
    flags: DesignFlags,
    output: Output,
    times: Annotated[
        str | None,
        typer.Option(help="Times between commas, with units if there are scales. Default: until it settles."),
    ] = None,
    capacity: Annotated[
        float | None, typer.Option(help="What a full wall holds. Default: the walls never fill.")
    ] = None,
    pulse: Annotated[str | None, typer.Option(metavar="TIME", help="Stop the feed after this time.")] = None,
    feed: Annotated[
        str | None,
        typer.Option(metavar="FILE|ROWS", help='Dimensionless time and concentration, such as "0 0; 0.5 1".'),
    ] = None,
    threshold: Annotated[float | None, typer.Option(help="Find when C_out first reaches this.")] = None,
) -> None:
    """Feed a clean filter, and follow its outlet and its solute balance.

    \b
    Examples:
      homog transient --Pe 5 --times 0.05,0.1,0.2
      homog transient --Pe 5 --gamma 10 --inlet flux --capacity 2 --threshold 0.05
      homog transient design.json --pulse "2 min" --times "1 min, 5 min, 1 h" --csv
      homog transient --feed feed.csv --json
    """
    from homog_core import solve_transient
    from homog_core.physical.units import format_quantity

    from ..pages.lifetime.runs import smearing

    design = flags.design()
    scales = design.scales
    run = solve_transient(
        design.medium(),
        **design.conditions,
        times=None if times is None else [_time("--times", text, scales) for text in times.split(",")],
        capacity=capacity,
        feed=1 if feed is None else _feed(feed),
        pulse=None if pulse is None else _time("--pulse", pulse, scales),
        threshold=threshold,
    )
    columns = {"time": run.times} | ({"time_s": scales.time_s(run.times)} if scales else {})
    columns |= {name: getattr(run, name) for name in COLUMNS}
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    found = run.breakthrough_time
    details = {"breakthrough_time": found, "error": run.error, "assumptions": assumptions(design)}
    seconds = scales.time_s(found) if scales and found is not None else None
    brief = times is None and not (output.as_json or output.as_csv)
    output.rows(
        [*rows[:-1:SHOWN], rows[-1]] if brief else rows,
        details=details | ({"breakthrough_time_s": seconds} if scales else {}),
    )
    if threshold is not None and found is None:
        say(f"C_out stays below {threshold:g} up to t = {run.times.max():g}.")
    elif threshold is not None:
        real = "" if seconds is None else f", which is {format_quantity(seconds, 'time')}"
        say(f"C_out reaches {threshold:g} at t = {found:.6g}{real}.")
    if remark := smearing(run):
        say(remark)


def _time(flag: str, text: str, scales: "Scales | None") -> float:
    """A bare number is dimensionless."""
    from homog_core import DesignError
    from homog_core.physical.units import parse_quantity

    try:
        return float(text)
    except ValueError:
        if not scales:
            raise DesignError(
                f"{flag} has {text.strip()[:30]!r}, and needs a number such as 0.5. Units need scales."
            ) from None
    return parse_quantity(text, "time") / scales.time_s(1.0)


def _feed(source: str) -> tuple[list[float], list[float]]:
    from homog_core import DesignError
    from homog_core.transport.transient.feed import MAX_TEXT, read_feed

    if ";" in source:
        return read_feed(source)
    try:
        with Path(source).open(encoding="utf-8", errors="replace") as file:
            return read_feed(file.read(MAX_TEXT + 1))
    except OSError as error:
        raise DesignError(
            f"The feed {source[:80]} could not be read: {error.strerror}. "
            'Give a file, or rows such as "0 0; 0.5 1".'
        ) from None
