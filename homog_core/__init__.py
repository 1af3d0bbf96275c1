"""Homogenised flow, transport and sorption in graded porous media.

`__init__.pyi` lists the public API. Each name loads on first use, so that programs start quickly.
"""

import lazy_loader

from . import _old_paths

__version__ = "0.2.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_old_paths.install()
