"""Starting, watching and ending Python processes, on any operating system.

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
from typing import TextIO

import psutil

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


def start_python(module: str) -> subprocess.Popen[str]:
    """Run the module's `serve(parent)`, with pipes to its input and output."""
    # It must import this very copy of the package, and whatever else the caller can.
    root = str(Path(__file__).resolve().parents[2])
    path = [os.path.abspath(entry) for entry in sys.path]
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {module} import serve; serve({os.getpid()})"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ
        | ONE_THREAD
        | {"PYTHONPATH": os.pathsep.join(path if root in path else [root, *path])},
        encoding="utf-8",
    )


def become_worker(parent: int) -> TextIO:
    """End with the parent, however it ends. Returns the pipe to it, which no library can print on."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    pipe = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    return pipe


def _end_with(pid: int) -> None:
    with suppress(psutil.Error):
        other = psutil.Process(pid)
        while other.is_running() and other.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def _tree(pid: int) -> list[psutil.Process]:
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)]
    return []


def kill_tree(pid: int) -> None:
    """Kill a process and its descendants. One that has already ended is no error."""
    for process in _tree(pid):
        with suppress(psutil.Error):
            process.kill()


def lower_priority(pid: int, niceness: int) -> None:
    """Raise a process's niceness. Processes that it starts inherit it."""
    for process in _tree(pid) if niceness else ():
        with suppress(psutil.Error):
            process.nice(
                getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None) or min(process.nice() + niceness, 19)
            )


def megabytes(pid: int) -> float:
    """The resident memory of a process and its descendants. On Linux, shared libraries count once."""
    private = shared = 0
    for process in _tree(pid):
        with suppress(psutil.Error):
            memory = process.memory_info()
            mapped = getattr(memory, "shared", 0)
            private, shared = private + memory.rss - mapped, max(shared, mapped)
    return (private + shared) / 2**20
