"""Import paths that a released manual named, and where each module lives. Nothing in homog uses them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# A package's entry covers the modules in it.
MOVED = {
    "homog_core.cell.shapes": "homog_core.geometry.shapes",
    "homog_core.medium.reader": "homog_core.io.reader",
    "homog_core.medium.scales": "homog_core.physical.scales",
    "homog_app.dashboard": "homog_app.server.dashboard",
    "homog_app.jobs": "homog_app.framework.jobs",
    "homog_app.loop": "homog_app.framework",
}


def _new_path(name: str) -> str | None:
    for old, new in MOVED.items():
        if name == old or name.startswith(f"{old}."):
            return new + name.removeprefix(old)
    return None


class _Redirect(MetaPathFinder, Loader):
    """Makes an old path a second name for the same module, and imports nothing until it is asked for."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        new = _new_path(name)
        return ModuleSpec(name, self, origin=new) if new else None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        assert module.__spec__.origin
        sys.modules[module.__name__] = import_module(module.__spec__.origin)


def install() -> None:
    """Let the paths in `MOVED` be imported."""
    sys.meta_path.insert(0, _Redirect())
