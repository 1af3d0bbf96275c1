"""The limits on jobs. The environment can change those that depend on the machine."""

import os

from homog_core.errors import DesignError

MAX_WAITING, MAX_WAITING_BYTES = 100, 128 * 2**20
MAX_BYTES = 32 * 2**20
"""Of a job's inputs, and of its result, as text."""
KEPT_SECONDS = 24 * 3600

# The default, the least and the most.
_SETTINGS = {
    "HOMOG_JOBS": (2, 1, 256),
    "HOMOG_JOB_SECONDS": (900, 1, 10**6),
    "HOMOG_JOB_MEGABYTES": (3000, 10, 10**7),
    "HOMOG_JOB_NICENESS": (10, 0, 19),
    "HOMOG_JOB_PATIENCE": (30, 2, 10**6),
}


def setting(name: str) -> int:
    default, least, most = _SETTINGS[name]
    text = os.environ.get(name) or str(default)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and least <= int(text) <= most):
        raise DesignError(
            f"{name} is {text[:30]!r}, and must be a whole number from {least} to {most}, such as {default}."
        )
    return int(text)


def check_settings() -> None:
    for name in _SETTINGS:
        setting(name)
