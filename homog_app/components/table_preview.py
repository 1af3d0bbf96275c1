"""A table's first rows, with what each row and column was taken for, and menus that change it.

`assets/0-shared/table-preview.js` draws it. Each change sends the preview's action with "decisions", which
are keywords of every table reader. A page uses it in one of two ways:

- The page holds the table. Its action stores the decisions, and its view returns `preview_props`.
- The table is read once, into the design. `upload_table_button` and `use_table_button` send it to the action
  with the decisions, again after each change, and the browser asks for the preview by itself.
"""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from dash import html

from homog_core import DesignError
from homog_core.io.preview import KINDS, preview_table

from ..framework.actions import ActionResult, action
from ..framework.page import Props
from ..framework.uploads import decoded
from ..framework.workspace import Workspace
from .widgets import attributes, command

DECISIONS = "sheet", "heading_row", "columns", "skip_rows"
LENGTHS = ["nm", "µm", "mm", "cm", "m", "in", "ft"]
# By role: its label, what it gives, of which there is one column at most, and the units that it may be given.
ROLES: dict[str, tuple[str, str | None, list[str]]] = {
    "time": ("Time", "time", ["s", "min", "h", "d"]),
    "date": ("Date or day", None, []),
    "curve": ("Curve", "curve", []),
    "label": ("Names of curves", None, []),
    "feed": ("Feed", "feed", []),
    "x": ("Position", "place", LENGTHS),
    "thickness": ("Layer’s thickness", "place", LENGTHS),
    "from": ("Layer’s start", "from", LENGTHS),
    "to": ("Layer’s end", "to", LENGTHS),
    "phi": ("Porosity", "porosity", ["%"]),
    "solid": ("Solid fraction", "porosity", ["%"]),
    "diameter": ("Diameter", "size", LENGTHS),
    "R": ("Radius", "size", LENGTHS),
    "a": ("Spacing", "a", LENGTHS),
    "unused": ("Not used", None, []),
}
ADVICE = re.compile(rf'\b(?:{"|".join(DECISIONS)})="')


def table_preview(id: str, kind: str, action: str, *, near: str) -> html.Div:
    """The place for a preview of a "curve", "feed", "layers" or "profile". It is empty until there is one.

    A change sends `action`, whose words go to the message `near`.
    """
    named = attributes(data_kind=kind, data_table_action=action, data_table_near=near, data_table="")
    return html.Div(id=id, className="table-preview", **named)


def upload_table_button(label: Any, preview: str, **props: Any) -> html.Button:
    """A button that asks for a file, for the action of the preview with the id `preview`."""
    return command(label, "upload-table", **attributes(data_preview=preview), **props)


def use_table_button(label: Any, preview: str, box: str, **props: Any) -> html.Button:
    """A button that sends the text of the area with the id `box`, likewise."""
    return command(label, "use-typed-table", **attributes(data_preview=preview, data_box=box), **props)


def sent_table(value: Mapping[str, Any]) -> tuple[bytes | str, str]:
    """The contents and the name of the table that either button sent."""
    if "text" in value:
        return value["text"], ""
    return decoded(value["data"]), value.get("name", "")


def sent_decisions(value: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords for the reader. Those that the user has not decided are None."""
    return {name: value.get("decisions", {}).get(name) for name in DECISIONS}


def preview_json(kind: str, contents: bytes | str, **keywords: Any) -> str:
    """All that the browser needs to draw how `contents` are read with the reader's `keywords`."""
    preview = preview_table(kind, contents, **keywords)
    offered = (*KINDS[kind].roles, "unused")
    roles = {
        role: {"label": label, "gives": gives, "units": units, "offered": role in offered}
        for role, (label, gives, units) in ROLES.items()
    }
    decisions = {name: keywords[name] for name in DECISIONS if keywords.get(name) is not None}
    return json.dumps(asdict(preview) | {"roles": roles, "decisions": decisions})


def preview_props(id: str, preview: str | None) -> Props:
    """The properties that show what `preview_json` gave, or nothing."""
    return {id: {"data-table": preview or ""}}


@action
def preview_sent_table(workspace: Workspace, value: dict[str, Any]) -> ActionResult:
    """Answer with the preview of a table that the page does not hold."""
    preview = preview_json(value["kind"], sent_table(value)[0], **sent_decisions(value))
    return ActionResult(workspace, [], answer=preview)


def in_page_words(message: str) -> str:
    """Replace the reader's advice on keywords by a pointer to the preview."""
    sentences = re.split(r"(?<=\.) (?=[A-Z])", message)
    kept = [sentence for sentence in sentences if not ADVICE.search(sentence)]
    if len(kept) == len(sentences):
        return message
    return " ".join([*kept, "Choose in the table’s menus."])


@contextmanager
def advising_the_preview() -> Iterator[None]:
    """Let a reader's refusal through `in_page_words`."""
    try:
        yield
    except DesignError as error:
        raise DesignError(in_page_words(str(error)), error.quantity) from None
