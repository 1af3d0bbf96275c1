"""`homog transient`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from .shared.design import DesignFlags, assumptions
from .shared.numbers import number_flag
from .shared.output import Output, progress_bar, say
from .shared.tables import advising_flags

if TYPE_CHECKING:
    from homog_core import Scales, TransientSolution

# Of the times that are chosen for the user, a table for people shows about this many.
SHOWN = 20
QUIET_SECONDS = 1.0  # a run this short shows no progress bar


def command(
    flags: DesignFlags,
    output: Output,
    times: Annotated[
        str | None,
        typer.Option(help="Times between commas, with units if there are scales. Default: until it settles."),
    ] = None,
    capacity: Annotated[
        float | None, number_flag("--capacity", "What a full wall holds. Default: the walls never fill.")
    ] = None,
    pulse: Annotated[str | None, typer.Option(metavar="TIME", help="Stop the feed after this time.")] = None,
    feed: Annotated[
        str | None,
        typer.Option(
            metavar="FILE|ROWS", help='A table of time and concentration, or rows such as "0 0; 0.5 1".'
        ),
    ] = None,
    feed_columns: Annotated[
        str | None, typer.Option(metavar="TEXT", help='Which of its columns is which, as in "time=1,feed=3".')
    ] = None,
    feed_sheet: Annotated[str | None, typer.Option(metavar="NAME", help="Its sheet, in a workbook.")] = None,
    threshold: Annotated[
        float | None, number_flag("--threshold", "Find when C_out first reaches this.")
    ] = None,
) -> None:
    """Feed a clean filter, and follow its outlet and its solute balance.

    \b
    Examples:
      homog transient --Pe 5 --times 0.05,0.1,0.2
      homog transient --Pe 5 --gamma 10 --inlet flux --capacity 2 --threshold 0.05
      homog transient design.json --pulse "2 min" --times "1 min, 5 min, 1 h" --csv
      homog transient --feed feed.csv --json
    """
    from time import monotonic

    from homog_core import solve_transient
    from homog_core.physical.units import format_quantity
    from homog_core.transport.transient.result import CURVES

    design = flags.loaded()
    scales, medium, start = design.scales, design.medium(), monotonic()
    with progress_bar("Following the feed") as report:
        run = solve_transient(
            medium,
            **design.conditions,
            times=None if times is None else _times(times, scales),
            capacity=capacity,
            feed=1 if feed is None else _feed(feed, scales, columns=feed_columns, sheet=feed_sheet),
            pulse=None if pulse is None else _pulse(pulse, scales),
            threshold=threshold,
            progress=lambda *counts: report(*counts) if monotonic() > start + QUIET_SECONDS else None,
        )
    columns = {"time": run.times} | ({"time_s": scales.time_s(run.times)} if scales else {})
    columns |= {name: getattr(run, name) for name in CURVES}
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    found = run.breakthrough_time
    seconds = scales.time_s(found) if scales and found is not None else None
    details = {
        "breakthrough_time": found,
        "error": run.error,
        "message": run.message,
        "warnings": list(run.warnings),
        "assumptions": assumptions(design),
    }
    brief = times is None and not (output.as_json or output.as_csv)
    output.rows(
        [rows[row] for row in _shown(run)] if brief else rows,
        details=details | ({"breakthrough_time_s": seconds} if scales else {}),
    )
    if seconds is not None:
        say(f"{run.message[:-1]}, which is {format_quantity(seconds, 'time')}.")
    elif run.message:
        say(run.message)
    for warning in run.warnings:
        say(warning)


def _shown(run: "TransientSolution") -> list[int]:
    """Evenly among the rows, with the last, and the one in which a pulse peaks."""
    last, peak = len(run.times) - 1, int(run.C_out.argmax())
    falls = run.C_out[-1] < 0.999 * run.C_out[peak]
    return sorted({*range(0, last, last // SHOWN), last, peak if falls else last})


def _times(text: str, scales: "Scales | None") -> list[float]:
    """Bare numbers are dimensionless."""
    from homog_core import DesignError
    from homog_core.physical.units import parse_list

    try:
        values, has_unit = parse_list(text, "time")
    except DesignError as error:
        raise DesignError(f"--times: {error}", "times") from None
    return [_scaled("--times", text, value, scales) if has_unit else value for value in values]


def _pulse(text: str, scales: "Scales | None") -> float:
    from homog_core import DesignError
    from homog_core.physical.units import parse_number, parse_quantity, split_number

    try:
        if not ((found := split_number(text)) and found[1]):
            return parse_number(text)
        seconds = parse_quantity(text, "time")
    except DesignError as error:
        raise DesignError(f"--pulse: {error}", "pulse") from None
    return _scaled("--pulse", text, seconds, scales)


def _scaled(flag: str, text: str, seconds: float, scales: "Scales | None") -> float:
    from homog_core import DesignError

    if not scales:
        raise DesignError(
            f"{flag} has {text.strip()[:30]!r}, and needs a number such as 0.5. Units need scales."
        )
    return seconds / scales.time_s(1.0)


def _feed(source: str, scales: "Scales | None", **decisions: Any) -> tuple[list[float], list[float]]:
    from os.path import exists

    from homog_core.io.reader import parse_feed, read_feed

    typed = (";" in source or "\n" in source) and not exists(source)
    read = parse_feed if typed else read_feed
    with advising_flags("feed-"):
        table = read(source, scales=scales, **decisions)
    for sentence in table.understood:
        say(sentence)
    return table.times.tolist(), table.values.tolist()
