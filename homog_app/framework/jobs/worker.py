"""The Celery worker that `homog worker` starts.

Jobs and items run in processes that we start ourselves, so Celery's pool is `solo` on every system: its
others need `fork`, or wait a second or more between short tasks.
"""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from homog_core.errors import DesignError
from homog_core.parallel import cluster
from homog_core.parallel.calls import Call
from homog_core.parallel.leases import Lease
from homog_core.parallel.local import LocalProcesses

from .settings import job_limits, setting


def _answer(processes: LocalProcesses, batch: str, number: int, digest: str, call: Call) -> None:
    try:
        with suppress(DesignError), cluster.connected() as client:  # The sender reports a lost Redis.
            Lease(client, batch, number).answer(call, digest, processes)
    except Exception:
        logging.getLogger(__name__).exception("A call failed")


def _send_heartbeats() -> None:
    while True:
        with suppress(DesignError), cluster.connected() as client:
            client.set(cluster.HEARTBEAT, "", ex=cluster.LEASE_SECONDS)
        time.sleep(1)


def work(processes: int, ready: Callable[[], None]) -> None:
    """Run jobs, and up to `processes` items at once, until a signal says to stop."""
    with cluster.connected():
        from celery.signals import worker_ready

        from homog_core.parallel.broker import celery_app

    app, threads = celery_app(cluster.cluster_url()), ThreadPoolExecutor(processes)
    niceness = setting("HOMOG_JOB_NICENESS")
    item_processes, free = LocalProcesses(processes, job_limits, niceness), threading.Semaphore(processes)

    @app.task(name=cluster.ITEMS, shared=False)
    def item(batch: str, number: int, digest: str, function: str, argument: str) -> None:
        free.acquire()
        answered = threads.submit(_answer, item_processes, batch, number, digest, Call(function, argument))
        answered.add_done_callback(lambda _: free.release())
        with free:  # While every process is busy, leave the queue to other workers.
            pass

    # A job takes none of the items' processes. If it did, jobs could fill every worker and wait for ever on
    # their own items.
    @app.task(name=cluster.JOBS, shared=False)
    def job(batch: str, number: int, digest: str, function: str, argument: str) -> None:
        own_process, call = LocalProcesses(1, job_limits, niceness), Call(function, argument, is_job=True)
        threading.Thread(target=_answer, args=(own_process, batch, number, digest, call), daemon=True).start()

    @worker_ready.connect(weak=False)
    def announce(**_: Any) -> None:
        threading.Thread(target=_send_heartbeats, daemon=True).start()
        ready()

    with item_processes, threads:
        app.Worker(
            hostname=f"homog-{os.getpid()}@{socket.gethostname()}",
            queues=[cluster.JOBS, cluster.ITEMS],
            pool="solo",
            concurrency=1,
            loglevel="WARNING",
            quiet=True,
            redirect_stdouts=False,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        ).start()
