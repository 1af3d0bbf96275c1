"""A real Redis and real workers, on this machine."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec

from homog_core.parallel.processes import kill_tree
from tests.app.framework.jobs.watching import until
from tests.support import ROOT, unavailable


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


def listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
        return True


class Cluster:
    """`options` go to Redis, after those that make it listen on `port` of the loopback address."""

    def __init__(self, folder, *options):
        if not (shutil.which("redis-server") and find_spec("celery")):
            unavailable("redis-server and homog[cluster] are needed")
        self.options = options
        self.folder, self.port, self.workers = folder, free_port(), []
        self.settings = {
            "HOMOG_REDIS_URL": f"redis://127.0.0.1:{self.port}/0",
            "HOMOG_CLUSTER_MODULES": "job_tasks",
            "HOMOG_JOB_NICENESS": "0",
        }
        self.start_redis()

    def start_redis(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.redis = subprocess.Popen([*command, *self.options], cwd=self.folder, stdout=subprocess.DEVNULL)
        until(lambda: listening(self.port))

    def stop_redis(self):
        self.redis.kill()
        self.redis.wait()

    def start_workers(self, count, processes=1, program=("-m", "homog_app")):
        """Start workers until `count` run. Each has a cache of its own, as on another machine."""
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        path = os.pathsep.join([str(ROOT), str(ROOT / "tests/app/framework/jobs")])
        new = [
            subprocess.Popen(
                [sys.executable, *program, "worker", "--processes", str(processes)],
                env=os.environ
                | self.settings
                | {"PYTHONPATH": path, "HOMOG_CACHE": str(self.folder / str(n))},
                stdout=subprocess.PIPE,
            )
            for n in range(len(self.workers), count)
        ]
        self.workers += new
        for worker in new:
            assert b"ready" in worker.stdout.readline()

    def stop(self):
        for worker in self.workers:
            if worker.poll() is None:
                kill_tree(worker.pid)
            worker.communicate()
        self.stop_redis()
