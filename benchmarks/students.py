"""What the tabs of a class send to the server: students who drag sliders, and engineers who run jobs."""

import gzip
import http.client
import json
import random
import secrets
import time
from typing import Any

import homog_core as hc

PERIOD, HOLD = 3.0, 1.0
Ranges = dict[str, tuple[float, float]]
SLIDERS: Ranges = {"phi-mid": (0.7, 0.82), "phi-gradient": (-0.3, 0.3), "Pe": (0.5, 20), "gamma": (0.2, 10)}
# By page, what its students drag. /fit has no slider, so there they type the length of a column to predict.
EVERY_PAGE: dict[str, Ranges] = {
    "/": SLIDERS,
    "/cell": {"cell-phi": (0.6, 0.9), "cell-a": (0.8, 1.5)},
    "/learn": {"learn-epsilon": (0.05, 0.2)},
    "/lifetime": SLIDERS,
    "/sheet": SLIDERS,
    "/check": SLIDERS,
    "/optimise": SLIDERS,
    "/real": {"mat-thickness": (0.1, 1), "mat-fibre-diameter": (1, 10), "mat-velocity": (2, 20)},
    "/fit": {"length": (10, 100)},
}
STORES = {"settle": ("request", "reply"), "track": ("track-request", "track")}
BUSY = "the server is busy"


class Tab:
    """Sends what a browser's tab sends."""

    def __init__(self, address: str, page: str = "/") -> None:
        self._connection, self.page = http.client.HTTPConnection(address, timeout=20), page
        self.times: dict[str, list[float]] = {"track": [], "settle": [], "poll": [], "fields": []}
        self.failures: list[str] = []
        self.points: list[int] = []
        self.drags = 0

    def call(self, kind: str, asked: str, answered: str, value: Any, query: str = "") -> dict[str, Any]:
        body = {
            "output": f"{answered}.data",
            "outputs": {"id": answered, "property": "data"},
            "inputs": [{"id": asked, "property": "data", "value": value}],
            "state": [{"id": "job-tickets", "property": "data"}] if kind in STORES else [],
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
        asked, answered = STORES[kind]
        request = {"page": self.page, "workspace": workspace, "actions": [], "serial": 1} | more
        reply = (
            self.call(kind, asked, answered, request).get("response", {}).get(answered, {}).get("data", {})
        )
        if reply and not (reply.get("steps") or reply.get("frame") or reply.get("props")):
            cause = BUSY if reply.get("busy") else reply.get("error", "no frames")
            self.failures.append(f"{kind} on {self.page}: {cause}")
        return reply

    def fields(self, workspace: Any) -> None:
        """Have /cell's fields solved by finite elements. Like the page, it asks until a solver is free."""
        start, ids = time.perf_counter(), ("cell-fields-request", "cell-fields-reply")
        while True:
            response = self.call("poll", *ids, {"key": "", "workspace": workspace}).get("response", {})
            if not (reply := response.get(ids[1], {}).get("data", {})).get("busy"):
                break
            time.sleep(0.6)
        self.times["fields"].append(time.perf_counter() - start)
        if reply and not reply.get("figures"):
            self.failures.append(f"fields: {reply.get('note')}")


def student(tab: Tab, seed: int, workspace: Any, end: float) -> None:
    """Grabs a slider every `PERIOD` seconds, and releases it after `HOLD`."""
    chance, sliders = random.Random(seed), EVERY_PAGE[tab.page]
    due = time.monotonic() + chance.uniform(0, PERIOD)
    while max(due, time.monotonic()) < end:
        time.sleep(max(due - time.monotonic(), 0))
        slider = chance.choice(list(sliders))
        if tab.page != "/fit":
            tab.points.append(len(tab.loop("track", workspace, slider=slider).get("steps", [])))
        time.sleep(max(due + HOLD - time.monotonic(), 0))
        to = chance.uniform(*sliders[slider])
        action: dict[str, Any] = {"type": "slide", "value": {"id": slider, "to": to}}
        if tab.page == "/fit":
            action = {"type": "options", "value": {"new_length": f"{to:.1f} cm"}}
        workspace = tab.loop("settle", workspace, actions=[action]).get("workspace", workspace)
        if tab.page == "/cell":
            tab.fields(workspace)
        tab.drags += 1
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
