"""What a page must know of the site with no server, where its Python runs in the browser."""

import json
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, ClassVar

# Only the site's copy of the package has this folder.
PREBUILT_FOLDER = Path(__file__).resolve().parents[1] / "prebuilt"
PREBUILT: dict[str, Callable[[], Any]] = {}
"""The functions whose results the site's builder writes down, by the name of each one's file."""


class NotInBrowser(Exception):
    """The work needs a library that a browser lacks, such as SciPy. Only `homog site`'s Python raises it.

    It is no `DesignError`, so that no handler can take it for an impossible design. A page may catch it
    around a part of its results, and show its text in that part's place. The site then offers the command
    and the link that run the design in full.
    """

    libraries: ClassVar[list[str]] = []
    """The library that each one named. So the site hears of them all, even those that were caught."""

    def __init__(self, library: str) -> None:
        super().__init__(f"This needs {library}, which does not run in a browser.")
        self.libraries.append(library)


def prebuilt(function: Callable[[], Any]) -> Callable[[], Any]:
    """Cache a result that depends on nothing, such as a fixed figure. It must be what JSON can hold.

    The site's builder computes it, so it may need libraries that a browser lacks.
    """
    name = f"{function.__module__}.{function.__name__}.json"
    PREBUILT[name] = function

    @cache
    @wraps(function)
    def result() -> Any:
        path = PREBUILT_FOLDER / name
        if path.is_file():
            return json.loads(path.read_text("utf-8"))
        return function()

    return result
