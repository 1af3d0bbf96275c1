"""Jobs on other machines: the server's side, and the worker that `homog worker` starts."""

import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from homog_core.errors import DesignError
from homog_core.parallel import cluster
from homog_core.parallel.leases import ItemServer, Lease
from homog_core.parallel.plain import encode
from homog_core.parallel.processes import lower_priority

from .process import ENDINGS, Emit, breach, run_here
from .settings import setting


def run_anywhere(function: str, inputs: str, emit: Emit, wanted: Callable[[], bool]) -> None:
    """As `run_here`, but on a worker when a Redis URL is set."""
    if not cluster.cluster_url():
        return run_here(function, inputs, emit, wanted)
    with cluster.batch(cluster.JOBS) as calls:
        emit("stage", encode("Waiting for a worker"))
        calls.send(0, cluster.source_digest(), function, inputs)
        while wanted():
            if event := calls.poll():
                emit(*event[1:])
                if event[1] in ENDINGS:
                    return


def _supervise(batch: str, number: int, digest: str, function: str, inputs: str) -> None:
    with suppress(DesignError), cluster.connected() as client:  # The sender reports a lost Redis.
        if not (lease := Lease(client, batch, number)).take():
            return
        if objection := lease.objection(digest, function):
            return lease.emit("error", encode(objection), last=True)
        lease.emit("stage", encode("Running"))
        run_here(function, inputs, lambda kind, text: lease.emit(kind, text, kind in ENDINGS), lease.renew)


def _stay_present() -> None:
    while True:
        with suppress(DesignError), cluster.connected() as client:
            client.set(cluster.PRESENT, "", ex=cluster.LEASE_SECONDS)
        time.sleep(1)


def work(processes: int, ready: Callable[[], None]) -> None:
    """Serve until a signal says to stop."""
    with cluster.connected():
        from celery.signals import worker_ready

    app = cluster.celery_app(cluster.cluster_url())
    items = ItemServer(breach, lambda pid: lower_priority(pid, setting("HOMOG_JOB_NICENESS")))

    @app.task(name=cluster.ITEMS)
    def item(batch: str, number: int, *call: str) -> None:
        with suppress(DesignError), cluster.connected() as client:
            if (lease := Lease(client, batch, number)).take():
                items.answer(lease, *call)

    # A job gives its process back at once. If it kept it, jobs could fill every worker and wait for ever
    # on their own items.
    @app.task(name=cluster.JOBS)
    def job(*call: Any) -> None:
        threading.Thread(target=_supervise, args=call, daemon=True).start()

    @worker_ready.connect(weak=False)
    def announce(**_: Any) -> None:
        threading.Thread(target=_stay_present, daemon=True).start()
        ready()

    app.Worker(
        hostname=f"homog-{os.getpid()}@{socket.gethostname()}",
        queues=[cluster.JOBS, cluster.ITEMS],
        pool="solo" if os.name == "nt" else "prefork",  # Celery cannot fork on Windows.
        concurrency=processes,
        loglevel="WARNING",
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()
