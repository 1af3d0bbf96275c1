"""The tables of found filters."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from ...components.widgets import attributes, command
from .amounts import titled
from .limits import rich
from .results import Found
from .subject import Subject

Rows = Sequence[tuple[Any, Mapping[str, Any]]]
"""The heading of each row, and its cells by column."""


def opener(label: str, *which: object, **props: Any) -> html.Button:
    """A button that opens a found filter on its own page."""
    return command(label, "open-found", **attributes(data_which=",".join(map(str, which))), **props)


def shown(subject: Subject, found: Found) -> dict[str, Any]:
    """The results that a found filter has, in their columns' units, and its class if it was asked for."""
    columns = subject.columns()
    values = {name: found[name] / columns[name].size for name in columns if found.get(name) is not None}
    values.pop("log_reduction", None)  # The first column says the same.
    if found.get("class_label"):
        values["class_label"] = found["class_label"]
    return values


def table(id: str, corner: str, rows: Rows) -> html.Table:
    """A table of text, whose columns are those of the first row."""
    heads = [html.Th(rich(heading), scope="col") for heading in (corner, *rows[0][1])]
    body = [
        html.Tr([html.Th(label, scope="row"), *(html.Td(cells.get(heading, "")) for heading in rows[0][1])])
        for label, cells in rows
    ]
    return html.Table([html.Thead(html.Tr(heads)), html.Tbody(body)], id=id)


def results_table(id: str, subject: Subject, rows: Rows) -> html.Table:
    """A table of results that are in their columns' units."""
    columns = subject.columns()

    def cells(values: Mapping[str, Any]) -> dict[str, str]:
        texts = {
            titled(column.label, column.unit): f"{values[name]:.5g}".replace("inf", "No end")
            for name, column in columns.items()
            if name in values
        }
        if "class_label" in values:
            texts["Class"] = values["class_label"] or "None"
        return texts

    return table(id, "Filter", [(label, cells(values)) for label, values in rows])
