"""The Celery application, connected to the same Redis as our own client, and in the same way."""

from functools import cache
from typing import Any
from urllib.parse import quote

from celery import Celery
from celery.loaders.base import BaseLoader
from redis.connection import parse_url


def broker_settings(url: str) -> tuple[str, dict[str, Any] | None]:
    """Celery's address and TLS options, for an address as redis-py reads it.

    The two differ: Celery spells a Unix socket another way, refuses redis-py's query options, and by default
    checks no certificate.
    """
    options = parse_url(url)
    login = ":".join(quote(options.get(part, ""), safe="") for part in ("username", "password"))
    database = options.get("db", 0)
    if url.startswith("unix://"):
        return f"redis+socket://{login}@{quote(options['path'])}?virtual_host={database}", None
    host = options.get("host", "localhost")
    address = f"redis://{login}@{f'[{host}]' if ':' in host else host}:{options.get('port', 6379)}/{database}"
    if not url.startswith("rediss://"):
        return address, None
    tls = {name: value for name, value in options.items() if name.startswith("ssl_")}
    return address, {"ssl_cert_reqs": "required"} | tls


class _Loader(BaseLoader):
    def read_configuration(self, env: str = "") -> None:
        """CELERY_CONFIG_MODULE belongs to some other application."""


@cache
def celery_app(url: str) -> Any:
    """The application for this Redis. Celery's environment variables, meant for others, do not reach it."""
    address, tls = broker_settings(url)

    class Application(Celery):
        backend_cls = "disabled"

        # CELERY_BROKER_URL outranks every setting, but not an address given here.
        def connection_for_read(self, url: str | None = None, **options: Any) -> Any:
            return super().connection_for_read(address, **options)

        def connection_for_write(self, url: str | None = None, **options: Any) -> Any:
            return super().connection_for_write(address, **options)

    app = Application("homog", loader=_Loader, fixups=[], set_as_current=False)
    app.conf.update(
        accept_content=["json"],
        task_ignore_result=True,
        # With these two, a worker takes a call only when it has a process free.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        task_publish_retry=False,
        broker_use_ssl=tls,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 3, "socket_timeout": 10},
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app
