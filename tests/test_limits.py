"""Each size on the limits page, one past its edge: through the API, and whatever a page might send."""

import base64
import io
import re
import signal
import sys
import zlib
from contextlib import contextmanager

import numpy as np
import psutil
import pytest

import homog_core as hc
from homog_app.framework import replies
from homog_app.framework.workspace import Workspace
from homog_app.pages import load_pages
from homog_core.design.presets import DEFAULT
from homog_core.io.documents import from_json, from_link
from homog_core.physical.units import parse_quantity
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps on memory and time need Linux")
SECONDS, MEGABYTES = 5, 600
PAPER, FLOW = DEFAULT.medium(), {"Pe": 1, "gamma": 1}
DESIGN = {"phi": 0.8, "a": 1}


@contextmanager
def capped():
    """On processor time, so that a busy machine changes nothing."""
    import resource

    def overrun(*_):
        pytest.fail(f"The refusal took over {SECONDS} s.")

    before, handler = resource.getrlimit(resource.RLIMIT_AS), signal.signal(signal.SIGPROF, overrun)
    resource.setrlimit(
        resource.RLIMIT_AS, (psutil.Process().memory_info().vms + (MEGABYTES << 20), before[1])
    )
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
        resource.setrlimit(resource.RLIMIT_AS, before)


def stated(name):
    """The number in the manual's table, so that it cannot drift from the code."""
    row = re.search(
        rf"^\| {name} \| ([\d,]+)", (ROOT / "docs/reference/limits.md").read_text("utf-8"), re.MULTILINE
    )
    return int(row[1].replace(",", ""))


def ring(count):
    return (0.3 * np.exp(2j * np.pi * np.arange(count) / count)).view(float).reshape(-1, 2).tolist()


def dots(count):
    return [hc.Circle(0.02, centre=(k % 8 / 8, k // 8 / 8)) for k in range(count)]


def rows(count):
    return "x,phi,a\n" + "".join(f"{k},0.8,1\n" for k in range(count))


def read(text):
    return hc.read_profile(io.BytesIO(text.encode()))


def upload(size):
    return {"name": "large", "data": base64.b64encode(b" " * size).decode()}


def page(*actions, path="/", **workspace):
    """Raises what the page would show."""
    sent = [{"type": kind, "value": value} for kind, value in actions]
    reply = replies.settle({"page": path, "workspace": workspace, "actions": sent})
    told = [" ".join(notice["lines"]) for notice in reply["notices"] if notice["failed"]]
    for text in [*told, *filter(None, [reply.get("error", {}).get("text")])]:
        raise hc.DesignError(text)


def job(name, **options):
    from homog_app.framework.jobs.job import JOBS

    assert load_pages()  # Importing the pages declares their jobs.
    return JOBS[name].inputs(Workspace(options=options))


def shaped(*obstacles):
    return page(design={"scale": 1, "a": 1, "obstacles": list(obstacles)})


EDGES = [
    ("Rows of a profile", lambda n: read(rows(n))),
    ("Rows of a profile", lambda n: page(("profile", {"text": rows(n)}))),
    (
        "Columns of a profile",
        lambda n: read("x,phi,a" + ",z" * (n - 3) + "".join(f"\n{x},0.8" + ",1" * (n - 2) for x in (0, 1))),
    ),
    ("Bytes of a profile", lambda n: read(" " * n)),
    ("Bytes of a profile", lambda n: page(("profile", upload(n)))),
    ("MB of a design file or an upload", lambda n: from_json(b" " * ((n - 1) * 2**20 + 1))),
    ("MB of a design file or an upload", lambda n: page(("open-file", upload((n - 1) * 2**20 + 1)))),
    ("Characters of a link", lambda n: from_link("#d=" + "A" * n)),
    ("Characters of a link", lambda n: page(("arrive", {"options": {}, "link": "#d=" + "A" * n}))),
    ("Points of a `Piecewise`", lambda n: hc.Piecewise(np.linspace(0, 1, n), np.ones(n))),
    ("Points of a `Piecewise`", lambda n: page(design=DESIGN | {"a": {"x": [0.0] * n, "values": [1.0] * n}})),
    ("Pins", lambda n: page(pins=[DESIGN] * n)),
    ("Pins", lambda n: page(*[("pin", None)] * n)),
    ("Characters of a name", lambda n: page(("rename", "n" * n))),
    ("Characters of a quantity with a unit", lambda n: parse_quantity("1 m".rjust(n), "length")),
    ("Obstacles in a cell", lambda n: hc.solve_cell(1, dots(n))),
    ("Obstacles in a cell", lambda n: shaped(*(dot.stored() for dot in dots(n)))),
    ("Points of a polygon or spline", lambda n: hc.Polygon(ring(n))),
    ("Points of a polygon or spline", lambda n: hc.Spline(ring(n))),
    ("Points of a polygon or spline", lambda n: shaped({"kind": "polygon", "points": ring(n)})),
    (
        "Points of all obstacles",
        lambda n: hc.solve_cell(1, [hc.Polygon(ring(k)) for k in (400, 400, n - 800)]),
    ),
    (
        "Obstacles in the editor",
        lambda n: page(("cell-draw", {"shapes": [d.stored() for d in dots(n)]}), path="/cell"),
    ),
    ("Cells of a drawn lattice", lambda n: page(("cells", n))),
    ("Cells at the pore scale", lambda n: job("check", **{"check-cells": str(n)})),
    ("Cells at the pore scale", lambda n: hc.solve_pore_scale(PAPER, cells=n, **FLOW)),
    ("Times of `solve_transient`", lambda n: hc.solve_transient(PAPER, times=np.linspace(0, 1, n), **FLOW)),
    ("Rows of a feed", lambda n: hc.solve_transient(PAPER, feed=(np.arange(n), np.ones(n)), **FLOW)),
    ("Designs of a sweep", lambda n: hc.sweep(phi=0.8, a=np.ones(11)[:, None], Pe=np.ones(n // 11), gamma=1)),
    ("Knots of the optimiser", lambda n: hc.optimise(knots=n, **FLOW)),
    ("Knots of the optimiser", lambda n: job("optimum", knots=str(n))),
    ("Starts of the optimiser", lambda n: hc.optimise(starts=n, **FLOW)),
    ("Points of a trade-off", lambda n: hc.trade_off(points=n, **FLOW)),
    ("Actions in a request", lambda n: page(*[("reverse", None)] * n)),
]


@pytest.mark.parametrize(("name", "attempt"), EDGES, ids=[name for name, _ in EDGES])
def test_one_past_a_limit_is_refused_at_once_and_the_limit_is_named(name, attempt):
    most = stated(name)
    with capped(), pytest.raises(hc.DesignError) as refusal:
        attempt(most + 1)
    assert re.search(rf"\b({most}|{most:,})\b", str(refusal.value))


def test_a_link_that_unpacks_to_megabytes_is_refused_within_the_caps():
    link = "#d=" + base64.urlsafe_b64encode(zlib.compress(b" " * 5 * 2**20, 9)).decode()
    with capped(), pytest.raises(hc.DesignError, match="more than 1 MB"):
        from_link(link)


def test_the_caps_can_fail():
    with capped(), pytest.raises(MemoryError):
        np.ones(2 * MEGABYTES << 17)
