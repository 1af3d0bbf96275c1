"""A class on one server: each student grabs and releases a slider every 3 s, while two jobs run.

python -m benchmarks.classroom               the class of 200, then the largest that holds in each scenario
python -m benchmarks.classroom 100 -s 20     these classes only, for this long
python -m benchmarks.classroom 18 --spread   with the students spread evenly over the nine pages

Every grab asks for a new track and every student has a design of their own, so no cache can help.
The students run on the server's cores, and speak to it over loopback.

A class holds if no request fails or is refused, 95 % are answered within 300 ms, and memory stays flat
under 1.5 GB. Spread over the pages its solves are heavier, so it is allowed 1.5 s and 2.5 GB.
"""

import argparse
import threading
import time
from collections import Counter
from urllib.parse import urlsplit

import numpy as np
import psutil

from homog_core.parallel.processes import megabytes

from .serving import dashboard
from .students import EVERY_PAGE, Tab, engineer, student

MAX_MS, MAX_MEGABYTES, MAX_GROWTH = 300, 1500, 100
# On an idle server, the heavier pages' solves take over 300 ms, and /cell adds two solver processes.
MAX_SPREAD_MS, MAX_SPREAD_MEGABYTES = 1500, 2500
JOBS = "table", "trade-off"


def cpu_seconds(processes: list[psutil.Process]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def lesson(size: int, seconds: float, spread: bool = False) -> bool:
    pages = list(EVERY_PAGE) if spread else ["/"]
    with dashboard() as (url, pid):
        address, main = urlsplit(url).netloc, psutil.Process(pid)
        server = [main, *main.children()]  # Its workers: no job has started yet.
        opened = {page: Tab(address, page).loop("settle", None)["workspace"] for page in pages}
        Tab(address).loop("track", opened["/"], slider="phi-mid")
        students = [Tab(address, pages[n % len(pages)]) for n in range(size)]
        engineers, end = [Tab(address) for _ in JOBS], time.monotonic() + seconds
        states: list[str] = []
        threads = [
            threading.Thread(target=student, args=(tab, n, opened[tab.page], end))
            for n, tab in enumerate(students)
        ]
        threads += [
            threading.Thread(target=engineer, args=(tab, name, opened["/"], end, states))
            for tab, name in zip(engineers, JOBS, strict=True)
        ]
        before, whole, own = cpu_seconds(server), [], []
        for thread in threads:
            thread.start()
        while time.monotonic() < end:
            time.sleep(0.5)
            whole.append(megabytes(pid))
            own.append([process.memory_info().rss / 2**20 for process in server])
        for thread in threads:
            thread.join()
        drags = sum(tab.drags for tab in students)
        cost = (cpu_seconds(server) - before) / drags

    def waits(*kinds: str, page: str | None = None) -> list[float]:
        tabs = [tab for tab in students if page in (None, tab.page)]
        return [1e3 * wait for tab in tabs for kind in kinds for wait in tab.times[kind]]

    slow = np.percentile(waits("track", "settle", "fields"), 95)
    failures = Counter(failure for tab in students + engineers for failure in tab.failures)
    points = [count for tab in students for count in tab.points]
    growth = np.subtract(own[-1], own[len(own) // 3]).max()
    busy = states.count("running") > 0.8 * len(states)  # Or the trial was too easy.
    max_ms, max_megabytes = (MAX_SPREAD_MS, MAX_SPREAD_MEGABYTES) if spread else (MAX_MS, MAX_MEGABYTES)
    holds = busy and not failures and slow <= max_ms and max(whole) < max_megabytes and growth < MAX_GROWTH
    where = " on every page" if spread else ""
    print(f"A class of {size}{where} for {seconds:g} s {'holds' if holds else 'does not hold'}.")
    print(f"  {drags} drags, {failures.total()} failures", *failures.most_common(3))
    medians = ", ".join(f"{kind} {np.median(waits(kind)):.0f} ms" for kind in ("track", "settle"))
    print(f"  95 % within {slow:.0f} ms; medians: {medians}")
    for page in pages[:size] if spread else ():
        found = waits("track", "settle", "fields", page=page)
        print(f"    {page}: median {np.median(found):.0f} ms, at most {max(found):.0f} ms")
    print(f"  {1e3 * cost:.0f} ms of CPU a drag, in the server's {len(server)} processes")
    print(f"  points a track: median {np.median(points):.0f}, least {min(points)}")
    print(f"  memory with jobs at most {max(whole):.0f} MB")
    print(f"  no process of the server grew by over {growth:.0f} MB in the last two thirds")
    print(f"  jobs were running at {states.count('running')} of {len(states)} polls", flush=True)
    return bool(holds)


def largest(holds: int, fails: int, step: int, seconds: float, spread: bool) -> int:
    """To the nearest `step` below, by bisection."""
    while fails - holds > step:
        middle = (holds + fails) // (2 * step) * step
        holds, fails = (middle, fails) if lesson(middle, seconds, spread) else (holds, middle)
    return holds


def main(sizes: tuple[int, ...] = (), seconds: float = 60, spread: bool = False) -> None:
    for size in sizes:
        lesson(size, seconds, spread)
    if sizes:
        return
    if not spread:
        found = largest(*((200, 520) if lesson(200, seconds) else (0, 200)), 20, seconds / 3, False)
        print(f"The largest class that holds for {seconds / 3:g} s is {found}, of those up to 500.")
    found = largest(0, 144, len(EVERY_PAGE), seconds / 2, True)
    print(
        f"On every page, the largest class that holds for {seconds / 2:g} s is {found}, of those up to 135."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sizes", type=int, nargs="*")
    parser.add_argument("-s", "--seconds", type=float, default=60)
    parser.add_argument("--spread", action="store_true", help="students on every page, not only on /")
    main(**vars(parser.parse_args()))
