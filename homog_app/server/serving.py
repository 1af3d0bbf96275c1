"""Run the dashboard on waitress, a production server for Linux, macOS and Windows."""

import logging
import os
import signal
import socket
import sys
from contextlib import suppress
from typing import Any

import waitress

from homog_core.errors import DesignError
from homog_core.parallel.local import LocalProcesses

from ..framework.jobs.settings import check_settings, setting
from .dispatch import THREADS, Dispatcher
from .gateway import MAX_REQUEST_BYTES, path_prefix, refuse
from .listening import MAX_CONNECTIONS, allow_connections, bind, default_host
from .workers import prepare

BUFFER_BYTES = 8 * 2**20
"""A larger reply waits in a temporary file. Dash's scripts fit, so a class that arrives opens none."""


def serve(application: Any, host: str | None = None, port: int | None = None) -> None:
    """Serve until interrupted. HOST and PORT in the environment stand in for arguments left out."""
    try:
        check_settings()
    except DesignError as error:
        refuse(str(error))
    host = host or default_host()
    asked = os.environ.get("PORT") or "8050"
    if port is not None:
        asked = str(port)
    try:
        if not (asked.isascii() and asked.isdigit() and int(asked) < 65536):
            raise ValueError("a port is a whole number up to 65535")
        sockets = bind(host, int(asked))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        refuse(f"homog cannot listen on {host}:{asked}: {cause}. Choose another HOST or PORT.")
    shown = host
    if ":" in host:
        shown = f"[{host.strip('[]')}]"
    address = f"http://{shown}:{sockets[0].getsockname()[1]}{path_prefix()}/"
    with suppress(KeyboardInterrupt), LocalProcesses(setting("HOMOG_SERVER_WORKERS")) as workers:
        connections = allow_connections(setting("HOMOG_JOBS"), workers.count)
        workers.keep_ready(prepare, unshared=sockets)  # Before any thread starts.
        server = _http_server(Dispatcher(application, workers), sockets, connections)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        print(f"homog is at {address}  (Ctrl-C stops it)", flush=True)
        server.run()


def _http_server(application: Dispatcher, sockets: list[socket.socket], connections: int) -> Any:
    idle_seconds = 20
    if connections < MAX_CONNECTIONS:  # Idle connections must then soon make way for those that wait.
        idle_seconds = 2
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A busy moment is no fault.
    return waitress.create_server(
        application,
        sockets=sockets,
        threads=THREADS,
        connection_limit=connections,
        asyncore_use_poll=True,
        channel_timeout=idle_seconds,
        cleanup_interval=max(1, idle_seconds // 4),
        outbuf_overflow=BUFFER_BYTES,
        max_request_body_size=MAX_REQUEST_BYTES + 1,
    )
