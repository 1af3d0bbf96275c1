"""Which process answers a request, and the answer when none can in time."""

import json
import threading
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.exceptions import ServiceUnavailable
from werkzeug.http import parse_accept_header

from homog_core.cache import all_on_disk, retry_failed_writes
from homog_core.parallel import cores
from homog_core.parallel.executor import AllBusy, WorkerLost
from homog_core.parallel.local import LocalProcesses

from ..framework.jobs.job import RUNNER
from ..framework.tracks import allowance
from .gateway import is_large, path_prefix
from .loop import failure, response
from .workers import answer

# The seconds that a request may wait for a worker, by the store that it fills. Previews give way first.
# Exports are not among them, so that a design can be saved however busy the workers are.
PATIENCE = {"track": 1.0, "reply": 3.0}
MAX_WAITING = 200
OWN_THREADS = 8
THREADS = MAX_WAITING + 4 * OWN_THREADS
"""The HTTP server has so many threads that waiting requests never hold up a page, a poll or /healthz."""
# Of each core, for all tracks together. The rest is for exact results, and for this process.
TRACK_SHARE = 0.25


class Dispatcher:
    """A WSGI application that hands the drag loop's requests to the workers, and answers the rest itself."""

    def __init__(self, application: WSGIApplication, workers: LocalProcesses) -> None:
        self._application, self._workers = application, workers
        self._track_cores = TRACK_SHARE * min(cores(), workers.count)
        self._paths = {f"{prefix}/_dash-update-component" for prefix in ("", path_prefix())}
        self._places = threading.Semaphore(MAX_WAITING)
        # There are few threads, because each one that uses the cache holds files open.
        self._threads = ThreadPoolExecutor(OWN_THREADS)
        # Large requests take turns. They wait here, where they hold none of the threads above.
        self._thread_for_large = ThreadPoolExecutor(1)
        RUNNER.store.set("probe", "")  # From now on, `all_on_disk` knows if there is no usable disk.

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        """Answer one request."""
        if is_large(environ):
            return self._answer_large(environ, start)
        found = self._loop_request(environ)
        if found:
            forwarded = self._forward(environ, *found)
            if forwarded:
                body, compressed = forwarded
                headers = [("Content-Type", "application/json"), ("Content-Length", str(len(body)))]
                if compressed:
                    headers.append(("Content-Encoding", "gzip"))
                # Even a refusal has this status, because Dash hides any other from the page.
                start("200 OK", headers)
                return [body]
        return self._threads.submit(self._answer_here, environ, start).result()

    def _answer_here(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        retry_failed_writes()
        return self._application(environ, start)

    def _answer_large(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if not self._places.acquire(blocking=False):
            return ServiceUnavailable("The server is busy. Try again in a moment.")(environ, start)
        try:
            return self._thread_for_large.submit(self._answer_here, environ, start).result()
        finally:
            self._places.release()

    def _loop_request(self, environ: WSGIEnvironment) -> tuple[str, int, bytes] | None:
        """Return the store that a request fills, its serial number and its body, if it is for a worker."""
        # The processes share uploads and results through the disk. While it refuses any, this one answers.
        if not (self._workers.any_ready() and all_on_disk()):
            return None
        if environ["PATH_INFO"] not in self._paths or "HTTP_CONTENT_ENCODING" in environ:
            return None
        if (environ["REQUEST_METHOD"], environ.get("CONTENT_TYPE")) != ("POST", "application/json"):
            return None
        body = environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH") or 0))
        environ["wsgi.input"] = BytesIO(body)
        try:
            call = json.loads(body)
            store, serial = call["outputs"]["id"], call["inputs"][0]["value"]["serial"]
            has_state = isinstance(call["state"][0], dict)
            if store in PATIENCE and type(serial) is int and abs(serial) < 2**53 and has_state:
                return store, serial, body
        except (ValueError, LookupError, TypeError, RecursionError):
            pass  # The application names the fault.
        return None

    def _forward(
        self, environ: WSGIEnvironment, store: str, serial: int, body: bytes
    ) -> tuple[bytes, bool] | None:
        """Return the response's body and whether it is compressed, or None if the worker handed it back."""
        compress = parse_accept_header(environ.get("HTTP_ACCEPT_ENCODING"))["gzip"] > 0
        seconds = 0.0
        if store == "track":
            seconds = allowance(self._track_cores)
            if self._workers.all_busy():
                seconds = 0.0
        if self._places.acquire(blocking=False):
            try:
                answered = self._workers.call(answer, [store, seconds, compress, body], PATIENCE[store])
                if answered is None:
                    return None
                return answered, compress
            except WorkerLost as error:
                return response(store, failure(serial, str(error))), False
            except AllBusy:
                pass
            finally:
                self._places.release()
        # The time makes each refusal differ from the last, or Dash would not pass it on.
        return response(store, {"serial": serial, "busy": time.time()}), False
