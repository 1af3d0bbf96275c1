"""A Celery worker's side of `cluster`: hold the lease on a call, and answer an item."""

import hashlib
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

from .cluster import LEASE_SECONDS, MODULES, may_run, source_digest
from .local import Worker, WorkerLost
from .plain import encode
from .processes import lower_priority
from .watchdog import Limits, Watchdog

MAX_TRIES = 3
RETENTION_SECONDS = 3600
MAX_CACHED_BYTES = 2**20


class Lease:
    """One worker's claim on one call. It expires unless renewed, and the call is then sent again."""

    def __init__(self, client: Any, batch: str, number: int) -> None:
        self.client, self._batch, self._number, self._key = client, batch, number, f"{batch}:{number}"
        self._renewed = time.monotonic()

    def take(self) -> bool:
        """False for a call that nobody wants, or that another worker has."""
        return bool(
            self.client.exists(self._batch) and self.client.set(self._key, "", nx=True, ex=LEASE_SECONDS)
        )

    def reason_to_refuse(self, digest: str, name: str) -> str | None:
        """Why this worker will not make the call, if it will not."""
        module = name.partition(":")[0]
        tries, _ = (
            self.client.pipeline().incr(key := f"{self._key}:tries").expire(key, RETENTION_SECONDS).execute()
        )
        if tries > MAX_TRIES:
            return f"{MAX_TRIES} workers in turn ended while doing this work. They may have lacked memory."
        if digest != source_digest():
            return "A worker runs another version of homog. Install the same one on every machine."
        if not may_run(module):
            return f"A worker will not run {module}, which is not listed in its {MODULES}."
        return None

    def renew(self) -> bool:
        """Call it often. False once the call is no longer wanted."""
        if time.monotonic() - self._renewed < 0.5:
            return True
        self._renewed = time.monotonic()
        if wanted := bool(self.client.exists(self._batch)):
            self.client.set(self._key, "", ex=LEASE_SECONDS)
        return wanted

    def emit(self, kind: str, text: str, last: bool = False) -> None:
        """Send an event to the caller. After the `last`, the lease needs no renewal."""
        events = f"{self._batch}:events"
        steps = (
            self.client.pipeline()
            .rpush(events, f"{self._number} {kind} {text}")
            .expire(events, RETENTION_SECONDS)
        )
        steps.set(self._key, "", ex=RETENTION_SECONDS if last else LEASE_SECONDS).execute()


class ItemServer:
    """Answers items in a process of its own, since a solver that holds the GIL would let the lease lapse."""

    def __init__(self, limits: Limits, niceness: int) -> None:
        self._limits, self._niceness = limits, niceness
        self._worker: Worker | None = None

    def answer(self, lease: Lease, digest: str, name: str, item: str) -> None:
        """Compute one item, or find its cached result, and send the reply."""
        # Finished items are cached, so that a job which starts again does not repeat them.
        cache_key = "homog:result:" + hashlib.sha256(f"{digest} {name} {item}".encode()).hexdigest()
        if reason := lease.reason_to_refuse(digest, name):
            reply: str | None = _refusal(reason)
        elif not (reply := lease.client.get(cache_key)):
            reply = self._ask(lease, name, item)
            if reply and reply.startswith('{"value"') and len(reply) < MAX_CACHED_BYTES:
                lease.client.set(cache_key, reply, ex=RETENTION_SECONDS)
        if reply:
            lease.emit("reply", reply, last=True)

    def _ask(self, lease: Lease, name: str, item: str) -> str | None:
        worker, self._worker = self._worker, None
        if not worker:
            lower_priority((worker := Worker()).pid, self._niceness)
        reply = None
        with ThreadPoolExecutor(1) as thread:
            asked = thread.submit(worker.ask, name, item)
            try:
                # With no reply from a lost worker, the lease lapses and the sender tries again.
                with Watchdog(worker.pid, self._limits) as watchdog, suppress(WorkerLost):
                    while not wait([asked], 0.5).done:
                        if not lease.renew():
                            return None
                    reply = asked.result()
                if watchdog.breach:
                    return _refusal(watchdog.breach)
                self._worker = worker if reply else None
                return reply
            finally:
                if not self._worker:
                    worker.close()


def _refusal(text: str) -> str:
    return encode({"refused": [text, None]})
