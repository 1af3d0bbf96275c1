"""Load the dashboard, in the server or in one of its workers."""

import gc
from typing import Any


def load_server() -> Any:
    """The WSGI application. What its imports make lives for ever, so the collector need never walk it."""
    gc.disable()
    try:
        from .dashboard import server
    finally:
        gc.freeze()
        gc.enable()
    return server
