"""The Python of the browser's worker. It answers a server's callbacks, with the same functions."""

import json
import os
import sys
import time
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from ..framework.in_browser import NotInBrowser
from . import absent, components


class _DeferredPage:
    """Stands for a page, whose code is imported when the page is first used."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self._module).PAGE, name)


class Worker:
    """Answers in JSON. Making one changes how this process imports, so it needs a process of its own.

    `root` is the site's path with no final slash, and `modules` names each page's module, by its path.
    """

    def __init__(self, root: str, modules: Mapping[str, str]) -> None:
        os.environ.update(HOMOG_PREFIX=root, PYDANTIC_DISABLE_PLUGINS="1")
        vars(time).setdefault("thread_time", time.monotonic)  # Pyodide has one thread, and no clock for it.
        absent.install()
        components.install()
        from ..framework.page import PAGES

        self._modules = modules
        PAGES.update({path: _DeferredPage(module) for path, module in modules.items()})  # type: ignore[misc]

    def open(self, page: str) -> None:
        """Import a page's code, which registers its actions, exports and callbacks."""
        import_module(self._modules[page])

    def answer(self, output: str, arguments: str) -> str:
        """Answer the callback that has this output, given the values of its inputs and states as JSON.

        The answer holds the output's `value`, and what it `needs` of an absent library, or null.
        """
        from homog_core.tables.on_demand import cached_only

        from ..server.loop import EXCHANGES

        callback = components.CALLBACKS.get(output) or EXCHANGES[output.removesuffix(".data")].answer
        NotInBrowser.libraries.clear()
        with cached_only():
            value = callback(*json.loads(arguments))
        return _encoded({"value": value, "needs": next(iter(NotInBrowser.libraries), None)})


def page_modules() -> dict[str, str]:
    """Return the name of the module that defines each loaded page, by the page's path."""
    loaded = {name: module for name, module in sys.modules.items() if name.startswith("homog_app.pages.")}
    return {module.PAGE.path: name for name, module in sorted(loaded.items()) if hasattr(module, "PAGE")}


def arrival(page: str, options: Mapping[str, str] | None = None) -> dict[str, Any]:
    """Return the request that a new tab sends first, if its address holds no design."""
    value = {"page": page, "options": dict(options or {}), "link": None}
    return {"page": page, "workspace": None, "actions": [{"type": "arrive", "value": value}]}


def _plain(value: Any) -> Any:
    if isinstance(value, components.Component):
        return value.to_plotly_json()
    return value.tolist()


def _encoded(answer: object) -> str:
    """Return JSON that has null for each number that is not finite, as the server's has."""
    try:
        return json.dumps(answer, default=_plain, allow_nan=False)
    except ValueError:
        return json.dumps(json.loads(json.dumps(answer, default=_plain), parse_constant=lambda _: None))
