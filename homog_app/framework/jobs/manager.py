"""Dash's background callbacks, on our runner.

Dash's own managers have no queue and no limits, miss a crash, and pickle what they store.
"""

import secrets
from collections.abc import Callable
from functools import partial
from typing import Any

from dash.background_callback.managers import BaseBackgroundCallbackManager

from .job import JOBS, RUNNER
from .runner import ACTIVE, ORPHANED, Status

# Time for a page that asks again, after a lost poll, to take its job back.
GRACE_SECONDS = 5


class Manager(BaseBackgroundCallbackManager):
    """A callback's own function only prepares the job: it gives a function's name and its inputs."""

    def __init__(self) -> None:
        super().__init__(cache_by=None)

    def make_job_fn(self, fn: Any, progress: bool, key: str | None = None) -> Any:
        """Return the callback itself, since it runs in the server."""
        return fn

    def build_cache_key(self, fn: Any, args: Any, *_: Any, **__: Any) -> str:
        """Return the run's key, which follows from its tab's ticket."""
        return JOBS[args[0]["name"]].key(args[0]["ticket"] or secrets.token_hex())

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        """Queue the job, and give its key as Dash's handle to it."""
        origin = {"serial": int(args[0]["serial"]), "page": str(args[0]["page"])[:100]}
        RUNNER.submit(key, origin, partial(job_fn, *args))
        return key

    def terminate_job(self, job: str | None) -> None:
        """Let the job end soon, unless its page asks for it again."""
        if job:
            RUNNER.follow(job, GRACE_SECONDS)

    def job_running(self, job: str) -> bool:
        """Always say yes, because Dash would take no for a silent end, and here every end is a result."""
        return True

    def get_progress(self, key: str) -> list[Status]:
        """Return the job's status. Each poll also keeps the job alive."""
        RUNNER.follow(key)
        return [self._status(key)]

    def get_result(self, key: str, job: str | None) -> Any:
        """Return the job's final status, once it has ended."""
        status = self._status(key)
        if status["state"] in ACTIVE:
            return self.UNDEFINED
        return status

    def get_updated_props(self, key: str) -> dict[str, Any]:
        """Return nothing, because jobs do not call `set_props`."""
        return {}

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        """Return the secret with which Dash signs handles. The first process to store one sets it for all."""
        return RUNNER.store.setdefault("secret", generate().decode(), 10**9).encode()

    def _status(self, key: str) -> Status:
        return RUNNER.status(key) or {"state": "failed", "error": ORPHANED}
