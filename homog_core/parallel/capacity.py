"""How many processes are worth starting, given the cores and the memory that this one may use."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path, PurePosixPath

MEGABYTES_PER_PROCESS = 375
"""A memory budget allows this much for each process, which is several times what a cell solve takes."""
OWN_CGROUPS, CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")

_memory_budget: ContextVar[float] = ContextVar("memory_budget", default=math.inf)


def cores() -> int:
    """Return how many processor cores this process may use. A container's CPU quota counts, rounded up."""
    count = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        count = len(os.sched_getaffinity(0))
    return min([count, *_cpu_quotas()])


def _cpu_quotas() -> Iterator[int]:
    """Yield the quota, in cores, of each Linux control group that holds this process and has one."""
    try:
        memberships = OWN_CGROUPS.read_text().splitlines()
    except (OSError, ValueError):
        return
    for membership in memberships:
        _, controllers, path = membership.split(":", 2)
        if not controllers:  # Version 2 of control groups.
            root, files = CGROUP_ROOT, ["cpu.max"]
        elif "cpu" in controllers.split(","):
            root, files = CGROUP_ROOT / "cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue
        # A quota on any parent applies too. A container may see its own group as the root.
        group = PurePosixPath(path.lstrip("/"))
        for folder in group, *group.parents:
            with suppress(OSError, ValueError):  # No limit is written as "max", or as -1.
                text = " ".join((root / folder / name).read_text() for name in files)
                quota, period = map(int, text.split())
                if quota > 0:
                    yield math.ceil(quota / period)


@contextmanager
def memory_budget(megabytes: float) -> Iterator[None]:
    """Within this, a pool of the default size starts no more processes than fit in `megabytes`."""
    token = _memory_budget.set(megabytes)
    try:
        yield
    finally:
        _memory_budget.reset(token)


def within_memory_budget(processes: int) -> int:
    """Return how many of these processes the memory budget has room for, which is at least one."""
    room = _memory_budget.get() / MEGABYTES_PER_PROCESS - 1  # The caller is a process too.
    return max(1, int(min(processes, room)))
