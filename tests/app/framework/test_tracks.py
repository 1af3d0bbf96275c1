from collections import deque

import numpy as np
import pytest

from homog_app.framework import tracks
from homog_app.framework.jobs.job import TICKETS
from homog_app.framework.page import Page
from homog_app.pages import load_pages

PAGES = load_pages()


@pytest.fixture
def server(monkeypatch):
    """A page whose track costs 3 ms and 1 ms a point, on a clock of our own."""

    class Clock:
        now = asked = worked = solves = 0

        def monotonic(self):
            return self.now

        def batch(self, workspace, slider, values):
            self.worked += (cost := 0.003 + 0.001 * len(values))
            self.now += cost
            self.solves += 1
            return {"sum": values + workspace.design.gamma}

        def ask(self, after, **slides):
            self.now = self.asked = self.asked + after
            actions = [{"type": "slide", "value": {"id": id, "to": to}} for id, to in slides.items()]
            return tracks.track({"page": "/timed", "slider": "Pe", "workspace": None, "actions": actions})

    monkeypatch.setattr(tracks, "time", clock := Clock())
    for name, fresh in (
        ("_asked", deque()),
        ("_solved", tracks.LRUCache(5)),
        ("_seconds_per_point", tracks.LRUCache(5)),
    ):
        monkeypatch.setattr(tracks, name, fresh)
    monkeypatch.setitem(PAGES, "/timed", Page("/timed", "Timed", 9, None, None, batch=clock.batch))
    return clock


def test_tracks_share_the_server_in_a_rush_and_are_full_before_and_after(server):
    assert len(server.ask(0)["steps"]) > 100
    for numbers in range(100), range(100, 200):
        worked = server.worked
        rushed = [server.ask(0.05, gamma=2 + number) for number in numbers][-1]
    assert 0.3 < (server.worked - worked) / 5 < 0.45
    assert 12 < len(rushed["steps"]) < 20
    assert len(server.ask(10, gamma=201)["steps"]) > 100


def test_a_track_is_reused_only_for_the_same_design_and_never_from_a_tab_with_jobs(server):
    first, solves = server.ask(0), server.solves
    assert server.ask(5, Pe=7) == first
    assert server.solves == solves
    assert server.ask(5, gamma=7) != first
    reset, solves = TICKETS.set({"check": "1"}), server.solves
    server.ask(5)
    TICKETS.reset(reset)
    assert server.solves > solves


@pytest.mark.parametrize("reach", [(0, 0), (3, 4), (10, 20), (0, 999)])
@pytest.mark.parametrize("count", [5, 101])
def test_steps_span_the_reach(reach, count):
    steps = tracks.spread(reach, count)
    assert (steps[0], steps[-1]) == reach
    assert np.all(np.diff(steps) > 0)
