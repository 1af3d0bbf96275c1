"""A worker process on this machine."""

import os
import sys
from contextlib import suppress

from .calls import answer
from .processes import become_worker, kill_tree, start_python


class WorkerLost(RuntimeError):
    """A worker process ended before it replied."""


class Worker:
    """A process that answers one call at a time: a line in, a line out."""

    def __init__(self) -> None:
        self._process = start_python(__name__)
        self.pid = self._process.pid

    def ask(self, name: str, item: str) -> str:
        """Call the named function on an encoded item, and wait for the encoded reply."""
        assert self._process.stdin
        assert self._process.stdout
        with suppress(OSError, ValueError):
            self._process.stdin.write(f"{name} {item}\n")
            self._process.stdin.flush()
            if (line := self._process.stdout.readline()).endswith("\n"):
                return line
        raise WorkerLost("A worker process ended early. It may have lacked memory.")

    def kill(self) -> None:
        """End the process now. It is safe from any thread."""
        # In a Windows virtual environment, the process started is a launcher, and Python is its child.
        if self._process.poll() is None:
            kill_tree(self._process.pid)

    def close(self) -> None:
        """End the process, and close the pipes to it."""
        self.kill()
        with suppress(OSError), self._process:
            pass


def serve(parent: int) -> None:
    """The worker's main loop: answer each line of input until the parent ends."""
    replies = become_worker(parent)
    os.environ.pop("HOMOG_REDIS_URL", None)
    try:
        for line in sys.stdin:
            replies.write(answer(*line.split(" ", 1)) + "\n")
            replies.flush()
    except BrokenPipeError:
        os._exit(1)  # The caller has stopped.
