"""Inside a worker process: read a call from each line of input, and write a line for each event."""

import json
import os
import signal
import threading
import time
from contextlib import suppress
from typing import IO, Any

import psutil

from .calls import Call, Event, Report, answer, error_event, job_event
from .capacity import memory_budget
from .cluster import URL

SEND_SECONDS = 0.25


def serve(parent: int) -> None:
    """Answer calls until the process `parent` closes the pipe, or ends in any way."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    # The pipe moves off standard output, so that no library can print on it.
    events = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    for line in os.fdopen(0, "rb", closefd=False):
        if not line.endswith(b"\n"):
            return
        heading, argument = line.decode().split("\t", 1)
        function, is_job, megabytes = json.loads(heading)
        call = Call(function, argument, is_job)
        with memory_budget(megabytes):
            if is_job:
                return _run_job(call, events)
            # Calls that waited for the cluster could fill all of its workers.
            os.environ.pop(URL, None)
            _write(events, answer(call, Report()))


def _run_job(call: Call, events: IO[bytes]) -> None:
    unsent: dict[str, Any] = {}
    writing = threading.Lock()

    def send_reports() -> None:
        while True:
            time.sleep(SEND_SECONDS)
            with writing:
                for kind in list(unsent):
                    try:
                        event = job_event(kind, unsent.pop(kind))
                    except Exception as error:
                        event = error_event(error)
                    _write(events, event)

    threading.Thread(target=send_reports, daemon=True).start()
    last = answer(call, Report(unsent.__setitem__))
    writing.acquire()  # No report may follow the last event.
    _write(events, last)


def _write(events: IO[bytes], event: Event) -> None:
    try:
        events.write(f"{event.kind} {event.text}\n".encode())
        events.flush()
    except OSError:
        os._exit(1)  # The parent has stopped.


def _end_with(pid: int) -> None:
    with suppress(psutil.Error):
        other = psutil.Process(pid)
        while other.is_running() and other.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)
