"""A dashboard on a free port of this machine, for as long as a benchmark needs it."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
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
