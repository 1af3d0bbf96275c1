"""Run one job in a process of its own, at low priority and within its limits."""

import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue

from homog_core.parallel.plain import encode
from homog_core.parallel.processes import kill_tree, lower_priority, megabytes, start_python

from .settings import setting

Emit = Callable[[str, str], None]
"""Takes an event's kind, and its value as text. "value" and "error" end a job."""

ENDINGS = "value", "error"
TICK, CHECK_SECONDS = 0.2, 0.35
CRASHED = "The job's process crashed or was killed. It may have lacked memory."


def run_here(function: str, inputs: str, emit: Emit, wanted: Callable[[], bool]) -> None:
    """Returns when the job has ended, or is no longer wanted. None of its processes is left."""
    process = start_python(f"{__package__}.report")
    lines: SimpleQueue[str] = SimpleQueue()
    talker = threading.Thread(target=_talk, args=(process, f"{function} {inputs}\n", lines), daemon=True)
    try:
        lower_priority(process.pid, setting("HOMOG_JOB_NICENESS"))
        talker.start()
        start = checked = time.monotonic()
        while wanted():
            with suppress(Empty):
                kind, text = lines.get(timeout=TICK).rstrip().split(" ", 1)
                emit(kind, text)
                if kind in ENDINGS:
                    return
            if time.monotonic() - checked > CHECK_SECONDS:
                checked = time.monotonic()
                if passed := breach(process.pid, checked - start):
                    return emit("error", encode(passed))
    finally:
        kill_tree(process.pid)
        process.wait()


def _talk(process: subprocess.Popen[str], call: str, lines: SimpleQueue[str]) -> None:
    assert process.stdin
    assert process.stdout
    with suppress(OSError), process.stdout:
        with process.stdin:
            process.stdin.write(call)
        for line in process.stdout:
            if line.endswith("\n"):
                lines.put(line)
    lines.put(f"error {encode(CRASHED)}")


def breach(pid: int, seconds: float) -> str | None:
    if seconds > (most := setting("HOMOG_JOB_SECONDS")):
        return f"The job was stopped at its time limit of {most:,} s. Ask for a smaller one."
    if megabytes(pid) > (most := setting("HOMOG_JOB_MEGABYTES")):
        return f"The job was stopped at its memory limit of {most:,} MB. Ask for a smaller one."
    return None
