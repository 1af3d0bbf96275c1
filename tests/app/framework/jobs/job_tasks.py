"""A job that does as it is told, for a job's process to import."""

import os
import time
from pathlib import Path

import psutil

from homog_core.errors import DesignError
from homog_core.parallel import Pool, pool


def obey(inputs, report):
    """It marks its folder with its process id, and runs until the folder holds "go"."""
    folder, fate = Path(inputs["folder"]), inputs.get("fate")
    (folder / f"{os.getpid()}.pid").touch()
    report(1, 4)
    report.stage("Counting")
    report.so_far(inputs["number"] / 2)
    if fate == "pool":
        with Pool(2) as processes:
            list(processes.map(wait, [str(folder)] * 2))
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
    with Pool() as processes:
        return sorted(value for _, value in processes.map(square, [(inputs["folder"], n) for n in range(6)]))


def on_many_cores(inputs, report):
    """Gives how many processes its pool used, on a machine that seems to have 32 cores."""
    pool.cores = lambda: 32
    with Pool() as processes:
        return len({pid for _, pid in processes.map(hold_memory, range(32))})


def hold_memory(_):
    """As much as a cell solve takes."""
    hold_memory.held = b"x" * 100 * 2**20
    time.sleep(0.05)
    return os.getpid()
