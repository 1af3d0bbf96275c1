"""A job that does as it is told, for a job's process to import."""

import os
import time
from pathlib import Path

import psutil

from homog_core.errors import DesignError
from homog_core.parallel import Pool


def obey(inputs, report):
    """It marks its folder with its process id, and runs until the folder holds "go"."""
    folder, fate = Path(inputs["folder"]), inputs.get("fate")
    (folder / f"{os.getpid()}.pid").touch()
    report(1, 4)
    report.stage("Counting")
    report.so_far(inputs["number"] / 2)
    if fate == "pool":
        with Pool(2) as pool:
            list(pool.map(wait, [str(folder)] * 2))
    wait(folder)
    if fate == "raise":
        raise KeyError("a private detail")
    if fate == "refuse":
        raise DesignError("R is <b>too</b> large.")
    if fate == "exit":
        os._exit(0)
    if fate == "hoard":
        hoard = b"x" * 300 * 2**20
        time.sleep(100)
        del hoard
    return {"niceness": psutil.Process().nice(), "bulk": "x" * int(inputs["number"])}.get(
        fate, inputs["number"]
    )


def wait(folder):
    Path(folder, f"{os.getpid()}.pid").touch()
    while not Path(folder, "go").exists():
        time.sleep(0.05)


def square(item):
    """Notes each run. Items from 2 up wait for "go"."""
    folder, number = item
    Path(folder, f"{number}-{os.getpid()}-{time.time_ns()}.ran").touch()
    if number >= 2:
        wait(folder)
    return number**2


def squares(inputs, report):
    Path(inputs["folder"], f"{os.getpid()}.job").touch()
    with Pool() as pool:
        return sorted(value for _, value in pool.map(square, [(inputs["folder"], n) for n in range(6)]))
