"""What every request passes through: the path prefix, the limits on size, plain errors and compression."""

import gzip
import logging
import os
import re
import sys
import threading
from collections.abc import Callable
from typing import Any, NoReturn
from urllib.parse import urlsplit

import flask
from dash.exceptions import DependencyException
from flask_compress import Compress
from werkzeug.exceptions import HTTPException, NotFound, RequestEntityTooLarge

from homog_core.errors import DesignError
from homog_core.io.documents import MAX_FILE_BYTES

MAX_REQUEST_BYTES = 3 * MAX_FILE_BYTES
"""Room for a document and an uploaded file, in base 64."""
LARGE_BYTES = 2**20


def path_prefix() -> str:
    """Return the path at which a reverse proxy shows the dashboard, with no final slash."""
    prefix = f"/{os.environ.get('HOMOG_PREFIX', '').strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", prefix, re.ASCII):
        raise DesignError(f"HOMOG_PREFIX is {prefix[:50]!r}, and must be a path such as /tools/homog.")
    return prefix


def site_url() -> str | None:
    """Return the published site to which "Copy link" points, if there is one. Nothing is fetched from it."""
    text = os.environ.get("HOMOG_SITE_URL", "").strip()
    if not text:
        return None
    try:
        parts = urlsplit(text)
        has_host = bool(parts.hostname) and parts.port != 0 and "@" not in parts.netloc
    except ValueError:
        has_host = False
    if not has_host or not re.fullmatch(r"https?://[^\s?#\\<>\"]{1,500}", text, re.IGNORECASE):
        # It is not quoted, since it may hold a password.
        raise DesignError(
            "HOMOG_SITE_URL must be the http or https address of a site, such as https://example.org/homog, "
            "with no user name, query or fragment."
        )
    return text.removesuffix("/index.html").rstrip("/")


def guard(server: flask.Flask, prefix: str) -> None:
    """Add the prefix, the size limits, plain errors and compression to the server."""
    server.config.update(MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, COMPRESS_ALGORITHM="gzip", COMPRESS_LEVEL=1)
    Compress(server)
    _cache_compressed_scripts(server)
    server.before_request(_check_request)
    server.register_error_handler(Exception, _plain_error)
    server.wsgi_app = _middleware(server.wsgi_app, prefix)  # type: ignore[method-assign]


def is_large(environ: dict[str, Any]) -> bool:
    """Say whether a request is large enough to wait its turn, but not so large that it is refused unread."""
    size = environ.get("CONTENT_LENGTH") or "0"
    return size.isdecimal() and len(size) < 20 and LARGE_BYTES < int(size) <= MAX_REQUEST_BYTES


def _middleware(application: Callable[..., Any], prefix: str) -> Callable[..., Any]:
    # Parsing takes many times a request's size in memory, so large ones take turns.
    turn = threading.Lock()

    def handle(environ: dict[str, Any], start: Callable[..., Any]) -> Any:
        path = environ.get("PATH_INFO", "")
        if prefix and f"{path}/".startswith(f"{prefix}/"):  # A proxy may pass the prefix on, or strip it.
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        if is_large(environ):
            with turn:
                return application(environ, start)
        return application(environ, start)

    return handle


def _check_request() -> None:
    # The page never compresses a request, and Dash would unpack one past our limit.
    if "Content-Encoding" in flask.request.headers:
        flask.abort(415, "A request may not be compressed.")


def _plain_error(error: Exception) -> flask.Response:
    status: int | None
    if isinstance(error, DependencyException):  # The request named a script that Dash does not have.
        error = NotFound()
    if isinstance(error, RequestEntityTooLarge):
        status, text = 413, f"A request may hold at most {MAX_REQUEST_BYTES >> 20} MB."
    elif isinstance(error, HTTPException):
        status, text = error.code, str(error.description)
    else:
        logging.getLogger(__name__).error("A request failed", exc_info=error)
        status, text = 500, "The server could not do that. Its log has the cause."
    return flask.Response(text, status, mimetype="text/plain")


def _cache_compressed_scripts(server: flask.Flask) -> None:
    """Compress each of Dash's scripts once. Doing so for every visitor would stall a class as it arrives."""
    packed: dict[tuple[int, int], bytes] = {}
    lock = threading.Lock()

    @server.after_request
    def pack(response: flask.Response) -> flask.Response:
        request = flask.request
        if "/_dash-component-suites/" in request.path and response.status_code == 200:
            if "gzip" not in request.accept_encodings or "Content-Encoding" in response.headers:
                return response
            script = response.get_data()
            key = len(script), hash(script)
            with lock:
                if key not in packed:
                    packed[key] = gzip.compress(script, 6)
            response.set_data(packed[key])
            response.headers["Content-Encoding"] = "gzip"
        return response


def refuse(text: str) -> NoReturn:
    """Print the message and exit with status 2, as for a bad flag."""
    print(text, file=sys.stderr)
    raise SystemExit(2) from None
