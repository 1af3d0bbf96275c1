"""A call, and the events that answer it. Both are text, so that any process or machine can make the call."""

import traceback
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from ..errors import DesignError
from .plain import decode, encode

MAX_JOB_BYTES = 32 * 2**20
"""A job's inputs may take this many bytes as text, and so may each of its results."""
REPORTS = "share", "stage", "partial"


class Call(NamedTuple):
    """A function to call, as `name_of` names it, and its argument, as `plain.encode` writes it."""

    function: str
    argument: str
    # A job's function also takes a `Report`. It has a process to itself, and may send work to the cluster.
    is_job: bool = False
    # The most seconds to wait for a local process to come free. With None there is no limit.
    patience: float | None = None


class Event(NamedTuple):
    """News of a call. Any number of `REPORTS` come first, and then one "value", "refused" or "failed"."""

    kind: str
    text: str


class Report:
    """What a job's function tells its progress to. It is a `Progress`, so it can be handed to the core.

    It may be called as often as is convenient: another process sends only the latest, a few times a second.
    """

    def __init__(self, send: Callable[[str, Any], None] = lambda kind, value: None) -> None:
        self._send = send

    def __call__(self, done: float, total: float) -> None:
        """Move the progress bar to `done` out of `total`."""
        share = None
        if total > 0:
            share = min(max(float(done) / float(total), 0), 1)
        self._send("share", share)

    def stage(self, text: str) -> None:
        """Show a few words beside the bar."""
        self._send("stage", text)

    def so_far(self, value: Any) -> None:
        """Give a result for the page to show until there is a better one."""
        self._send("partial", value)


def name_of(function: Callable[..., Any]) -> str:
    """Return the `module:function` by which another process can import the function."""
    if function.__module__ == "__main__" or not function.__qualname__.isidentifier():
        raise TypeError(f"{function.__qualname__} must be at the top level of a module that can be imported.")
    return f"{function.__module__}:{function.__qualname__}"


def named(name: str) -> Callable[..., Any]:
    """Return the function that `name_of` gave this name."""
    module, _, function = name.partition(":")
    found = getattr(import_module(module), function)
    if name_of(found) != name:  # A module's imports are not its own to offer.
        raise LookupError(name)
    return found


def answer(call: Call, report: Report) -> Event:
    """Make the call in this process, and return its last event."""
    try:
        function, argument = named(call.function), decode(call.argument)
        if call.is_job:
            return job_event("value", function(argument, report))
        return Event("value", encode(function(argument)))
    except Exception as error:
        return error_event(error)


def job_event(kind: str, value: Any) -> Event:
    """Return a job's report or result as an event. One that is too large is a `DesignError`."""
    text = encode(value)
    if len(text) > MAX_JOB_BYTES:
        raise DesignError(f"The result is larger than {MAX_JOB_BYTES >> 20} MB. Ask for a smaller one.")
    return Event(kind, text)


def refusal(message: str, quantity: str | None = None) -> Event:
    """Return the last event of a call that ends in a `DesignError` with these arguments."""
    return Event("refused", encode([message, quantity]))


def error_event(error: Exception) -> Event:
    """Return the last event of a call that raised this error."""
    if isinstance(error, DesignError):
        return refusal(str(error), error.quantity)
    if isinstance(error, MemoryError):
        return refusal("The job ran out of memory. Ask for a smaller one.")
    return Event("failed", encode("".join(traceback.format_exception(error))))


def raise_any_error(last: Event) -> None:
    """Raise the error that a call ended in, if it did. Any but a `DesignError` becomes a `RuntimeError`."""
    if last.kind == "refused":
        raise DesignError(*decode(last.text))
    if last.kind != "value":
        raise RuntimeError(f"A worker process failed.\n{decode(last.text)}")


def value_of(last: Event) -> Any:
    """Return the result in a call's last event, or raise its error."""
    raise_any_error(last)
    return decode(last.text)
