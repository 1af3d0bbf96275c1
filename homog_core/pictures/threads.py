"""Sharing one solve among the cores. NumPy and SciPy's sparse products release the interpreter's lock."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..parallel import cores

# The solves are bound by the speed of memory, so more threads than this gain little.
MAX_THREADS = 4
# With fewer pixels, handing work to a thread takes longer than the work.
MIN_PIXELS = 200_000


class Threads(NamedTuple):
    """A number of threads, which may be just the caller's own."""

    size: int = 1
    pool: ThreadPoolExecutor | None = None

    def map(self, function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
        """The function's result for each item, in order. The function must not use these threads itself."""
        if self.pool is None or len(items) == 1:
            return [function(item) for item in items]
        return list(self.pool.map(function, items))


@contextmanager
def threads_for(pixels: int) -> Iterator[Threads]:
    """As many threads as pay for a picture of this many pixels."""
    count = min(cores(), MAX_THREADS)
    if count == 1 or pixels < MIN_PIXELS:
        yield Threads()
        return
    with ThreadPoolExecutor(count) as pool:
        yield Threads(count, pool)
