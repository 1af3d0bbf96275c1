"""Which process answers a request, and the answer when none can in time."""

import json
import threading
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from queue import Empty
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.http import parse_accept_header

from homog_core.cache import all_on_disk, remember
from homog_core.parallel.local import WorkerLost
from homog_core.parallel.pool import cores

from ..framework.tracks import allowance
from .gateway import LARGE_BYTES, path_prefix
from .loop import failure, response
from .workers import ServerWorkers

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
        # The processes share uploads and long runs through the disk cache. Without it, this one answers all.
        self._shared = remember("probe", b"", "jobs")
        self._paths = {f"{prefix}/_dash-update-component" for prefix in ("", path_prefix())}
        self._places = threading.Semaphore(MAX_WAITING)
        # Few, because each thread that uses the cache holds files open.
        self._threads = ThreadPoolExecutor(OWN_THREADS)

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        """Answer one request."""
        if not (found := self._loop_request(environ)):
            return self._threads.submit(self._application, environ, start).result()
        body, compressed = self._forward(environ, *found)
        headers = [("Content-Type", "application/json"), ("Content-Length", str(len(body)))]
        # Even a refusal, because Dash hides any other status from the page.
        start("200 OK", [*headers, ("Content-Encoding", "gzip")] if compressed else headers)
        return [body]

    def _loop_request(self, environ: WSGIEnvironment) -> tuple[str, int] | None:
        """The store that a request fills and its serial number, if it is one that a worker can answer."""
        size = int(environ.get("CONTENT_LENGTH") or 0)
        if not (
            self._workers
            and self._shared
            and 0 < size <= LARGE_BYTES  # Large requests take turns, which only one process can see to.
            and environ["PATH_INFO"] in self._paths
            and (environ["REQUEST_METHOD"], environ.get("CONTENT_TYPE")) == ("POST", "application/json")
            and "HTTP_CONTENT_ENCODING" not in environ
        ):
            return None
        environ["wsgi.input"] = BytesIO(body := environ["wsgi.input"].read(size))
        try:
            call = json.loads(body)
            store, serial = call["outputs"]["id"], call["inputs"][0]["value"]["serial"]
            # If the disk has since filled, only this process holds the results of jobs.
            private = call["state"][0].get("value") and not all_on_disk()
            if store in PATIENCE and type(serial) is int and abs(serial) < 2**53 and not private:
                return store, serial
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            pass  # The application names the fault.
        return None

    def _forward(self, environ: WSGIEnvironment, store: str, serial: int) -> tuple[bytes, bool]:
        """The response's body, and whether it is compressed."""
        compress = parse_accept_header(environ.get("HTTP_ACCEPT_ENCODING"))["gzip"] > 0
        seconds = 0.0
        if store == "track":
            fair = allowance(TRACK_SHARE * min(cores(), len(self._workers)))
            seconds = 0 if self._workers.all_busy() else fair
        if self._places.acquire(blocking=False):
            try:
                request = [store, seconds, compress], environ["wsgi.input"].read()
                return self._workers.ask(request, PATIENCE[store]), compress
            except WorkerLost as error:
                return response(store, failure(serial, str(error))), False
            except Empty:
                pass
            finally:
                self._places.release()
        # The time makes each refusal differ from the last, or Dash would not pass it on.
        return response(store, {"serial": serial, "busy": time.time()}), False
