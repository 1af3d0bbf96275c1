"""Worker processes on this machine.

They are plain subprocesses. Those of `multiprocessing` would run an unguarded script again under spawn,
copy held locks under fork, and cannot be started from a daemonic process.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

from .calls import answer

ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")} | {
    "VECLIB_MAXIMUM_THREADS": "1"
}


class WorkerLost(RuntimeError):
    pass


class Worker:
    """A process that answers one call at a time: a line in, a line out."""

    def __init__(self) -> None:
        # It must import this very copy of the package, and whatever else the caller can.
        path = [str(Path(__file__).resolve().parents[2]), *(entry or os.getcwd() for entry in sys.path)]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({os.getpid()})"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, path))},
            encoding="utf-8",
        )

    def ask(self, name: str, item: str) -> str:
        assert self._process.stdin
        assert self._process.stdout
        with suppress(OSError, ValueError):
            self._process.stdin.write(f"{name} {item}\n")
            self._process.stdin.flush()
            if (line := self._process.stdout.readline()).endswith("\n"):
                return line
        raise WorkerLost("A worker process ended early. It may have lacked memory.")

    def kill(self) -> None:
        # In a Windows virtual environment, the process started is a launcher, and Python is its child.
        if self._process.poll() is None:
            kill_tree(self._process.pid)

    def close(self) -> None:
        self.kill()
        with suppress(OSError), self._process:
            pass


def kill_tree(pid: int) -> None:
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.Error):
                process.kill()


def end_with(pid: int) -> None:
    """End this process when that one ends, however it does."""

    def watch() -> None:
        with suppress(psutil.Error):
            other = psutil.Process(pid)
            while other.is_running() and other.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    end_with(parent)
    os.environ.pop("HOMOG_REDIS_URL", None)
    # Whatever a library prints must not be taken for a reply.
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    for line in sys.stdin:
        replies.write(answer(*line.split(" ", 1)) + "\n")
        replies.flush()
