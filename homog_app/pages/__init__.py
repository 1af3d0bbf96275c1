"""One folder a page, found by being here. Its `page.py` defines `PAGE`.

A page's `__init__.py` imports nothing, so that a job's process can load the page's work without Dash.
"""

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..framework.page import Page


def load_pages() -> "dict[str, Page]":
    """Import every page and register it with the framework. Gives them by path, in the menu's order."""
    from ..framework.page import PAGES

    # A page small enough for one module needs no folder.
    names = [module.name + ".page" * module.ispkg for module in iter_modules(__path__)]
    found = [import_module(f"{__name__}.{name}").PAGE for name in names]
    PAGES.update({page.path: page for page in sorted(found, key=lambda page: page.order)})
    return PAGES
