"""Where exercises come from: our own file, and the lecturer's that HOMOG_EXERCISES names."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from homog_core.errors import DesignError

from ....framework.in_browser import prebuilt
from .reader import read_sheet
from .sheet import Sheet
from .working import try_out

SETTING = "HOMOG_EXERCISES"
MAX_BYTES = 200_000
BUILT_IN = Path(__file__).with_name("built_in.md")


@contextmanager
def in_file(path: str | Path) -> Iterator[None]:
    """Start the message of any `DesignError` with the file's name."""
    try:
        yield
    except DesignError as error:
        raise DesignError(f"{path}: {error}") from None


def read_text(path: str | Path) -> str:
    """Return the text of a small file in UTF-8, or in UTF-16 as Windows writes it."""
    from homog_core.io.reader.encoding import decode

    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise DesignError(f"The file cannot be read: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise DesignError(f"The file is too large: the most is {MAX_BYTES:,} bytes.")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    # A wrong guess at a code page would change a student's name, and so their numbers.
    if not data.startswith((b"\xff\xfe", b"\xfe\xff")):
        raise DesignError(f"Line {line}: This is not UTF-8. Save the file as plain text, in UTF-8.")
    return decode(data)[0]


def checked_sheet(path: str | Path) -> Sheet:
    """Read a file, and solve each exercise over the range of its numbers, so that any mistake shows now."""
    with in_file(path):
        sheet = read_sheet(read_text(path))
        for exercise in sheet.exercises.values():
            try_out(exercise)
    return sheet


def set_homework(path: Path) -> None:
    """Check a lecturer's file, and name it for the dashboard, which must not have been imported yet."""
    checked_sheet(path)
    os.environ[SETTING] = str(path.resolve())


@prebuilt
def homework_text() -> str | None:
    """Return the text of the lecturer's file, if there is one. A site holds it from when it was built."""
    path = os.environ.get(SETTING)
    return read_text(path) if path else None


@cache
def sheets() -> dict[str, Sheet]:
    """Return the sheets that `/learn` shows, by their topics."""
    found = {"exercises": read_sheet(BUILT_IN.read_text("utf-8"))}
    with in_file(os.environ.get(SETTING, SETTING)):
        text = homework_text()
        if text is not None:
            found["homework"] = read_sheet(text)
    return found
