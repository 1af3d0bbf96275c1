"""The queue of jobs, and the record of each that its page reads."""

import json
import logging
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from homog_core.cache import Cache
from homog_core.errors import DesignError
from homog_core.parallel.calls import Call, Event, raise_any_error
from homog_core.parallel.cluster import Cluster, cluster_url
from homog_core.parallel.executor import Cancelled, Executor, WorkerLost
from homog_core.parallel.pool import on_this_machine

from .settings import MAX_BYTES, MAX_WAITING, MAX_WAITING_BYTES, RETENTION_SECONDS, job_limits, setting

Status = dict[str, Any]
"""`state` is waiting, running, done, cancelled or failed. `version` counts the results so far.

`page` is where it was started, and `serial` tells the tab which of its runs this is.
"""

ACTIVE = "waiting", "running"
# A running job's record is rewritten every second. One much older belongs to a server that has gone.
STALE_SECONDS = 20
QUEUE_POLL_SECONDS = 0.5
MEMORY_BYTES, BYTES_PER_ENTRY = 3 * MAX_BYTES, 400
UNEXPECTED = "The job failed. The server's log has the cause."
ORPHANED = "The server stopped while the job ran. Run it again."
ABANDONED = "The job was stopped, because this page was out of touch with the server. Run it again."


class Runner:
    """Runs up to HOMOG_JOBS jobs at once, and queues the rest in order."""

    def __init__(self) -> None:
        self.store = Cache(
            "jobs",
            str.encode,
            bytes.decode,
            capacity=MEMORY_BYTES,
            size=lambda text: len(text) + BYTES_PER_ENTRY,
            seconds=RETENTION_SECONDS,
            rewritten=True,
        )
        self._queue: dict[str, int] = {}  # The size of each job's inputs. Those that run come first.
        self._waiting: dict[str, tuple[_Record, Call]] = {}
        self._dispatching = False
        self._lock, self._changed = threading.Lock(), threading.Event()

    def submit(self, key: str, origin: Status, prepare: Callable[[], tuple[str, str]]) -> None:
        """Queue a job, unless its key is known. `prepare` gives its function's name and its inputs."""
        self.follow(key)
        with self._lock:
            if self.status(key):
                return
            record = _Record(self.store, key, origin)
        try:
            function, inputs = prepare()
            if len(inputs) > MAX_BYTES:
                raise DesignError(f"The job's inputs are larger than {MAX_BYTES >> 20} MB.")
            with self._lock:
                if len(self._queue) >= setting("HOMOG_JOBS") + MAX_WAITING:
                    raise DesignError(f"{MAX_WAITING} jobs are waiting already. Try again in a few minutes.")
                if sum(self._queue.values()) + len(inputs) > MAX_WAITING_BYTES:
                    raise DesignError("Too many large jobs are waiting already. Try again in a few minutes.")
                self._queue[key] = len(inputs)
        except Exception as error:
            return record.fail(error)
        self.store.set(f"{key} inputs", inputs)
        with self._lock:
            self._waiting[key] = record, Call(function, inputs, is_job=True)
            if not self._dispatching:
                threading.Thread(target=self._dispatch, daemon=True).start()
                self._dispatching = True
        self._changed.set()

    def follow(self, key: str, seconds: float | None = None) -> None:
        """Keep the job alive for `seconds`. It ends when no tab has polled it for that long."""
        self.store.set(f"{key} followed", "", seconds or setting("HOMOG_JOB_PATIENCE"))

    def cancel(self, key: str) -> None:
        """Stop the job, whichever of the server's processes runs it."""
        self.store.set(f"{key} cancelled", "", 600)
        self._changed.set()

    def status(self, key: str) -> Status | None:
        """Return the job's latest status, or None for an unknown key."""
        status = json.loads(self.store.get(key) or "null")
        if not status or status["state"] not in ACTIVE or key in self._queue:
            return status
        if time.time() - status["written"] > STALE_SECONDS:
            return status | {"state": "failed", "error": ORPHANED}
        return status

    def _wanted(self, record: "_Record") -> bool:
        if self.store.get(f"{record.key} cancelled") is not None:
            record.write(state="cancelled")
        elif self.store.get(f"{record.key} followed") is None:
            record.write(state="failed", error=ABANDONED)
        elif time.time() - record.status["written"] > 1:
            record.write()
        return record.status["state"] in ACTIVE

    def _dispatch(self) -> None:
        """Start waiting jobs as places come free, until none waits.

        One thread serves the whole queue, because each thread that uses the store holds files open.
        """
        while True:
            with self._lock:
                waiting = list(self._waiting.items())
                if not waiting:
                    self._dispatching = False
                    return
            for key, (record, call) in waiting:
                with self._lock:
                    place = list(self._queue).index(key) - setting("HOMOG_JOBS") + 1
                if not self._wanted(record):
                    with self._lock:
                        del self._waiting[key], self._queue[key]
                elif place <= 0:
                    with self._lock:
                        del self._waiting[key]
                    threading.Thread(target=self._run, args=(record, call), daemon=True).start()
                elif place != record.status.get("place"):
                    record.write(place=place)
            self._changed.wait(QUEUE_POLL_SECONDS)
            self._changed.clear()

    def _run(self, record: "_Record", call: Call) -> None:
        try:
            record.write(state="running", place=None, started=time.time())
            with _executor() as executor:
                last = executor.run(call, record.take, partial(self._wanted, record))
            raise_any_error(last)
            record.take(last)
        except Cancelled:
            pass  # `_wanted` has recorded why.
        except Exception as error:
            record.fail(error)
        finally:
            with self._lock:
                del self._queue[record.key]
            self._changed.set()


def _executor() -> Executor:
    if cluster_url():
        return Cluster()
    return on_this_machine(1, job_limits, setting("HOMOG_JOB_NICENESS"))


class _Record:
    def __init__(self, store: Cache[str], key: str, origin: Status) -> None:
        self._store, self.key = store, key
        self.status: Status = origin | {"state": "waiting", "version": 0}
        self.write()

    def write(self, **changes: Any) -> None:
        """Update the status in the store."""
        self.status |= changes | {"written": time.time()}
        self._store.set(self.key, json.dumps(self.status))

    def take(self, event: Event) -> None:
        """Record one of the job's reports, or its result."""
        if event.kind in ("share", "stage"):
            return self.write(**{event.kind: json.loads(event.text)})
        self._store.set(f"{self.key} value", event.text)
        if event.kind == "value":
            self.status["state"] = "done"
        self.write(version=self.status["version"] + 1)

    def fail(self, error: Exception) -> None:
        """End with the error's message if it is meant for users. Any other error goes to the log."""
        if isinstance(error, DesignError | WorkerLost):
            return self.write(state="failed", error=str(error))
        logging.getLogger(__name__).error("A job failed", exc_info=error)
        self.write(state="failed", error=UNEXPECTED)
