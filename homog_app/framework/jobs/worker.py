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
from queue import LifoQueue
from typing import Any

from homog_core.errors import DesignError
from homog_core.parallel import cluster
from homog_core.parallel.leases import ItemServer, Lease
from homog_core.parallel.plain import encode

from .process import ENDINGS, run_here
from .settings import job_limits, setting


def _run_job(batch: str, number: int, digest: str, function: str, inputs: str) -> None:
    with suppress(DesignError), cluster.connected() as client:  # The sender reports a lost Redis.
        if not (lease := Lease(client, batch, number)).take():
            return
        if reason := lease.reason_to_refuse(digest, function):
            return lease.emit("error", encode(reason), last=True)
        lease.emit("stage", encode("Running"))
        run_here(function, inputs, lambda kind, text: lease.emit(kind, text, kind in ENDINGS), lease.renew)


def _run_item(server: ItemServer, batch: str, number: int, *call: str) -> None:
    try:
        with suppress(DesignError), cluster.connected() as client:
            if (lease := Lease(client, batch, number)).take():
                server.answer(lease, *call)
    except Exception:
        logging.getLogger(__name__).exception("An item failed")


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
    idle: LifoQueue[ItemServer] = LifoQueue()
    for _ in range(processes):
        idle.put(ItemServer(job_limits(), setting("HOMOG_JOB_NICENESS")))

    @app.task(name=cluster.ITEMS, shared=False)
    def item(*call: Any) -> None:
        server = idle.get()
        threads.submit(_run_item, server, *call).add_done_callback(lambda _: idle.put(server))
        idle.put(idle.get())  # While every process is busy, leave the queue to other workers.

    # A job takes none of the processes. If it did, jobs could fill every worker and wait for ever on their
    # own items.
    @app.task(name=cluster.JOBS, shared=False)
    def job(*call: Any) -> None:
        threading.Thread(target=_run_job, args=call, daemon=True).start()

    @worker_ready.connect(weak=False)
    def announce(**_: Any) -> None:
        threading.Thread(target=_send_heartbeats, daemon=True).start()
        ready()

    with threads:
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
