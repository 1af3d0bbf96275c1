"""What a page declares of a job, and how it reads the result."""

import hashlib
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any

from homog_core.errors import DesignError
from homog_core.parallel.calls import name_of
from homog_core.parallel.plain import decode, encode

from ..workspace import Workspace
from .report import Report
from .runner import Runner, Status

JOBS: dict[str, "Job"] = {}
RUNNER = Runner()
TICKETS: ContextVar[Mapping[str, str] | None] = ContextVar("tickets", default=None)
"""By job name, the secrets of the tab whose request is being answered."""


@dataclass(frozen=True)
class Outcome:
    """A job's result. Requests share `value` and `inputs`: do not change them."""

    value: Any
    inputs: Any
    # The workspace would now give other inputs.
    stale: bool
    # From `report.so_far`: the job is still running, or was cancelled.
    partial: bool


@dataclass(frozen=True)
class Job:
    """Work that runs in the background, in a process of its own. Making one registers it by name."""

    name: str
    # The words on its button, or beside the bar of an automatic job.
    label: str
    # All that the result depends on, as plain data. It runs on each request, so it must be quick.
    inputs: Callable[[Workspace], Any]
    # From inputs to a plain-data result. It runs in another process, and stands at a module's top level.
    run: Callable[[Any, Report], Any]
    _: KW_ONLY
    # The paths on which it starts by itself, atop the page, whenever `inputs` gives anything but None.
    automatic: Collection[str] = ()
    # Given the inputs and the result in the server's own process, before any page is drawn from them.
    adopt: Callable[[Any, Any], None] | None = None
    # From the inputs and the result, an address to open when it is done, as for `homog.address.go`.
    leads_to: Callable[[Any, Any], str] | None = None

    def __post_init__(self) -> None:
        name_of(self.run)
        JOBS[self.name] = self

    def key(self, ticket: object) -> str:
        """The key of a run in the store. Only the tab that made up the ticket can find it."""
        return hashlib.sha256(f"{self.name} {ticket}".encode(errors="replace")).hexdigest()

    def status(self) -> Status:
        """Of this tab's latest run, with its key. Empty if there is none."""
        ticket = (TICKETS.get() or {}).get(self.name)
        status = RUNNER.status(key := self.key(ticket)) if ticket else None
        return status | {"key": key} if status else {}

    def outcome(self, workspace: Workspace) -> Outcome | None:
        """The result of this tab's latest run. None before there is one, and after a failure."""
        status = self.status()
        if not status.get("version") or status["state"] == "failed":
            return None
        try:
            asked, inputs, value = _loaded(status["key"], status["version"])
        except LookupError:
            return None
        try:
            stale = encode(self.inputs(workspace)) != asked
        except DesignError:
            stale = True
        return Outcome(value, inputs, stale, status["state"] != "done")

    def adopt_result(self) -> None:
        """Give a finished result to `adopt`, once."""
        if self.adopt and (status := self.status()).get("state") == "done":
            with suppress(LookupError):
                _adopt(self.adopt, status["key"], status["version"])


@lru_cache(8)
def _loaded(key: str, version: int) -> tuple[str, Any, Any]:
    asked, text = RUNNER.store.get(f"{key} inputs"), RUNNER.store.get(f"{key} value")
    if asked is None or text is None:
        raise LookupError(key)
    return asked, decode(asked), decode(text)


@lru_cache(1000)
def _adopt(adopt: Callable[[Any, Any], None], key: str, version: int) -> None:
    adopt(*_loaded(key, version)[1:])
