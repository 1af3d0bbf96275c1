"""The user's file. The workspace holds it, and the option "data" says which file the options are for."""

from typing import NamedTuple

from ...framework.uploads import HeldFile
from ...framework.workspace import Workspace

SLOT = "fit-curve"
KEY_LENGTH = 32


class DataFile(NamedTuple):
    """A table as it was given. Pasted text has no name."""

    name: str
    contents: bytes


def key_of(file: HeldFile) -> str:
    """What the option "data" is for this file."""
    return (file.without_contents().key or "")[:KEY_LENGTH]


def held_file(workspace: Workspace) -> HeldFile | None:
    """The file that the options are for. A link may have left out its contents."""
    file = workspace.files.get(SLOT)
    return file if file and key_of(file) == workspace.options.get("data") else None


def data_file(workspace: Workspace) -> DataFile | None:
    """That file's name and contents, if they are here."""
    file = held_file(workspace)
    contents = file.contents if file else None
    return DataFile(file.name, contents) if file and contents is not None else None
