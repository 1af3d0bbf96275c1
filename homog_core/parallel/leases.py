"""A Celery worker's side of `cluster`: hold the lease on a call, and answer an item."""

import hashlib
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from .cluster import LEASE_SECONDS, MODULES, may_run, source_digest
from .local import Worker, WorkerLost
from .plain import encode

MAX_TRIES = 3
KEPT_SECONDS = 3600
MAX_KEPT_BYTES = 2**20


class Lease:
    def __init__(self, client: Any, batch: str, number: int) -> None:
        self.client, self._batch, self._number, self._key = client, batch, number, f"{batch}:{number}"
        self._renewed = time.monotonic()

    def take(self) -> bool:
        """False for a call that nobody wants, or that another worker has."""
        return bool(
            self.client.exists(self._batch) and self.client.set(self._key, "", nx=True, ex=LEASE_SECONDS)
        )

    def objection(self, digest: str, name: str) -> str | None:
        """Why this worker will not make the call, if it will not."""
        module = name.partition(":")[0]
        tries, _ = (
            self.client.pipeline().incr(key := f"{self._key}:tries").expire(key, KEPT_SECONDS).execute()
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
        events = f"{self._batch}:events"
        steps = (
            self.client.pipeline().rpush(events, f"{self._number} {kind} {text}").expire(events, KEPT_SECONDS)
        )
        steps.set(self._key, "", ex=KEPT_SECONDS if last else LEASE_SECONDS).execute()


class ItemServer:
    """Answers items in a process of its own, since a solver that holds the GIL would let the lease lapse."""

    def __init__(self, breach: Callable[[int, float], str | None], started: Callable[[int], None]) -> None:
        self._breach, self._started = breach, started
        self._worker: Worker | None = None

    def answer(self, lease: Lease, digest: str, name: str, item: str) -> None:
        # Finished items are kept a while, so that a job which starts again does not repeat them.
        kept = "homog:kept:" + hashlib.sha256(f"{digest} {name} {item}".encode()).hexdigest()
        if objection := lease.objection(digest, name):
            reply: str | None = _refusal(objection)
        elif not (reply := lease.client.get(kept)):
            reply = self._ask(lease, name, item)
            if reply and reply.startswith('{"value"') and len(reply) < MAX_KEPT_BYTES:
                lease.client.set(kept, reply, ex=KEPT_SECONDS)
        if reply:
            lease.emit("reply", reply, last=True)

    def _ask(self, lease: Lease, name: str, item: str) -> str | None:
        worker, self._worker = self._worker, None
        if not worker:
            self._started((worker := Worker()).pid)
        start = time.monotonic()
        with ThreadPoolExecutor(1) as thread:
            asked = thread.submit(worker.ask, name, item)
            try:
                while not wait([asked], 0.5).done:
                    if not lease.renew():
                        return None
                    if breach := self._breach(worker.pid, time.monotonic() - start):
                        return _refusal(breach)
                reply, self._worker = asked.result(), worker
                return reply
            except WorkerLost:
                return None  # The lease lapses, and the sender tries again.
            finally:
                if not self._worker:
                    worker.close()


def _refusal(text: str) -> str:
    return encode({"refused": [text, None]})
