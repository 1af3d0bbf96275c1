"""A dashboard or a file server on a free port of this machine, for as long as it is needed."""

import os
import re
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


@contextmanager
def dashboard() -> Iterator[tuple[str, int]]:
    """Its address and its process id."""
    with tempfile.TemporaryDirectory() as cache:
        settings = os.environ | {"HOST": "127.0.0.1", "PORT": "0", "HOMOG_CACHE": cache}
        command = [sys.executable, "app.py"]
        with subprocess.Popen(command, cwd=ROOT, env=settings, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                yield re.findall(r"http://\S+/", server.stdout.readline())[0], server.pid
            finally:
                server.terminate()


class FileServer(ThreadingHTTPServer):
    """Python's plain file server, which notes what is asked for, and can be made slow or dead."""

    request_queue_size = 100

    def __init__(self, folder: Path) -> None:
        super().__init__(("127.0.0.1", 0), partial(_FileHandler, directory=str(folder)))
        self.address = f"http://127.0.0.1:{self.server_port}/"
        self.asked: set[str] = set()
        self.is_gone = False
        self.held: dict[str, threading.Event] = {}

    @contextmanager
    def holding_back(self, name: str) -> Iterator[None]:
        """Send no file of this name until the block ends."""
        self.held[name] = threading.Event()
        try:
            yield
        finally:
            self.held.pop(name).set()

    @contextmanager
    def gone(self) -> Iterator[None]:
        """Close each connection unanswered until the block ends."""
        self.is_gone = True
        try:
            yield
        finally:
            self.is_gone = False

    def handle_error(self, *_: object) -> None:
        """Say nothing of a browser that leaves in the middle of a file."""


class _FileHandler(SimpleHTTPRequestHandler):
    server: FileServer

    def do_GET(self) -> None:
        if self.server.is_gone:
            return
        self.server.asked.add(self.translate_path(self.path))
        release = self.server.held.get(self.path.rpartition("/")[2])
        if release:
            release.wait()
        super().do_GET()

    def log_message(self, *_: object) -> None:
        pass


@contextmanager
def file_server(folder: Path) -> Iterator[FileServer]:
    """Serve a folder until the block ends."""
    with FileServer(folder) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
