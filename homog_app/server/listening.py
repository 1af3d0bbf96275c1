"""Where the server listens, and how many connections the system lets it hold."""

import os
import re
import socket
import sys
from contextlib import ExitStack, suppress

# Each browser holds up to six. Windows can watch 512 sockets.
MAX_CONNECTIONS = 480 if sys.platform == "win32" else 3000
WANTED_FILES = 4096
# For the cache's databases in every thread, and the pipes to the cell solvers and to each job and worker.
RESERVED_FILES, FILES_PER_JOB, FILES_PER_WORKER = 80, 8, 2
_PLATFORM_TRIPLET = re.compile(r"\w+(-\w+)?-(linux-(gnu|musl)\w*|darwin[\d.]*|mingw32)")


def default_host() -> str:
    """Return HOST, or 127.0.0.1 if it is unset or holds what some other program has put there.

    conda's compilers set it to a platform's name, and openSUSE and tcsh to the machine's own. Listening on
    the latter would open the dashboard to the network unasked.
    """
    host = os.environ.get("HOST", "")
    if not host or _PLATFORM_TRIPLET.fullmatch(host) or _names_this_machine(host.lower()):
        return "127.0.0.1"
    return host


def _names_this_machine(host: str) -> bool:
    """Say whether `host` is the machine's name. One of the two may have a domain that the other lacks."""
    name = socket.gethostname().lower()
    return host in (name, name.partition(".")[0]) or host.partition(".")[0] == name


def bind(host: str, port: int) -> list[socket.socket]:
    """Return a socket on each address of `host`. Raise `OSError` if the port is in use, on Windows too."""
    # Windows takes SO_REUSEADDR, which waitress would set, as leave to share a port with a live server.
    option = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    name = None
    if host != "*":
        name = host.strip("[]")
    found = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    sockets = []
    with ExitStack() as on_failure:
        for family, kind, protocol, _, address in dict.fromkeys(found):
            listener = on_failure.enter_context(socket.socket(family, kind, protocol))
            sockets.append(listener)
            listener.setsockopt(socket.SOL_SOCKET, option, 1)
            if family == socket.AF_INET6:
                listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
            listener.bind((address[0], port, *address[2:]))
            port = listener.getsockname()[1]
        on_failure.pop_all()
    return sockets


def allow_connections(jobs: int, workers: int) -> int:
    """Raise the limit on open files, which is 256 on macOS. Return how many connections then fit."""
    if sys.platform == "win32":
        return MAX_CONNECTIONS
    import resource

    def finite(limit: int) -> int:
        if limit == resource.RLIM_INFINITY:
            return WANTED_FILES
        return limit

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if finite(soft) < WANTED_FILES:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(WANTED_FILES, finite(hard)), hard))
    files = finite(resource.getrlimit(resource.RLIMIT_NOFILE)[0])
    reserved = RESERVED_FILES + FILES_PER_JOB * jobs + FILES_PER_WORKER * workers
    return max(16, min(MAX_CONNECTIONS, files - reserved))
