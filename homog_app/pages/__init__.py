"""One module a page. Each defines `PAGE`, and is found by being here."""

from importlib import import_module
from pkgutil import iter_modules

from ..loop.page import Page

_found: list[Page] = [import_module(f"{__name__}.{module.name}").PAGE for module in iter_modules(__path__)]
PAGES = {page.path: page for page in sorted(_found, key=lambda page: page.order)}
