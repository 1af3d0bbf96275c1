"""A figure's data as CSV."""

import csv
import html
import io
import re
from itertools import zip_longest
from typing import Any

from .style import Figure, Trace

Column = tuple[str, list[Any]]


def safe_cell(value: object) -> object:
    """Spreadsheets run text that starts like a formula. A leading apostrophe keeps it text."""
    return (
        f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
    )


def _words(markup: str) -> str:
    return html.unescape(re.sub(r"<[^<>]*>", "", markup.replace("<sup>", "^")))


def _columns(trace: Trace, layout: dict[str, Any]) -> list[Column]:
    def title(letter: str) -> str:
        axis = layout.get(f"{letter}axis{trace.get(f'{letter}axis', letter)[1:]}", {})
        return _words(axis.get("title", {}).get("text", letter))

    name = _words(trace.get("name", ""))
    if "z" not in trace:
        return [(f"{name}: {title(letter)}" if name else title(letter), trace[letter]) for letter in "xy"]
    # A map that is coloured by a logarithm keeps its real values in `customdata`.
    rows = trace.get("customdata") or trace["z"]
    points = [
        (x, y, z)
        for y, row in zip(trace["y"], rows, strict=True)
        for x, z in zip(trace["x"], row, strict=True)
    ]
    return [
        (heading, [point[i] for point in points]) for i, heading in enumerate((title("x"), title("y"), name))
    ]


def figure_csv(figure: Figure) -> str:
    """Each trace's columns, headed by name, quantity and unit. `meta="decoration"` leaves a trace out."""
    traces = [trace for trace in figure["data"] if trace.get("meta") != "decoration"]
    columns = [column for trace in traces for column in _columns(trace, figure["layout"])]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(safe_cell(heading) for heading, _ in columns)
    writer.writerows(map(safe_cell, row) for row in zip_longest(*(values for _, values in columns)))
    return text.getvalue()
