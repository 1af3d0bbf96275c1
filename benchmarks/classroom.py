"""A class on one server: each student grabs and releases a slider every 3 s, while two jobs run.

python -m benchmarks.classroom             the class of 60 for a minute, then the largest class that holds
python -m benchmarks.classroom 100 -s 20   these classes only, for this long

Every grab asks for a new track and every student has a design of their own, so no cache can help.
The students run on the server's cores, and speak to it over loopback.
"""

import argparse
import gzip
import http.client
import json
import random
import secrets
import threading
import time
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import psutil

import homog_core as hc
from homog_core.parallel.processes import megabytes

from .serving import dashboard

PERIOD, HOLD = 3.0, 1.0
MAX_MS, MAX_MEGABYTES, MAX_GROWTH = 300, 1500, 100
SLIDERS = {"phi-mid": (0.7, 0.82), "phi-gradient": (-0.3, 0.3), "Pe": (0.5, 20), "gamma": (0.2, 10)}
JOBS = "table", "trade-off"


class Tab:
    """Sends what a browser's tab sends."""

    def __init__(self, address: str) -> None:
        self._connection = http.client.HTTPConnection(address, timeout=20)
        self.times: dict[str, list[float]] = {"track": [], "settle": [], "poll": []}
        self.failures: list[str] = []

    def call(self, kind: str, asked: str, answered: str, value: Any, query: str = "") -> dict[str, Any]:
        body = {
            "output": f"{answered}.data",
            "outputs": {"id": answered, "property": "data"},
            "inputs": [{"id": asked, "property": "data", "value": value}],
            "state": [] if kind == "poll" else [{"id": "job-tickets", "property": "data"}],
            "changedPropIds": [f"{asked}.data"],
        }
        headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
        start = time.perf_counter()
        try:
            self._connection.request("POST", f"/_dash-update-component{query}", json.dumps(body), headers)
            data = (response := self._connection.getresponse()).read()
            self.times[kind].append(time.perf_counter() - start)
            return json.loads(gzip.decompress(data) if response.getheader("Content-Encoding") else data)
        except (OSError, ValueError, http.client.HTTPException) as error:
            self._connection.close()
            self.failures.append(f"{kind}: {error!r}")
            return {}

    def loop(self, kind: str, workspace: Any, **more: Any) -> dict[str, Any]:
        asked, answered = ("request", "reply") if kind == "settle" else ("track-request", "track")
        request = {"page": "/", "workspace": workspace, "actions": [], "serial": 1} | more
        reply = (
            self.call(kind, asked, answered, request).get("response", {}).get(answered, {}).get("data", {})
        )
        if reply and not (reply.get("steps") or reply.get("frame")):
            self.failures.append(f"{kind}: {reply.get('error', 'no frames')}")
        return reply


def student(tab: Tab, seed: int, workspace: Any, end: float, points: list[int]) -> None:
    chance = random.Random(seed)
    due = time.monotonic() + chance.uniform(0, PERIOD)
    while max(due, time.monotonic()) < end:
        time.sleep(max(due - time.monotonic(), 0))
        slider = chance.choice(list(SLIDERS))
        points.append(len(tab.loop("track", workspace, slider=slider).get("steps", [])))
        time.sleep(max(due + HOLD - time.monotonic(), 0))
        action = {"type": "slide", "value": {"id": slider, "to": chance.uniform(*SLIDERS[slider])}}
        workspace = tab.loop("settle", workspace, actions=[action]).get("workspace", workspace)
        due += PERIOD


def with_new_ellipse(workspace: Any) -> Any:
    """One that has no table yet. Making it fills every core."""
    ellipse = hc.Ellipse(0.3, 0.2, angle=random.uniform(10, 80))
    design = hc.Design(phi=hc.Linear(0.8, -0.1), a=hc.Linear(1, 0), obstacles=(ellipse,))
    return workspace | {"design": design.model_dump(mode="json", exclude_none=True)}


def engineer(tab: Tab, name: str, workspace: Any, end: float, states: list[str]) -> None:
    """Keeps one job running, and starts it again whenever it ends."""
    while time.monotonic() < end:
        ids = "poll", f"job-{name}-start", f"job-{name}-end"
        request: dict[str, Any] = {"name": name, "ticket": secrets.token_hex(), "serial": 1, "page": "/"}
        request["workspace"] = with_new_ellipse(workspace) if name == "table" else workspace
        handles, reply = tab.call(*ids, request), {}
        while handles and "response" not in reply and time.monotonic() < end:
            time.sleep(0.6)
            reply = tab.call(*ids, None, f"?cacheKey={handles['cacheKey']}&job={handles['job']}")
            for status in reply.get("progress", {}).values():
                states.append(status["state"])
                tab.failures += [f"job: {status['error']}"] if "error" in status else []


def lesson(size: int, seconds: float) -> bool:
    with dashboard() as (url, pid):
        address = urlsplit(url).netloc
        workspace = Tab(address).loop("settle", None)["workspace"]
        Tab(address).loop("track", workspace, slider="phi-mid")
        tabs, end = [Tab(address) for _ in range(size + len(JOBS))], time.monotonic() + seconds
        points: list[int] = []
        states: list[str] = []
        threads = [
            threading.Thread(target=student, args=(tabs[n], n, workspace, end, points)) for n in range(size)
        ]
        threads += [
            threading.Thread(target=engineer, args=(tab, name, workspace, end, states))
            for tab, name in zip(tabs[size:], JOBS, strict=True)
        ]
        process, whole, own = psutil.Process(pid), [], []
        before = sum(process.cpu_times()[:2])
        for thread in threads:
            thread.start()
        while time.monotonic() < end:
            time.sleep(0.5)
            whole.append(megabytes(pid))
            own.append(process.memory_info().rss / 2**20)
        for thread in threads:
            thread.join()
        cost = (sum(process.cpu_times()[:2]) - before) / len(points)

    times = {kind: [1e3 * t for tab in tabs for t in tab.times[kind]] for kind in ("track", "settle")}
    slow = np.percentile(times["track"] + times["settle"], 95)
    failures = [failure for tab in tabs for failure in tab.failures]
    growth = own[-1] - own[len(own) // 3]
    busy = states.count("running") > 0.8 * len(states)  # Or the trial was too easy.
    holds = busy and not failures and slow <= MAX_MS and max(whole) < MAX_MEGABYTES and growth < MAX_GROWTH
    print(f"A class of {size} for {seconds:g} s {'holds' if holds else 'does not hold'}.")
    print(f"  {len(points)} drags, {len(failures)} failures", *sorted(set(failures))[:3])
    medians = ", ".join(f"{kind} {np.median(found):.0f} ms" for kind, found in times.items())
    print(f"  95 % within {slow:.0f} ms; medians: {medians}")
    print(f"  {1e3 * cost:.0f} ms of the server's CPU a drag")
    print(f"  points a track: median {np.median(points):.0f}, least {min(points)}")
    print(f"  memory with jobs at most {max(whole):.0f} MB")
    print(f"  the server's own {own[-1]:.0f} MB, {growth:+.0f} MB over the last two thirds")
    print(f"  jobs were running at {states.count('running')} of {len(states)} polls", flush=True)
    return bool(holds)


def largest(holds: int, fails: int, seconds: float) -> int:
    """To the nearest ten below, by bisection."""
    while fails - holds > 10:
        middle = (holds + fails) // 20 * 10
        holds, fails = (middle, fails) if lesson(middle, seconds) else (holds, middle)
    return holds


def main(sizes: tuple[int, ...] = (), seconds: float = 60) -> None:
    for size in sizes:
        lesson(size, seconds)
    if not sizes:
        found = largest(*((60, 220) if lesson(60, seconds) else (0, 60)), seconds / 3)
        print(f"The largest class that holds for {seconds / 3:g} s is {found}, of those up to 210.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sizes", type=int, nargs="*")
    parser.add_argument("-s", "--seconds", type=float, default=60)
    main(**vars(parser.parse_args()))
