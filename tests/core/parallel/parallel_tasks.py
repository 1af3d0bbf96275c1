"""Functions for worker processes to import."""

import os
import time
from pathlib import Path

from threadpoolctl import threadpool_info

from homog_core.errors import DesignError


def echo(item):
    print("noise")
    return item


def threads(_):
    return os.getpid(), [pool["num_threads"] for pool in threadpool_info()]


def refuse(item):
    raise DesignError(f"R is {item}.", "R")


def die_once(path):
    if not Path(path).exists():
        Path(path).touch()
        os._exit(1)
    return "alive"


def die(_):
    os._exit(1)


def sleep(item):
    Path(item["folder"], str(os.getpid())).touch()
    time.sleep(item["seconds"])
