"""What every back end does, and the back end that works in this process.

Nothing here needs processes, threads or a disk, so it also runs in a browser.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, Self

from .calls import Call, Event, Report, answer, job_event, name_of, value_of
from .plain import decode, encode

Listener = Callable[[Event], None]
Wanted = Callable[[], bool]


class Cancelled(BaseException):
    """The call is no longer wanted. Like KeyboardInterrupt, this passes through the function's handlers."""


class WorkerLost(RuntimeError):
    """A worker process ended before it replied."""

    def __init__(self) -> None:
        super().__init__(
            "The calculation ended early: its process crashed or was killed. It may have lacked memory."
        )


class AllBusy(RuntimeError):
    """No process came free within the call's patience."""


@dataclass(frozen=True)
class Limits:
    """The most time and memory that a call may take, and what to tell the user when it passes each."""

    seconds: float
    megabytes: float
    too_slow: str
    too_large: str


def ignore(event: Event) -> None:
    """Stand in for a listener, where nobody follows a call's reports."""


def always() -> bool:
    """Stand in for `wanted`, where a call cannot be cancelled."""
    return True


class Executor(ABC):
    """Makes calls somewhere. Leaving its `with` block ends whatever it has started."""

    @abstractmethod
    def run(self, call: Call, listen: Listener = ignore, wanted: Wanted = always) -> Event:
        """Make one call, give each of its reports to `listen`, and return its last event.

        `wanted` is asked from time to time. When it says no, the call is stopped and `Cancelled` is raised.
        """

    @abstractmethod
    def map(self, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        """Yield (index, function(item)) for each item, in the order that they finish."""

    def call(self, function: Callable[[Any], Any], argument: Any, patience: float | None = None) -> Any:
        """Return `function(argument)`. Raise `AllBusy` if it could not start within `patience` seconds."""
        return value_of(self.run(Call(name_of(function), encode(argument), patience=patience)))

    def close(self) -> None:  # noqa: B027
        """End whatever the executor has started."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class ThisProcess(Executor):
    """Makes each call in the caller's own thread. It sets no limits, and cancels a job only as it reports."""

    def run(self, call: Call, listen: Listener = ignore, wanted: Wanted = always) -> Event:
        """Make one call, as `Executor.run` says."""

        def send(kind: str, value: Any) -> None:
            listen(job_event(kind, value))
            if not wanted():
                raise Cancelled

        with _one_blas_thread():
            return answer(call, Report(send))

    def map(self, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        """Yield (index, function(item)) in order. An error keeps its own type and traceback."""
        for index, item in enumerate(items):
            # Items and results change as they would on the way to a worker, so the answers are the same.
            with _one_blas_thread():
                result = function(decode(encode(item)))
            yield index, decode(encode(result))


def _one_blas_thread() -> AbstractContextManager[object]:
    """Limit BLAS as in a worker process, so that results agree to the last bit."""
    try:
        from threadpoolctl import threadpool_limits
    except ImportError:  # It imports subprocess. A browser has one thread anyway.
        return nullcontext()
    return threadpool_limits(1)
