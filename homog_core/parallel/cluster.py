"""The back end that sends calls to Celery workers through Redis, and sends again any whose worker dies.

Celery's own redelivery on Redis waits out a timeout that must exceed the longest call. So a worker holds a
short lease on each call, which it keeps renewing, and the sender watches the leases.
"""

import hashlib
import os
import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import DesignError
from .calls import REPORTS, Call, Event, name_of, value_of
from .executor import Cancelled, Executor, Listener, Wanted, always, ignore
from .plain import encode

URL, MODULES = "HOMOG_REDIS_URL", "HOMOG_CLUSTER_MODULES"
ITEMS, JOBS = "homog.items", "homog.jobs"
"""Each names a task and its queue. Workers take from both in turn, so no job waits behind a table."""

HEARTBEAT = "homog:heartbeat"
LEASE_SECONDS = 6
WANTED_SECONDS = 15
NO_WORKER_SECONDS = 20
IN_FLIGHT = 256

DOWN = (
    f"Redis is not answering at the address in {URL}, so long work cannot run. "
    f"Start Redis and try again, or unset {URL} to work on one machine."
)
UNTRUSTED = (
    f"Redis's TLS certificate is not trusted, or is for another host than the one in {URL}. "
    "To trust your own certificate authority, end the address with ?ssl_ca_certs=/path/to/ca.pem."
)
NO_WORKER = f"No worker is connected to Redis. Start one with `homog worker`, or unset {URL}."


def cluster_url() -> str | None:
    """Return the address of Redis, or None to work on this machine alone."""
    return os.environ.get(URL) or None


def may_run(module: str) -> bool:
    """Say whether workers may run this module: homog's own, and packages that the operator lists."""
    listed = os.environ.get(MODULES, "").replace(",", " ").split()
    return module.partition(".")[0] in ("homog_core", "homog_app", *listed)


@contextmanager
def connected() -> Iterator[Any]:
    """Give a Redis client. Any fault in the connection is a `DesignError` that says what to do."""
    try:
        import redis
        from kombu.exceptions import OperationalError
    except ImportError:
        raise DesignError(f"{URL} is set, which needs Celery: install homog[cluster].", URL) from None
    try:
        client = redis.Redis.from_url(
            cluster_url() or "", socket_connect_timeout=3, socket_timeout=10, decode_responses=True
        )
        client.connection_pool.make_connection()  # An unknown option shows only here.
    except (ValueError, TypeError, redis.RedisError):
        raise DesignError(f"{URL} must be an address such as redis://localhost:6379/0.", URL) from None
    try:
        with client:
            client.ping()
            yield client
    except redis.AuthenticationError:
        raise DesignError(f"Redis refused the password in {URL}.", URL) from None
    except (redis.ConnectionError, redis.TimeoutError, OperationalError) as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            raise DesignError(UNTRUSTED, URL) from None
        raise DesignError(DOWN, URL) from None
    except redis.RedisError as error:
        raise DesignError(f"Redis refused the work: {error}", URL) from None


class Batch:
    """Numbered calls of one task. Workers drop them once the batch is closed, or is no longer polled."""

    def __init__(self, client: Any, task: str) -> None:
        self.open: dict[int, Call] = {}
        self._client, self._task, self._name = client, task, f"homog:{secrets.token_hex(12)}"
        self._leased: set[int] = set()
        self._missing: set[int] = set()
        self._checked = self._last_heartbeat = time.monotonic()

    def send(self, number: int, call: Call) -> None:
        """Queue a call, which stays in `open` until the caller removes it."""
        from .broker import celery_app

        self.open[number] = call
        self._leased.discard(number)
        self._client.set(self._name, "", ex=WANTED_SECONDS)
        arguments = self._name, number, source_digest(), call.function, call.argument
        celery_app(cluster_url()).send_task(self._task, arguments, queue=self._task)

    def poll(self) -> tuple[int, Event] | None:
        """Return the next event of an open call, with the call's number, or None if none comes soon."""
        found = self._client.blpop([f"{self._name}:events"], timeout=0.25)
        if time.monotonic() - self._checked > 1:
            self._check()
        if not found:
            return None
        number, kind, text = found[1].split(" ", 2)
        if int(number) not in self.open:
            return None
        return int(number), Event(kind, text)

    def close(self) -> None:
        """Tell the workers to drop the calls that are left."""
        with suppress(Exception):  # The keys expire anyway.
            self._client.delete(self._name, f"{self._name}:events")

    def _check(self) -> None:
        self._checked = time.monotonic()
        self._client.set(self._name, "", ex=WANTED_SECONDS)
        heartbeat, *leases = self._client.mget(
            [HEARTBEAT, *(f"{self._name}:{number}" for number in self.open)]
        )
        if heartbeat is not None:
            self._last_heartbeat = self._checked
        elif self._checked - self._last_heartbeat > NO_WORKER_SECONDS:
            raise DesignError(NO_WORKER, URL)
        held = {number for number, lease in zip(self.open, leases, strict=True) if lease is not None}
        self._leased |= held
        # A call with no lease is lost if it once had one, or cannot be in the queue.
        suspects = set(self.open)
        if self._client.llen(self._task):
            suspects &= self._leased
        missing = suspects - held
        for number in missing & self._missing:
            self.send(number, self.open[number])
        self._missing = missing - self._missing


@contextmanager
def batch(task: str) -> Iterator[Batch]:
    """Give a `Batch` of calls to the task, which is closed on leaving the `with`."""
    with connected() as client:
        calls = Batch(client, task)
        try:
            yield calls
        finally:
            calls.close()


@cache
def source_digest() -> str:
    """Return a hash of the core's source. A worker with other solvers would give other results."""
    sources = sorted(Path(__file__).resolve().parents[1].rglob("*.py"), key=Path.as_posix)
    return hashlib.sha256("".join(path.read_text("utf-8") for path in sources).encode()).hexdigest()[:16]


class Cluster(Executor):
    """Makes calls on the workers that `homog worker` starts. They apply their own limits."""

    def run(self, call: Call, listen: Listener = ignore, wanted: Wanted = always) -> Event:
        """Make one call, as `Executor.run` says."""
        task = ITEMS
        if call.is_job:
            task = JOBS
        with batch(task) as calls:
            listen(Event("stage", encode("Waiting for a worker")))
            calls.send(0, call)
            while wanted():
                found = calls.poll()
                if found:
                    _, event = found
                    if event.kind not in REPORTS:
                        return event
                    listen(event)
        raise Cancelled

    def map(self, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        """Yield (index, function(item)) as the workers finish them."""
        waiting = enumerate(items)
        with batch(ITEMS) as calls:
            while True:
                for index, item in islice(waiting, IN_FLIGHT - len(calls.open)):
                    calls.send(index, Call(name_of(function), encode(item)))
                if not calls.open:
                    return
                found = calls.poll()
                if found:
                    index, last = found
                    del calls.open[index]
                    yield index, value_of(last)
