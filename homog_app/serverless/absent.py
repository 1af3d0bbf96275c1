"""Let every module be imported where its libraries are absent, so that only a call into one of them fails.

Nothing here computes anything. Each name of an absent library is a placeholder, whose use raises
`NotInBrowser`. One of our own modules that uses such a name as it is imported keeps the names that it had
defined by then, and the rest of its names are placeholders too.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any, NoReturn

from ..framework.in_browser import NotInBrowser

LIBRARIES = {
    "dash": "Dash",
    "flask": "Flask",
    "matplotlib": "Matplotlib",
    "meshio": "meshio",
    "numpy.random": "numpy.random",  # Left out for its size. Only work that needs SciPy uses it.
    "orjson": "orjson",
    "PIL": "Pillow",
    "plotly": "Plotly",
    "scipy": "SciPy",
    "shapely": "Shapely",
    "skfem": "SciPy",  # scikit-fem is pure Python, and lacks only SciPy.
    "tifffile": "tifffile",
}


class _Placeholder(type):
    """A placeholder is a class, so that it may stand in an annotation or be a base class."""

    _library: str

    def __call__(cls, *arguments: object, **keywords: object) -> NoReturn:
        raise NotInBrowser(cls._library)

    __getitem__ = __iter__ = __contains__ = __float__ = __call__

    def __getattr__(cls, name: str) -> type:
        return _placeholder(name, cls._library)


def _placeholder(name: str, library: str) -> type:
    if name.startswith("__"):
        raise AttributeError(name)
    return _Placeholder(name, (), {"_library": library})


def _fill_with_placeholders(module: ModuleType, library: str) -> None:
    vars(module)["__getattr__"] = lambda name: _placeholder(name, library)


class _AbsentLoader(Loader):
    def __init__(self, library: str) -> None:
        self._library = library

    def exec_module(self, module: ModuleType) -> None:
        _fill_with_placeholders(module, self._library)


class _PartialLoader(Loader):
    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def exec_module(self, module: ModuleType) -> None:
        try:
            self._loader.exec_module(module)
        except NotInBrowser:
            _fill_with_placeholders(module, NotInBrowser.libraries.pop())


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        package = name.partition(".")[0]
        library = LIBRARIES.get(name) or LIBRARIES.get(package)
        if library:
            return ModuleSpec(name, _AbsentLoader(library), is_package=True)
        if package not in ("homog_core", "homog_app"):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.loader:
            spec.loader = _PartialLoader(spec.loader)
        return spec


def install() -> None:
    """Put placeholders in the place of `LIBRARIES` for the rest of this process, installed or not."""
    # The core must first see that SciPy is absent, and so choose its stand-ins.
    sys.modules["scipy"] = None  # type: ignore[assignment]
    import_module("homog_core.numerics")
    del sys.modules["scipy"]
    sys.meta_path.insert(0, _Finder())
