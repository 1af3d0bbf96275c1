"""Run the dashboard on waitress, a production server for Linux, macOS and Windows."""

import logging
import os
import signal
import sys
from typing import Any

import waitress


def serve(application: Any, host: str | None = None, port: int | None = None) -> None:
    """HOST and PORT in the environment stand in for arguments left out."""
    host = host or os.environ.get("HOST") or "127.0.0.1"
    asked = str(port) if port is not None else os.environ.get("PORT") or "8050"
    try:
        if not (asked.isascii() and asked.isdigit() and int(asked) < 65536):
            raise ValueError("a port is a whole number up to 65535")
        server = waitress.create_server(
            application, host=host, port=int(asked), threads=8, connection_limit=500
        )
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        print(
            f"homog cannot listen on {host}:{asked}: {cause}. Choose another HOST or PORT.", file=sys.stderr
        )
        raise SystemExit(2) from None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A busy moment is no fault.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    bound = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    print(
        f"homog is at http://{f'[{host}]' if ':' in host else host}:{bound}/  (Ctrl-C stops it)", flush=True
    )
    server.run()
