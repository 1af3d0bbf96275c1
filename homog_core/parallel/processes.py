"""Starting, measuring and ending Python processes, on any operating system.

They are plain subprocesses. Those of `multiprocessing` would run an unguarded script again under spawn,
copy held locks under fork, and cannot be started from a daemonic process.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil

ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


class Child(NamedTuple):
    """A process, with the pipes to its standard input and from its standard output."""

    process: psutil.Process
    input: IO[bytes]
    output: IO[bytes]


def start_python(main: Callable[[int], None]) -> Child:
    """Start a new interpreter, which calls `main` with this process's id."""
    # It must import this very copy of the package, and whatever else the caller can.
    root = str(Path(__file__).resolve().parents[2])
    path = [os.path.abspath(entry) for entry in sys.path]
    if root not in path:
        path.insert(0, root)
    program = f"from {main.__module__} import {main.__name__} as main; main({os.getpid()})"
    with _ctrl_c_held_back():
        process = psutil.Popen(
            [sys.executable, "-P", "-c", program],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(path)},
            # On Windows, a new group of processes ignores Ctrl-C.
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    return Child(process, process.stdin, process.stdout)


def fork_python(main: Callable[[int], None], unshared: Sequence[Any]) -> Child:
    """Fork this process, which must have no threads. The copy closes `unshared`, and then calls `main`."""
    its_input, to_it = os.pipe()
    from_it, its_output = os.pipe()
    parent = os.getpid()
    with _ctrl_c_held_back():
        pid = os.fork()
        if pid == 0:
            try:
                for each in unshared:
                    each.close()
                os.dup2(its_input, 0)
                os.dup2(its_output, 1)
                for descriptor in its_input, to_it, from_it, its_output:
                    os.close(descriptor)
                main(parent)
            finally:
                os._exit(1)
    os.close(its_input)
    os.close(its_output)
    return Child(psutil.Process(pid), os.fdopen(to_it, "wb"), os.fdopen(from_it, "rb"))


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Block SIGINT. A child inherits that, so Ctrl-C cannot raise in it before it can ignore the signal."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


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
    if not niceness:
        return
    for process in _tree(pid):
        with suppress(psutil.Error):
            if sys.platform == "win32":
                process.nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
            else:
                process.nice(min(process.nice() + niceness, 19))


def megabytes(pid: int) -> float:
    """Return the resident memory of a process and its descendants. On Linux, shared libraries count once."""
    private = shared = 0
    for process in _tree(pid):
        with suppress(psutil.Error):
            memory = process.memory_info()
            mapped = getattr(memory, "shared", 0)
            private, shared = private + memory.rss - mapped, max(shared, mapped)
    return (private + shared) / 2**20
