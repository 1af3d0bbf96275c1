"""Files that the server writes for the page to save or copy."""

import base64
import re
from collections.abc import Callable
from typing import Any

from ..figures.tables import figure_csv
from .scripts import python_script
from .sharing import saved_text
from .workspace import Workspace

File = tuple[str, str | bytes]
"""A name, and the contents."""

EXPORTS: dict[str, Callable[[Workspace, Any], File]] = {}


def export(function: Callable[[Workspace, Any], File]) -> Callable[[Workspace, Any], File]:
    """Offer `function` to `homog.files.fetch` under its name, with hyphens."""
    EXPORTS[function.__name__.replace("_", "-")] = function
    return function


def file_stem(name: str) -> str:
    """A safe name for a file, from a user's words."""
    return re.sub(r"\W+", "-", name).strip("-")[:60] or "design"


@export
def design(workspace: Workspace, _: object) -> File:
    """The design file, with all else that the workspace holds."""
    return f"{file_stem(workspace.design.name)}.homog.json", saved_text(workspace)


@export
def python(workspace: Workspace, _: object) -> File:
    """The script of the steady filter and its pins."""
    return "filter.py", python_script(workspace.document)


@export
def csv(workspace: Workspace, value: dict[str, Any]) -> File:
    """The data of one figure."""
    # The byte-order mark makes Excel read φ and ² as such.
    return f"{file_stem(value['name'])}.csv", "\ufeff" + figure_csv(value["figure"])


def packed(file: File) -> dict[str, str]:
    """A file in the form that a JSON reply can carry."""
    name, contents = file
    return {
        "name": name,
        "data": base64.b64encode(contents.encode() if isinstance(contents, str) else contents).decode(),
    }
