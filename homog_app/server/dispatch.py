"""Which process answers a request, and the answer when none can in time."""

import json
import threading
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from queue import Empty
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from homog_core.parallel.local import WorkerLost
from homog_core.parallel.pool import cores

from ..framework.jobs.job import RUNNER
from ..framework.tracks import allowance
from .gateway import ALLOWANCE_VARIABLE, LARGE_BYTES
from .workers import Packet, ServerWorkers

# The seconds that a request may wait for a worker, by the store that it fills. Previews give way first.
# Exports are not among them, so that a design can be saved however busy the workers are.
PATIENCE = {"track": 1.0, "reply": 3.0}
MAX_WAITING = 200
OWN_THREADS = 8
THREADS = MAX_WAITING + 4 * OWN_THREADS
"""For the HTTP server: so many that waiting requests never hold up a page, a job's poll or /healthz."""
# Of each core, for all tracks together. The rest is for exact results, and for this process.
TRACK_SHARE = 0.25


class Dispatcher:
    """A WSGI application that hands the drag loop's requests to the workers, and answers the rest itself."""

    def __init__(self, application: WSGIApplication, workers: ServerWorkers) -> None:
        self._application, self._workers = application, workers
        self._places = threading.Semaphore(MAX_WAITING)
        # Few, because each thread that uses the cache holds files open.
        self._threads = ThreadPoolExecutor(OWN_THREADS)

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        """Answer one request."""
        if not (found := self._loop_request(environ)):
            return self._threads.submit(self._application, environ, start).result()
        (status, headers), body = self._forward(environ, *found)
        start(status, [(name, value) for name, value in headers])
        return [body]

    def _loop_request(self, environ: WSGIEnvironment) -> tuple[str, Any] | None:
        """The store that a request fills and its serial number, if a worker can answer it."""
        size = int(environ.get("CONTENT_LENGTH") or 0)
        # Large requests take turns, which only one process can see to.
        if not (
            self._workers
            and 0 < size <= LARGE_BYTES
            and environ["PATH_INFO"].endswith("/_dash-update-component")
        ):
            return None
        environ["wsgi.input"] = BytesIO(body := environ["wsgi.input"].read(size))
        try:
            call = json.loads(body)
            store, request = call["outputs"]["id"], call["inputs"][0]["value"]
            # Without a disk cache, only this process holds the results of jobs.
            private = RUNNER.store.private and call["state"][0].get("value")
            if store in PATIENCE and not private:
                return store, request.get("serial")
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            pass  # The application names the fault.
        return None

    def _forward(self, environ: WSGIEnvironment, store: str, serial: Any) -> Packet:
        variables: dict[str, Any] = {name: value for name, value in environ.items() if isinstance(value, str)}
        if store == "track":
            seconds = allowance(TRACK_SHARE * min(cores(), len(self._workers)))
            variables[ALLOWANCE_VARIABLE] = 0 if self._workers.all_busy() else seconds
        if self._places.acquire(blocking=False):
            try:
                return self._workers.ask((variables, environ["wsgi.input"].read()), PATIENCE[store])
            except WorkerLost as error:
                nothing: dict[str, Any] = {"notices": [], "steps": [], "values": {}}
                return _answer(store, {"serial": serial, "error": {"text": str(error)}, **nothing})
            except Empty:
                pass
            finally:
                self._places.release()
        # The time makes each refusal differ from the last, or Dash would not pass it on.
        return _answer(store, {"serial": serial, "busy": time.time()})


def _answer(store: str, data: dict[str, Any]) -> Packet:
    """As a callback would answer. Dash hides any status but 200 from the page."""
    body = json.dumps({"multi": True, "response": {store: {"data": data}}}).encode()
    return ("200 OK", [("Content-Type", "application/json"), ("Content-Length", str(len(body)))]), body
