import time

import psutil


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.05)
    return found


def pids(folder):
    return [int(mark.stem) for mark in folder.glob("*.pid")]


def running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def alive(folder):
    return [pid for pid in pids(folder) if running(pid)]
