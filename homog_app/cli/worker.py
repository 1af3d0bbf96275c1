"""`homog worker`."""

import os
from typing import Annotated

import typer


def command(
    redis: Annotated[
        str | None, typer.Option(metavar="URL", help="Where Redis is. Otherwise HOMOG_REDIS_URL.")
    ] = None,
    processes: Annotated[
        int | None, typer.Option(min=1, max=256, help="How many solves at once. Otherwise one a core.")
    ] = None,
) -> None:
    """Take jobs, table builds and large sweeps from Redis.

    \b
    Examples:
      homog worker --redis redis://localhost:6379/0
      homog worker --processes 4
    """
    from homog_core import DesignError
    from homog_core.parallel import cores
    from homog_core.parallel.cluster import URL, cluster_url

    from ..framework.jobs.settings import check_settings
    from ..framework.jobs.worker import work

    if redis:
        os.environ[URL] = redis
    if not cluster_url():
        raise DesignError(f"A worker needs Redis: give --redis redis://localhost:6379/0, or set {URL}.")
    check_settings()
    work(processes or cores(), lambda: print("homog's worker is ready.  (Ctrl-C stops it)", flush=True))
