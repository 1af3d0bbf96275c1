"""The feed of a start-up: a step, a pulse, or a table that was typed, pasted or uploaded.

A filter with physical sizes is fed in real time, and so is each pin, whatever its own unit of time.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from dash import dcc, html

from homog_core import Design, DesignError
from homog_core.io.reader.feed import feed_in
from homog_core.io.reader.table import Table, reading
from homog_core.physical.units import as_si, format_quantity, split_number
from homog_core.transport.transient.feed import make_feed

from ...components.table_preview import (
    DECISIONS,
    in_page_words,
    preview_json,
    preview_props,
    sent_decisions,
    table_preview,
)
from ...components.widgets import button, command, message, sends, upload_button
from ...framework.actions import action, typed_number
from ...framework.page import Props
from ...framework.sliders import Scale, Slider, option_slider
from ...framework.uploads import decoded
from ...framework.workspace import MAX_TEXT, Workspace
from .runs import StartUp, time_unit_s
from .settings import switched, value_of

EXAMPLE_TABLE = "0 0; 1 1; 2 1; 2 0.3"
ROWS, FILE = "feed-rows", "lifetime-feed"
MAX_PREVIEWED_ROWS = 50
NEEDS_SIZES = (
    "but the design has no physical sizes. Switch its units to Physical, or give dimensionless times."
)
TABLE_HELP = "A time and a concentration on each line, or between semicolons. A time given twice is a jump"


def _has_unit(typed: object) -> bool:
    found = split_number(typed) if isinstance(typed, str) else None
    return bool(found and found[1])


def _dimensionless_pulse(workspace: Workspace, typed: object) -> float:
    if _has_unit(typed):
        raise DesignError(f"This pulse has a unit, {NEEDS_SIZES}")
    return typed_number("Pulse length", typed)


def _real_pulse(workspace: Workspace, typed: object) -> float:
    return as_si("pulse length", typed, "time") if _has_unit(typed) else typed_number("Pulse length", typed)


def _pulse_seconds(workspace: Workspace) -> float | None:
    """Until one is given in real time, it is the dimensionless pulse on the design's own clock."""
    unit = time_unit_s(workspace.design)
    if unit is None:
        return None
    return workspace.number("pulse-time", value_of(PULSE, workspace) * unit, "Pulse length")


def _pulse_scale(workspace: Workspace) -> Scale:
    decade = round(math.log10(time_unit_s(workspace.design) or 1))
    return Scale.decades(decade - 4, decade + 2)


PULSE = replace(
    option_slider("pulse", "Pulse length", "", "In units of L²/𝒟", Scale.decades(-4, 2), 1),
    parse=_dimensionless_pulse,
)
PULSE_TIME = Slider(
    "pulse-time",
    "Pulse length",
    "",
    "In seconds, or with a unit, such as 2 h",
    Scale.decades(-4, 2),
    read=_pulse_seconds,
    write=lambda workspace, value: workspace.with_options(**{"pulse-time": value}),
    quantity="pulse",
    rescale=_pulse_scale,
    parse=_real_pulse,
)


class FeedRows(NamedTuple):
    """A table as it was read. Values that have a `unit` were divided by the `highest`, which is in it."""

    times: tuple[float, ...]
    values: tuple[float, ...]
    in_seconds: bool
    unit: str
    highest: float
    notes: tuple[str, ...]


def fed(workspace: Workspace, step: StartUp) -> StartUp:
    """Return the settings of a `step`, with the chosen feed in its place."""
    chosen, unit = switched(workspace, "feed"), time_unit_s(workspace.design)
    if chosen == "step":
        return step
    if chosen == "pulse" and unit and "pulse-time" in workspace.options:
        seconds = value_of(PULSE_TIME, workspace)
        if seconds <= 0:
            raise DesignError("The pulse's length must be above 0.", "pulse")
        return step._replace(pulse=seconds, in_seconds=True)
    if chosen == "pulse":
        settings = step._replace(pulse=value_of(PULSE, workspace))
        make_feed(1, settings.pulse)
    else:
        rows = _rows(workspace)
        settings = step._replace(feed=(rows.times, rows.values), in_seconds=rows.in_seconds)
    # Dimensionless times are the design's own. A pin with sizes is fed for as long in real time.
    if unit and not settings.in_seconds and all(map(_has_sizes, workspace.pins)):
        return settings.with_times(unit, in_seconds=True)
    return settings


def _has_sizes(design: Design) -> bool:
    return design.kind.can("rate")


def _table(workspace: Workspace) -> tuple[bytes | str, str]:
    """Return the contents and the name of the table in use."""
    file = workspace.files.get(FILE)
    if file is None:
        return workspace.options.get(ROWS, EXAMPLE_TABLE), ""
    contents = file.contents
    if contents is None:
        again = f"Open {file.name} again" if file.name else "Paste it again"
        raise DesignError(f"The feed's table was too long for the link. {again}.", ROWS)
    return contents, file.name


def _decisions(workspace: Workspace) -> dict[str, Any]:
    return {name: workspace.options.get(f"feed-{name}") for name in DECISIONS}


def _rows(workspace: Workspace) -> FeedRows:
    contents, name = _table(workspace)
    try:
        rows = _read(contents, name, **_decisions(workspace))
    except DesignError as error:
        raise DesignError(in_page_words(str(error)), ROWS) from None
    if rows.in_seconds and not _has_sizes(workspace.design):
        raise DesignError(f"The feed's times have a unit, {NEEDS_SIZES}", ROWS)
    return rows


@lru_cache(maxsize=4)
def _read(contents: bytes | str, name: str, **decisions: Any) -> FeedRows:
    table = Table(contents, **decisions)
    with reading(name):
        read, _, values, unit = feed_in(table)
        times = read.values - read.values[0] if read.on_clock else read.values
        highest = float(values.max())
        if unit and highest > 0:
            values = values / highest
        make_feed((times, values), None)
    # The page says in its own words what became of the unit.
    notes = [note for note in table.notes if not note.startswith("Concentrations stay in")]
    if read.on_clock:
        notes.append(f"The feed starts at the first row's clock time. {read.remark}".strip())
    return FeedRows(
        tuple(times.tolist()), tuple(values.tolist()), read.in_seconds, unit, highest, tuple(notes)
    )


def table_row() -> html.Div:
    """Return the controls of a feed that is a table."""
    typed = html.Div(
        [
            html.Label("Rows of the feed", htmlFor=ROWS),
            dcc.Textarea(id=ROWS, value="", spellCheck=False, rows=3),
            html.P(TABLE_HELP, id="feed-help", className="help"),
        ],
        id="feed-typed",
        **sends("feed-rows", near=ROWS),
    )
    buttons = [
        command("Use these rows", "use-feed-rows", id="feed-use"),
        upload_button("Open a table…", "feed-file", near=ROWS),
        button("Remove the file", "feed-file", id="feed-remove", className="quiet"),
    ]
    return html.Div(
        [
            typed,
            html.Div(buttons, className="row"),
            table_preview("feed-preview", "feed", "feed-decisions", near=ROWS),
            html.P(id="feed-understood", className="help"),
            message(ROWS),
        ],
        id="table-row",
    )


def table_controls(workspace: Workspace, shown: bool) -> Props:
    """Return the properties of `table_row`. The table is read only while it is `shown`."""
    file = workspace.files.get(FILE)
    is_upload = bool(file and file.name)
    text = workspace.options.get(ROWS, EXAMPLE_TABLE)
    if file and not is_upload:
        text = (file.contents or b"").decode(errors="replace")
    understood, preview = _readings(workspace) if shown else ("", None)
    units = ". Times may have units, as in 2 h" if _has_sizes(workspace.design) else ""
    return preview_props("feed-preview", preview) | {
        ROWS: {"value": text},
        "feed-typed": {"hidden": is_upload},
        "feed-use": {"hidden": is_upload},
        "feed-remove": {"hidden": not is_upload},
        "feed-help": {"children": TABLE_HELP + units},
        "feed-understood": {"children": understood},
    }


def _readings(workspace: Workspace) -> tuple[str, str | None]:
    """Return how the table was read, in words and as a preview. The view reports a fault in it."""
    try:
        contents, name = _table(workspace)
    except DesignError:
        return "", None
    is_one_line = isinstance(contents, str) and "\n" not in contents.strip()
    preview = None if is_one_line else preview_json("feed", contents, **_decisions(workspace))
    try:
        rows = _rows(workspace)
        words = _in_words(rows, time_unit_s(workspace.design))
    except DesignError:
        return "", preview
    return " ".join([f"{name or 'It'} was read as {words}", *([] if is_one_line else rows.notes)]), preview


def _in_words(rows: FeedRows, unit_s: float | None) -> str:
    def row(index: int) -> str:
        time, value = rows.times[index], rows.values[index]
        when = format_quantity(time, "time") if rows.in_seconds and time else f"{time:g}"
        level = f"{value * rows.highest:g} {rows.unit}" if rows.unit else f"{value:g}"
        return f"C = {level} at t = {when}"

    count = len(rows.times)
    listed = [*map(row, range(count))] if count <= 6 else [*map(row, range(4)), "…", row(count - 1)]
    words = f"{'; '.join(listed)}."
    if unit_s and not rows.in_seconds:
        words += f" The times have no unit, so 1 stands for {format_quantity(unit_s, 'time')}."
    if rows.unit:
        words += f" The results are shares of the highest, {rows.highest:g} {rows.unit}."
    return words


def _with_decisions(workspace: Workspace, decisions: dict[str, Any]) -> Workspace:
    return workspace.with_options(**{f"feed-{name}": decisions.get(name) for name in DECISIONS})


@action
def feed_rows(workspace: Workspace, text: str) -> Workspace:
    """Hold typed or pasted rows as they are. Text too long for an option is held as a file with no name."""
    file = workspace.files.get(FILE)
    if text == (file.text if file else workspace.options.get(ROWS)):
        return workspace
    workspace = _with_decisions(workspace, {})
    if len(text) > MAX_TEXT:
        return workspace.with_file(FILE, "", text.encode())
    return workspace.with_file(FILE, "", None).with_options(**{ROWS: text})


@action
def feed_file(workspace: Workspace, file: dict[str, str] | None) -> Workspace:
    """Hold an uploaded table. With none, go back to the typed rows."""
    old = workspace.files.get(FILE)
    if file is None:
        return _with_decisions(workspace, {}).with_file(FILE, "", None)
    # A file that a link left out is opened again under the choices that were made for it.
    if old is None or old.contents is not None:
        workspace = _with_decisions(workspace, {})
    return workspace.with_file(FILE, file["name"], decoded(file["data"]))


@action
def feed_decisions(workspace: Workspace, value: dict[str, Any]) -> Workspace:
    """Take the choices of the preview's menus."""
    return _with_decisions(workspace, sent_decisions(value))
