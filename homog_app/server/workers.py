"""The server's worker processes, which answer the drag loop's requests on every core."""

import json
import logging
import os
import socket
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from queue import LifoQueue
from typing import IO, Any

import psutil
from threadpoolctl import threadpool_limits

from homog_core.parallel.local import WorkerLost
from homog_core.parallel.processes import become_worker, kill_tree, start_python

from .loading import load_server
from .loop import respond

Packet = tuple[Any, bytes]
"""Plain data and a body. Those of a request are the arguments of `respond`."""

log = logging.getLogger(__name__)


class ServerWorker:
    """A process that holds the whole application, and answers one request at a time."""

    def __init__(self, pid: int, requests: IO[bytes], replies: IO[bytes], handle: object = None) -> None:
        self._process, self._requests, self._replies = psutil.Process(pid), requests, replies
        self._handle = handle  # Its pipes close when it is collected.

    @classmethod
    def spawned(cls) -> "ServerWorker":
        """A new interpreter, once it has loaded the dashboard."""
        process: Any = start_python(__name__)
        worker = cls(process.pid, process.stdin.buffer, process.stdout.buffer, process)
        _read(worker._replies)
        return worker

    @classmethod
    def forked(cls, inherited: Sequence[Any]) -> "ServerWorker":
        """A copy of this process, which must have no threads yet. The copy closes `inherited`."""
        (its_input, requests), (replies, its_output), parent = os.pipe(), os.pipe(), os.getpid()
        if not (pid := os.fork()):
            try:
                for each in inherited:
                    each.close()
                os.dup2(its_input, 0)
                os.dup2(its_output, 1)
                for descriptor in its_input, requests, replies, its_output:
                    os.close(descriptor)
                serve(parent, loaded=True)
            finally:
                os._exit(1)
        os.close(its_input)
        os.close(its_output)
        worker = cls(pid, os.fdopen(requests, "wb"), os.fdopen(replies, "rb"))
        _read(worker._replies)
        return worker

    def ask(self, request: Packet) -> bytes:
        """The response. Raises `WorkerLost` if the process ends first."""
        with suppress(OSError):
            _write(self._requests, request)
        return _read(self._replies)[1]

    def alive(self) -> bool:
        """Whether the process still runs."""
        try:
            self._process.wait(0)
        except psutil.TimeoutExpired:
            return True
        return False

    def close(self) -> None:
        """Close this process's ends of the pipes."""
        for pipe in self._requests, self._replies:
            with suppress(OSError):
                pipe.close()

    def kill(self) -> None:
        """End the process. It is safe from any thread."""
        if self.alive():
            kill_tree(self._process.pid)
            with suppress(psutil.Error):
                self._process.wait(5)


class ServerWorkers:
    """A fixed number of workers. One that ends is replaced."""

    def __init__(self, count: int, sockets: Sequence[socket.socket]) -> None:
        self._running: list[ServerWorker] = []
        # The last one used is next, so that a lone user finds its caches warm.
        self._idle: LifoQueue[ServerWorker] = LifoQueue()
        for _ in range(count):
            # A copy starts at once and shares its memory, but only Linux makes one safely.
            if sys.platform == "linux":
                self._enlist(ServerWorker.forked([*sockets, *self._running]))
            else:
                self._spawn()

    def __len__(self) -> int:
        return len(self._running)

    def ask(self, request: Packet, patience: float) -> bytes:
        """The response. Raises `queue.Empty` if no worker comes free in `patience` seconds."""
        while not (worker := self._idle.get(timeout=patience)).alive():
            self._replace(worker)
        try:
            response = worker.ask(request)
        except WorkerLost:
            self._replace(worker)
            raise
        self._idle.put(worker)
        return response

    def all_busy(self) -> bool:
        """Whether a request would now have to wait."""
        return self._idle.empty()

    def stop(self) -> None:
        """End them all."""
        for worker in list(self._running):
            worker.kill()

    def _enlist(self, worker: ServerWorker) -> None:
        self._running.append(worker)
        self._idle.put(worker)

    def _spawn(self) -> None:
        def start() -> None:
            try:
                self._enlist(ServerWorker.spawned())
            except (OSError, WorkerLost):
                log.exception("A worker process of the server could not start")

        threading.Thread(target=start, daemon=True).start()

    def _replace(self, worker: ServerWorker) -> None:
        log.warning("A worker process of the server ended, and another is starting.")
        self._running.remove(worker)
        worker.kill()
        worker.close()
        self._spawn()


def _write(pipe: IO[bytes], packet: Packet) -> None:
    head, body = packet
    pipe.write(json.dumps([head, len(body)]).encode() + b"\n" + body)
    pipe.flush()


def _read(pipe: IO[bytes]) -> Packet:
    with suppress(OSError, ValueError):
        head, size = json.loads(pipe.readline())
        if len(body := pipe.read(size)) == size:
            return head, body
    raise WorkerLost("The server's process crashed or was killed. It may have lacked memory.")


def serve(parent: int, loaded: bool = False) -> None:
    """A worker's main loop. An empty packet says that it is ready."""
    pipe = become_worker(parent)
    requests, replies = os.fdopen(0, "rb", closefd=False), pipe.buffer
    if not loaded:
        load_server()
    threadpool_limits(1)  # The workers fill the cores already.
    with suppress(WorkerLost, BrokenPipeError):
        _write(replies, (None, b""))
        while True:
            (store, allowance, compress), body = _read(requests)
            _write(replies, (None, respond(store, allowance, compress, body)))
