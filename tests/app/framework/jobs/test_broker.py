"""Celery reaches the Redis that our own client reaches, and checks it as strictly."""

import shutil
import subprocess
import tempfile
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from urllib.parse import quote

import pytest

from homog_core import DesignError
from homog_core.parallel import cluster
from homog_core.parallel.calls import Call
from tests.app.framework.jobs.services import Cluster, free_port
from tests.app.framework.jobs.watching import alive, until
from tests.support import unavailable

PASSWORD = "p@ss;w/rd#1"
# As on macOS, where a pool's processes would know nothing of their parent's tasks.
SPAWNING = "import billiard; billiard.set_start_method('spawn'); from homog_app.cli import app; app()"


@pytest.fixture(scope="module")
def redis():
    """One server with a password: on a port, on a Unix socket, and on TLS with a certificate of its own."""
    if not shutil.which("openssl"):
        unavailable("openssl is needed")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))  # A socket's path must be short.
        certify = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=homog"
        subprocess.run([*certify.split(), "-addext", "subjectAltName=IP:127.0.0.1"], cwd=folder, check=True)
        tls_port, login = free_port(), f":{quote(PASSWORD, safe='')}@"
        tls = f"--tls-port {tls_port} --tls-cert-file cert.pem --tls-key-file key.pem --tls-auth-clients no"
        running = Cluster(folder, *tls.split(), "--unixsocket", "redis.sock", "--requirepass", PASSWORD)
        stack.callback(running.stop)
        trusted = f"ssl_ca_certs={folder}/cert.pem"
        running.addresses = {
            "plain": f"redis://{login}127.0.0.1:{running.port}/1",
            "options": f"redis://127.0.0.1:{running.port}?db=2&password={quote(PASSWORD)}&socket_timeout=9",
            "socket": f"unix://{login}{folder}/redis.sock?db=3",
            "tls": f"rediss://{login}127.0.0.1:{tls_port}/4?{trusted}",
            "untrusted": f"rediss://{login}127.0.0.1:{tls_port}/4",
            "another host": f"rediss://{login}localhost:{tls_port}/4?{trusted}",
        }
        yield running


@pytest.fixture
def other_application(monkeypatch):
    """The settings of somebody's own Celery application."""
    for name in "BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL":
        monkeypatch.setenv(f"CELERY_{name}", "memory://")
    for name in "CELERY_RESULT_BACKEND", "CELERY_CONFIG_MODULE", "CELERY_LOADER", "DJANGO_SETTINGS_MODULE":
        monkeypatch.setenv(name, "not_installed")


@pytest.mark.parametrize("kind", ["plain", "options", "socket", "tls"])
def test_a_call_is_queued_where_our_client_looks(redis, other_application, monkeypatch, kind):
    monkeypatch.setenv("HOMOG_REDIS_URL", redis.addresses[kind])
    with cluster.connected() as client, cluster.batch(cluster.ITEMS) as calls:
        client.delete(cluster.ITEMS)
        calls.send(0, Call("", ""))
        assert client.llen(cluster.ITEMS) == 1


@pytest.mark.parametrize("kind", ["untrusted", "another host"])
def test_both_connections_refuse_a_wrong_certificate(redis, monkeypatch, kind):
    monkeypatch.setenv("HOMOG_REDIS_URL", redis.addresses[kind])
    broker = import_module("homog_core.parallel.broker").celery_app(redis.addresses[kind])
    with pytest.raises(Exception, match="CERTIFICATE_VERIFY_FAILED"):
        broker.connection_for_write().ensure_connection(max_retries=0)
    with pytest.raises(DesignError, match="certificate is not trusted"), cluster.connected():
        pass


@pytest.mark.parametrize("kind", ["socket", "tls"])
def test_a_worker_runs_as_many_items_as_asked_without_fork(
    redis, other_application, start, monkeypatch, kind
):
    redis.settings["HOMOG_REDIS_URL"] = redis.addresses[kind]
    for setting in redis.settings.items():
        monkeypatch.setenv(*setting)
    redis.start_workers(len(redis.workers) + 1, processes=2, program=("-c", SPAWNING))
    run = start("squares")
    until(lambda: len(alive(run.folder)) == 2, 30)
    with cluster.connected() as client:
        until(lambda: client.llen(cluster.ITEMS) == 2, 10)  # Of six, two are done and two are in hand.
    assert run.go().value() == [0, 1, 4, 9, 16, 25]
