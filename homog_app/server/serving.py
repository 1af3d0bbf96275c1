"""Run the dashboard on waitress, a production server for Linux, macOS and Windows."""

import gc
import logging
import os
import signal
import sys
from typing import Any

import waitress

from homog_core.errors import DesignError

from ..framework.jobs.settings import check_settings
from .gateway import MAX_REQUEST_BYTES, path_prefix, refuse

# Each browser holds up to six. Windows can watch 512 sockets, and macOS lets a process open 256 files.
CONNECTIONS = {"win32": 480, "darwin": 200}.get(sys.platform, 900)


def load_server() -> Any:
    """The WSGI application. What its imports make lives for ever, so the collector need never walk it."""
    gc.disable()
    try:
        from .dashboard import server
    finally:
        gc.freeze()
        gc.enable()
    return server


def serve(application: Any, host: str | None = None, port: int | None = None) -> None:
    """HOST and PORT in the environment stand in for arguments left out."""
    try:
        check_settings()
    except DesignError as error:
        refuse(str(error))
    host = host or os.environ.get("HOST") or "127.0.0.1"
    asked = str(port) if port is not None else os.environ.get("PORT") or "8050"
    try:
        if not (asked.isascii() and asked.isdigit() and int(asked) < 65536):
            raise ValueError("a port is a whole number up to 65535")
        server = waitress.create_server(
            application,
            host=host,
            port=int(asked),
            threads=8,
            connection_limit=CONNECTIONS,
            asyncore_use_poll=True,
            channel_timeout=20,
            cleanup_interval=5,
            max_request_body_size=MAX_REQUEST_BYTES + 1,
        )
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        refuse(f"homog cannot listen on {host}:{asked}: {cause}. Choose another HOST or PORT.")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A busy moment is no fault.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    bound = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    shown = f"[{host}]" if ":" in host else host
    print(f"homog is at http://{shown}:{bound}{path_prefix()}/  (Ctrl-C stops it)", flush=True)
    server.run()
