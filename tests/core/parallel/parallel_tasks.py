"""Functions for worker processes to import."""

import os
import time
from contextlib import suppress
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


def own_pid(_):
    return os.getpid()


def report_for_ever(number, report):
    while True:
        with suppress(Exception):
            report(number, 4)
            report.stage("Counting")
            report.so_far([number])
        time.sleep(0.01)


def halve(number, report):
    report.stage("Halving")
    return number / 2
