"""Run one job in a process of its own, at low priority and within its limits."""

import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue

from homog_core.parallel.plain import encode
from homog_core.parallel.processes import kill_tree, lower_priority, start_python
from homog_core.parallel.watchdog import Watchdog

from .settings import job_limits, setting

Emit = Callable[[str, str], None]
"""Takes an event's kind, and its value as text. "value" and "error" end a job."""

ENDINGS = "value", "error"
POLL_SECONDS = 0.2
CRASHED = "The job's process crashed or was killed. It may have lacked memory."


def run_here(function: str, inputs: str, emit: Emit, wanted: Callable[[], bool]) -> None:
    """Returns when the job has ended, or is no longer wanted. None of its processes is left."""
    process = start_python(f"{__package__}.report")
    lines: SimpleQueue[str | None] = SimpleQueue()
    reader = threading.Thread(target=_exchange, args=(process, f"{function} {inputs}\n", lines), daemon=True)
    try:
        lower_priority(process.pid, setting("HOMOG_JOB_NICENESS"))
        reader.start()
        with Watchdog(process.pid, job_limits()) as watchdog:
            while wanted():
                with suppress(Empty):
                    if (line := lines.get(timeout=POLL_SECONDS)) is None:
                        return emit("error", encode(watchdog.breach or CRASHED))
                    kind, text = line.rstrip().split(" ", 1)
                    emit(kind, text)
                    if kind in ENDINGS:
                        return
    finally:
        kill_tree(process.pid)
        process.wait()


def _exchange(process: subprocess.Popen[str], call: str, lines: SimpleQueue[str | None]) -> None:
    """Send the call, and queue each line of the reply. None marks the end of the process's output."""
    assert process.stdin
    assert process.stdout
    with suppress(OSError), process.stdout:
        with process.stdin:
            process.stdin.write(call)
        for line in process.stdout:
            if line.endswith("\n"):
                lines.put(line)
    lines.put(None)
