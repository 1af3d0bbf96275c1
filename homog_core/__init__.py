"""Homogenised flow, transport and sorption in graded porous media.

`__init__.pyi` lists the public API. Each name loads on first use, so that programs start quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
