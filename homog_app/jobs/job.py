"""What a page declares of a job, and how it reads the result."""

import hashlib
from collections.abc import Callable, Collection, Mapping
from contextvars import ContextVar
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any

from homog_core.errors import DesignError
from homog_core.parallel.calls import name_of
from homog_core.parallel.plain import decode, encode

from ..loop.workspace import Workspace
from .report import Report
from .runner import Runner

JOBS: dict[str, "Job"] = {}
RUNNER = Runner()
TICKETS: ContextVar[Mapping[str, str] | None] = ContextVar("tickets", default=None)
"""By job name, the secrets of the tab whose request is being answered."""


@dataclass(frozen=True)
class Outcome:
    """Requests share `value` and `inputs`: do not change them."""

    value: Any
    inputs: Any
    # The workspace would now give other inputs.
    stale: bool
    # From `report.so_far`: the job is still running, or was cancelled.
    partial: bool


@dataclass(frozen=True)
class Job:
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
        """Only the tab that made up a ticket knows it, and so can find its job."""
        return hashlib.sha256(f"{self.name} {ticket}".encode(errors="replace")).hexdigest()

    def outcome(self, workspace: Workspace) -> Outcome | None:
        """The result of this tab's latest run. None before there is one, and after a failure."""
        if not (found := self.stored()):
            return None
        asked, inputs, value, done = found
        try:
            stale = encode(self.inputs(workspace)) != asked
        except DesignError:
            stale = True
        return Outcome(value, inputs, stale, not done)

    def stored(self) -> tuple[str, Any, Any, bool] | None:
        """The inputs as text, the inputs, the value, and whether it is final."""
        ticket = (TICKETS.get() or {}).get(self.name)
        status = RUNNER.status(self.key(ticket)) if ticket else None
        if not status or status["state"] == "failed" or not status["version"]:
            return None
        try:
            return _loaded(self.name, self.key(ticket), status["version"], status["state"] == "done")
        except LookupError:
            return None


@lru_cache(8)
def _loaded(name: str, key: str, version: int, done: bool) -> tuple[str, Any, Any, bool]:
    asked, text = RUNNER.store.get(f"{key} inputs"), RUNNER.store.get(f"{key} value")
    if asked is None or text is None:
        raise LookupError(key)
    inputs, value = decode(asked), decode(text)
    if done and (adopt := JOBS[name].adopt):
        adopt(inputs, value)
    return asked, inputs, value, done
