"""The limits on jobs and on the server's workers. The environment can change some."""

import os

from homog_core.errors import DesignError
from homog_core.parallel import cores
from homog_core.parallel.calls import MAX_JOB_BYTES
from homog_core.parallel.executor import Limits

MAX_WAITING, MAX_WAITING_BYTES = 100, 128 * 2**20
MAX_BYTES = MAX_JOB_BYTES
RETENTION_SECONDS = 24 * 3600

# The default, the least and the most.
_SETTINGS = {
    "HOMOG_JOBS": (2, 1, 256),
    "HOMOG_JOB_SECONDS": (900, 1, 10**6),
    "HOMOG_JOB_MEGABYTES": (3000, 10, 10**7),
    "HOMOG_JOB_NICENESS": (10, 0, 19),
    "HOMOG_JOB_PATIENCE": (30, 2, 10**6),
    # Two more than the cores, so that two slow requests hold up nobody. One front feeds about eight.
    "HOMOG_SERVER_WORKERS": (min(cores(), 8) + 2, 0, 64),
}


def setting(name: str) -> int:
    """Return a setting's value from the environment, or its default. A bad one is a `DesignError`."""
    default, least, most = _SETTINGS[name]
    text = os.environ.get(name) or str(default)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and least <= int(text) <= most):
        raise DesignError(
            f"{name} is {text[:30]!r}, and must be a whole number from {least} to {most}, such as {default}."
        )
    return int(text)


def check_settings() -> None:
    """Raise a `DesignError` for the first bad setting, so that it shows at start-up."""
    for name in _SETTINGS:
        setting(name)


def job_limits() -> Limits:
    """Return the time and memory that one job may take on this machine."""
    seconds, megabytes = setting("HOMOG_JOB_SECONDS"), setting("HOMOG_JOB_MEGABYTES")
    return Limits(
        seconds,
        megabytes,
        f"The job was stopped at its time limit of {seconds:,} s. Ask for a smaller one.",
        f"The job was stopped at its memory limit of {megabytes:,} MB. Ask for a smaller one.",
    )
