"""The request that solves along a slider's track. The busier the server, the fewer points it gets."""

import hashlib
import threading
import time
from collections import deque
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from cachetools import LRUCache

from homog_core.types import Indices

from .frames import Track, packed_track
from .jobs.job import TICKETS
from .load import range_without_contact
from .page import PAGES, Page
from .replies import Message, apply_actions, explain
from .sliders import SLIDERS, Slider
from .workspace import Workspace

MAX_POINTS, MIN_POINTS = 101, 5
MAX_SECONDS, MAX_WAIT_SECONDS = 0.5, 0.2
# All tracks together may take this share of the time, which leaves the rest for exact results.
SHARE, WINDOW_SECONDS = 0.4, 2
MAX_CACHED_BYTES = 2**19
ALLOWANCE: ContextVar[float | None] = ContextVar("allowance", default=None)
"""The seconds that this request's track may take, from a server that sees every process's load."""

_asked: deque[float] = deque(maxlen=500)
_solving = threading.Lock()
_caching = threading.Lock()  # Even reading an LRU cache reorders it.
_seconds_per_point: LRUCache[Hashable, float] = LRUCache(500)
_solved: LRUCache[Hashable, tuple[int, Message]] = LRUCache(50)  # A class mostly starts from one design.


def track(request: Message) -> Message:
    """Frames along the attainable part of one slider's track. With none, the drag settles each value."""
    reply: Message = {"serial": request.get("serial"), "steps": [], "values": {}}
    try:
        page, slider = PAGES[request["page"]], SLIDERS[request["slider"]]
        workspace, _ = apply_actions(request)
        if page.live and (reach := range_without_contact(slider, workspace, slider.reach(workspace))):
            reply |= _track(page, slider, workspace, reach)
    except Exception as error:
        explain(error)
    return reply


def _track(page: Page, slider: Slider, workspace: Workspace, reach: tuple[int, int]) -> Message:
    track_values = slider.scale_in(workspace).values
    # A track does not depend on where its own slider stands.
    middle = slider.write(workspace, float(track_values[sum(reach) // 2]))
    text = middle.model_dump_json(exclude={"settings", "typed", "refused"})
    key = page.path, slider.id, reach, hashlib.sha256(text.encode()).digest()
    # Tracks of one kind cost about the same. A long profile is slow, and so gets fewer points.
    kind = (
        page.path,
        slider.id,
        len(text).bit_length(),
        bool(workspace.design.epsilon),
        bool(workspace.design.stiffness),
        *sorted(workspace.options),
    )
    shareable, seconds = not TICKETS.get(), ALLOWANCE.get()
    deadline = time.monotonic() + (allowance() if seconds is None else seconds)
    # A load acts over a short stretch of a track, which the fewest points would step over.
    usual = MIN_POINTS * (2 if workspace.design.stiffness else 1), MAX_POINTS
    fewest, most = page.points(workspace, slider) if page.points else usual

    def affordable() -> int:
        with _caching:
            points = (deadline - time.monotonic()) / _seconds_per_point.get(kind, np.inf)
        return int(np.clip(points, fewest, most))

    def solve(count: int) -> tuple[int, Message]:
        start = time.monotonic()
        solved = solve_track(page, slider, workspace, spread(reach, count))
        with _caching:
            _seconds_per_point[kind] = max(time.monotonic() - start, 1e-4) / len(solved["steps"])
        return count, dict(solved)

    found: Message
    with _caching:
        count, found = _solved.get(key, (0, {})) if shareable else (0, {})
    # The first of a kind, and the first after a rush, is a trial that shows what more can be afforded.
    with _turn(deadline):
        for _ in range(3):
            if (more := affordable()) > 1.5 * count:
                count, found = solve(more)
    size = sum(
        len(part.get("data", "")) + 8 * len(part.get("constant", "")) for part in found["values"].values()
    )
    if shareable and size < MAX_CACHED_BYTES:
        with _caching:
            _solved[key] = count, found
    return found


def solve_track(page: Page, slider: Slider, workspace: Workspace, steps: Indices) -> Track:
    """Solve the page at these steps of the slider, and pack its frames for the browser."""
    scale = slider.scale_in(workspace)
    if scale.logarithmic and scale.values[steps[0]] == 0:
        # The jump from 0 to step 1 would bend the blend beyond it. With step 2 solved, it bends nothing.
        steps = np.union1d(steps, [min(2, steps[-1])])
    return packed_track(*page.track_rows(workspace, slider, steps), page.logarithmic)


@contextmanager
def _turn(deadline: float) -> Iterator[None]:
    """Threads that solve side by side waste time on the interpreter's lock. None waits long for another."""
    held = _solving.acquire(timeout=max(deadline - time.monotonic(), MAX_WAIT_SECONDS))
    try:
        yield
    finally:
        if held:
            _solving.release()


def allowance(share: float = SHARE) -> float:
    """Count one more track, and give the seconds that it may take if all may use `share` of a core.

    They are wall time, so a loaded machine gives fewer points.
    """
    _asked.append(now := time.monotonic())
    lately = sum(now - then < WINDOW_SECONDS for then in _asked.copy())
    return min(MAX_SECONDS, share * WINDOW_SECONDS / lately)


def spread(reach: tuple[int, int], count: int) -> Indices:
    """Steps that crowd towards the ends, where gaps close. A first step may be a far-off zero."""
    even = np.linspace(0, 1, count)
    places = 0.4 * even + 0.6 * np.sin(np.pi / 2 * even) ** 2
    first, last = reach
    return np.unique(np.r_[np.rint(first + (last - first) * places), min(first + 1, last)].astype(int))
