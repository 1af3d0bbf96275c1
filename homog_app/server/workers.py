"""What the server's worker processes do. They answer the drag loop's requests on every core."""

from typing import Any

from threadpoolctl import threadpool_limits

from homog_core.cache import all_on_disk, retry_failed_writes

from .loading import load_server
from .loop import respond


def prepare(_: None) -> None:
    """Load the dashboard in a worker, unless it was forked with it."""
    load_server()
    threadpool_limits(1)  # The workers fill the cores already.


def answer(arguments: list[Any]) -> bytes | None:
    """In a worker, return `respond(*arguments)`, or None if it holds something that the disk has refused.

    The tab's next request may go to another worker, which would then lack it.
    """
    response = respond(*arguments)
    retry_failed_writes()
    if not all_on_disk():
        return None
    return response
