"""A Celery worker's side of `cluster`: it holds the lease on a call while a local process makes it."""

import hashlib
import time
from contextlib import suppress
from typing import Any

from .calls import REPORTS, Call, Event, refusal
from .cluster import LEASE_SECONDS, MODULES, may_run, source_digest
from .executor import Cancelled, Executor, WorkerLost
from .plain import encode

MAX_TRIES = 3
RETENTION_SECONDS = 3600
MAX_CACHED_BYTES = 2**20


class Lease:
    """One worker's claim on one call. It expires unless renewed, and the call is then sent again."""

    def __init__(self, client: Any, batch: str, number: int) -> None:
        self._client, self._batch, self._number, self._key = client, batch, number, f"{batch}:{number}"
        self._renewed = time.monotonic()

    def answer(self, call: Call, digest: str, processes: Executor) -> None:
        """Make the call and send its events, unless nobody wants it or another worker has it.

        `digest` is the sender's `source_digest`. The call runs in another process, because a solver that
        holds the GIL would let the lease lapse.
        """
        if not self._client.exists(self._batch):
            return
        if not self._client.set(self._key, "", nx=True, ex=LEASE_SECONDS):
            return
        reason = self._reason_to_refuse(call, digest)
        with suppress(Cancelled):
            if reason:
                self._send(refusal(reason))
            elif call.is_job:
                self._run_job(call, processes)
            else:
                self._run_item(call, processes)

    def _run_job(self, call: Call, processes: Executor) -> None:
        self._send(Event("stage", encode("Running")))
        try:
            self._send(processes.run(call, self._send, self._renew))
        except WorkerLost as error:
            self._send(refusal(str(error)))

    def _run_item(self, call: Call, processes: Executor) -> None:
        # Finished items are cached, so that a job which starts again does not repeat them.
        description = f"{source_digest()} {call.function} {call.argument}"
        key = "homog:result:" + hashlib.sha256(description.encode()).hexdigest()
        cached = self._client.get(key)
        if cached:
            return self._send(Event("value", cached))
        with suppress(WorkerLost):  # The lease then lapses, and the sender tries again.
            last = processes.run(call, wanted=self._renew)
            if last.kind == "value" and len(last.text) < MAX_CACHED_BYTES:
                self._client.set(key, last.text, ex=RETENTION_SECONDS)
            self._send(last)

    def _reason_to_refuse(self, call: Call, digest: str) -> str | None:
        counter = f"{self._key}:tries"
        tries, _ = self._client.pipeline().incr(counter).expire(counter, RETENTION_SECONDS).execute()
        if tries > MAX_TRIES:
            return f"{MAX_TRIES} workers in turn ended while doing this work. They may have lacked memory."
        if digest != source_digest():
            return "A worker runs another version of homog. Install the same one on every machine."
        module = call.function.partition(":")[0]
        if not may_run(module):
            return f"A worker will not run {module}, which is not listed in its {MODULES}."
        return None

    def _renew(self) -> bool:
        """Renew the lease if that is due, and say whether the call is still wanted."""
        if time.monotonic() - self._renewed < 0.5:
            return True
        self._renewed = time.monotonic()
        if not self._client.exists(self._batch):
            return False
        self._client.set(self._key, "", ex=LEASE_SECONDS)
        return True

    def _send(self, event: Event) -> None:
        """Send an event to the caller. After the last one, the lease needs no renewal."""
        seconds = RETENTION_SECONDS
        if event.kind in REPORTS:
            seconds = LEASE_SECONDS
        events = f"{self._batch}:events"
        steps = self._client.pipeline()
        steps.rpush(events, f"{self._number} {event.kind} {event.text}")
        steps.expire(events, RETENTION_SECONDS)
        steps.set(self._key, "", ex=seconds)
        steps.execute()
